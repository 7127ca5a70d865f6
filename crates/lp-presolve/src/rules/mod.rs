//! The presolve rules, one to a file, and the lists in which the schedule finds them, in order.
//!
//! A rule argues only from the problem as it stands. So undoing its step turns a solution or a ray
//! of the problem just after it into one of the problem just before it. Each says at its head how far it holds
//! under a quadratic objective. With integer columns each still keeps an optimal point, and one that would make such a
//! column fractional passes it over.

pub(crate) mod common;
pub(crate) mod dependent_rows;
pub(crate) mod dominated_by_column;
pub(crate) mod dominated_by_duals;
pub(crate) mod doubleton_equation;
pub(crate) mod dual_fixing;
pub(crate) mod empty_column;
pub(crate) mod empty_row;
pub(crate) mod fixed_column;
pub(crate) mod forcing_row;
pub(crate) mod free_column;
pub(crate) mod implied_row;
pub(crate) mod integer;
pub(crate) mod parallel_columns;
pub(crate) mod parallel_rows;
pub(crate) mod redundant_bound;
pub(crate) mod redundant_row;
pub(crate) mod singleton_row;
pub(crate) mod slack_columns;

use crate::state::{PresolveResult, State};

// The fast rules see each changed column or row until one applies. They are called directly, since
// a list of function pointers slows presolve measurably. Without `full`, only essential ones run.

#[inline]
pub(crate) fn on_column(state: &mut State<'_>, column: usize, full: bool) -> PresolveResult<bool> {
    Ok(fixed_column::apply(state, column)?
        || empty_column::apply(state, column)?
        || full && dual_fixing::apply(state, column)?
        || full && slack_columns::apply(state, column)?)
}

/// `forcing_row` detects an infeasible row, which the rules after it must not be given.
#[inline]
pub(crate) fn on_row(state: &mut State<'_>, row: usize, full: bool) -> PresolveResult<bool> {
    let integer = full && state.has_integers;
    Ok(empty_row::apply(state, row)?
        || integer && integer::negligible_terms::apply(state, row)?
        || integer && integer::tighten_bounds::apply(state, row)?
        || full && forcing_row::apply(state, row)?
        || full && singleton_row::apply(state, row)?
        || full && redundant_row::apply(state, row)?
        || full && doubleton_equation::apply(state, row)?
        || integer && integer::coefficients::apply(state, row)?)
}

type ColumnRule = fn(&mut State<'_>, usize) -> PresolveResult<bool>;
type ProblemRule = fn(&mut State<'_>) -> PresolveResult<()>;

pub(crate) enum RoundRule {
    Problem(ProblemRule),
    /// Lists candidate columns, then takes them one by one with the fast rules in between.
    Columns(fn(&mut State<'_>) -> PresolveResult<Vec<usize>>, ColumnRule),
}

/// The slower rules, which run once in each round.
pub(crate) const ROUND_RULES: &[RoundRule] = &[
    RoundRule::Problem(dominated_by_duals::apply),
    RoundRule::Columns(free_column::candidates, free_column::apply),
    RoundRule::Problem(parallel_rows::apply),
    RoundRule::Problem(parallel_columns::apply),
    RoundRule::Problem(implied_row::apply),
];

/// With integer columns, these come before them.
pub(crate) const INTEGER_RULES: &[RoundRule] = &[
    RoundRule::Problem(integer::implied_integers::apply),
    RoundRule::Problem(integer::divisibility::apply),
];

/// Rules that pay only on a wide problem. They run last, as the others use the bounds they drop.
pub(crate) const WIDE_RULES: &[ProblemRule] = &[redundant_bound::apply, dominated_by_column::apply];
