//! Bounds that hold whatever the errors of the simplex method were, after Neumaier and Shcherbina.
//!
//! For any y, every feasible x has cᵀx = yᵀ(Ax) + zᵀx with z = c − Aᵀy. Each term is bounded by a row's side or a
//! column's bound, and each rounding error is subtracted. With c = 0, a bound above zero proves infeasibility.

use lp_model::Problem;
use sparse_kernels::SparseMatrix;

use crate::numbers::{leniency, rounding_error};
use crate::tuning::{CANCELLED, HORIZON};

pub(super) struct Prover {
    matrix: SparseMatrix,
    y: Vec<f64>,
    /// From the last bound: the least that a unit step away from each column's bound adds to it. It is negative for
    /// a step down from the upper bound.
    pub reduced_costs: Vec<f64>,
}

/// What a proof is about.
#[derive(Clone, Copy)]
pub(super) struct Node<'a> {
    pub problem: &'a Problem,
    pub bounds: &'a [[f64; 2]],
    /// The basic solution, which says how far off an absent bound is taken to be.
    pub x: &'a [f64],
}

/// A sum, and what bounds its rounding error.
#[derive(Default)]
struct Sum {
    value: f64,
    size: f64,
    count: usize,
}

impl Sum {
    #[inline]
    fn add(&mut self, term: f64) {
        self.value += term;
        self.size += term.abs();
        self.count += usize::from(term != 0.0);
    }

    /// `max` also turns the NaN of an overflow into no bound.
    fn least(&self) -> f64 {
        (self.value - rounding_error(self.count, self.size)).max(f64::NEG_INFINITY)
    }
}

impl Prover {
    pub fn new(problem: &Problem) -> Option<Self> {
        let matrix = SparseMatrix::from_sprs(problem.matrix().view()).ok()?;
        Some(Self {
            matrix,
            y: vec![0.0; problem.rows()],
            reduced_costs: vec![0.0; problem.columns()],
        })
    }

    /// A lower bound on the objective, from any multipliers of the rows.
    pub fn bound(&mut self, node: Node<'_>, duals: impl Iterator<Item = (usize, f64)>) -> f64 {
        let mut sum = self.of_rows(node.problem, duals, |_| 0.0);
        sum.add(node.problem.constant());
        self.with_columns(sum, node, |column| node.problem.cost()[column])
    }

    /// Whether the multipliers prove that no point is feasible, even for rows that are met only up to their leniency.
    pub fn is_ray(&mut self, node: Node<'_>, ray: impl Iterator<Item = (usize, f64)>) -> bool {
        let sum = self.of_rows(node.problem, ray, leniency);
        self.with_columns(sum, node, |_| 0.0) > 0.0
    }

    /// Takes the multipliers whose signs have a side to go with, and adds up their products with those sides.
    fn of_rows(
        &mut self,
        problem: &Problem,
        multipliers: impl Iterator<Item = (usize, f64)>,
        widening: impl Fn(f64) -> f64,
    ) -> Sum {
        let mut sum = Sum::default();
        self.y.fill(0.0);
        for (row, y) in multipliers {
            let side = if y > 0.0 { problem.row_lower()[row] } else { problem.row_upper()[row] };
            if side.is_finite() {
                self.y[row] = y;
                sum.add(y * side - y.abs() * widening(side));
            }
        }
        sum
    }

    fn with_columns(&mut self, mut sum: Sum, node: Node<'_>, cost: impl Fn(usize) -> f64) -> f64 {
        for (column, &[lower, upper]) in node.bounds.iter().enumerate() {
            if lower == 0.0 && upper == 0.0 {
                continue;
            }
            let (mut z, entries) = (cost(column), self.matrix.entries(column));
            let (mut size, count) = (z.abs(), entries.len());
            for term in entries.map(|(row, a)| a * self.y[row]) {
                (z, size) = (z - term, size + term.abs());
            }
            let error = rounding_error(count, size);
            let at = |bound: f64| z * bound - error * bound.abs();
            let (is_certain, bound) = (z.abs() > error, if z > 0.0 { lower } else { upper });
            if is_certain && bound.is_finite() {
                self.reduced_costs[column] = z - error.copysign(z);
                sum.add(at(bound));
            } else if z.abs() <= CANCELLED * size {
                // No floating-point y makes z exactly zero, so an absent bound is taken to be at the horizon.
                let far = HORIZON * (1.0 + node.x[column].abs());
                let reached =
                    |bound: f64| if bound.is_finite() { bound } else { far.copysign(bound) };
                self.reduced_costs[column] = 0.0;
                sum.add(at(reached(lower)).min(at(reached(upper))));
            } else {
                return f64::NEG_INFINITY;
            }
        }
        sum.least()
    }
}

#[cfg(test)]
mod tests {
    use lp_model::{Model, Sense};

    use super::*;

    /// Minimise a + b with 3a + 3b ≥ 1, whose optimum of 1/3 is no `f64`.
    fn third() -> Problem {
        let mut model = Model::new(Sense::Minimize);
        let terms = ["a", "b"].map(|name| (model.variable(name, 1.0, 0.0..), 3.0));
        model.constraint("need", terms, 1.0..);
        model.build().unwrap()
    }

    #[test]
    fn wrong_duals_give_a_weak_bound_and_never_a_false_one() {
        let problem = third();
        let bound = |upper: f64, y: f64| {
            let node = Node { problem: &problem, bounds: &[[0.0, upper]; 2], x: &[0.3, 0.0] };
            Prover::new(&problem).unwrap().bound(node, [(0, y)].into_iter())
        };
        for upper in [1.0, 1e9, f64::INFINITY] {
            for y in [1.0 / 3.0, (1.0_f64 / 3.0).next_up(), 0.333_333_334, 0.4, -1.0, 1e308] {
                assert!(bound(upper, y) <= 1.0 / 3.0, "{upper} {y}");
            }
        }
        assert!(bound(1.0, 1.0 / 3.0) > 1.0 / 3.0 - 1e-14);
        assert!(bound(f64::INFINITY, 1.0 / 3.0) > 1.0 / 3.0 - 1e-10);
        assert_eq!(bound(f64::INFINITY, 0.4), f64::NEG_INFINITY);
    }

    #[test]
    fn a_ray_needs_more_than_a_rounding_error() {
        let problem = third();
        let is_ray = |upper: f64| {
            let node = Node { problem: &problem, bounds: &[[0.0, upper]; 2], x: &[0.0; 2] };
            Prover::new(&problem).unwrap().is_ray(node, [(0, 1.0)].into_iter())
        };
        assert_eq!([0.1666, 0.166_666_666_666, 1.0].map(is_ray), [true, false, false]);
    }
}
