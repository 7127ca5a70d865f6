//! The variable bounds that probing has found, where the point violates them.

use super::{Generator, Round, Separator};
use crate::cut::Sum;
use crate::domain::Side;
use crate::part::Part;
use crate::tuning::MIN_VIOLATION;

pub(super) struct ImpliedBounds;

impl Separator for ImpliedBounds {
    fn part(&self) -> Part {
        Part::ImpliedBounds
    }

    fn separate(&self, round: &Round<'_>, generator: &mut Generator) {
        for (column, side) in
            (0..round.columns()).flat_map(|column| Side::BOTH.map(|side| (column, side)))
        {
            for bound in round.implications.variable_bounds(column, side) {
                let (outward, mut value) = (-side.inward(), Sum::default());
                if outward * (round.values[column] - bound.at(&round.values)) > MIN_VIOLATION {
                    generator.equation.clear();
                    generator.equation.add(column, outward);
                    generator.equation.add(bound.column, -outward * bound.slope);
                    value.add(outward * bound.offset);
                    if let Some(cut) =
                        generator.equation.to_cut(value, &round.bounds, &round.values)
                    {
                        generator.add(round, cut);
                    }
                }
            }
        }
    }
}
