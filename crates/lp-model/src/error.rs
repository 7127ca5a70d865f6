/// Why data does not make a [`Problem`](crate::Problem), or does not fit one.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ModelError {
    /// A vector's length disagrees with the matrix.
    #[error("{what} has {found} entries but the problem needs {expected}")]
    Length {
        /// The vector.
        what: &'static str,
        /// Its length.
        found: usize,
        /// The length that the matrix calls for.
        expected: usize,
    },
    /// A number is NaN, or infinite where it may not be.
    #[error("{place} is {value}, which is not allowed there")]
    Number {
        /// Where the number stands, such as "the cost of column x".
        place: String,
        /// The number.
        value: f64,
    },
    /// An entry of the Hessian differs from its mirror image.
    #[error(
        "the Hessian must be symmetric, with both triangles given, but its entries for {place} are {} and {}",
        .values.0, .values.1
    )]
    #[non_exhaustive]
    Asymmetric {
        /// The two columns.
        place: String,
        /// The entry and its mirror image.
        values: (f64, f64),
    },
    /// An edit names a row or column that the problem does not have.
    #[error("there is no {what} {index}: the problem has {count}, numbered from 0")]
    Index {
        /// "row" or "column".
        what: &'static str,
        /// The index given.
        index: usize,
        /// How many there are.
        count: usize,
    },
    /// A constraint or the objective uses a variable of another [`Model`](crate::Model).
    #[error("row {row} uses a variable that does not belong to this model")]
    ForeignVariable {
        /// The constraint's name, or `objective`.
        row: String,
    },
}

pub(crate) fn check_index(
    what: &'static str,
    index: usize,
    count: usize,
) -> Result<(), ModelError> {
    if index < count { Ok(()) } else { Err(ModelError::Index { what, index, count }) }
}

pub(crate) fn check_length(
    what: &'static str,
    found: usize,
    expected: usize,
) -> Result<(), ModelError> {
    if found == expected {
        return Ok(());
    }
    Err(ModelError::Length { what, found, expected })
}

/// Checks that a vector has `expected` entries, all finite.
pub(crate) fn check_vector(
    what: &'static str,
    values: &[f64],
    expected: usize,
) -> Result<(), ModelError> {
    check_length(what, values.len(), expected)?;
    match values.iter().position(|value| !value.is_finite()) {
        None => Ok(()),
        Some(index) => Err(ModelError::Number {
            place: format!("entry {} of {what}", index + 1),
            value: values[index],
        }),
    }
}
