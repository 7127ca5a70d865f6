//! What rules are built from, apart from the edits of the state.

pub(crate) mod fill;
pub(super) mod rank;
pub(super) mod row_groups;
pub(crate) mod substitution;
