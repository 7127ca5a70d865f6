//! The normal equations of one iteration, as a MAT file.

use std::io::{self, Read, Write};

use sprs::CsMat;

use super::array::Array;
use super::encode::Value;
use super::read::{has_signature, with_variables};
use super::write::{write_header, write_variable};
use crate::output::buffered;
use crate::{Limit, ReadError, ReadOptions, compression};

/// The system AΘAᵀΔy = r, and what is known of how it was solved.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct NormalSystem {
    matrix: CsMat<f64>,
    theta: Vec<f64>,
    right_hand_side: Vec<f64>,
    delta: Option<Vec<f64>>,
    dy: Option<Vec<f64>>,
    basis: Option<Vec<usize>>,
    factor: Option<(CsMat<f64>, Vec<usize>)>,
}

impl NormalSystem {
    /// A system with one entry of `theta` for each column, and one of `right_hand_side` for each row.
    pub fn new(matrix: CsMat<f64>, theta: Vec<f64>, right_hand_side: Vec<f64>) -> Self {
        let (delta, dy, basis, factor) = Default::default();
        Self { matrix: matrix.into_csc(), theta, right_hand_side, delta, dy, basis, factor }
    }

    /// Adds the regularisation on the diagonal of AΘAᵀ.
    pub fn with_delta(self, delta: Vec<f64>) -> Self {
        Self { delta: Some(delta), ..self }
    }

    /// Adds the answer that was found.
    pub fn with_dy(self, dy: Vec<f64>) -> Self {
        Self { dy: Some(dy), ..self }
    }

    /// Adds the columns of a basis, counted from 0.
    pub fn with_basis(self, basis: Vec<usize>) -> Self {
        Self { basis: Some(basis), ..self }
    }

    /// Adds a triangular factor, and the row of the matrix that each of its rows stands for.
    pub fn with_factor(self, lower: CsMat<f64>, permutation: Vec<usize>) -> Self {
        Self { factor: Some((lower.into_csc(), permutation)), ..self }
    }

    /// A, stored by columns.
    pub fn matrix(&self) -> &CsMat<f64> {
        &self.matrix
    }

    /// The diagonal of Θ.
    pub fn theta(&self) -> &[f64] {
        &self.theta
    }

    /// r.
    pub fn right_hand_side(&self) -> &[f64] {
        &self.right_hand_side
    }

    /// The regularisation, if there is one.
    pub fn delta(&self) -> Option<&[f64]> {
        self.delta.as_deref()
    }
}

/// Writes a MAT file with `A`, `theta` and `rhs`, and with `delta`, `dy`, `basis`, `L` and `permutation` where
/// the system has them. Indices count from 1.
///
/// # Errors
/// If `out` fails, or a variable has more than 2 GiB.
pub fn write_system(system: &NormalSystem, out: impl Write) -> io::Result<()> {
    let from_one = |all: &[usize]| all.iter().map(|&index| (index + 1) as f64).collect::<Vec<_>>();
    let basis = system.basis.as_deref().map(from_one);
    let permutation = system.factor.as_ref().map(|factor| from_one(&factor.1));
    let variables = [
        ("A", Some(Value::Sparse(&system.matrix))),
        ("theta", Some(Value::Vector(&system.theta))),
        ("rhs", Some(Value::Vector(&system.right_hand_side))),
        ("delta", system.delta.as_deref().map(Value::Vector)),
        ("dy", system.dy.as_deref().map(Value::Vector)),
        ("basis", basis.as_deref().map(Value::Vector)),
        ("L", system.factor.as_ref().map(|factor| Value::Sparse(&factor.0))),
        ("permutation", permutation.as_deref().map(Value::Vector)),
    ];
    buffered(out, |out| {
        write_header(out)?;
        let mut present = variables.into_iter().filter_map(|(name, value)| Some((name, value?)));
        present.try_for_each(|(name, value)| write_variable(out, name, value))
    })
}

