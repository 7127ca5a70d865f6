//! The MPS format, fixed and free.

mod basis;
mod bounds;
mod columns;
mod fields;
mod pulp;
mod quadratic;
mod read;
mod rows;
mod section;
mod write;

pub use basis::{read_basis, write_basis};
pub(crate) use read::read;
pub(crate) use section::is_section_name;
pub(crate) use write::write;
