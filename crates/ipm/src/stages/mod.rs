//! The stages of a solve. Each takes values and returns values, and only the driver calls them.

pub mod auxiliary;
pub mod conflict;
pub mod exact;
mod folding;
pub mod iterate;
pub mod model;
pub mod vertex;
