//! Gomory's mixed-integer cuts: the rounding of the tableau's rows in which an integer column is fractional.

use super::{Generator, Round, Separator};
use crate::part::Part;

pub(super) struct Gomory;

impl Separator for Gomory {
    fn part(&self) -> Part {
        Part::Gomory
    }

    fn separate(&self, round: &Round<'_>, generator: &mut Generator) {
        for multipliers in &round.tableau {
            generator.equation.clear();
            for &(row, multiplier) in multipliers {
                round.add_row(&mut generator.equation, row, multiplier);
                generator.work += 2 * round.by_rows.entries(row).len();
            }
            generator.cut_equation(round);
            if generator.work > round.work {
                break;
            }
        }
    }
}