/// Reads `A`, `theta`, `rhs` and any `delta` from a MAT file, and ignores its other variables.
///
/// # Errors
/// If the input cannot be read, goes past a [`Limit`], or lacks one of the three. Also if the sizes disagree,
/// a number is not finite, or an entry of `theta` or `delta` is not above 0.
pub fn read_system(reader: impl Read, options: &ReadOptions) -> Result<NormalSystem, ReadError> {
    let bytes = compression::expand(reader, options)?;
    if !has_signature(&bytes) {
        return Err(ReadError::malformed("a system must be a MAT file with A, theta and rhs"));
    }
    with_variables(&bytes, options, |variables, _| {
        let find = |name: &str| variables.iter().find(|variable| variable.name == name);
        let required = |name: &str| {
            find(name).ok_or_else(|| ReadError::malformed(format!("there is no variable {name}")))
        };
        let matrix = required("A")?;
        let (rows, columns) = ((matrix.rows, "rows"), (matrix.columns, "columns"));
        for (count, what) in [rows, columns] {
            options.check(Limit::Dimension, count, || format!("A has {count} {what}"))?;
        }
        let theta = vector(required("theta")?, columns, 0.0)?;
        let right_hand_side = vector(required("rhs")?, rows, f64::NEG_INFINITY)?;
        let delta = find("delta").map(|delta| vector(delta, rows, 0.0)).transpose()?;
        let matrix = matrix.matrix()?;
        if !matrix.data().iter().all(|value| value.is_finite()) {
            return Err(ReadError::malformed("A has an entry that is not finite"));
        }
        Ok(NormalSystem { delta, ..NormalSystem::new(matrix, theta, right_hand_side) })
    })
}

/// A finite number above `floor` for each of the `count` rows or columns of A.
fn vector(
    array: &Array<'_>,
    (count, what): (usize, &str),
    floor: f64,
) -> Result<Vec<f64>, ReadError> {
    let values = array.vector(count, &format!("A has {count} {what}"))?;
    match values.iter().position(|&value| !(value > floor && value.is_finite())) {
        Some(at) => Err(ReadError::malformed(format!(
            "{}({}) cannot be {}",
            array.name,
            at + 1,
            values[at]
        ))),
        None => Ok(values),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn bytes_of(system: &NormalSystem) -> Vec<u8> {
        let mut bytes = Vec::new();
        write_system(system, &mut bytes).unwrap();
        bytes
    }

    fn system(theta: &[f64]) -> NormalSystem {
        let matrix = CsMat::new((2, 3), vec![0, 2, 3], vec![0, 2, 1], vec![0.1, -2.0, 3.0]);
        NormalSystem::new(matrix, theta.into(), vec![-1.0, 0.0])
    }

    #[test]
    fn a_system_comes_back_without_its_answer() {
        let given = system(&[1e-9, 1.0, 1e9]).with_delta(vec![1e-8; 2]);
        let solved = given.clone().with_dy(vec![1.0; 2]).with_basis(vec![0, 1]);
        let bytes = bytes_of(&solved.with_factor(CsMat::eye(2), vec![1, 0]));
        assert_eq!(read_system(&bytes[..], &ReadOptions::default()).unwrap(), given);
        for length in 0..bytes_of(&system(&[1e-9, 1.0, 1e9])).len() {
            assert!(read_system(&bytes[..length], &ReadOptions::default()).is_err(), "{length}");
        }
    }

    #[test]
    fn a_theta_that_cannot_be_is_refused_by_its_place() {
        for (theta, words) in
            [(&[1.0, 0.0, 1.0][..], "theta(2) cannot be 0"), (&[1.0], "A has 3 columns")]
        {
            let error = read_system(&bytes_of(&system(theta))[..], &ReadOptions::default());
            assert!(error.unwrap_err().to_string().contains(words));
        }
    }
}
