//! Sums of products as fractions, without rounding.

pub use dashu_ratio::Relaxed as Exact;
use sprs::CsMatView;

/// Callers pass finite values only.
pub fn exact(value: f64) -> Exact {
    Exact::try_from(value).unwrap_or_default()
}

pub fn rounded(value: &Exact) -> f64 {
    value.to_f64().value()
}

pub fn size(value: &Exact) -> Exact {
    value * value.signum()
}

/// For each column, Σᵢaᵢⱼyᵢ and Σᵢ|aᵢⱼyᵢ|.
pub fn products(matrix: CsMatView<'_, f64>, y: &[f64]) -> Vec<(Exact, Exact)> {
    let mut sums = vec![(Exact::ZERO, Exact::ZERO); matrix.cols()];
    for (&value, (row, column)) in matrix.iter().filter(|(_, (row, _))| y[*row] != 0.0) {
        let term = exact(value) * exact(y[row]);
        sums[column].1 += size(&term);
        sums[column].0 += term;
    }
    sums
}
