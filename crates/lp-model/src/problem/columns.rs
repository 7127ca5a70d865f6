//! A matrix taken apart into its columns, and put together from them.

use sprs::CsMat;

pub(super) fn entries(matrix: &CsMat<f64>, column: usize) -> impl Iterator<Item = (usize, f64)> {
    let range = matrix.indptr().outer_inds_sz(column);
    matrix.indices()[range.clone()].iter().copied().zip(matrix.data()[range].iter().copied())
}

/// The entries of `new`, and those of `old` in other rows. All are in rising order of rows.
pub(super) fn overlay(
    old: impl Iterator<Item = (usize, f64)>,
    new: impl Iterator<Item = (usize, f64)>,
) -> impl Iterator<Item = (usize, f64)> {
    let (mut old, mut new) = (old.peekable(), new.peekable());
    std::iter::from_fn(move || {
        let Some(&(row, _)) = new.peek() else { return old.next() };
        old.next_if(|entry| entry.0 < row).or_else(|| {
            old.next_if(|entry| entry.0 == row);
            new.next()
        })
    })
}

/// The matrix of these columns, each in rising order of rows, without their zeros.
pub(super) fn assemble(
    rows: usize,
    capacity: usize,
    columns: impl Iterator<Item = impl Iterator<Item = (usize, f64)>>,
) -> CsMat<f64> {
    let (mut starts, mut all) =
        (vec![0], (Vec::with_capacity(capacity), Vec::with_capacity(capacity)));
    for column in columns {
        all.extend(column.filter(|entry| entry.1 != 0.0));
        starts.push(all.0.len());
    }
    CsMat::new_csc((rows, starts.len() - 1), starts, all.0, all.1)
}
