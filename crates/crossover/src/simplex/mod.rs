//! The primal and the dual simplex method, and the clean-up that alternates them.

mod cleanup;
mod dual;
mod pricing;
mod primal;
mod state;

pub(crate) use cleanup::{Termination, optimize, remove_shifts};
