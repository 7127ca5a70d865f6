//! The integer terms of a row add up to a multiple of their common divisor. If no multiple fits between the sides,
//! the problem is infeasible. If the row has no other terms, its sides move to the multiples that fit.

use sparse_kernels::vector::common_step;

use super::exact_activity::ExactActivity;
use crate::bounds::{Bounds, Pair, Side};
use crate::state::{PresolveResult, PresolveStatus, State};

pub(crate) fn apply(state: &mut State<'_>) -> PresolveResult<()> {
    for row in 0..state.rows.len() {
        state.add_work(state.matrix.rows.length(row))?;
        if let Some(bounds) = rounded_sides(state, row)? {
            state.set_row_bounds(row, bounds);
        }
    }
    Ok(())
}

fn rounded_sides(state: &State<'_>, row: usize) -> PresolveResult<Option<Bounds>> {
    let (entries, bounds) = (state.matrix.rows.get(row), state.rows[row].bounds);
    let whole = entries.iter().filter(|entry| state.columns[entry.index()].is_integer);
    let Some(step) = common_step(whole.map(|entry| entry.value)) else { return Ok(None) };
    let others = || state.matrix.rows.terms(row).filter(|term| !state.columns[term.0].is_integer);
    let multiples = Side::BOTH.map(|side| {
        let activity = ExactActivity::of(state, others(), side.opposite());
        match activity.value().filter(|_| bounds[side].is_finite()) {
            Some(rest) => {
                let outer =
                    side.sign() * (bounds[side] - rest).hi() - activity.leniency(state, row, side);
                side.sign() * (outer / step).ceil()
            }
            None => Bounds::FREE[side],
        }
    });
    if multiples[0] > multiples[1] {
        return Err(PresolveStatus::IntegerInfeasible);
    }
    let sides = Pair(multiples.map(|multiple| multiple * step + 0.0));
    let gains = |side: Side| side.sign() * (sides[side] - bounds[side]) > 1e-6 * step;
    Ok((others().next().is_none() && Side::BOTH.into_iter().any(gains)).then_some(sides))
}
