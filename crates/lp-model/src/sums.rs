//! Sums of products with their rounding errors carried along, so that terms which cancel cost no
//! digits. This is Ogita, Rump and Oishi's compensated dot product.

use sprs::CsMatView;
use twofloat::TwoFloat;

/// A sum of products, and the sum of their sizes.
#[derive(Clone, Copy, Default)]
pub struct Sum {
    rounded: f64,
    lost: f64,
    pub size: f64,
}

impl Sum {
    #[inline]
    pub fn add(&mut self, a: f64, b: f64) {
        let product = TwoFloat::new_mul(a, b);
        let sum = TwoFloat::new_add(self.rounded, product.hi());
        self.rounded = sum.hi();
        self.lost += sum.lo() + product.lo();
        self.size += product.hi().abs();
    }

    #[inline]
    pub fn value(&self) -> TwoFloat {
        TwoFloat::new_add(self.rounded, self.lost)
    }
}

/// Aᵀy.
pub fn column_sums(matrix: CsMatView<'_, f64>, y: &[f64]) -> Vec<Sum> {
    let mut sums = vec![Sum::default(); matrix.cols()];
    for (outer, range) in matrix.indptr().iter_outer_sz().enumerate() {
        let entries = matrix.indices()[range.clone()].iter().zip(&matrix.data()[range]);
        if matrix.is_csc() {
            let mut sum = Sum::default();
            entries
                .filter(|(row, _)| y[**row] != 0.0)
                .for_each(|(&row, &value)| sum.add(value, y[row]));
            sums[outer] = sum;
        } else if y[outer] != 0.0 {
            entries.for_each(|(&column, &value)| sums[column].add(value, y[outer]));
        }
    }
    sums
}
