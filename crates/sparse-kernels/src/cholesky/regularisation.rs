//! Dynamic regularisation: a pivot that rounding error has destroyed is replaced.
//!
//! In AΘAᵀ such a pivot belongs to a dependent row, and a large one drops that row. In the augmented
//! system a later row or column may still need it, so it is only kept away from zero.
//!
//! Each pivot is compared with its own diagonal entry, so scaling the rows makes no difference.

use crate::tuning::TINY_PIVOT;

/// One pivot's threshold, and the value that replaces a pivot at or below it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Regulariser {
    floor: f64,
    substitute: f64,
}

impl Regulariser {
    /// Replaces by more than any true pivot, since none exceeds its diagonal entry. `floor` is relative
    /// to `diagonal`. The pivot of a row that `is_dependent` is always replaced.
    #[inline]
    pub fn new(diagonal: f64, floor: f64, is_dependent: bool) -> Self {
        let floor = if is_dependent { f64::INFINITY } else { floor * diagonal };
        Self { floor, substitute: if diagonal > 0.0 { 2.0 * diagonal } else { 1.0 } }
    }

    /// For the augmented system. `size` is all that the pivot is summed from: its own entry, and what earlier
    /// pivots of the other sign add.
    #[inline]
    pub fn signed(size: f64) -> Self {
        let floor = if size > 0.0 { TINY_PIVOT * size } else { 1.0 };
        Self { floor, substitute: floor }
    }

    /// 1/√pivot, after regularisation.
    #[inline(always)]
    pub fn reciprocal_root(self, pivot: f64) -> f64 {
        let pivot = if pivot > self.floor { pivot } else { self.substitute.max(-pivot) };
        // Unlike 1/√x, this lets the processor run the root and the division at the same time.
        pivot.sqrt() * (1.0 / pivot)
    }

    /// Whether this result of [`Self::reciprocal_root`] is that of a replaced pivot.
    pub fn has_replaced(self, reciprocal_root: f64) -> bool {
        reciprocal_root <= self.reciprocal_root(self.substitute)
    }
}
