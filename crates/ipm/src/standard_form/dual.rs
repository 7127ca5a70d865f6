//! The dual of a problem, which has the smaller normal equations when rows outnumber columns.
//!
//! With each column measured from one of its bounds, xⱼ = anchorⱼ + x′ⱼ, the dual is
//!
//! ```text
//! minimise   −Σ (bound − A·anchor)ᵢ·yᵢ + Σ (uⱼ − lⱼ)·wⱼ − cᵀanchor − constant
//! such that  aⱼᵀy ∓ wⱼ ≤ cⱼ (anchored below),  ≥ cⱼ (above),  = cⱼ (free)
//! ```
//!
//! with one y for each bound of a row, and one w ≥ 0 for each column with two bounds. Its own
//! duals are −x′.

use lp_model::Problem;
use sprs::CsMat;

const INFINITY: f64 = f64::INFINITY;

/// An anchor beyond this would cost x its digits.
const FARTHEST_ANCHOR: f64 = 1e6;

/// How to get from the dual's solution back to the problem's.
pub(super) struct Dual {
    anchors: Vec<f64>,
    /// For each y of the dual, its row in the problem.
    owners: Vec<usize>,
    rows: usize,
    /// For each w, its column in the problem.
    boxed: Vec<usize>,
}

impl Dual {
    /// The dual of a problem that minimises, if it is the cheaper to solve.
    pub fn if_smaller(problem: &Problem) -> Option<(Problem, Self)> {
        // An equation becomes a free column, which costs accuracy and saves nothing.
        let sides = problem.row_lower().iter().zip(problem.row_upper());
        let tall = sides.filter(|(lower, upper)| lower != upper).count() > 2 * problem.columns();
        (tall && problem.columns() > 0).then(|| Self::new(problem)).flatten()
    }

    fn new(problem: &Problem) -> Option<(Problem, Self)> {
        let (mut anchors, mut row_lower, mut row_upper) = (Vec::new(), Vec::new(), Vec::new());
        let (mut boxed, mut widths) = (Vec::new(), Vec::new());
        for (column, &cost) in problem.cost().iter().enumerate() {
            let (lower, upper) = (problem.column_lower()[column], problem.column_upper()[column]);
            let (anchor, least, most, sign) = if lower.is_infinite() && upper.is_infinite() {
                (0.0, cost, cost, 0.0)
            } else if lower.abs() <= upper.abs() {
                (lower, -INFINITY, cost, -1.0)
            } else {
                (upper, cost, INFINITY, 1.0)
            };
            if anchor.abs() > FARTHEST_ANCHOR {
                return None;
            }
            anchors.push(anchor);
            row_lower.push(least);
            row_upper.push(most);
            if (upper - lower).is_finite() {
                boxed.push(column);
                widths.push((sign, upper - lower));
            }
        }

        let (mut columns, mut owners) = (Columns::default(), Vec::new());
        for (row, entries) in problem.matrix().to_csr().outer_iterator().enumerate() {
            let shift: f64 = entries.iter().map(|(column, a)| a * anchors[column]).sum();
            let (lower, upper) = (problem.row_lower()[row], problem.row_upper()[row]);
            let multipliers: &[_] = if lower == upper {
                &[(lower, (-INFINITY, INFINITY))]
            } else {
                &[(lower, (0.0, INFINITY)), (upper, (-INFINITY, 0.0))]
            };
            for &(bound, range) in multipliers.iter().filter(|(bound, _)| bound.is_finite()) {
                columns.push(entries.indices(), entries.data(), shift - bound, range);
                owners.push(row);
            }
        }
        for (&column, (sign, width)) in boxed.iter().zip(widths) {
            columns.push(&[column], &[sign], width, (0.0, INFINITY));
        }

        let Columns { mut ends, rows, values, cost, lower, upper } = columns;
        ends.insert(0, 0);
        let matrix = CsMat::try_new_csc((anchors.len(), cost.len()), ends, rows, values).ok()?;
        let constant = problem.constant() + sparse_kernels::vector::dot(problem.cost(), &anchors);
        let dual = Problem::builder(matrix)
            .cost(cost)
            .constant(-constant)
            .row_bounds(row_lower, row_upper)
            .column_bounds(lower, upper)
            .build()
            .ok()?;
        Some((dual, Self { anchors, owners, rows: problem.rows(), boxed }))
    }

    /// The problem's (x, y) from the dual's, as a direction: x is measured from the anchors.
    pub fn direction(&self, dual_x: &[f64], dual_y: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let mut y = vec![0.0; self.rows];
        self.owners.iter().zip(dual_x).for_each(|(&row, value)| y[row] += value);
        (dual_y.iter().map(|value| -value).collect(), y)
    }

    pub fn anchors(&self) -> &[f64] {
        &self.anchors
    }

    /// The problem's basis, as indices among its columns and then rows, from the dual's: whatever
    /// has no basic multiplier.
    pub fn complement(&self, dual_basis: impl Iterator<Item = usize>) -> Vec<usize> {
        let columns = self.anchors.len();
        let bounded: Vec<usize> = (self.owners.iter().map(|row| columns + row))
            .chain(self.boxed.iter().copied())
            .chain(0..columns)
            .collect();
        let mut basic = vec![true; columns + self.rows];
        dual_basis.for_each(|index| basic[bounded[index]] = false);
        (0..basic.len()).filter(|&index| basic[index]).collect()
    }
}

#[derive(Default)]
struct Columns {
    ends: Vec<usize>,
    rows: Vec<usize>,
    values: Vec<f64>,
    cost: Vec<f64>,
    lower: Vec<f64>,
    upper: Vec<f64>,
}

impl Columns {
    fn push(&mut self, rows: &[usize], values: &[f64], cost: f64, (lower, upper): (f64, f64)) {
        self.rows.extend(rows);
        self.values.extend(values);
        self.ends.push(self.rows.len());
        self.cost.push(cost);
        self.lower.push(lower);
        self.upper.push(upper);
    }
}

#[cfg(test)]
mod tests {
    use lp_model::{Model, Point, Sense};
    use sparse_kernels::vector::add_scaled;

    use super::*;
    use crate::Settings;

    #[test]
    fn the_duals_optimum_gives_the_problems_for_every_kind_of_bound() {
        let mut model = Model::new(Sense::Minimize);
        model.set_constant(7.0);
        let free = model.variable("free", 1.0, ..);
        let below = model.variable("below", 2.0, 1.0..);
        let above = model.variable("above", -1.0, ..=-2.0);
        let near_lower = model.variable("near_lower", -3.0, 1.0..=4.0);
        let near_upper = model.variable("near_upper", 5.0, -6.0..=2.0);
        model.constraint("equal", [(free, 1.0), (below, -1.0), (above, 1.0)], 3.0..=3.0);
        model.constraint("range", [(below, 1.0), (near_upper, 1.0)], -2.0..=5.0);
        model.constraint("most", [(above, 1.0), (near_lower, 1.0)], ..=1.0);
        model.constraint("least", [(free, 1.0), (near_lower, 2.0)], 0.0..);
        let problem = model.build().unwrap();

        let (dual_problem, dual) = Dual::new(&problem).unwrap();
        let report = crate::solve(&dual_problem, &Settings::default()).unwrap();
        let optimum = report.solution().point().unwrap();
        let (mut x, y) = dual.direction(optimum.x(), optimum.y());
        add_scaled(&mut x, 1.0, dual.anchors());
        let point = Point::new(&problem, x, y).unwrap();
        assert!(point.residuals().worst() < 1e-7, "{point:?}");
        assert!((point.objective() + optimum.objective()).abs() < 1e-6);
    }
}
