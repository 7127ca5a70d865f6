//! Rounds one column after the other, with propagation and a solve of the relaxation after each.

use simplex::Reoptimized;

use super::Heuristic;
use super::rounding::round;
use crate::branching::History;
use crate::domain::{Change, Side};
use crate::limits::Limited;
use crate::subproblem::{Fractional, Subproblem, Vertex};
use crate::tuning::{DIVE_ROOTS, DIVING_SHARE, MIN_DIVE_WORK};

/// How a dive chooses its next column. Berthold's thesis compares these.
#[derive(Clone, Copy, PartialEq)]
enum Rule {
    /// The least rise of the cost for each row that the column is in. It suits covering and partitioning.
    VectorLength,
    /// The direction in which the fewest rows can be violated.
    Locks,
    /// The column that is nearest to its value in the incumbent, or else to a whole one.
    Guided,
    /// The direction that is expected to cost the least beside the other one.
    Pseudocosts,
}

const RULES: [Rule; 4] = [Rule::VectorLength, Rule::Locks, Rule::Pseudocosts, Rule::Guided];

impl Rule {
    /// The side to tighten, and a penalty: the column with the least is taken.
    fn judge(self, it: Fractional, node: &Subproblem<'_, '_>, history: &History) -> (Side, f64) {
        let (problem, fraction) = (node.relaxation.problem(), it.value - it.value.floor());
        let rising = |rises: bool| {
            if rises { (Side::Lower, 1.0 - fraction) } else { (Side::Upper, fraction) }
        };
        match self {
            Self::VectorLength => {
                let (cost, rows) = (problem.cost()[it.column], problem.column(it.column).0.len());
                let (side, distance) = rising(cost >= 0.0);
                (side, distance * (cost.abs() + 1e-6) / (rows + 1) as f64)
            }
            Self::Locks => {
                let [falling, rising_locks] = node.locks[it.column];
                let (side, distance) = match falling.min(rising_locks) {
                    // Rounding is free in one direction, so it is the other one that makes progress.
                    0 => return (rising(falling > 0).0, f64::MAX),
                    _ if falling == rising_locks => rising(fraction > 0.5),
                    _ => rising(rising_locks < falling),
                };
                (side, f64::from(falling.min(rising_locks)) + distance)
            }
            Self::Guided => {
                let guide =
                    node.incumbent.point().map(|point| point.x()[node.postsolve.origin(it.column)]);
                rising(guide.unwrap_or(it.value.round()) > it.value)
            }
            Self::Pseudocosts => {
                let [up, down] = history.gains(it).map(|gain| gain + 1e-6);
                let rises = fraction > 0.7 || (fraction >= 0.3 && up <= down);
                let (side, distance) = rising(rises);
                (side, distance.sqrt() * if rises { up / down } else { down / up })
            }
        }
    }
}

pub(super) struct Diving {
    root_work: usize,
    dives: usize,
    successes: usize,
    work: usize,
}

impl Heuristic for Diving {
    fn run(
        &mut self,
        node: &mut Subproblem<'_, '_>,
        vertex: &Vertex,
        history: &History,
    ) -> Limited<()> {
        while self.is_due(node) {
            let (before, cutoff, saved) = (node.work(), node.incumbent.cutoff(), node.save());
            let most =
                before + DIVE_ROOTS * self.root_work + MIN_DIVE_WORK + (before - self.work) / 10;
            dive(node, vertex, RULES[self.dives % RULES.len()], history, most)?;
            node.restore(&saved);
            self.dives += 1;
            self.successes += usize::from(node.incumbent.cutoff() < cutoff);
            self.work += node.work() - before;
            if node.monitor.nodes > 1
                || self.dives >= RULES.len()
                || vertex.objective >= node.incumbent.cutoff()
            {
                break;
            }
        }
        Ok(())
    }
}

impl Diving {
    pub fn new(root_work: usize) -> Self {
        Self { root_work, dives: 0, successes: 0, work: 0 }
    }

    /// Each rule dives once at the root while there is no incumbent. Later dives get a share of the work that grows
    /// with their success.
    fn is_due(&self, node: &Subproblem<'_, '_>) -> bool {
        let has_incumbent = node.incumbent.point().is_some();
        let success = (self.successes + 1) as f64 / (self.dives + 1) as f64;
        let share = DIVING_SHARE * if has_incumbent { 1.0 + 5.0 * success } else { 4.0 };
        let allowed = share * (node.work() - self.work) as f64 + 2.0 * self.root_work as f64;
        (self.dives < RULES.len() && !has_incumbent) || self.work as f64 <= allowed
    }
}

fn dive(
    node: &mut Subproblem<'_, '_>,
    start: &Vertex,
    rule: Rule,
    history: &History,
    most_work: usize,
) -> Limited<()> {
    let (mut fractional, mut steps) = (start.fractional.clone(), 0);
    // A column without a bound can be rounded for ever.
    while node.work() < most_work && steps < 2 * node.integers.len() + 10 {
        let judged = fractional.iter().map(|&it| (it, rule.judge(it, node, history)));
        let Some((it, (side, _))) = judged.min_by(|a, b| a.1.1.total_cmp(&b.1.1)) else { break };
        let change = Change::branch(it.column, side, it.value);
        if !(step(node, change)? || step(node, change.complement())?) {
            break;
        }
        let vertex = node.vertex();
        round(node, &vertex, "diving");
        (fractional, steps) = (vertex.fractional, steps + 1);
    }
    Ok(())
}

/// Makes the change, unless it leaves nothing that is better than the cutoff.
fn step(node: &mut Subproblem<'_, '_>, change: Change) -> Limited<bool> {
    let (mark, cutoff) = (node.domain.mark(), node.incumbent.cutoff());
    let pivots = 1000 + node.relaxation.problem().rows();
    let is_alive = node.domain.tighten([change]).is_ok()
        && node.relaxation.attempt(&mut node.domain, cutoff, pivots)? == Some(Reoptimized::Optimal);
    if !is_alive {
        node.domain.backtrack(mark);
    }
    Ok(is_alive)
}
