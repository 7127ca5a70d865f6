//! A term that cannot move its row by more than rounded data does is dropped.
//!
//! Substitution leaves such terms where coefficients nearly cancel. The other rules would fix their columns, and the
//! loss of an integer point is one that no later check can see.

use crate::state::{PresolveResult, State};

const NEGLIGIBLE: f64 = 1e-10;

pub(crate) fn apply(state: &mut State<'_>, row: usize) -> PresolveResult<bool> {
    let is_negligible = |&(column, a): &(usize, f64)| {
        a.abs() <= NEGLIGIBLE
            && state.columns[column].bounds.0.iter().all(|bound| (a * bound).abs() <= NEGLIGIBLE)
    };
    let terms: Vec<_> = state.matrix.rows.terms(row).filter(is_negligible).collect();
    terms.iter().for_each(|&(column, _)| state.update_coefficient(row, column, |_| 0.0));
    Ok(!terms.is_empty())
}
