//! The work before the first branching, in *turns*: one thread adds cuts, while the other seeks points on a copy.

mod cutting;

use crate::branching::History;
use crate::effort::Effort;
use crate::heuristics::{Heuristics, round_root};
use crate::implications::Implications;
use crate::limits::Limited;
use crate::monitor::Monitor;
use crate::relaxation::Outcome;
use crate::restart;
use crate::subproblem::Subproblem;
use crate::tuning::{
    LARGE_ROOT, MAX_FAILED_TURNS, MAX_TURNS, MIN_TURN_GAIN, TURN_GROWTH, TURN_ROOTS, TURN_WORK,
};
use cutting::{Cutting, solve_and_fix};

pub(crate) struct Root<'r> {
    pub effort: &'r Effort,
    pub implications: &'r Implications,
    /// The optimum before crossover, and the work of the solve that found it.
    pub interior: Option<&'r [f64]>,
    pub work: usize,
    pub heuristics: &'r mut Heuristics,
}

impl Root<'_> {
    /// Turns go on while cuts raise the bound. A large root also goes on while its gap shrinks.
    pub fn strengthen(
        mut self,
        root: &mut Subproblem<'_>,
        monitor: &mut Monitor<'_, '_>,
    ) -> Limited<Outcome> {
        let mut outcome = solve_and_fix(root)?;
        let Outcome::Solved { bound } = outcome else { return Ok(outcome) };
        monitor.raise_bound(bound);
        monitor.report();
        let (mut cutting, mut failures) =
            (Cutting::new(root, self.implications, self.effort, bound, self.work), 0);
        for turn in 0..MAX_TURNS {
            let is_large = self.work >= LARGE_ROOT && root.work() < self.effort.work / 2;
            let is_wanted =
                turn == 0 || !cutting.is_over(root) || is_large && failures < MAX_FAILED_TURNS;
            if !is_wanted || !root.is_fractional(outcome) || restart::is_urgent(root, self.effort) {
                break;
            }
            let least_gap = (1.0 - MIN_TURN_GAIN) * monitor.gap();
            outcome = self.take_turn(turn, root, &mut cutting, monitor)?;
            failures += usize::from(monitor.gap() >= least_gap);
        }
        cutting.finish(root, outcome)
    }

    /// Dives and smaller searches take turns beside the cuts. Once those are over, both run at the same time.
    fn take_turn(
        &mut self,
        turn: i32,
        root: &mut Subproblem<'_>,
        cutting: &mut Cutting<'_>,
        monitor: &mut Monitor<'_, '_>,
    ) -> Limited<Outcome> {
        let work = (TURN_ROOTS * self.work + TURN_WORK) as f64 * TURN_GROWTH.powi(turn);
        let work = (work as usize).min(self.effort.work / 4);
        let (mut copy, vertex) = (root.clone(), root.vertex());
        let history = History::new(root.locks.len());
        let Heuristics { diving, neighbourhoods, .. } = self.heuristics;
        let mut dive = |node: &mut Subproblem<'_>| diving.dive(node, &vertex, &history, 2 * work);
        let (first, second) = if turn > 0 && cutting.is_over(root) {
            rayon::join(|| dive(root), || neighbourhoods.search(&mut copy, work))
        } else {
            let seek_points = || match turn {
                0 => round_root(&mut copy, self.interior, work / 4).and_then(|()| dive(&mut copy)),
                _ if turn % 3 == 2 => dive(&mut copy),
                _ => neighbourhoods.search(&mut copy, work),
            };
            rayon::join(|| cutting.run(root, work, monitor), seek_points)
        };
        monitor.exchange(&mut copy.incumbent);
        monitor.exchange(&mut root.incumbent);
        first.and(second)?;
        solve_and_fix(root)
    }
}
