//! When each list of rules runs, and when presolve stops.
//!
//! The fast rules follow every change through the queues. The slower ones run in rounds, for as
//! long as a round removes enough and the work budget lasts.

use crate::rules::{self, RoundRule, dependent_rows, integer};
use crate::state::{PresolveResult, State};
use crate::tuning::{MIN_INTEGER_PROGRESS, MIN_ROUND_PROGRESS, WIDE_RATIO};

/// Which rules run. Each level includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd)]
pub(crate) enum Level {
    /// Fixed and empty columns, and empty and free rows.
    Trivial,
    /// Dependent equations too.
    Essential,
    /// All but the rules for wide problems, which fix a column that another can replace.
    Narrow,
    Full,
}

/// Applies the rules, and returns the number of dependent equations.
pub(crate) fn reduce(state: &mut State<'_>, level: Level) -> PresolveResult<usize> {
    let entries = state.matrix.nonzeros() + state.rows.len() + state.columns.len();
    state.budget = if level >= Level::Narrow { entries.saturating_mul(100) } else { 0 };
    fast_rules(state)?;
    rounds(state)?;
    let dependent = if level == Level::Trivial { 0 } else { drop_dependent_rows(state)? };
    if state.has_integers {
        // Without this, a search need not end on an equation that has no integer solution.
        integer::divisibility::apply(state)?;
    } else if level == Level::Full {
        wide_rules(state)?;
    }
    Ok(dependent)
}

fn has_budget(state: &State<'_>) -> bool {
    state.work < state.budget
}

fn has_shrunk_from(state: &State<'_>, size: usize) -> bool {
    let progress = if state.has_integers { MIN_INTEGER_PROGRESS } else { MIN_ROUND_PROGRESS };
    (size - state.size) as f64 > progress * size as f64
}

/// Applies the fast rules until both queues are empty.
fn fast_rules(state: &mut State<'_>) -> PresolveResult<()> {
    while !(state.changed_rows.is_queue_empty() && state.changed_columns.is_queue_empty()) {
        for column in state.changed_columns.take_queue() {
            state.changed_columns.release(column);
            if state.columns[column].alive {
                let full = has_budget(state);
                state.add_work(1)?;
                rules::on_column(state, column, full)?;
            }
        }
        for row in state.changed_rows.take_queue() {
            state.changed_rows.release(row);
            if state.rows[row].alive {
                let full = has_budget(state);
                state.add_work(1)?;
                rules::on_row(state, row, full)?;
            }
        }
    }
    Ok(())
}

fn rounds(state: &mut State<'_>) -> PresolveResult<()> {
    while has_budget(state) {
        let size = state.size;
        let first = if state.has_integers { rules::INTEGER_RULES } else { &[] };
        for rule in first.iter().chain(rules::ROUND_RULES) {
            match rule {
                RoundRule::Problem(apply) => apply(state).and_then(|()| fast_rules(state))?,
                RoundRule::Columns(candidates, apply) => {
                    for column in candidates(state)? {
                        if has_budget(state) && apply(state, column)? {
                            fast_rules(state)?;
                        }
                    }
                }
            }
        }
        if !has_shrunk_from(state, size) {
            break;
        }
    }
    Ok(())
}

/// Dropping an equation shortens its columns, which may let other rules apply. The columns that
/// those fix may leave further equations dependent.
fn drop_dependent_rows(state: &mut State<'_>) -> PresolveResult<usize> {
    let mut dropped = 0;
    loop {
        let found = dependent_rows::apply(state)?;
        let size = state.size;
        if found > 0 {
            dropped += found;
            fast_rules(state)?;
            rounds(state)?;
        }
        if !has_shrunk_from(state, size) {
            return Ok(dropped);
        }
    }
}

fn wide_rules(state: &mut State<'_>) -> PresolveResult<()> {
    let rows = state.rows.iter().filter(|row| row.alive).count();
    if !has_budget(state) || state.size - rows < WIDE_RATIO * rows {
        return Ok(());
    }
    rules::WIDE_RULES.iter().try_for_each(|apply| apply(state))?;
    fast_rules(state)
}
