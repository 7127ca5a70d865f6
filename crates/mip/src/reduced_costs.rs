//! Reduced-cost fixing: a column cannot go so far from its bound that the objective reaches the cutoff.

use crate::domain::{Change, Side};
use crate::incumbent::Incumbent;
use crate::subproblem::Subproblem;

/// A bound further off than this many steps would only be a large number.
const MAX_STEPS: f64 = 1e6;

/// An integer column at one of its bounds, and what each step from there adds to the objective at least.
#[derive(Clone, Copy)]
struct Slope {
    at: Change,
    cost: f64,
}

impl Slope {
    #[inline]
    fn fixing(self, bound: f64, range: f64, incumbent: &mut Incumbent<'_>) -> Option<Change> {
        let room = incumbent.cutoff() - bound;
        if self.cost * range.min(MAX_STEPS) < room {
            return None;
        }
        let steps = (room / self.cost).ceil().max(1.0);
        let value = self.at.value + self.at.side.inward() * (steps - 1.0);
        let change = Change { side: self.at.side.opposite(), value, ..self.at };
        incumbent.excludes(bound + steps * self.cost).then_some(change)
    }
}

/// The slope and the range of each integer column that is not fixed.
fn slopes<'s>(
    integers: &'s [usize],
    bounds: &'s [[f64; 2]],
    reduced_costs: &'s [f64],
) -> impl Iterator<Item = (Slope, f64)> {
    integers.iter().filter(|&&j| bounds[j][0] < bounds[j][1] && reduced_costs[j] != 0.0).map(|&j| {
        let side = if reduced_costs[j] > 0.0 { Side::Lower } else { Side::Upper };
        let at = Change::new(j, side, bounds[j][side as usize]);
        (Slope { at, cost: reduced_costs[j].abs() }, bounds[j][1] - bounds[j][0])
    })
}

/// The changes that hold in the node that has just been solved.
pub(crate) fn fixings(node: &mut Subproblem<'_>) -> Vec<Change> {
    let Subproblem { relaxation, domain, integers, incumbent, .. } = node;
    let (bound, reduced_costs) = relaxation.reduced_costs();
    if !(incumbent.cutoff() - bound).is_finite() {
        return Vec::new();
    }
    let slopes = slopes(integers, domain.bounds(), reduced_costs);
    slopes.filter_map(|(slope, range)| slope.fixing(bound, range, incumbent)).collect()
}

/// The reduced costs of the root, which fix more columns in the whole tree as the cutoff falls.
#[derive(Clone, Default)]
pub(crate) struct RootCosts {
    bound: f64,
    slopes: Vec<(Slope, f64)>,
    /// The cutoff of the last fixings.
    cutoff: f64,
}

impl RootCosts {
    pub fn of(root: &Subproblem<'_>) -> Self {
        let (bound, reduced_costs) = root.relaxation.reduced_costs();
        let slopes = slopes(&root.integers, root.domain.bounds(), reduced_costs);
        Self {
            bound,
            slopes: slopes.filter(|_| bound.is_finite()).collect(),
            cutoff: f64::INFINITY,
        }
    }

    /// Empty unless the cutoff has fallen since the last call.
    pub fn fixings(&mut self, incumbent: &mut Incumbent<'_>) -> Vec<Change> {
        if std::mem::replace(&mut self.cutoff, incumbent.cutoff()) <= incumbent.cutoff() {
            return Vec::new();
        }
        self.slopes
            .iter()
            .filter_map(|(slope, range)| slope.fixing(self.bound, *range, incumbent))
            .collect()
    }
}
