//! The bounds that a row implies for its integer columns are rounded inwards, and written into the problem.

use twofloat::TwoFloat;

use super::exact_activity::ExactActivity;
use crate::bounds::Side;
use crate::state::{PresolveResult, PresolveStatus, State};
use crate::tuning::MAX_DERIVED_BOUND;

/// The rules that remove a row of one or two entries rely on this one to have passed its bounds on.
pub(crate) fn apply(state: &mut State<'_>, row: usize) -> PresolveResult<bool> {
    let mut has_changed = false;
    for side in Side::BOTH {
        if may_tighten(state, row, side)? {
            has_changed |= tighten(state, row, side)?;
        }
    }
    Ok(has_changed)
}

fn may_tighten(state: &mut State<'_>, row: usize, side: Side) -> PresolveResult<bool> {
    let data = &state.rows[row];
    if data.bounds[side].is_infinite() || data.activity.infinite_terms[side.opposite()] > 1 {
        return Ok(false);
    }
    let slack = side.sign() * (data.activity.extreme(side.opposite()) - data.bounds[side]);
    state.add_work(state.matrix.rows.length(row))?;
    Ok(state.matrix.rows.terms(row).any(|(column, a)| {
        let column = &state.columns[column];
        column.is_integer && a.abs() * column.bounds.range() >= slack
    }))
}

/// With the side as Σ aⱼxⱼ ≤ b, a term is at most b less the least value of the others.
fn tighten(state: &mut State<'_>, row: usize, side: Side) -> PresolveResult<bool> {
    let activity = ExactActivity::of(state, state.matrix.rows.terms(row), side.opposite());
    let slack = side.sign() * (activity.finite - state.rows[row].bounds[side]);
    let (slack, length) =
        (slack + activity.leniency(state, row, side), state.matrix.rows.length(row));
    let mut has_changed = false;
    for place in 0..length {
        let entry = state.matrix.rows.at(row, place);
        let (mut bounds, kept) =
            (state.columns[entry.index()].bounds, side.opposite().times(entry.value));
        let base = match activity.infinite_terms {
            _ if !state.columns[entry.index()].is_integer => continue,
            0 if entry.value.abs() * bounds.range() > slack.hi() => bounds[kept],
            1 if bounds[kept].is_infinite() => 0.0,
            _ => continue,
        };
        // The new bound is `limit` for an upper one, and its negative for a lower one.
        let most = slack + TwoFloat::new_mul(entry.value.abs(), kept.sign() * base);
        let limit = (most.hi() / entry.value.abs()).floor();
        if limit < kept.sign() * bounds[kept] {
            return Err(PresolveStatus::IntegerInfeasible);
        }
        if limit < kept.sign() * bounds[kept.opposite()]
            && (limit.abs() <= MAX_DERIVED_BOUND || length <= 2)
        {
            bounds[kept.opposite()] = kept.sign() * limit + 0.0;
            state.set_column_bounds(entry.index(), bounds);
            has_changed = true;
        }
    }
    Ok(has_changed)
}
