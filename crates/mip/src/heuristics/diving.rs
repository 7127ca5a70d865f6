//! Rounds a few columns at a time, with propagation and a solve of the relaxation after each step.

use simplex::Reoptimized;

use super::fixing::{Direction, round_all};
use super::heuristic::Heuristic;
use super::rounding::round;
use crate::branching::History;
use crate::domain::{Change, Side};
use crate::limits::Limited;
use crate::part::Part;
use crate::relaxation::Allowance;
use crate::subproblem::{Fractional, Subproblem, Vertex};
use crate::tuning::{DIVE_BATCHES, DIVING_SHARE, MIN_DIVE_WORK};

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

const RULES: [Rule; 4] = [Rule::Guided, Rule::VectorLength, Rule::Locks, Rule::Pseudocosts];

impl Rule {
    /// The side to tighten, and a penalty: the column with the least is taken.
    fn judge(self, it: Fractional, node: &Subproblem<'_>, history: &History) -> (Side, f64) {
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
                let guide = node.incumbent.guide().map(|x| x[it.column]);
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

#[derive(Clone, Default)]
pub(crate) struct Diving {
    /// Counts the rules that have been followed.
    turn: usize,
    dives: usize,
    successes: usize,
    work: usize,
    /// The changes of a dive that ran out of work. While there is no incumbent, the next one goes on from them.
    unfinished: Vec<Change>,
}

impl Heuristic for Diving {
    /// Dives get a share of the work that grows with their success.
    fn run(
        &mut self,
        node: &mut Subproblem<'_>,
        vertex: &Vertex,
        history: &History,
    ) -> Limited<()> {
        let success = (self.successes + 1) as f64 / (self.dives + 1) as f64;
        let share =
            DIVING_SHARE * if node.incumbent.point().is_some() { 1.0 + 5.0 * success } else { 8.0 };
        match self.work as f64 <= share * node.work() as f64 {
            true => self.dive(node, vertex, history, MIN_DIVE_WORK + node.work() / 4),
            false => Ok(()),
        }
    }
}

impl Diving {
    /// By the next rule, for at most this `work`.
    pub fn dive(
        &mut self,
        node: &mut Subproblem<'_>,
        vertex: &Vertex,
        history: &History,
        work: usize,
    ) -> Limited<()> {
        if !node.parts.has(Part::Diving) {
            return Ok(());
        }
        let (before, cutoff, saved) = (node.work(), node.incumbent.cutoff(), node.save());
        let (rule, mark, end) = (RULES[self.turn % RULES.len()], node.domain.mark(), before + work);
        let resumes = step(node, &std::mem::take(&mut self.unfinished), end)?;
        let start = if resumes { node.vertex().fractional } else { vertex.fractional.clone() };
        if let Some(x) = descend(node, start, rule, history, end)? {
            let changes = node.domain.decisions_since(mark).collect();
            round_all(node, &x, Direction::Locks, work / 8, Part::Diving)?;
            if node.incumbent.point().is_none() {
                self.unfinished = changes;
            }
        }
        node.restore(&saved);
        (self.dives, self.turn) =
            (self.dives + 1, self.turn + usize::from(self.unfinished.is_empty()));
        self.successes += usize::from(node.incumbent.cutoff() < cutoff);
        self.work += node.work() - before;
        Ok(())
    }
}

/// Where many columns are fractional, a step rounds a share of them. It takes fewer after a step that failed.
/// If the work runs out, it gives the last point that it reached.
fn descend(
    node: &mut Subproblem<'_>,
    mut fractional: Vec<Fractional>,
    rule: Rule,
    history: &History,
    end: usize,
) -> Limited<Option<Vec<f64>>> {
    let (mut most, mut x) = (usize::MAX, node.relaxation.x().to_vec());
    // A column without a bound can be rounded for ever.
    for _ in 0..2 * node.integers.len() + 10 {
        let mut judged: Vec<_> =
            fractional.iter().map(|&it| (it, rule.judge(it, node, history))).collect();
        judged.sort_by(|a, b| a.1.1.total_cmp(&b.1.1));
        judged.truncate(most.min(fractional.len() / DIVE_BATCHES).max(1));
        node.other_work += 20 * fractional.len() + node.locks.len();
        let changes: Vec<_> = judged
            .into_iter()
            .map(|(it, (side, _))| Change::branch(it.column, side, it.value))
            .collect();
        let has_moved = match changes[..] {
            [] => break,
            [only] => step(node, &[only], end)? || step(node, &[only.complement()], end)?,
            _ => step(node, &changes, end)?,
        };
        if has_moved {
            let vertex = node.vertex();
            round(node, &vertex, Part::Diving.name());
            (fractional, most) = (vertex.fractional, most.max(1).saturating_mul(2));
            x.copy_from_slice(node.relaxation.x());
        } else if node.work() >= end {
            return Ok(Some(x));
        } else if changes.len() > 1 {
            most = changes.len() / 4;
        } else {
            break;
        }
    }
    Ok(None)
}

/// Makes those changes that propagation allows, unless they leave nothing that is better than the cutoff.
fn step(node: &mut Subproblem<'_>, changes: &[Change], end: usize) -> Limited<bool> {
    let (mark, cutoff, allowance) = (
        node.domain.mark(),
        node.incumbent.cutoff(),
        Allowance::Work(end.saturating_sub(node.work())),
    );
    changes.iter().for_each(|&change| _ = node.domain.try_tighten([change]));
    if node.domain.mark() == mark || node.work() >= end {
        node.domain.backtrack(mark);
        return Ok(false);
    }
    let is_alive =
        node.relaxation.attempt(&mut node.domain, cutoff, allowance)? == Some(Reoptimized::Optimal);
    if !is_alive {
        node.domain.backtrack(mark);
    }
    Ok(is_alive)
}
