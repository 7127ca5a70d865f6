//! What a round of cuts asks of a separator.

use super::generator::Generator;
use super::round::Round;
use crate::part::Part;

pub(super) trait Separator: Sync {
    fn part(&self) -> Part;

    /// Hands its cuts, or its sums of rows, to the generator, until that has done the round's work.
    fn separate(&self, round: &Round<'_>, generator: &mut Generator);
}
