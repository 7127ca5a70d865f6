//! All that does the work of a solve. Each implements `Engine`, and only the driver calls them.

mod conflict;
mod convexity;
mod exact;
mod interior_point;
mod pivoting;
mod presolve;
mod race;
mod ranging;
mod unfolding;

pub(crate) use conflict::{Conflict, Narrowing};
pub(crate) use convexity::Convexity;
pub(crate) use exact::Exact;
pub(crate) use interior_point::InteriorPoint;
pub(crate) use pivoting::Pivoting;
pub(crate) use presolve::Presolve;
pub(crate) use race::Race;
pub(crate) use ranging::Ranging;
pub(crate) use unfolding::Unfolding;
