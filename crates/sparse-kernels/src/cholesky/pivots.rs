//! What becomes of a pivot that rounding has wiped out.
//!
//! Each pivot is judged against its own diagonal entry, as if the matrix had a unit diagonal.

/// The judge of one pivot.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Guard {
    floor: f64,
    /// More than any true pivot, which cannot exceed its diagonal entry.
    substitute: f64,
}

impl Guard {
    /// The pivot of a row that `is_dependent` is always replaced.
    #[inline]
    pub fn new(diagonal: f64, floor: f64, is_dependent: bool) -> Self {
        let floor = if is_dependent { f64::INFINITY } else { floor * diagonal };
        Self { floor, substitute: if diagonal > 0.0 { 2.0 * diagonal } else { 1.0 } }
    }

    /// 1/√pivot, of the substitute if the pivot is noise.
    #[inline(always)]
    pub fn reciprocal_root(self, pivot: f64) -> f64 {
        let pivot = if pivot > self.floor { pivot } else { self.substitute };
        // The root and the division overlap in the processor.
        pivot.sqrt() * (1.0 / pivot)
    }

    /// Whether `reciprocal_root` came from the substitute.
    pub fn has_replaced(self, reciprocal_root: f64) -> bool {
        reciprocal_root == self.reciprocal_root(self.substitute)
    }
}
