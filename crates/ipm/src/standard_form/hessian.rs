//! The Q of a quadratic objective, as the interior point method uses it.

use sparse_kernels::parallel::in_chunks;
use sparse_kernels::vector::max_norm;
use sparse_kernels::{Error, OffDiagonal, Scaling, ShouldStop, SparseMatrix};
use sprs::CsMat;

/// Scaled, and with a row and a column for each column of the standard form.
pub(crate) struct Hessian {
    pub diagonal: Vec<f64>,
    pub off_diagonal: Option<OffDiagonal>,
    /// The largest entry, which is on the diagonal.
    pub largest: f64,
}

impl Hessian {
    /// `origins` gives each column of the form its index in `given`, or a later one if it is a slack.
    pub(super) fn new(
        given: &CsMat<f64>,
        origins: &[usize],
        factors: &[f64],
    ) -> Result<Self, Error> {
        let mut places = vec![0; given.cols()];
        for (place, &origin) in origins.iter().enumerate().filter(|entry| *entry.1 < given.cols()) {
            places[origin] = place;
        }
        let mut diagonal = vec![0.0; origins.len()];
        let mut others = SparseMatrix::with_capacity(origins.len(), origins.len(), given.nnz())?;
        for (diagonal, &j) in diagonal.iter_mut().zip(origins) {
            let column = given.outer_view(j);
            let entries = column.iter().flat_map(|column| column.iter());
            let scaled = entries.map(|(k, q)| (k, q * factors[k] * factors[j]));
            let others_entries = scaled.filter(|entry| entry.0 != j);
            others.push_column(others_entries.map(|(k, q)| (places[k], q)))?;
            // The test of convexity lets rounding error of either sign through.
            let square = column.as_ref().and_then(|column| column.get(j));
            *diagonal = square.map_or(0.0, |q| q.max(0.0) * factors[j] * factors[j]);
        }
        let off_diagonal = (others.nonzeros() > 0).then(|| OffDiagonal::new(others)).transpose()?;
        Ok(Self { largest: max_norm(&diagonal), diagonal, off_diagonal })
    }

    /// out = Qx.
    pub fn multiply(&self, x: &[f64], out: &mut [f64]) {
        self.multiply_then(x, out, |_, _| {});
    }

    /// out = base − Qx.
    pub fn subtract_product(&self, base: &[f64], x: &[f64], out: &mut [f64]) {
        self.multiply_then(x, out, |first, out| {
            out.iter_mut().zip(&base[first..]).for_each(|(out, base)| *out = base - *out);
        });
    }

    /// `finish` gets each block of Qx with its first index, while that is in the cache.
    fn multiply_then(&self, x: &[f64], out: &mut [f64], finish: impl Fn(usize, &mut [f64]) + Sync) {
        if let Some(others) = &self.off_diagonal {
            others.multiply(x, out);
        }
        in_chunks(out, |first, out| {
            if self.off_diagonal.is_none() {
                out.fill(0.0);
            }
            for ((out, square), x) in out.iter_mut().zip(&self.diagonal[first..]).zip(&x[first..]) {
                *out += square * x;
            }
            finish(first, out);
        });
    }

    /// The entries off the diagonal.
    pub fn couplings(&self) -> usize {
        self.off_diagonal.as_ref().map_or(0, |others| others.entries().nonzeros())
    }
}

/// Scales A with one more row, which holds the roots of the diagonal of Q. Those scale as a column's entries
/// do, and the row's own factor makes the unit of the objective play no part.
pub(super) fn scaling(
    matrix: &CsMat<f64>,
    hessian: &CsMat<f64>,
    should_stop: ShouldStop<'_>,
) -> Result<Scaling, Error> {
    let (mut starts, mut entries) = (vec![0], (Vec::new(), Vec::new()));
    for (column, square) in matrix.outer_iterator().zip(hessian.diag_iter()) {
        entries.extend(column.iter().map(|(row, &value)| (row, value)));
        entries.extend(square.map(|square| (matrix.rows(), square.abs().sqrt())));
        starts.push(entries.0.len());
    }
    let stacked = CsMat::new_csc((matrix.rows() + 1, matrix.cols()), starts, entries.0, entries.1);
    let mut scaling = Scaling::interruptible(&stacked, should_stop)?;
    scaling.rows.pop();
    Ok(scaling)
}
