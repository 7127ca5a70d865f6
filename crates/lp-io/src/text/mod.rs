//! What the text formats share: decoding, numbers, places and the wording of messages.

mod decode;
mod display;
mod number;
mod source;

pub(crate) use decode::decode;
pub use display::printable;
pub(crate) use display::{did_you_mean, is_visible, quoted};
pub(crate) use number::parse as parse_number;
pub(crate) use number::{Exact, NO_BOUND, check_bounds};
pub(crate) use source::Source;
