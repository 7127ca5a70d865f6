//! The problems that are solved in place of the given one. All but a face implement `Transform`.

mod auxiliary;
mod face;
mod folding;
mod presolve;
mod units;

pub(crate) use auxiliary::{Auxiliary, WithoutCosts};
pub(crate) use face::Face;
pub(crate) use folding::Folding;
pub(crate) use presolve::Presolved;
pub(crate) use units::Units;
