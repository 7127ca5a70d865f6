//! Bounds that hold whatever the errors of the simplex method were, after Neumaier and Shcherbina.
//!
//! For any y, every feasible x has cᵀx = yᵀ(Ax) + zᵀx with z = c − Aᵀy. Each term is bounded by a row's side or a
//! column's bound, and each rounding error is subtracted. With c = 0, a bound above zero proves infeasibility.

use lp_model::Problem;
use sparse_kernels::SparseMatrix;

use crate::domain::{Domain, Support};
use crate::numbers::{leniency, rounding_error, within_horizon};
use crate::tuning::CANCELLED;

#[derive(Clone)]
pub(super) struct Prover {
    matrix: SparseMatrix,
    y: Vec<f64>,
    /// Whether the last proof had the costs, and its value.
    has_costs: bool,
    value: f64,
    /// From the last bound: the least that a unit step away from each column's bound adds to it. It is negative for
    /// a step down from the upper bound.
    pub reduced_costs: Vec<f64>,
}

/// A reduced cost as it was computed, with what bounds its error.
#[derive(Clone, Copy)]
struct ReducedCost {
    z: f64,
    error: f64,
    size: f64,
}

impl ReducedCost {
    /// The least value of its term within `bounds`, and the least slope from there.
    #[inline]
    fn least_term(self, bounds: [f64; 2], value: f64) -> (f64, f64) {
        let Self { z, error, size } = self;
        let (at, bound) =
            (|bound: f64| z * bound - error * bound.abs(), bounds[usize::from(z < 0.0)]);
        if z.abs() > error && bound.is_finite() {
            (at(bound), z - error.copysign(z))
        } else if z.abs() <= CANCELLED * size {
            // No floating-point y makes z exactly zero, so an absent bound is taken to be at the horizon.
            let [lower, upper] = within_horizon(bounds, value);
            (at(lower).min(at(upper)), 0.0)
        } else {
            (f64::NEG_INFINITY, 0.0)
        }
    }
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
            has_costs: false,
            value: 0.0,
            reduced_costs: vec![0.0; problem.columns()],
        })
    }

    /// A lower bound on the objective, from any multipliers of the rows.
    pub fn bound(&mut self, node: Node<'_>, duals: impl Iterator<Item = (usize, f64)>) -> f64 {
        let mut sum = self.of_rows(node.problem, duals, |_| 0.0);
        sum.add(node.problem.constant());
        self.with_columns(sum, node, true)
    }

    /// Whether the multipliers prove that no point is feasible, even for rows that are met only up to their leniency.
    pub fn is_ray(&mut self, node: Node<'_>, ray: impl Iterator<Item = (usize, f64)>) -> bool {
        let sum = self.of_rows(node.problem, ray, leniency);
        self.with_columns(sum, node, false) > 0.0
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

    fn with_columns(&mut self, mut sum: Sum, node: Node<'_>, has_costs: bool) -> f64 {
        self.has_costs = has_costs;
        for (column, &bounds) in node.bounds.iter().enumerate().filter(|it| *it.1 != [0.0; 2]) {
            let (term, slope) = self.reduced_cost(node, column).least_term(bounds, node.x[column]);
            self.reduced_costs[column] = slope;
            sum.add(term);
        }
        self.value = sum.least();
        self.value
    }

    #[inline]
    fn reduced_cost(&self, node: Node<'_>, column: usize) -> ReducedCost {
        let (mut z, entries) = (
            if self.has_costs { node.problem.cost()[column] } else { 0.0 },
            self.matrix.entries(column),
        );
        let (mut size, count) = (z.abs(), entries.len());
        for term in entries.map(|(row, a)| a * self.y[row]) {
            (z, size) = (z - term, size + term.abs());
        }
        ReducedCost { z, error: rounding_error(count, size), size }
    }

    /// What the last proof loses without each local bound, and by how much it passes `threshold`, or zero for a ray.
    pub fn supports(&self, node: Node<'_>, domain: &Domain, threshold: f64) -> (Vec<Support>, f64) {
        let (mut supports, mut surplus) =
            (Vec::new(), self.value - if self.has_costs { threshold } else { 0.0 });
        for change in domain.changes_since(0) {
            let (column, side) = (change.column(), change.side);
            let (cost, mut relaxed) = (self.reduced_cost(node, column), node.bounds[column]);
            relaxed[side as usize] = domain.global_bounds()[column][side as usize];
            let [local, global] =
                [node.bounds[column], relaxed].map(|it| cost.least_term(it, node.x[column]).0);
            let loss = (local - global).max(0.0);
            if loss > 0.0 {
                supports.push(Support { column, side, loss });
                surplus -= rounding_error(0, local.abs());
            }
        }
        (supports, surplus)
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
