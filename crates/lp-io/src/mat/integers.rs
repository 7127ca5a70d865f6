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

/// SciPy's `integrality`: 0 or 1 for each column, or one value for all.
pub(super) fn flagged(array: &Array<'_>, columns: usize) -> Result<Vec<usize>, ReadError> {
    let kinds = match array.len() {
        1 => vec![array.number()?; columns],
        _ => array.vector(columns, &format!("there are {columns} columns"))?,
    };
    let name = &array.name;
    match kinds.iter().find(|kind| ![0.0, 1.0].contains(kind)) {
        None => Ok((0..columns).filter(|&column| kinds[column] == 1.0).collect()),
        Some(2.0 | 3.0) => Err(ReadError::unsupported(format!(
            "{name}: semi-continuous variables are not supported"
        ))),
        Some(kind) => Err(ReadError::malformed(format!("{name} has the entry {kind}, not 0 or 1"))),
    }
}
