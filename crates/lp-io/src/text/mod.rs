//! What the text formats share: decoding, numbers, places and the wording of messages.

mod decode;
mod display;
mod number;
mod source;

pub(crate) use decode::{decode, is_invisible, is_visible};
pub use display::printable;
pub(crate) use display::{did_you_mean, quoted};
pub(crate) use number::parse as parse_number;
pub(crate) use number::{Exact, NO_BOUND, check_bounds};
pub(crate) use source::{Place, Source};
