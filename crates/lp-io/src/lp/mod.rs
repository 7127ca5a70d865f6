//! The CPLEX LP format.

mod draft;
mod expression;
mod keyword;
mod lexer;
mod read;
mod write;

pub(crate) use keyword::{opens_file, sense_named};
pub(crate) use read::read;
pub(crate) use write::write;
