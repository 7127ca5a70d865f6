//! Solves with a matrix whose complete factors would fill in, by GMRES on its incomplete ones.

use super::stream::LuStream;
use crate::SparseMatrix;
use crate::vector::{add_scaled, dot, max_norm};

/// The steps after which GMRES restarts.
const RESTART: usize = 50;
/// The residual that a solve aims for, and the largest that it may leave, relative to the right-hand side.
const TARGET: f64 = 1e-12;
const ACCEPTED: f64 = 1e-10;

/// A square matrix B with its incomplete factors.
#[derive(Clone, Debug)]
pub(super) struct Iterative {
    matrix: SparseMatrix,
    factors: LuStream,
    /// The work of the trial solve, and of all solves since.
    pub trial_work: usize,
    pub work: usize,
    /// Whether a solve has ended far from its target.
    pub has_failed: bool,
}

impl Iterative {
    pub fn new(matrix: SparseMatrix, factors: LuStream) -> Self {
        Self { matrix, factors, trial_work: 0, work: 0, has_failed: false }
    }

    /// Whether a solve for a random right-hand side converges. That also shows that B is nonsingular,
    /// since such a vector is all but never so close to the range of a singular matrix.
    pub fn passes_trial(&mut self) -> bool {
        let mut random = fastrand::Rng::with_seed(0);
        let mut v: Vec<f64> = (0..self.matrix.rows()).map(|_| random.f64() - 0.5).collect();
        self.solve::<false>(&mut v);
        self.trial_work = std::mem::take(&mut self.work);
        !self.has_failed
    }

    /// v ← B⁻¹v, or B⁻ᵀv if `TRANSPOSED`.
    pub fn solve<const TRANSPOSED: bool>(&mut self, v: &mut [f64]) {
        // In this unit no square overflows.
        let unit = max_norm(v).max(f64::MIN_POSITIVE);
        let rhs: Vec<f64> = v.iter().map(|entry| entry / unit).collect();
        let size = norm(&rhs);
        let (mut residual, mut error) = (rhs.clone(), size);
        v.fill(0.0);
        // A restart pays only while each cycle gains several digits.
        let mut last = f64::INFINITY;
        while error > 10.0 * TARGET * size && error < 1e-3 * last {
            let step = self.cycle::<TRANSPOSED>(residual, TARGET * size);
            add_scaled(v, 1.0, &step);
            residual = self.product::<TRANSPOSED>(v);
            residual.iter_mut().zip(&rhs).for_each(|(entry, rhs)| *entry = rhs - *entry);
            last = std::mem::replace(&mut error, norm(&residual));
        }
        v.iter_mut().for_each(|entry| *entry *= unit);
        self.has_failed |= error > ACCEPTED * size || error.is_nan();
    }

    /// One cycle of GMRES, preconditioned on the right, with Givens rotations.
    fn cycle<const TRANSPOSED: bool>(&mut self, mut next: Vec<f64>, target: f64) -> Vec<f64> {
        let (length, mut size) = (next.len(), norm(&next));
        let (mut basis, mut triangle) = (Vec::<Vec<f64>>::new(), Vec::new());
        let (mut rotations, mut rhs) = (Vec::<(f64, f64)>::new(), vec![size]);
        while basis.len() < RESTART && rhs[basis.len()].abs() > target {
            next.iter_mut().for_each(|entry| *entry /= size);
            let image = self.product::<TRANSPOSED>(&self.precondition::<TRANSPOSED>(&next));
            basis.push(std::mem::replace(&mut next, image));
            let project = |vector: &Vec<f64>| {
                let share = dot(vector, &next);
                add_scaled(&mut next, -share, vector);
                share
            };
            let mut column: Vec<f64> = basis.iter().map(project).collect();
            for (k, &(cos, sin)) in rotations.iter().enumerate() {
                let (a, b) = (column[k], column[k + 1]);
                (column[k], column[k + 1]) = (cos * a + sin * b, cos * b - sin * a);
            }
            size = norm(&next);
            let last = rotations.len();
            let diagonal = (column[last] * column[last] + size * size).sqrt();
            let (cos, sin) = (column[last] / diagonal, size / diagonal);
            column[last] = diagonal;
            rhs.push(-sin * rhs[last]);
            rhs[last] *= cos;
            rotations.push((cos, sin));
            triangle.push(column);
            // Four dense multiplications take as long as touching one sparse entry.
            self.work +=
                self.matrix.nonzeros() + self.factors.nonzeros() + basis.len() * length / 2;
        }
        let mut sum = vec![0.0; length];
        for (k, column) in triangle.iter().enumerate().rev() {
            let weight = rhs[k] / column[k];
            add_scaled(&mut rhs[..k], -weight, &column[..k]);
            add_scaled(&mut sum, weight, &basis[k]);
        }
        self.precondition::<TRANSPOSED>(&sum)
    }

    fn product<const TRANSPOSED: bool>(&self, v: &[f64]) -> Vec<f64> {
        let mut out = vec![0.0; v.len()];
        for column in 0..v.len() {
            let entries = self.matrix.entries(column);
            if TRANSPOSED {
                out[column] = entries.map(|(row, value)| value * v[row]).sum();
            } else {
                entries.for_each(|(row, value)| out[row] += value * v[column]);
            }
        }
        out
    }

    fn precondition<const TRANSPOSED: bool>(&self, v: &[f64]) -> Vec<f64> {
        let (mut out, mut work) = (v.to_vec(), vec![[0.0]; self.factors.slots()]);
        if TRANSPOSED {
            self.factors.solve_whole_transposed(out.as_chunks_mut().0, &mut work);
        } else {
            self.factors.solve_whole(out.as_chunks_mut().0, &mut work);
        }
        out
    }
}

fn norm(v: &[f64]) -> f64 {
    dot(v, v).sqrt()
}
