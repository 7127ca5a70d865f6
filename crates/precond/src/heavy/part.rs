//! The part of A that is factored, and the diagonal that stands for the rest.

use sparse_kernels::SparseMatrix;

use crate::tuning::LIGHT_DIAGONAL_SHARE;
use crate::{Error, NormalEquations};

/// M = HΘ_HHᵀ + D.
pub(super) struct Part {
    /// H, without its empty rows.
    pub matrix: SparseMatrix,
    /// The row of A that each row of `matrix` is.
    pub rows: Vec<u32>,
    pub theta: Vec<f64>,
    /// By the rows of A.
    pub diagonal: Vec<f64>,
}

impl Part {
    /// H is these `columns` without their *weak* entries, which have θⱼaᵢⱼ² < `weakness`·Dᵢ. Such an entry lies in
    /// a row that its slack holds up, and it joins D.
    pub fn of(system: &NormalEquations<'_>, columns: &[u32], weakness: f64) -> Result<Self, Error> {
        let (all, theta, mut heavy) =
            (system.matrix().by_columns(), system.theta(), columns.to_vec());
        heavy.sort_unstable();
        let given = of_other_columns(system, &heavy);
        let is_strong =
            |j: usize, (row, a): (usize, f64)| theta[j] * a * a >= weakness * given[row];
        let strong = |j: usize| all.entries(j).filter(move |&entry| is_strong(j, entry));
        let (mut diagonal, mut is_used) = (given.clone(), vec![false; all.rows()]);
        heavy.retain(|&j| {
            let (j, stays) = (j as usize, strong(j as usize).count() > 1);
            for (row, a) in all.entries(j) {
                match stays && is_strong(j, (row, a)) {
                    true => is_used[row] = true,
                    false => diagonal[row] += theta[j] * a * a,
                }
            }
            stays
        });
        let rows: Vec<u32> = (0..all.rows() as u32).filter(|&row| is_used[row as usize]).collect();
        let mut places = vec![0; all.rows()];
        rows.iter().enumerate().for_each(|(place, &row)| places[row as usize] = place);
        let mut matrix = SparseMatrix::with_capacity(rows.len(), heavy.len(), 0)?;
        for &j in &heavy {
            matrix.push_column(strong(j as usize).map(|(row, a)| (places[row], a)))?;
        }
        Ok(Self {
            matrix,
            rows,
            theta: heavy.iter().map(|&j| theta[j as usize]).collect(),
            diagonal,
        })
    }
}

/// δ + τ·diag(NΘ_NNᵀ), for the N that the sorted `heavy` columns leave. A column of one entry counts in full.
fn of_other_columns(system: &NormalEquations<'_>, heavy: &[u32]) -> Vec<f64> {
    let (matrix, mut heavy) = (system.matrix().by_columns(), heavy.iter().peekable());
    let mut diagonal =
        system.delta().map_or_else(|| vec![f64::MIN_POSITIVE; matrix.rows()], <[f64]>::to_vec);
    for (column, theta) in system.theta().iter().enumerate() {
        let entries = matrix.entries(column);
        let share = match entries.len() {
            1 => 1.0,
            _ if heavy.next_if(|&&j| j as usize == column).is_some() => 0.0,
            _ => LIGHT_DIAGONAL_SHARE,
        };
        entries.for_each(|(row, a)| diagonal[row] += share * theta * a * a);
    }
    diagonal
}

#[cfg(test)]
mod tests {
    use sparse_kernels::TwoWayMatrix;

    use super::*;

    #[test]
    fn what_is_left_out_joins_the_diagonal() {
        let mut matrix = SparseMatrix::with_capacity(3, 0, 0).unwrap();
        for column in [&[(0, 1.0)][..], &[(0, 1.0), (1, 2.0), (2, 1.0)], &[(1, 1.0), (2, 1.0)]] {
            matrix.push_column(column.iter().copied()).unwrap();
        }
        let matrix = TwoWayMatrix::new(matrix);
        let system = NormalEquations::new(&matrix, &[100.0, 4.0, 1.0]).with_delta(&[0.5; 3]);
        let light = 0.5 + LIGHT_DIAGONAL_SHARE;
        for (weakness, rows, first) in [(0.01, &[0, 1, 2][..], 100.5), (1.0, &[1, 2], 104.5)] {
            let part = Part::of(&system, &[1], weakness).unwrap();
            assert_eq!((&part.rows[..], &part.theta[..]), (rows, &[4.0][..]));
            assert!(
                part.diagonal.iter().zip([first, light, light]).all(|(a, b)| (a - b).abs() < 1e-12)
            );
        }
    }
}
