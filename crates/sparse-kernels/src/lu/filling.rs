//! The way for a matrix whose factors fill in: incomplete ones, and iterative solves.

use super::elimination::{Elimination, Rules};
use super::iterative::Iterative;
use super::{Lu, markowitz};
use crate::tuning::LU_RANK_TOLERANCE;
use crate::{Error, ShouldStop, SparseMatrix};

impl Lu {
    /// As [`factor`](Self::factor), but if the factors fill in, and GMRES converges quickly on incomplete
    /// ones, the sparse solves iterate instead. They then aim for a relative residual of 10⁻¹², and are not hypersparse.
    /// Once they have cost as much as complete factors may, [`should_refactor`](Self::should_refactor)
    /// calls for another try at those.
    ///
    /// Only the sparse solves may follow: the dense ones and [`stream`](Self::stream) may panic.
    ///
    /// # Errors
    /// As [`factor`](Self::factor).
    pub fn factor_or_iterate(
        &mut self,
        matrix: &SparseMatrix,
        should_stop: ShouldStop<'_>,
    ) -> Result<Vec<(usize, usize)>, Error> {
        if let Some(old) = &self.iterative {
            let spent = if old.has_failed { usize::MAX } else { old.work };
            self.settings.patience = self.settings.patience.saturating_add(spent);
        }
        let rules = Rules { patience: self.settings.patience, ..self.rules(should_stop) };
        let elimination = self.eliminate(matrix, rules)?;
        if !elimination.fills_in {
            return Ok(self.adopt(elimination));
        }
        let (iterative, work) = iterative(matrix, rules)?;
        self.work += elimination.work + work;
        if iterative.is_none() {
            self.settings.patience = usize::MAX;
            return self.factor(matrix, should_stop);
        }
        // B = B₀·E, where E takes the updates and starts as the identity.
        self.factor(&identity(matrix.rows())?, should_stop)?;
        self.factor_work += elimination.work + work;
        self.iterative = iterative;
        Ok(Vec::new())
    }
}

/// An elimination that drops small fill. Its pivots are large, so that what is dropped stays small.
pub(super) fn incomplete(matrix: &SparseMatrix, rules: Rules<'_>) -> Result<Elimination, Error> {
    let (threshold, drop_tolerance) = (0.9, 0.02);
    markowitz::eliminate(matrix, Rules { threshold, drop_tolerance, patience: 0, ..rules })
}

/// The iterative solver for a square matrix, if it passes its trial, and the work of finding out.
pub(super) fn iterative(
    matrix: &SparseMatrix,
    rules: Rules<'_>,
) -> Result<(Option<Iterative>, usize), Error> {
    let rules = Rules { keep_upper: true, rank_tolerance: LU_RANK_TOLERANCE, ..rules };
    let elimination = incomplete(matrix, rules)?;
    if elimination.pivots.len() < matrix.rows() {
        return Ok((None, elimination.work));
    }
    let mut factors = Lu::new();
    factors.adopt(elimination);
    let mut iterative = Iterative::new(matrix.clone(), factors.stream(|_| true));
    let passes = iterative.passes_trial();
    let work = factors.work() + iterative.trial_work;
    Ok((passes.then_some(iterative), work))
}

fn identity(size: usize) -> Result<SparseMatrix, Error> {
    let mut identity = SparseMatrix::with_capacity(size, size, size)?;
    (0..size).try_for_each(|row| identity.push_column([(row, 1.0)]))?;
    Ok(identity)
}
