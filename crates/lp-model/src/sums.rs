//! Products with a matrix in double-double arithmetic, so that terms which cancel cost no digits.

use sprs::CsMatView;
use twofloat::TwoFloat;

/// A sum of products, and the sum of their sizes.
#[derive(Clone, Copy, Default)]
pub struct Sum {
    pub value: TwoFloat,
    pub size: f64,
}

impl Sum {
    #[inline]
    pub fn add(&mut self, a: f64, b: f64) {
        if a != 0.0 && b != 0.0 {
            let product = TwoFloat::new_mul(a, b);
            self.value += product;
            self.size += product.hi().abs();
        }
    }
}

/// Aᵀy.
pub fn column_sums(matrix: CsMatView<'_, f64>, y: &[f64]) -> Vec<Sum> {
    let mut sums = vec![Sum::default(); matrix.cols()];
    for (outer, entries) in matrix.outer_iterator().enumerate() {
        for (inner, &value) in entries.iter() {
            let (row, column) = if matrix.is_csc() { (inner, outer) } else { (outer, inner) };
            sums[column].add(value, y[row]);
        }
    }
    sums
}
