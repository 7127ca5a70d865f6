//! A copy of a triangular factor, for those who study it.

use sparse_kernels::Permutation;
use sparse_kernels::sprs::CsMat;

/// L with LLᵀ ≈ C(p, p), where C is the matrix that was factored and p the permutation.
#[derive(Clone, Debug, PartialEq)]
pub struct LowerFactor {
    lower: CsMat<f64>,
    permutation: Vec<usize>,
}

impl LowerFactor {
    /// The factor `lower` of a matrix in this order.
    pub fn new(lower: CsMat<f64>, permutation: &Permutation) -> Self {
        Self { lower, permutation: permutation.order().iter().map(|&row| row as usize).collect() }
    }

    /// L, stored by columns.
    pub fn lower(&self) -> &CsMat<f64> {
        &self.lower
    }

    /// The row of C that each row of L stands for.
    pub fn permutation(&self) -> &[usize] {
        &self.permutation
    }
}
