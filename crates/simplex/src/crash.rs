//! A triangular first basis, in which columns take the place of the logicals of equations.
//!
//! Such a logical has to leave the basis anyway, so each one replaced saves a pivot.

use sparse_kernels::vector::max_norm;

use crate::form::Form;
use crate::tuning::CRASH_PIVOT;

/// One variable for each row. A free column belongs in the basis, and one without a cost leaves the
/// duals at zero; no other is taken, nor one with two bounds, which is as likely to end at one.
pub(crate) fn basis(form: &Form) -> Vec<usize> {
    let mut basic: Vec<usize> = (0..form.rows()).map(|row| form.logical(row)).collect();
    let bounds =
        |j: usize| u8::from(form.lower[j].is_finite()) + u8::from(form.upper[j].is_finite());
    let is_wanted = |&j: &usize| bounds(j) == 0 || (bounds(j) == 1 && form.cost[j] == 0.0);
    let mut candidates: Vec<usize> = (0..form.columns()).filter(is_wanted).collect();
    candidates.sort_by_key(|&j| (bounds(j), form.cost[j] != 0.0, form.matrix.entries(j).len()));
    // A row that a chosen column meets can hold no later pivot.
    let mut is_open: Vec<bool> = basic.iter().map(|&logical| form.is_fixed(logical)).collect();
    for column in candidates {
        let entries = form.matrix.entries(column);
        let threshold = CRASH_PIVOT * max_norm(form.matrix.column(column).1);
        let pivots = entries.clone().filter(|&(row, a)| is_open[row] && a.abs() >= threshold);
        if let Some((row, _)) = pivots.max_by(|a, b| a.1.abs().total_cmp(&b.1.abs())) {
            basic[row] = column;
            entries.for_each(|(row, _)| is_open[row] = false);
        }
    }
    basic
}
