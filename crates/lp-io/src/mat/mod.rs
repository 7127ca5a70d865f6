//! MATLAB's MAT-file, version 5 to 7.

mod array;
mod element;
mod encode;
mod family;
mod integers;
mod layout;
mod origin;
mod read;
mod scope;
mod solution;
mod system;
mod unread;
mod unsupported;
mod words;
mod write;

pub(crate) use read::{has_signature, read};
pub(crate) use solution::write_solution;
pub use system::{NormalSystem, read_system, write_system};
pub(crate) use write::write;
