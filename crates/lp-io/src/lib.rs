#![doc = include_str!("../README.md")]

mod compression;
mod error;
mod format;
mod limit;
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
mod triangle;
mod warning;
mod write;

pub use error::{ReadError, ReadErrorKind};
pub use format::Format;
pub use limit::Limit;
pub use market::{write_market_matrix, write_market_vector};
pub use mat::{NormalSystem, read_system, write_system};
pub use mps::{read_basis, write_basis};
pub use options::ReadOptions;
pub use output::{OutputFile, WriteError};
pub use read::{Loaded, read, read_path};
pub use solution::{SolutionFile, SolutionFormat, SolutionMismatch, read_solution};
pub use solution::{write_ranging, write_solution};
pub use text::printable;
pub use warning::{Warning, WarningKind};
pub use write::write;
