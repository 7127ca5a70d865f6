//! The matrix of a complete factor, for another library to factor.

use super::kept::{Kept, Unknowns, eliminated_part};
use crate::ordering::Elimination;
use crate::tuning::DENSE_TAIL_SHARE;
use crate::{Error, Graph, NormalMatrix, Permutation, SparseMatrix, TwoWayMatrix};

/// AΘAᵀ, or the system of an [`AugmentedLdl`](crate::AugmentedLdl), in its order of elimination.
///
/// It is scaled so that each pivot is summed from terms of about 1. One threshold then tells rounding
/// error in every row.
#[derive(Clone, Debug)]
pub struct AssembledSystem {
    kept: Kept,
    permutation: Permutation,
    product: NormalMatrix,
    /// The entries of U and −H by rows of the lower triangle, and the place of each there.
    couplings: SparseMatrix,
    places: Vec<u32>,
    /// By position.
    scales: Vec<f64>,
    work: Vec<f64>,
    factor_nonzeros: usize,
    flops: f64,
    dense_tail: usize,
}

impl AssembledSystem {
    pub(super) fn new(
        matrix: &TwoWayMatrix,
        kept: Unknowns,
        left_out: &[usize],
        graph: &Graph,
        elimination: Elimination,
    ) -> Result<Self, Error> {
        let (factor_nonzeros, flops) = (elimination.nonzeros(), elimination.flops());
        let dense_tail = dense_tail(&elimination.counts);
        let permutation = elimination.permutation;
        let product_of =
            |part: &TwoWayMatrix| NormalMatrix::new(part, left_out, graph, &permutation);
        let product = if kept.columns.is_empty() {
            product_of(matrix)?
        } else {
            product_of(&TwoWayMatrix::new(eliminated_part(matrix, &kept.columns)?))?
        };
        let (couplings, lower) = (kept.lower_rows(matrix, &permutation)?, product.lower());
        let kept = Kept::new(matrix, kept.columns, permutation.positions());
        let mut places = Vec::with_capacity(couplings.nonzeros());
        for later in 0..couplings.columns() {
            for (earlier, _) in couplings.entries(later) {
                let index = lower.column(earlier).0.partition_point(|&row| (row as usize) < later);
                places.push(lower.parts().0[earlier] + index as u32);
            }
        }
        let (scales, work) = (vec![1.0; graph.nodes()], vec![0.0; graph.nodes()]);
        Ok(Self {
            kept,
            permutation,
            product,
            couplings,
            places,
            scales,
            work,
            factor_nonzeros,
            flops,
            dense_tail,
        })
    }

    /// Computes the entries for `theta`, with the δ of [`AugmentedLdl::factor`](crate::AugmentedLdl::factor).
    ///
    /// # Errors
    /// If `theta` is not one value a column.
    pub fn form(&mut self, theta: &[f64]) -> Result<(), Error> {
        Error::expect_size("theta", theta.len(), self.product.columns_of_a())?;
        self.form_regularised(theta, &self.kept.least_delta(theta))
    }

    /// Computes the entries for `theta` and `delta`.
    ///
    /// # Errors
    /// If `theta` is not one value a column, or `delta` not one a row.
    pub fn form_regularised(&mut self, theta: &[f64], delta: &[f64]) -> Result<(), Error> {
        Error::expect_size("theta", theta.len(), self.product.columns_of_a())?;
        let extra = self.kept.diagonal(theta, delta)?;
        let mut sizes: Vec<f64> =
            self.permutation.order().iter().map(|&node| extra(node as usize)).collect();
        self.product.form(theta);
        let (starts, _, values) = self.product.lower_mut().parts_mut();
        let couplings = self.places.iter().zip(self.couplings.parts().2);
        couplings.for_each(|(&at, &value)| values[at as usize] = value);
        for (size, &at) in sizes.iter_mut().zip(starts) {
            values[at as usize] += *size;
            *size = values[at as usize].abs();
        }
        for (later, scale) in self.scales.iter_mut().enumerate() {
            let added = self.couplings.entries(later).map(|(earlier, a)| a * a / sizes[earlier]);
            *scale = added.fold(sizes[later], |sum, term| sum + term);
        }
        for (scale, &at) in self.scales.iter_mut().zip(starts) {
            // An empty row has no equation, and any pivot will do.
            if *scale == 0.0 {
                (*scale, values[at as usize]) = (1.0, 1.0);
            }
            *scale = scale.sqrt().recip();
        }
        self.product.lower_mut().scale(&self.scales, &self.scales);
        Ok(())
    }

    /// The lower triangle as last formed. Each column is sorted and starts with its diagonal entry, which
    /// is negative for a [kept](Self::kept) column. The pattern never changes.
    pub fn lower(&self) -> &SparseMatrix {
        self.product.lower()
    }

    /// As [`AugmentedLdl::solve`](crate::AugmentedLdl::solve), where `invert` replaces a vector by its
    /// solution with the matrix that was last formed.
    ///
    /// # Panics
    /// If a vector has the wrong length.
    pub fn solve(&mut self, rhs: &[f64], out: &mut [f64], invert: impl FnOnce(&mut [f64])) {
        assert!(
            rhs.len() == self.work.len() && out.len() == rhs.len(),
            "a vector's length is wrong"
        );
        let scaled = self.permutation.order().iter().zip(&self.scales);
        for (x, (&index, scale)) in self.work.iter_mut().zip(scaled.clone()) {
            *x = scale * rhs[index as usize];
        }
        invert(&mut self.work);
        self.work
            .iter()
            .zip(scaled)
            .for_each(|(x, (&index, scale))| out[index as usize] = scale * x);
    }

