//! The presolve state: the problem as reduced so far.

mod activity;
mod matrix;
mod parallel;
mod problem;
mod queue;
mod status;

pub(crate) use matrix::Entry;
pub(crate) use problem::{Column, Row, State};
pub(crate) use queue::Sweep;
pub(crate) use status::{PresolveResult, PresolveStatus};
