//! Families whose Cholesky factor fills in.

pub(super) mod graphs;
pub(super) mod placement;
mod rows;
pub(super) mod sets;
pub(super) mod stochastic;
