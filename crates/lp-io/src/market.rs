//! The Matrix Market exchange format, for taking matrices to other tools.

use std::io::{self, Write};

use sprs::CsMat;

use crate::output::buffered;
use crate::text::Exact;

/// Writes a sparse matrix in Matrix Market's coordinate format.
///
/// # Errors
/// If `out` fails.
pub fn write_market_matrix(matrix: &CsMat<f64>, out: impl Write) -> io::Result<()> {
    buffered(out, |out| {
        writeln!(out, "%%MatrixMarket matrix coordinate real general")?;
        writeln!(out, "{} {} {}", matrix.rows(), matrix.cols(), matrix.nnz())?;
        matrix.iter().try_for_each(|(&value, (row, column))| {
            writeln!(out, "{} {} {}", row + 1, column + 1, Exact(value))
        })
    })
}

/// Writes a vector as one column in Matrix Market's array format.
///
/// # Errors
/// If `out` fails.
pub fn write_market_vector(values: &[f64], out: impl Write) -> io::Result<()> {
    buffered(out, |out| {
        writeln!(out, "%%MatrixMarket matrix array real general\n{} 1", values.len())?;
        values.iter().try_for_each(|&value| writeln!(out, "{}", Exact(value)))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn indices_count_from_one_and_digits_are_kept() {
        let mut text = Vec::new();
        let matrix = CsMat::new_csc((3, 2), vec![0, 1, 2], vec![2, 0], vec![0.1 + 0.2, -1e-30]);
        write_market_matrix(&matrix, &mut text).unwrap();
        write_market_vector(&[1.5, 2.0], &mut text).unwrap();
        let expected = "%%MatrixMarket matrix coordinate real general\n3 2 2\n\
                        3 1 0.30000000000000004\n1 2 -1e-30\n\
                        %%MatrixMarket matrix array real general\n2 1\n1.5\n2\n";
        assert_eq!(String::from_utf8(text).unwrap(), expected);
    }
}
