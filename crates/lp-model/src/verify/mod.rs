//! The check of a verdict in exact arithmetic.
//!
//! Every `f64` is a fraction, so sums are formed without rounding. Nothing here calls the fast
//! measures that a solver stops on: the two share only the numbers in `promise`.

mod audit;
mod convexity;
mod exact;
mod ray;
mod vertex;

pub use audit::Audit;
pub(crate) use convexity::check_convex;
pub(crate) use ray::{check_dual_ray, check_primal_ray};
pub(crate) use vertex::check_vertex;
