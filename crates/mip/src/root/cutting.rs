//! Rounds of cuts, for as long as they raise the bound.

use lp_model::{Basis, Problem};

use crate::effort::Effort;
use crate::implications::Implications;
use crate::limits::Limited;
use crate::monitor::Monitor;
use crate::reduced_costs;
use crate::relaxation::{Allowance, Outcome};
use crate::separators::Cuts;
use crate::subproblem::Subproblem;
use crate::tuning::{
    CUT_ENTRIES, CUT_GAP_STALL, CUT_ROOTS, CUT_STALL, CUT_WORK, GUESSED_GAP, MAX_STALLS,
    MIN_CUT_ENTRIES, MIN_CUT_GAIN, MIN_GAP, PATIENCE, REPORT_WORK, SEPARATOR_PASSES,
    SEPARATOR_WORK, WARM_ROOTS, WARM_WORK,
};

pub(super) struct Cutting<'c> {
    cuts: Cuts<'c>,
    /// The relaxation without cuts, and its optimal basis.
    plain: (Problem, Basis),
    /// The bound before the first round, and after the last.
    first: f64,
    last: f64,
    /// The last rounds that have brought little.
    stalls: usize,
    max_stalls: usize,
    max_rounds: usize,
    /// The root's work at which the rounds end, and the work of one separator in one round.
    end: usize,
    separator_work: usize,
    /// The work after which the simplex method leaves a round's relaxation to a solve from scratch.
    warm_work: usize,
}

impl<'c> Cutting<'c> {
    /// The first solve of `root` has taken `root_work`, and proved this `bound`.
    pub fn new(
        root: &mut Subproblem<'_>,
        implications: &'c Implications,
        effort: &Effort,
        bound: f64,
        root_work: usize,
    ) -> Self {
        let plain = (root.relaxation.problem().clone(), root.relaxation.basis());
        let patience = if effort.is_patient { PATIENCE } else { 1 };
        Self {
            max_stalls: patience * MAX_STALLS,
            cuts: Cuts::new(root, implications),
            first: bound,
            last: bound,
            stalls: 0,
            max_rounds: effort.cut_rounds,
            end: (root.work() + CUT_ROOTS * root_work + patience * patience * CUT_WORK)
                .min(effort.work / 3),
            separator_work: (patience * (SEPARATOR_PASSES * plain.0.nonzeros() + SEPARATOR_WORK))
                .min(effort.work / 40),
            warm_work: WARM_ROOTS * root_work + WARM_WORK,
            plain,
        }
    }

    pub fn is_over(&self, root: &Subproblem<'_>) -> bool {
        self.stalls >= self.max_stalls
            || self.cuts.rounds >= self.max_rounds
            || root.work() > self.end
    }

    /// Adds rounds until this `work` is done.
    pub fn run(
        &mut self,
        root: &mut Subproblem<'_>,
        work: usize,
        monitor: &mut Monitor<'_, '_>,
    ) -> Limited<()> {
        let max_entries = (CUT_ENTRIES * self.plain.0.nonzeros() as f64) as usize + MIN_CUT_ENTRIES;
        let end = root.work() + work;
        while !self.is_over(root) && root.work() < end {
            let (before, has_new) =
                (root.work(), self.cuts.add_round(root, max_entries, self.separator_work));
            let allowance = Allowance::Work(self.warm_work);
            if root
                .relaxation
                .attempt(&mut root.domain, root.incumbent.cutoff(), allowance)?
                .is_none()
            {
                root.relaxation.start_afresh(&root.domain);
            }
            let outcome = solve_and_fix(root)?;
            let (Outcome::Solved { bound }, true) =
                (outcome, has_new && root.is_fractional(outcome))
            else {
                self.stalls = usize::MAX;
                break;
            };
            let gain = bound - std::mem::replace(&mut self.last, bound);
            let least = (CUT_STALL / self.max_stalls as f64
                * (bound - self.first).min(root.incumbent.cutoff() - bound))
            .max(CUT_GAP_STALL * self.gap(root))
                + MIN_GAP * bound.abs();
            self.stalls = if gain <= least { self.stalls + 1 } else { 0 };
            monitor.raise_bound(bound);
            if root.work() - before >= REPORT_WORK {
                monitor.report();
            }
        }
        Ok(())
    }

    /// Before the cuts. An early incumbent may be far off, so it is taken to be at most a share of the bound.
    fn gap(&self, root: &Subproblem<'_>) -> f64 {
        (root.incumbent.objective() - self.first).min(GUESSED_GAP * self.first.abs())
    }

    /// Only the tight cuts stay, and none if they have brought too little to pay for slower nodes.
    pub fn finish(mut self, root: &mut Subproblem<'_>, outcome: Outcome) -> Limited<Outcome> {
        let least = MIN_CUT_GAIN * self.gap(root) + MIN_GAP;
        let (plain, basis) = self.plain;
        match outcome {
            Outcome::Beyond { .. } => return Ok(outcome),
            Outcome::Solved { .. }
                if !root.is_fractional(outcome)
                    || root.relaxation.problem().rows() == plain.rows() =>
            {
                return Ok(outcome);
            }
            Outcome::Solved { .. } if self.last - self.first > least => {
                self.cuts.remove_slack(root)
            }
            _ => root.relaxation.replace(
                plain,
                &basis,
                &Vec::from_iter(0..basis.rows().len()),
                &root.domain,
            ),
        }
        solve_and_fix(root)
    }
}

/// Solves the root, with the columns fixed that its reduced costs allow.
pub(super) fn solve_and_fix(root: &mut Subproblem<'_>) -> Limited<Outcome> {
    let outcome = root.solve()?;
    if !matches!(outcome, Outcome::Solved { .. }) {
        return Ok(outcome);
    }
    let fixings = reduced_costs::fixings(root);
    if fixings.is_empty() && !root.domain.wants_root() {
        return Ok(outcome);
    }
    match root.tighten_globally(fixings) {
        Ok(()) => root.solve(),
        Err(_) => Ok(Outcome::Beyond { bound: f64::INFINITY }),
    }
}
