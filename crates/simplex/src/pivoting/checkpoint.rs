//! What a reoptimizer can go back to: all of its state, or a basis in a few bits.

use std::fmt;

use sparse_kernels::Lu;

use super::pricing::Pricing;
use super::state::State;
use crate::factored::NonbasicMove;

/// The bounds, basis, factors, values and pricing weights of a [`Reoptimizer`](crate::Reoptimizer).
#[derive(Clone)]
pub struct Checkpoint {
    basic: Vec<usize>,
    /// None if the values are stale too.
    lu: Option<Lu>,
    moves: Vec<NonbasicMove>,
    /// x, z, the costs, and the lower and upper bounds, one after the other.
    vectors: Vec<f64>,
    pricing: Pricing,
    objective: f64,
}

impl Checkpoint {
    pub(super) fn of(state: &State, is_stale: bool) -> Self {
        let basis = &state.basis;
        Self {
            basic: basis.basic.clone(),
            lu: (!is_stale).then(|| basis.lu.clone()),
            moves: basis.moves.clone(),
            vectors: [&basis.x[..], &basis.z, &basis.cost, &basis.lower, &basis.upper].concat(),
            pricing: state.leaving.clone(),
            objective: state.objective,
        }
    }

    pub(super) fn shape(&self) -> (usize, usize) {
        (self.basic.len(), self.moves.len())
    }

    pub(super) fn restore(&self, state: &mut State) {
        let basis = &mut state.basis;
        basis.set_basic(&self.basic, self.lu.as_ref());
        let vectors =
            [&mut basis.x, &mut basis.z, &mut basis.cost, &mut basis.lower, &mut basis.upper];
        for (vector, saved) in vectors.into_iter().zip(self.vectors.chunks(self.moves.len().max(1)))
        {
            vector.copy_from_slice(saved);
        }
        for (variable, &moves) in self.moves.iter().enumerate() {
            if basis.moves[variable] != moves {
                basis.set_moves(variable, moves);
            }
        }
        basis.add_work(self.moves.len());
        state.leaving.clone_from(&self.pricing);
        state.objective = self.objective;
    }

    /// Its basis alone.
    pub fn pack(&self) -> PackedBasis {
        let mut flags = vec![[0; 2]; self.moves.len().div_ceil(64)];
        for (word, moves) in flags.iter_mut().zip(self.moves.chunks(64)) {
            let bits =
                moves.iter().enumerate().map(|(bit, moves)| u64::from(moves.allows(-1.0)) << bit);
            word[AT_UPPER] = bits.sum();
        }
        let mut basic: Vec<_> = self.basic.iter().copied().zip(0..).collect();
        basic.sort_unstable();
        basic.iter().for_each(|&(variable, _)| flags[variable / 64][BASIC] |= 1 << (variable % 64));
        let weights =
            basic.iter().map(|&(_, position)| self.pricing.weight(position).min(1e30) as f32);
        PackedBasis { flags: flags.into(), weights: weights.collect(), variables: self.moves.len() }
    }

    /// About the memory that it holds.
    pub fn bytes(&self) -> usize {
        let factors = self.lu.as_ref().map_or(0, |lu| 40 * lu.nonzeros());
        41 * self.moves.len() + 160 * self.basic.len() + factors
    }
}

impl fmt::Debug for Checkpoint {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Checkpoint").finish_non_exhaustive()
    }
}

const BASIC: usize = 0;
const AT_UPPER: usize = 1;

/// A basis in two bits for each variable, with its pricing weights in single precision.
#[derive(Clone, Debug)]
pub struct PackedBasis {
    flags: Box<[[u64; 2]]>,
    /// Of the basic variables, in their order.
    weights: Box<[f32]>,
    variables: usize,
}

impl PackedBasis {
    pub(super) fn shape(&self) -> (usize, usize) {
        (self.weights.len(), self.variables)
    }

    /// Leaves the factors, the basic values and the reduced costs to be computed.
    pub(super) fn load(&self, state: &mut State) {
        let has = |flag: usize, variable: usize| {
            self.flags[variable / 64][flag] >> (variable % 64) & 1 == 1
        };
        let basis = &mut state.basis;
        let basic: Vec<usize> =
            (0..self.variables).filter(|&variable| has(BASIC, variable)).collect();
        basis.set_basic(&basic, None);
        for variable in 0..self.variables {
            let bound =
                basis.bound_towards(variable, if has(AT_UPPER, variable) { 1.0 } else { -1.0 });
            basis.x[variable] = if bound.is_finite() { bound } else { 0.0 };
        }
        basic.iter().for_each(|&variable| basis.set_moves(variable, NonbasicMove::default()));
        let weights = self.weights.iter().map(|&weight| weight.max(f32::MIN_POSITIVE).into());
        state.leaving = Pricing::new(weights);
    }

    /// The memory that it holds.
    pub fn bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&*self.flags) + size_of_val(&*self.weights)
    }
}
