#![doc = include_str!("../README.md")]

mod compression;
mod error;
mod format;
mod lp;
mod market;
mod mat;
mod mps;
mod name_table;
mod options;
mod other_readers;
mod output;
mod read;
mod safe_names;
mod solution;
mod text;
mod warning;
mod write;

pub use error::{ReadError, ReadErrorKind};
pub use format::Format;
pub use mps::{read_basis, write_basis};
pub use options::{Limit, ReadOptions};
pub use output::{OutputFile, WriteError};
pub use read::{Loaded, read, read_path};
pub use solution::{SolutionFile, SolutionFormat, SolutionMismatch, read_solution, write_solution};
pub use warning::{Warning, WarningKind};
pub use write::write;

// For splitlp's command line; no part of the stable interface.
#[doc(hidden)]
pub use {
    market::{write_market_matrix, write_market_vector},
    solution::write_ranging,
    text::printable,
};
