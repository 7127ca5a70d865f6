//! The CPLEX LP format.

mod draft;
mod expression;
mod keyword;
mod lexer;
mod quadratic;
mod read;
mod write;

pub(crate) use keyword::{opens_file, sense_named};
pub(crate) use read::{check_legacy_comments, read};
pub(crate) use write::write;
