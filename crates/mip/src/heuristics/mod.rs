//! Ways to a feasible point that prove nothing.

mod diving;
mod fixing;
mod heuristic;
mod jump;
mod neighbourhoods;
mod rounding;

pub(crate) use fixing::round_root;
pub(crate) use jump::feasibility_jump;

use diving::Diving;
use heuristic::Heuristic;
use neighbourhoods::Neighbourhoods;
use rounding::Rounding;

/// Those that work from the point of a relaxation, with what they have learnt of their own success.
#[derive(Clone, Default)]
pub(crate) struct Heuristics {
    rounding: Rounding,
    pub diving: Diving,
    pub neighbourhoods: Neighbourhoods,
}

impl Heuristics {
    /// In the order in which they run at a node.
    pub fn all(&mut self) -> [&mut dyn Heuristic; 3] {
        [&mut self.rounding, &mut self.diving, &mut self.neighbourhoods]
    }
}
