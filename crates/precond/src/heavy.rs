//! The complete factor of the heaviest columns that fit in memory (after Bergamaschi, Gondzio and others).
//!
//! With H the columns of large θ and N the rest, M = HΘ_HHᵀ + δ + τ·diag(NΘ_NNᵀ). Near the optimum about m
//! columns are heavy, and their factor is far sparser than that of all. Early on, M is closer to the diagonal.

use sparse_kernels::{CgReport, TwoWayMatrix};

use crate::basis::gather;
use crate::direct::{Direct, Forms, Supernodal, Wanted};
use crate::normal_cg::Operators;
use crate::rung::Rung;
use crate::tuning::{self, HEAVY_GROWTH, HEAVY_SHRINKAGE, LIGHT_DIAGONAL_SHARE, MIN_HEAVY_SHIFT};
use crate::{Direction, Error, KktSolver, LowerFactor, NewtonRequest, NormalEquations};
use crate::{Preconditioner, cost, normal_cg};

const NAME: &str = "heavy";
/// The copy of H by rows and by columns, for each of its entries.
const BYTES_AN_ENTRY: usize = 24;
/// The ranking of all columns, and the θ of the heavy ones.
const BYTES_A_COLUMN: usize = 8;

/// A complete factor without the columns of small θ, which give only their diagonal. It takes δ.
#[derive(Debug, Default)]
pub struct HeavyColumns {
    /// How many columns the next factor is tried with.
    count: Option<usize>,
    factor: Option<Direct<Supernodal>>,
}

impl HeavyColumns {
    /// Factors these `columns`, and gives the cost and the share of the memory that the factor takes.
    fn factor(
        &mut self,
        system: &NormalEquations<'_>,
        columns: &[u32],
        budget: f64,
    ) -> Result<(f64, f64), Error> {
        let mut heavy = columns.to_vec();
        heavy.sort_unstable();
        let matrix = system.matrix().by_columns();
        let entries: usize = heavy.iter().map(|&j| matrix.column(j as usize).0.len()).sum();
        let own = BYTES_AN_ENTRY * entries + BYTES_A_COLUMN * (matrix.columns() + heavy.len());
        system.admit(NAME, own)?;
        let columns = TwoWayMatrix::new(gather(system, &heavy)?);
        let theta: Vec<f64> = heavy.iter().map(|&column| system.theta()[column as usize]).collect();
        let (diagonal, room) = (added_diagonal(system, &heavy), system.memory_limit() - own);
        let part = NormalEquations::new(&columns, &theta)
            .with_delta(&diagonal)
            .with_limits(room, system.should_stop());
        let mut forms = Forms::new(Wanted::Cheaper);
        forms.order(&part, budget)?;
        let mut factor = Direct::with_forms(Supernodal::default(), forms.without_dissection());
        factor.factor(&part)?;
        let (bytes, (cycles, _)) = factor.price();
        self.factor = Some(factor);
        Ok((cost::of_new_factor(entries, cycles), bytes as f64 / room as f64))
    }
}

/// δ + τ·diag(NΘ_NNᵀ), for the N that the sorted `heavy` columns leave. A column of one entry counts in full.
fn added_diagonal(system: &NormalEquations<'_>, heavy: &[u32]) -> Vec<f64> {
    let (matrix, mut heavy) = (system.matrix().by_columns(), heavy.iter().peekable());
    let mut diagonal =
        system.delta().map_or_else(|| vec![f64::MIN_POSITIVE; matrix.rows()], <[f64]>::to_vec);
    for (column, theta) in system.theta().iter().enumerate() {
        let entries = matrix.entries(column);
        let share = match entries.len() {
            1 => 1.0,
            // Without δ, the heavy columns may have dependent rows.
            _ if heavy.next_if(|&&j| j as usize == column).is_some() => MIN_HEAVY_SHIFT,
            _ => LIGHT_DIAGONAL_SHARE,
        };
        entries.for_each(|(row, a)| diagonal[row] += share * theta * a * a);
    }
    diagonal
}

/// The columns of two entries or more, by falling θ.
fn ranked(system: &NormalEquations<'_>) -> Vec<u32> {
    let (matrix, theta) = (system.matrix().by_columns(), system.theta());
    let mut columns: Vec<u32> = (0..theta.len() as u32).collect();
    columns.retain(|&column| matrix.column(column as usize).0.len() > 1);
    columns
        .sort_unstable_by(|&a, &b| theta[b as usize].total_cmp(&theta[a as usize]).then(a.cmp(&b)));
    columns
}

impl Rung for HeavyColumns {
    fn update_within(&mut self, system: &NormalEquations<'_>, budget: f64) -> Result<f64, Error> {
        self.factor = None;
        let ranked = ranked(system);
        let mut count = self.count.unwrap_or(ranked.len()).min(ranked.len());
        loop {
            match self.factor(system, &ranked[..count], budget) {
                Ok((cost, used)) => {
                    // Memory grows about as the fourth power of the columns, once fill has set in.
                    let growth = if used * HEAVY_GROWTH.powi(4) < 1.0 { HEAVY_GROWTH } else { 1.0 };
                    self.count = Some((growth * count as f64).ceil() as usize);
                    return Ok(cost);
                }
                Err(Error::Memory { needed, allowed, .. }) if count > 0 => {
                    let shrinkage =
                        (allowed as f64 / needed as f64).sqrt().clamp(0.5, HEAVY_SHRINKAGE);
                    count = (shrinkage * count as f64) as usize;
                    self.count = Some(count);
                }
                Err(error) => return Err(error),
            }
        }
    }

    fn step_cost(&self, system: &NormalEquations<'_>) -> f64 {
        let cycles = self.factor.as_ref().map_or(0.0, |factor| factor.price().1.1);
        cost::of_plain_step(system) + cycles / tuning::CYCLES_A_NANOSECOND
    }
}

impl Preconditioner for HeavyColumns {
    fn name(&self) -> &'static str {
        NAME
    }

    fn update(&mut self, system: &NormalEquations<'_>) -> Result<(), Error> {
        self.update_within(system, f64::INFINITY).map(drop)
    }

    fn apply(&mut self, residual: &[f64], out: &mut [f64]) {
        match &mut self.factor {
            Some(factor) => factor.apply(residual, out),
            None => out.copy_from_slice(residual),
        }
    }

    fn nonzeros(&self) -> usize {
        self.factor.as_ref().map_or(0, KktSolver::nonzeros)
    }

    fn solve(
        &mut self,
        system: &NormalEquations<'_>,
        request: &NewtonRequest<'_>,
        direction: &mut Direction,
    ) -> Result<CgReport, Error> {
        let apply = &mut |residual: &[f64], out: &mut [f64]| self.apply(residual, out);
        let delta = system.delta().unwrap_or_default();
        Ok(normal_cg::solve(
            Operators { delta, ..Operators::of(apply) },
            system,
            request,
            direction,
        ))
    }

    fn lower_factor(&self) -> Option<LowerFactor> {
        self.factor.as_ref()?.lower_factor()
    }

    fn update_cost_in_solves(&self) -> f64 {
        tuning::UPDATE_COST_IN_SOLVES
    }
}
