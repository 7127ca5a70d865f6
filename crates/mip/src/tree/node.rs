//! An open node.

use std::sync::Arc;

use simplex::{Checkpoint, PackedBasis};

use super::path::Path;
use crate::domain::Change;

pub(crate) struct Node {
    pub parent: Arc<Path>,
    /// What sets it apart from its parent.
    pub change: Change,
    /// The value of that column, and the objective, in the parent's relaxation.
    pub parent_value: f64,
    pub parent_objective: f64,
    /// No point in it is better than this.
    pub bound: f64,
    /// The expected objective of its best point.
    pub estimate: f64,
    pub start: Start,
}

/// The parent's relaxation.
pub(crate) enum Start {
    Checkpoint(Arc<Checkpoint>),
    Basis(PackedBasis),
}

impl Node {
    /// Gives up the factors and values of its start.
    pub(super) fn pack(&mut self) {
        if let Start::Checkpoint(checkpoint) = &self.start {
            self.start = Start::Basis(checkpoint.pack());
        }
    }

    /// With its entries in the queue's two trees, which are about half full.
    pub(super) fn bytes(&self) -> usize {
        let start = match &self.start {
            Start::Checkpoint(checkpoint) => checkpoint.bytes(),
            Start::Basis(basis) => basis.bytes(),
        };
        2 * size_of::<Self>() + 96 + start
    }
}
