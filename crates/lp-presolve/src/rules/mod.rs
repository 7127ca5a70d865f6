//! The presolve rules, one to a file, and the lists in which the schedule finds them, in order.
//!
//! A rule argues only from the problem as it stands. So undoing its step turns a solution or a ray
//! of the problem just after it into one of the problem just before it.

mod common;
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
pub(crate) mod parallel_columns;
pub(crate) mod parallel_rows;
pub(crate) mod redundant_bound;
pub(crate) mod redundant_row;
pub(crate) mod singleton_row;
pub(crate) mod slack_columns;

use crate::state::{PresolveResult, State};

/// Looks at one row or column, and says whether it changed the problem.
pub(crate) type LineRule = fn(&mut State<'_>, usize) -> PresolveResult<bool>;
/// Looks at the whole problem.
pub(crate) type ProblemRule = fn(&mut State<'_>) -> PresolveResult<()>;

pub(crate) enum RoundRule {
    Problem(ProblemRule),
    /// Lists candidate columns, then takes them one by one with the fast rules in between.
    Columns(fn(&mut State<'_>) -> PresolveResult<Vec<usize>>, LineRule),
}

// The fast rules see each changed column or row, until one of them applies.
pub(crate) const ESSENTIAL_COLUMN_RULES: &[LineRule] = &[fixed_column::apply, empty_column::apply];
pub(crate) const COLUMN_RULES: &[LineRule] = &[dual_fixing::apply, slack_columns::apply];
pub(crate) const ESSENTIAL_ROW_RULES: &[LineRule] = &[empty_row::apply];
/// `forcing_row` is first because it detects infeasible rows, which the others must not meet.
pub(crate) const ROW_RULES: &[LineRule] =
    &[forcing_row::apply, singleton_row::apply, redundant_row::apply, doubleton_equation::apply];

/// The slower rules, which run once in each round.
pub(crate) const ROUND_RULES: &[RoundRule] = &[
    RoundRule::Problem(dominated_by_duals::apply),
    RoundRule::Columns(free_column::candidates, free_column::apply),
    RoundRule::Problem(parallel_rows::apply),
    RoundRule::Problem(parallel_columns::apply),
    RoundRule::Problem(implied_row::apply),
];

/// Rules that pay only on a wide problem. They run last, as the others use the bounds they drop.
pub(crate) const WIDE_RULES: &[ProblemRule] = &[redundant_bound::apply, dominated_by_column::apply];