    /// The columns of A that are unknowns of the system. AΘAᵀ has none.
    pub fn kept(&self) -> &[usize] {
        &self.kept.columns
    }

    /// The entries of its factor, with the diagonal.
    pub fn factor_nonzeros(&self) -> usize {
        self.factor_nonzeros
    }

    /// The floating-point operations of one factorization.
    pub fn flops(&self) -> f64 {
        self.flops
    }

    /// The order of the nearly full triangle with which its factor ends.
    pub fn dense_tail(&self) -> usize {
        self.dense_tail
    }
}

fn dense_tail(counts: &[u32]) -> usize {
    let is_full =
        |&(full, &count): &(u32, &u32)| f64::from(count) >= DENSE_TAIL_SHARE * f64::from(full);
    (1..).zip(counts.iter().rev()).take_while(is_full).count()
}

#[cfg(test)]
mod tests {
    use crate::{CholeskyDraft, LdlDraft};

    use super::*;

    const NO_LIMITS: (usize, usize) = (usize::MAX, usize::MAX);

    /// Its last row is empty, and the one before has entries only in column 0.
    fn matrix() -> TwoWayMatrix {
        let mut random = fastrand::Rng::with_seed(1);
        let mut matrix = SparseMatrix::with_capacity(22, 0, 0).unwrap();
        matrix.push_column((0..21).map(|row| (row, 1.0 + row as f64))).unwrap();
        for column in 0..40 {
            let rows = [column % 20, (column + 1 + random.usize(..19)) % 20];
            matrix.push_column(rows.map(|row| (row, random.f64() + 0.5))).unwrap();
        }
        TwoWayMatrix::new(matrix)
    }

    #[test]
    fn it_is_the_newton_system_with_scaled_and_permuted_rows() {
        let matrix = matrix();
        let theta: Vec<f64> = (0..41).map(|column| 10f64.powi(column % 5 - 2)).collect();
        let normal = CholeskyDraft::within(&matrix, &[], NO_LIMITS, &|| false).unwrap();
        let augmented = LdlDraft::within(&matrix, &[0, 7], NO_LIMITS, &|| false).unwrap();
        for system in
            [normal.assemble(&matrix, 1, &|| false), augmented.assemble(&matrix, 1, &|| false)]
        {
            let mut system = system.unwrap();
            system.form(&[1.0; 41]).unwrap();
            system.form(&theta).unwrap();
            let a =
                |row, j| matrix.by_columns().entries(j).find(|e| e.0 == row).map_or(0.0, |e| e.1);
            let kept = |index: usize| index.checked_sub(22).map(|k| system.kept()[k]);
            let expected = |i: usize, j: usize| match (kept(i), kept(j)) {
                (None, None) if (i, j) == (21, 21) => 1.0,
                (None, None) => (0..41)
                    .filter(|k| !system.kept().contains(k))
                    .map(|k| theta[k] * a(i, k) * a(j, k))
                    .sum(),
                (None, Some(k)) => a(i, k),
                (Some(k), None) => a(j, k),
                (Some(k), Some(l)) => {
                    if k == l {
                        -theta[k].recip()
                    } else {
                        0.0
                    }
                }
            };
            let order = system.permutation.order();
            for column in 0..order.len() {
                for row in column..order.len() {
                    let stored =
                        system.lower().entries(column).find(|e| e.0 == row).map_or(0.0, |e| e.1);
                    let found = stored / (system.scales[row] * system.scales[column]);
                    let error = found - expected(order[row] as usize, order[column] as usize);
                    // δ is the only difference.
                    assert!(
                        error.abs() < if row == column { 1e-6 } else { 1e-12 },
                        "{row}, {column}"
                    );
                    assert!(stored.abs() <= 1.0 + 1e-12);
                }
            }
            assert!(system.form(&theta[1..]).is_err());
        }
    }

    /// Periods in a row, each with a side branch.
    #[test]
    fn a_chain_is_dissected_for_several_processes() {
        let periods = 4000;
        let mut matrix = SparseMatrix::with_capacity(2 * periods, 0, 0).unwrap();
        for period in 0..periods {
            matrix.push_column([(period, 1.0), (periods + period, 1.0)]).unwrap();
            matrix.push_column([(period, 1.0), ((period + 1) % periods, 1.0)]).unwrap();
        }
        let matrix = TwoWayMatrix::new(matrix);
        let [alone, shared] = [1, 8].map(|processes| {
            let draft = CholeskyDraft::within(&matrix, &[], NO_LIMITS, &|| false).unwrap();
            draft.improve(&matrix, processes, &|| false).unwrap().2
        });
        assert!(shared.cost(8) < alone.cost(8) / 10.0, "{:e}", shared.cost(8) / alone.cost(8));
        assert!(shared.flops() < 2.0 * alone.flops());
    }

    #[test]
    fn the_dense_tail_ends_at_the_first_short_column() {
        assert_eq!([&[][..], &[1, 1], &[5, 2, 3, 2, 1]].map(dense_tail), [0, 1, 3]);
    }
}
