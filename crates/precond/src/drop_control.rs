//! The drop tolerance, the cap and the shift of an incomplete factor, from one iteration to the next.

use sparse_kernels::{Error, Ichol, IcholOptions, ShouldStop, SparseMatrix};

use crate::tuning::{
    EASING, FALL_BACK_TIGHTENING, FIRST_FILL, FULL_ROOM, LARGE_FACTOR, MIN_RELAXATION,
    STEPS_BEFORE_REFACTORING, TIGHTENING,
};

const PAPER_TOLERANCE: f64 = 1e-3;
/// Below this, dropping changes a pivot by less than rounding does.
const FINEST_TOLERANCE: f64 = 1e-14;

/// Factors with the paper's rule, or with one that balances the work of factoring and of CG.
#[derive(Clone, Debug)]
pub(crate) struct DropControl {
    is_paper: bool,
    is_fixed: bool,
    tolerance: f64,
    /// The least tolerance, raised when a factor fills its memory.
    finest: f64,
    /// The greatest tolerance, lowered when the method stalls.
    coarsest: f64,
    /// That of the last factor.
    last_tolerance: f64,
    /// The cap on the fill of the mean column. It rises as the tolerance falls.
    mean_fill: usize,
    min_shift: f64,
    /// The caller's cap on the fill of each column.
    fill: Option<isize>,
    is_large: bool,
    /// The last factorization's work, in CG steps.
    factor_cost: f64,
    /// The CG steps since then that a complete factor would have saved.
    wasted: Option<f64>,
}

impl DropControl {
    /// Starts from `tolerance`.
    pub(crate) fn adaptive(tolerance: f64) -> Self {
        Self {
            is_paper: false,
            is_fixed: false,
            tolerance,
            finest: FINEST_TOLERANCE,
            coarsest: 0.1,
            last_tolerance: tolerance,
            mean_fill: FIRST_FILL,
            min_shift: 0.0,
            fill: None,
            is_large: false,
            factor_cost: 0.0,
            wasted: None,
        }
    }

    pub(crate) fn paper() -> Self {
        Self { is_paper: true, ..Self::adaptive(PAPER_TOLERANCE).with_tolerance(PAPER_TOLERANCE) }
    }

    /// Fixes the tolerance.
    pub(crate) fn with_tolerance(self, tolerance: f64) -> Self {
        Self { is_fixed: true, tolerance, finest: tolerance, coarsest: tolerance, ..self }
    }

    pub(crate) fn with_shift(self, min_shift: f64) -> Self {
        Self { min_shift, ..self }
    }

    pub(crate) fn with_fill(self, fill: isize) -> Self {
        Self { fill: Some(fill), ..self }
    }

    /// Factors `lower` into at most `max_nonzeros` entries. `product_work` is that of AΘAᵀv.
    pub(crate) fn factor(
        &mut self,
        ichol: &mut Ichol,
        lower: &SparseMatrix,
        max_nonzeros: usize,
        product_work: usize,
        should_stop: ShouldStop<'_>,
    ) -> Result<(), Error> {
        if ichol.was_capped() && self.tolerance < self.last_tolerance {
            self.mean_fill = self.mean_fill.saturating_mul(2);
        }
        self.last_tolerance = self.tolerance;
        let cap = self.mean_fill.saturating_mul(lower.columns()).saturating_add(lower.nonzeros());
        // A tolerance that the caller has fixed is kept, or refused.
        let options = match self.is_fixed {
            true => self.options(ichol).with_max_nonzeros(max_nonzeros),
            false => self.options(ichol).with_room(cap.min(max_nonzeros)),
        };
        ichol.factor(lower, &options, should_stop)?;
        if ichol.was_capped() && ichol.nonzeros() as f64 >= FULL_ROOM * max_nonzeros as f64 {
            self.finest = self.tolerance;
        }
        let step_work = product_work + 2 * ichol.nonzeros() + 1;
        self.factor_cost = ichol.operations() as f64 / step_work as f64;
        self.is_large = ichol.nonzeros() as f64 > LARGE_FACTOR * product_work as f64;
        self.wasted = None;
        Ok(())
    }

