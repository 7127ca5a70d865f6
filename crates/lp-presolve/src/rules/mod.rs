//! One file a rule. Its `apply` says whether it changed the problem; its step undoes the change.
//!
//! A rule argues only from the problem as it stands. So undoing a step turns a solution or a ray
//! of the problem just after it into one of the problem just before it.

pub(crate) mod dependent_rows;
pub(crate) mod dominated_columns;
pub(crate) mod doubleton_equation;
pub(crate) mod dual_fixing;
pub(crate) mod empty_column;
pub(crate) mod empty_row;
pub(crate) mod fixed_column;
pub(crate) mod forcing_row;
pub(crate) mod free_column;
pub(crate) mod implied_row;
pub(crate) mod needless_bound;
pub(crate) mod outdone_columns;
pub(crate) mod parallel_columns;
pub(crate) mod parallel_rows;
pub(crate) mod redundant_row;
pub(crate) mod singleton_row;
pub(crate) mod slack_columns;

use crate::history::History;
use crate::substitution::Substitution;
use crate::values::Values;

#[derive(Clone, Debug)]
pub(crate) enum Step {
    DoubletonEquation(doubleton_equation::DoubletonEquation),
    Escape(dual_fixing::Escape),
    FixedColumn(fixed_column::FixedColumn),
    ForcingRow(forcing_row::ForcingRow),
    NeedlessBound(needless_bound::NeedlessBound),
    ParallelColumns(parallel_columns::ParallelColumns),
    ParallelRows(parallel_rows::ParallelRows),
    SingletonRow(singleton_row::SingletonRow),
    SlackColumns(slack_columns::SlackColumns),
    Substitution(Substitution),
}

impl Step {
    pub fn undo(&self, history: &History, values: &mut Values) {
        match self {
            Self::DoubletonEquation(step) => step.undo(values),
            Self::Escape(step) => step.undo(history, values),
            Self::FixedColumn(step) => step.undo(history, values),
            Self::ForcingRow(step) => step.undo(history, values),
            Self::NeedlessBound(step) => step.undo(values),
            Self::ParallelColumns(step) => step.undo(values),
            Self::ParallelRows(step) => step.undo(values),
            Self::SingletonRow(step) => step.undo(values),
            Self::SlackColumns(step) => step.undo(history, values),
            Self::Substitution(step) => step.undo(history, values),
        }
    }
}
