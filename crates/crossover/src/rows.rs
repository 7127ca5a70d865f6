//! Rows of the tableau B⁻¹A, from rows of B⁻¹.

use sparse_kernels::{SparseMatrix, SparseVector};

use crate::form::Form;
use crate::tuning::ZERO_TOLERANCE;

pub(crate) struct RowPricer {
    by_rows: SparseMatrix,
    /// Zero between calls.
    sums: Vec<f64>,
    touched: Vec<u32>,
}

impl RowPricer {
    pub fn new(form: &Form<'_>) -> Self {
        let by_rows = form.matrix.transpose();
        Self { by_rows, sums: vec![0.0; form.variables()], touched: Vec::new() }
    }

    /// out = the nonzeros of weightsᵀA among the `wanted` variables. Returns the entries touched.
    pub fn combine(
        &mut self,
        weights: &SparseVector,
        wanted: impl Fn(usize) -> bool,
        out: &mut Vec<(usize, f64)>,
    ) -> usize {
        let work: usize = weights.entries().map(|(row, _)| self.by_rows.entries(row).len()).sum();
        let dense = 3 * work > self.sums.len();
        let sums = &mut self.sums[..];
        self.touched.clear();
        for (row, weight) in weights.entries() {
            self.by_rows
                .entries(row)
                .for_each(|(variable, value)| sums[variable] += weight * value);
            if !dense {
                self.touched.extend_from_slice(self.by_rows.column(row).0);
            }
        }
        out.clear();
        let count = sums.len();
        let mut collect = |variable: usize| {
            let sum = std::mem::take(&mut sums[variable]);
            if (sum.abs() > ZERO_TOLERANCE) & wanted(variable) {
                out.push((variable, sum));
            }
        };
        if dense {
            (0..count).for_each(collect);
        } else {
            self.touched.iter().for_each(|&variable| collect(variable as usize));
        }
        2 * work
    }
}