    /// Starts the shift or the relaxation a little below that of the `last` factor, to avoid breakdowns.
    fn options(&self, last: &Ichol) -> IcholOptions {
        let options = if self.is_paper {
            let eased = Some(last.shift() / 4.0).filter(|&eased| eased > self.min_shift.abs());
            let shift = eased.unwrap_or(self.min_shift);
            IcholOptions::scaled_threshold(self.tolerance).with_shift(shift).with_rising_shift()
        } else {
            IcholOptions::compensated(self.tolerance)
                .with_shift(self.min_shift)
                .with_relaxation((EASING * last.relaxation()).max(MIN_RELAXATION))
        };
        self.fill.map_or(options, |fill| options.with_fill(fill))
    }

    /// Whether the caller has set the tolerance or the fill.
    pub(crate) fn is_fixed(&self) -> bool {
        self.is_fixed || self.fill.is_some()
    }

    /// Counts the steps of a solve that a complete factor would have saved.
    pub(crate) fn record(&mut self, wasted: f64) {
        *self.wasted.get_or_insert(0.0) += wasted;
    }

    /// Moves the tolerance towards equal work in factoring and in CG.
    pub(crate) fn rebalance(&mut self) {
        let Some(wasted) = self.wasted.take() else { return };
        let excess = wasted / self.factor_cost.max(1.0);
        let finest = if self.is_large { self.tolerance } else { self.finest };
        let balanced = self.tolerance / excess.clamp(EASING, TIGHTENING);
        self.tolerance = balanced.min(self.coarsest).max(finest);
    }

    /// The CG steps after which a solve does better to wait for a finer factor.
    pub(crate) fn step_limit(&self) -> usize {
        match (self.tolerance > self.finest, self.is_large) {
            (false, _) => usize::MAX,
            (true, true) => 500,
            (true, false) => (STEPS_BEFORE_REFACTORING + 2.0 * self.factor_cost) as usize,
        }
    }

    /// Lowers the tolerance, and says whether it could.
    pub(crate) fn tighten(&mut self) -> bool {
        let before = self.tolerance;
        self.tolerance = (before / TIGHTENING).max(self.finest);
        self.tolerance < before
    }

    /// Lowers the tolerance far and for good, and says whether it could.
    pub(crate) fn fall_back(&mut self) -> bool {
        let before = self.tolerance;
        self.coarsest = (before / FALL_BACK_TIGHTENING).max(self.finest);
        (self.tolerance, self.mean_fill, self.wasted) = (self.coarsest, usize::MAX, None);
        self.tolerance < before
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tolerance_follows_the_steps_wasted_unless_it_is_fixed() {
        let after = |mut drop_control: DropControl, wasted| {
            drop_control.record(wasted);
            drop_control.rebalance();
            drop_control.tolerance
        };
        assert!(after(DropControl::adaptive(1e-3), 50.0) < 1e-3);
        assert!(after(DropControl::adaptive(1e-3), 0.0) > 1e-3);
        assert_eq!([0.0, 50.0].map(|wasted| after(DropControl::paper(), wasted)), [1e-3; 2]);
        assert!(!DropControl::paper().tighten() && !DropControl::paper().fall_back());
    }

    #[test]
    fn the_cap_rises_as_cg_slows_until_the_memory_is_full() {
        // Row 0 meets all the others, so that the complete factor is dense.
        let (size, mut ichol) = (1000, Ichol::new());
        let mut lower = SparseMatrix::with_capacity(size, size, 0).unwrap();
        lower
            .push_column(
                (0..size).map(|row| (row, if row == 0 { 2e3 } else { 1.0 + row as f64 / 1e4 })),
            )
            .unwrap();
        (1..size).for_each(|row| lower.push_column([(row, 1.0)]).unwrap());
        let (mut drop_control, mut entries) = (DropControl::adaptive(1e-6), Vec::new());
        while entries.is_empty() || drop_control.tighten() {
            drop_control.factor(&mut ichol, &lower, 200_000, 1, &|| false).unwrap();
            entries.push(ichol.nonzeros());
        }
        assert!(entries.len() == 3 && entries.is_sorted_by(|a, b| a < b), "{entries:?}");
        assert!(entries[0] <= (FIRST_FILL + 2) * size && entries[2] <= 200_000, "{entries:?}");
    }

    #[test]
    fn easy_solves_do_not_undo_a_fall_back() {
        let mut drop_control = DropControl::adaptive(1e-2);
        let mut falls_back = || {
            drop_control.record(0.0);
            drop_control.rebalance();
            drop_control.fall_back()
        };
        assert!((0..6).any(|_| !falls_back()));
    }
}
