//! The problems that are solved in place of the given one. Each implements `Transform`.

mod auxiliary;
mod folding;
mod presolve;
mod units;

pub(crate) use auxiliary::{Auxiliary, WithoutCosts};
pub(crate) use folding::Folding;
pub(crate) use presolve::Presolved;
pub(crate) use units::Units;
