//! The face of a problem's polyhedron in which a feasible point lies.
//!
//! Each column and row that is at a bound stays there, and the costs go. So every vertex of the face is
//! one of the problem, and is optimal if the point is complementary to an optimal y.

use lp_model::{Basis, BasisStatus, Point, Problem};
use sparse_kernels::vector::max_norm;
use sprs::CsMat;

/// A value this close to a bound, relative to 1 + |bound|, is at it. A multiplier this small is zero.
const TOLERANCE: f64 = 1e-9;

pub(crate) struct Face {
    problem: Problem,
    /// The original index of each column that can move, and of each row that holds one.
    columns: Vec<usize>,
    rows: Vec<usize>,
}

impl Face {
    /// None if a number overflows.
    pub fn at(original: &Problem, x: &[f64]) -> Option<Self> {
        let (lower, upper) = (original.column_lower(), original.column_upper());
        let (mut fixed, mut moving) = (vec![0.0; original.rows()], vec![None; original.rows()]);
        let mut columns = Vec::new();
        for (j, &value) in x.iter().enumerate() {
            let (rows, entries) = original.column(j);
            let terms = rows.iter().zip(entries).map(|(&i, a)| (i, a * value));
            if is_at_bound(value, lower[j], upper[j]) {
                terms.for_each(|(i, term)| fixed[i] += term);
            } else {
                terms.for_each(|(i, term)| *moving[i].get_or_insert(0.0) += term);
                columns.push(j);
            }
        }
        let (mut rows, mut row_lower, mut row_upper) = (Vec::new(), Vec::new(), Vec::new());
        for (i, (fixed, moving)) in fixed.into_iter().zip(moving).enumerate() {
            let Some(moving) = moving else { continue };
            let (lower, upper) = (original.row_lower()[i], original.row_upper()[i]);
            // An active row keeps its activity, so that rounding cannot make two of them conflict.
            let is_active = is_at_bound(fixed + moving, lower, upper);
            rows.push(i);
            row_lower.push(if is_active { moving } else { lower - fixed });
            row_upper.push(if is_active { moving } else { upper - fixed });
        }
        let pick = |all: &[f64]| columns.iter().map(|&j| all[j]).collect();
        let problem = Problem::builder(submatrix(original, &rows, &columns))
            .row_bounds(row_lower, row_upper)
            .column_bounds(pick(lower), pick(upper));
        Some(Self { problem: problem.build().ok()?, columns, rows })
    }

    /// Whether the face of `point` is optimal: nothing with a multiplier can move in it.
    pub fn is_optimal_at(original: &Problem, point: &Point) -> bool {
        let values = point.x().iter().chain(point.row_activity());
        let lower = original.column_lower().iter().chain(original.row_lower());
        let upper = original.column_upper().iter().chain(original.row_upper());
        let unit = max_norm(original.cost()).max(1.0);
        let multipliers = point.z().iter().chain(point.y());
        values.zip(lower.zip(upper)).zip(multipliers).all(|((&value, (&l, &u)), multiplier)| {
            multiplier.abs() <= TOLERANCE * unit || is_at_bound(value, l, u)
        })
    }

    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The entries of the original's `x` that can move.
    pub fn restrict(&self, x: &[f64]) -> Vec<f64> {
        self.columns.iter().map(|&j| x[j]).collect()
    }

    /// Moves the original's `x` to a point of the face.
    pub fn move_to(&self, point: &[f64], x: &mut [f64]) {
        self.columns.iter().zip(point).for_each(|(&j, &value)| x[j] = value);
    }

    /// The basic columns and then rows of the original, from a basis of the face.
    pub fn basic_variables(&self, original: &Problem, basis: &Basis) -> Vec<usize> {
        let mut is_basic = vec![false; original.columns()];
        is_basic.resize(original.columns() + original.rows(), true);
        let rows = self.rows.iter().map(|row| original.columns() + row);
        let statuses = basis.columns().iter().chain(basis.rows());
        for (variable, &status) in self.columns.iter().copied().chain(rows).zip(statuses) {
            is_basic[variable] = status == BasisStatus::Basic;
        }
        (0..is_basic.len()).filter(|&variable| is_basic[variable]).collect()
    }
}

/// Whether `value` is at a bound, or beyond it.
fn is_at_bound(value: f64, lower: f64, upper: f64) -> bool {
    let is_within = |distance: f64, bound: f64| distance / (1.0 + bound.abs()) <= TOLERANCE;
    is_within(value - lower, lower) || is_within(upper - value, upper)
}

/// `rows` are ascending, and hold every entry of `columns`.
fn submatrix(problem: &Problem, rows: &[usize], columns: &[usize]) -> CsMat<f64> {
    let mut places = vec![0; problem.rows()];
    rows.iter().enumerate().for_each(|(place, &row)| places[row] = place);
    let (mut starts, mut indices, mut values) = (vec![0], Vec::new(), Vec::new());
    for &column in columns {
        let (rows, entries) = problem.column(column);
        indices.extend(rows.iter().map(|&row| places[row]));
        values.extend_from_slice(entries);
        starts.push(indices.len());
    }
    CsMat::new_csc((rows.len(), columns.len()), starts, indices, values)
}
