//! The complete Cholesky factor of AΘAᵀ.

mod augmented;
mod cliques;
mod columns;
mod factor;
mod lanes;
mod layout;
mod plan;
mod regularisation;
mod schedule;
mod solve;
mod substitution;
mod supernodes;
#[cfg(test)]
mod tests;
mod tiles;
mod update;

pub use augmented::{AugmentedLdl, LdlDraft, LdlPlan};
pub use factor::NormalCholesky;
pub use plan::{CholeskyDraft, CholeskyPlan};
