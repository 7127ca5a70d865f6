//! Postsolve: the stack of reductions, and the values that it carries back to the original problem.

mod fixed_column;
mod merged_variable;
mod stack;
mod values;

pub(crate) use fixed_column::{FixedColumn, QuadraticTerms};
pub(crate) use merged_variable::MergedVariable;
pub(crate) use stack::{PostsolveStack, SavedEntries, Step};
pub(crate) use values::{Kind, Values};
