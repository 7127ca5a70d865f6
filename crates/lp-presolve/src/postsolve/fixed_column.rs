//! The step for a fixed column, which most rules lead to.

use lp_model::BasisStatus;

use super::stack::{PostsolveStack, SavedEntries, Step};
use super::values::Values;
use crate::bounds::Side;

#[derive(Debug)]
pub(crate) struct FixedColumn {
    pub column: usize,
    pub value: f64,
    pub cost: f64,
    /// None if both bounds are equal, in which case the sign of the reduced cost decides.
    pub status: Option<BasisStatus>,
    pub entries: SavedEntries,
}

impl Step for FixedColumn {
    fn undo(&self, stack: &PostsolveStack, values: &mut Values) {
        let z = values.reduced_cost(self.cost, stack.terms(self.entries).iter().copied());
        values.x[self.column] = values.bound(self.value);
        values.z[self.column] = z;
        values.columns[self.column] = self.status.unwrap_or(Side::of(z).status());
    }
}

/// A fixed column's entries of Q. They are undone after the column itself.
#[derive(Debug)]
pub(crate) struct QuadraticTerms {
    pub column: usize,
    pub entries: SavedEntries,
}

impl Step for QuadraticTerms {
    /// Adds (Qx)ⱼ to the reduced cost.
    fn undo(&self, stack: &PostsolveStack, values: &mut Values) {
        values.z[self.column] -= values.residual(0.0, stack.terms(self.entries));
    }
}
