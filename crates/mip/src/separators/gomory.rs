//! Gomory's mixed-integer cuts: the mixed-integer rounding of a row of the tableau.
//!
//! With each variable measured from a bound, as t ≥ 0, and with f the fraction of b, the row Σ aₖtₖ ≤ b implies
//! Σ αₖtₖ ≤ ⌊b⌋. For an integer t, α = ⌊a⌋ + max(0, a − ⌊a⌋ − f)/(1 − f). For any other, α = min(0, a)/(1 − f).

use sparse_kernels::SparseMatrix;

use super::Separator;
use super::cut::{Cut, RowSum};
use crate::domain::Side;
use crate::numbers::{fractionality, rounding_error};
use crate::subproblem::{Subproblem, Vertex};
use crate::tuning::{MAX_TABLEAU_ROWS, MIN_CUT_FRACTION};

pub(super) struct Gomory;

impl Separator for Gomory {
    fn separate(
        &self,
        node: &mut Subproblem<'_, '_>,
        vertex: &Vertex,
        rows: &SparseMatrix,
    ) -> Vec<Cut> {
        let mut fractional = vertex.fractional.clone();
        fractional.retain(|it| fractionality(it.value) > MIN_CUT_FRACTION);
        fractional.sort_by(|a, b| fractionality(b.value).total_cmp(&fractionality(a.value)));
        let (mut sum, mut cuts) = (RowSum::new(node.locks.len()), Vec::new());
        for it in fractional.into_iter().take(MAX_TABLEAU_ROWS) {
            let multipliers: Vec<_> = node.relaxation.tableau_row(it.column).collect();
            cuts.extend(round(node, rows, &multipliers, &mut sum));
        }
        cuts
    }
}

/// A variable's distance t from one of its bounds, and its coefficient.
struct Distance {
    /// A column, or a row for its activity.
    index: usize,
    side: Side,
    bound: f64,
    a: f64,
    is_integer: bool,
}

impl Distance {
    /// From the nearer bound, for the term a·value. There is none for a free variable.
    fn of(
        index: usize,
        a: f64,
        value: f64,
        [lower, upper]: [f64; 2],
        is_integer: bool,
    ) -> Option<Self> {
        let (side, bound) = if value - lower <= upper - value {
            (Side::Lower, lower)
        } else {
            (Side::Upper, upper)
        };
        let is_integer = is_integer && fractionality(bound) == 0.0;
        bound.is_finite().then(|| Self { index, side, bound, a: side.inward() * a, is_integer })
    }

    /// The coefficient of the variable itself in the cut.
    fn rounded(&self, fraction: f64) -> f64 {
        let (whole, rest) = if self.is_integer {
            (self.a.floor(), self.a - self.a.floor() - fraction)
        } else {
            (0.0, self.a)
        };
        let rest = if self.is_integer { rest.max(0.0) } else { rest.min(0.0) };
        self.side.inward() * (whole + rest / (1.0 - fraction))
    }
}

/// The cut from Σ λᵢ(aᵢᵀx − rᵢ) = 0, where rᵢ is the activity of row i.
fn round(
    node: &Subproblem<'_, '_>,
    rows: &SparseMatrix,
    multipliers: &[(usize, f64)],
    sum: &mut RowSum,
) -> Option<Cut> {
    let (problem, bounds, x) =
        (node.relaxation.problem(), node.domain.bounds(), node.relaxation.x());
    let mut of_rows = Vec::new();
    for &(row, multiplier) in multipliers {
        let activity = rows.entries(row).map(|(column, a)| a * x[column]).sum();
        let is_integer = rows
            .entries(row)
            .all(|(column, a)| node.domain.is_integer(column) && fractionality(a) == 0.0);
        let sides = [problem.row_lower()[row], problem.row_upper()[row]];
        of_rows.push(Distance::of(row, -multiplier, activity, sides, is_integer)?);
    }
    for &(row, multiplier) in multipliers {
        rows.entries(row).for_each(|(column, a)| sum.add(column, multiplier * a));
    }
    let base = sum.take(bounds, x)?;
    let of_column =
        |&(j, a): &(usize, f64)| Distance::of(j, a, x[j], bounds[j], node.domain.is_integer(j));
    let of_columns: Vec<_> = base.terms.iter().map(of_column).collect::<Option<_>>()?;
    let shifts = || of_rows.iter().chain(&of_columns).map(|it| it.side.inward() * it.a * it.bound);
    let error = rounding_error(of_rows.len() + of_columns.len(), shifts().map(f64::abs).sum());
    let side = base.side - shifts().sum::<f64>() + error;
    let fraction = side - side.floor();
    if fractionality(side) < MIN_CUT_FRACTION {
        return None;
    }
    sum.add_to_side(side.floor());
    for it in &of_columns {
        sum.add(it.index, it.rounded(fraction));
        sum.add_to_side(it.rounded(fraction) * it.bound);
    }
    for it in
        of_rows.iter().filter(|it| problem.row_lower()[it.index] < problem.row_upper()[it.index])
    {
        let alpha = it.rounded(fraction);
        rows.entries(it.index)
            .filter(|_| alpha != 0.0)
            .for_each(|(column, a)| sum.add(column, alpha * a));
        sum.add_to_side(alpha * it.bound);
    }
    sum.take(bounds, x)
}
