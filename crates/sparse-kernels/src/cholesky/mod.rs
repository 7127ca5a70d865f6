//! The complete factors: Cholesky of AΘAᵀ, and LDLᵀ of the augmented system.

mod assembled;
mod assembly;
mod augmented;
mod cliques;
mod columns;
mod curvature;
mod factor;
mod groups;
mod kept;
mod lanes;
mod layout;
mod links;
mod long_columns;
mod panels;
mod plan;
mod regularisation;
mod solve;
mod substitution;
mod supernodes;
#[cfg(test)]
mod tests;
mod tiles;
mod update;

pub use assembled::AssembledSystem;
pub use augmented::{AugmentedLdl, LdlDraft, LdlPlan};
pub use curvature::negative_curvature;
pub use factor::NormalCholesky;
pub use plan::{CholeskyDraft, CholeskyPlan};
