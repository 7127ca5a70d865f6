//! What rules are built from, apart from the edits of the state.

pub(super) mod fill;
pub(super) mod rank;
pub(super) mod row_groups;
pub(super) mod substitution;
