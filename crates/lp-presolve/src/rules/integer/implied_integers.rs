//! A continuous column becomes an integer one if an equation makes it whole, or if it is whole at each of its
//! bounds and at each side of its rows, since some optimum has it at one of those.

use super::is_whole_at_sides;
use crate::bounds::{Pair, Side};
use crate::rules::common::substitution::Pivot;
use crate::state::{Column, PresolveResult, PresolveStatus, State};

pub(crate) fn apply(state: &mut State<'_>) -> PresolveResult<()> {
    let mut continuous = vec![0; state.rows.len()];
    let columns: Vec<_> = (0..state.columns.len())
        .filter(|&column| state.columns[column].alive && !state.columns[column].is_integer)
        .collect();
    for &column in &columns {
        state.add_work(state.matrix.columns.length(column))?;
        state.matrix.columns.terms(column).for_each(|(row, _)| continuous[row] += 1);
    }
    for column in columns {
        let Column { bounds, .. } = state.columns[column];
        let is_whole_at = |(row, value): (usize, f64)| {
            continuous[row] == 1 && is_whole_at_sides(state, Pivot { row, column, value })
        };
        let terms = || state.matrix.columns.terms(column);
        let has_whole_bounds = bounds.0.iter().all(|&bound| bound == bound.round());
        if terms().any(|term| state.rows[term.0].bounds.is_point() && is_whole_at(term))
            || has_whole_bounds && terms().all(is_whole_at)
        {
            terms().for_each(|(row, _)| continuous[row] -= 1);
            make_integer(state, column)?;
        }
    }
    Ok(())
}

/// Rounds the bounds inwards, unless they miss a whole number only by rounding.
pub(crate) fn make_integer(state: &mut State<'_>, column: usize) -> PresolveResult<()> {
    let bounds = state.columns[column].bounds;
    let rounded = Pair(Side::BOTH.map(|side| {
        let inward = side.sign() * bounds[side];
        side.sign() * (inward - 1e-9 - 4.0 * f64::EPSILON * inward.abs().min(1e12)).ceil() + 0.0
    }));
    if rounded.range() < 0.0 {
        return Err(PresolveStatus::IntegerInfeasible);
    }
    (state.columns[column].is_integer, state.has_integers) = (true, true);
    state.set_column_bounds(column, rounded);
    state.matrix.columns.terms(column).for_each(|(row, _)| state.changed_rows.push(row));
    Ok(())
}
