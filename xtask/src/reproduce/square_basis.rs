//! The splitting preconditioner as the paper has it, with no way round a dependent row.

use ipm::precond::{Direction, Error, NewtonRequest, NormalEquations, Preconditioner, Splitting};
use sparse_kernels::CgReport;

/// Ours fills a basis up with artificial columns. This one ends the solve if it has needed any.
pub struct SquareBasis(Splitting);

impl SquareBasis {
    pub fn new() -> Self {
        Self(Splitting::paper())
    }
}

impl Preconditioner for SquareBasis {
    fn name(&self) -> &'static str {
        self.0.name()
    }

    fn update(&mut self, system: &NormalEquations<'_>) -> Result<(), Error> {
        self.0.update(system)?;
        match self.0.basic_columns() {
            Some(basis) if basis.len() == system.matrix().rows() => Ok(()),
            _ => Err(Error::Fatal("no basis is nonsingular".into())),
        }
    }

    fn apply(&mut self, residual: &[f64], out: &mut [f64]) {
        self.0.apply(residual, out);
    }

    fn solve(
        &mut self,
        system: &NormalEquations<'_>,
        request: &NewtonRequest<'_>,
        direction: &mut Direction,
    ) -> Result<CgReport, Error> {
        self.0.solve(system, request, direction)
    }

    fn fall_back(&mut self) -> bool {
        self.0.fall_back()
    }
}

#[cfg(test)]
mod tests {
    use sparse_kernels::{SparseMatrix, TwoWayMatrix};

    use super::*;

    #[test]
    fn it_fails_exactly_where_a_row_is_dependent() {
        for (last, has_basis) in [(2.0, false), (3.0, true)] {
            let mut matrix = SparseMatrix::with_capacity(2, 2, 4).unwrap();
            matrix.push_column([(0, 1.0), (1, 1.0)]).unwrap();
            matrix.push_column([(0, 2.0), (1, last)]).unwrap();
            let matrix = TwoWayMatrix::new(matrix);
            let updated = SquareBasis::new().update(&NormalEquations::new(&matrix, &[1.0; 2]));
            assert_eq!(updated.is_ok(), has_basis);
        }
    }
}
