//! The check of a verdict in exact arithmetic.
//!
//! Every `f64` is a fraction, so sums are formed without rounding. Nothing here calls the fast
//! measures that a solver stops on: the two share only the numbers in `promise`.

mod audit;
mod ray;
mod vertex;

use dashu_ratio::Relaxed as Exact;
use sprs::CsMatView;

pub use audit::{Audit, Violation};
pub(crate) use ray::{check_dual_ray, check_primal_ray};
pub(crate) use vertex::check_vertex;

/// Callers pass finite values only.
fn exact(value: f64) -> Exact {
    Exact::try_from(value).unwrap_or_default()
}

fn rounded(value: &Exact) -> f64 {
    value.to_f64().value()
}

fn size(value: &Exact) -> Exact {
    value * value.signum()
}

/// For each column, Σᵢaᵢⱼyᵢ and Σᵢ|aᵢⱼyᵢ|.
fn products(matrix: CsMatView<'_, f64>, y: &[f64]) -> Vec<(Exact, Exact)> {
    let mut sums = vec![(Exact::ZERO, Exact::ZERO); matrix.cols()];
    for (&value, (row, column)) in matrix.iter().filter(|(_, (row, _))| y[*row] != 0.0) {
        let term = exact(value) * exact(y[row]);
        sums[column].1 += size(&term);
        sums[column].0 += term;
    }
    sums
}
