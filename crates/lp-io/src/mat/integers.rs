//! The arrays of numbers that say which columns are integer.

use super::array::Array;
use crate::ReadError;

/// `intlinprog`'s `intcon`: the columns' numbers, from 1.
pub(super) fn numbered(array: &Array<'_>, columns: usize) -> Result<Vec<usize>, ReadError> {
    let column =
        |number: f64| match number.fract() == 0.0 && (1.0..=columns as f64).contains(&number) {
            true => Ok(number as usize - 1),
            false => Err(ReadError::malformed(format!(
                "{} has the entry {number}, which is not a column from 1 to {columns}",
                array.name
            ))),
        };
    array.vector(array.len(), "")?.into_iter().map(column).collect()
}

/// SciPy's `integrality`: a kind for each column, or one for all. The kinds 2 and 3 are 0 and 1 with the value 0
/// allowed too, which adds nothing where the bounds allow it already.
pub(super) fn flagged(
    array: &Array<'_>,
    lower: &[f64],
    upper: &[f64],
) -> Result<Vec<usize>, ReadError> {
    let (name, columns) = (&array.name, lower.len());
    let kinds = match array.len() {
        1 => vec![array.number()?; columns],
        _ => array.vector(columns, &format!("there are {columns} columns"))?,
    };
    if let Some(kind) = kinds.iter().find(|kind| ![0.0, 1.0, 2.0, 3.0].contains(kind)) {
        return Err(ReadError::malformed(format!("{name} has the entry {kind}, not 0 or 1")));
    }
    if (0..columns).any(|j| kinds[j] >= 2.0 && (lower[j] > 0.0 || upper[j] < 0.0)) {
        let message = format!("{name}: semi-continuous variables are not supported");
        return Err(ReadError::unsupported(message));
    }
    Ok((0..columns).filter(|&column| kinds[column] % 2.0 == 1.0).collect())
}
