//! The log of the iterations, the pivots and the search.

use ipm::Pivots;

use super::progress::Progress;
use super::trace::Step;
use crate::input::Input;
use crate::numbers::{self, scientific};
use crate::{magnitudes, terminal, verdict};

/// Lines wait until the solve is this many seconds old, so that a short one pays nothing for them.
const HELD_SECONDS: f64 = 0.02;

const HEADER: &str =
    "iter       objective   primal     dual      gap    cg seconds  preconditioner\n";

const PIVOT_HEADER: &str = " pivots       objective   primal     dual seconds  simplex method\n";
const SEARCH_HEADER: &str =
    "     nodes      open           bound       incumbent       gap seconds  found by\n";

pub struct Log<'a> {
    progress: &'a Progress,
    printed: usize,
    /// The pivots and the seconds on the last line, if that is one of the simplex method.
    last_pivots: Option<(usize, f64)>,
    /// The seconds on the last line of the search, and where the search stands if no line has shown that.
    last_search: Option<f64>,
    unshown: Option<splitlp::Progress>,
}

impl<'a> Log<'a> {
    pub fn start(input: &Input, progress: &'a Progress) -> Self {
        let problem = &input.problem;
        let size = numbers::size(problem.rows(), problem.columns(), problem.nonzeros());
        let kind = if problem.hessian().is_some() { ", a quadratic objective" } else { "" };
        let integers =
            problem.has_integers().then(|| numbers::count(problem.integers().len(), "integer"));
        let integers = integers.map_or(String::new(), |count| format!(", {count}"));
        terminal::log(&format!("{}: {size}{integers}{kind}\n", input.name));
        for extreme in magnitudes::extremes(problem) {
            terminal::warning(format_args!("{extreme}, which may cost digits"));
        }
        terminal::log("\n");
        Self { progress, printed: 0, last_pivots: None, last_search: None, unshown: None }
    }

    /// Takes the steps so far, of which the last is new.
    pub fn follow(&mut self, steps: &[Step]) {
        if steps.last().is_some_and(|step| step.seconds >= HELD_SECONDS) {
            self.print(steps, "");
        }
    }

    /// Gives the simplex method a line whenever its pivots have doubled, or a second has passed.
    pub fn follow_pivots(&mut self, steps: &[Step], pivots: &Pivots) {
        let (count, seconds) = (pivots.count(), pivots.elapsed().as_secs_f64());
        let last = self.last_pivots.filter(|_| self.printed == steps.len());
        if last.is_some_and(|(before, then)| count < 2 * before && seconds < then + 1.0) {
            return;
        }
        let objective = scientific(pivots.objective(), 8);
        let [primal, dual] = [pivots.primal_infeasibility(), pivots.dual_infeasibility()]
            .map(|value| scientific(value, 1));
        let (header, stage) = (if last.is_none() { PIVOT_HEADER } else { "" }, pivots.stage());
        let line = format!(
            "{header}{count:>7} {objective:>15} {primal:>8} {dual:>8} {seconds:>7.2}  {stage}\n"
        );
        self.print(steps, &line);
        self.last_pivots = Some((count, seconds));
    }

    /// Gives the search a line for each incumbent, and else one a second, or fewer as it goes on.
    pub fn follow_search(&mut self, steps: &[Step], search: &splitlp::Progress) {
        let is_due =
            |then: f64| search.elapsed().as_secs_f64() >= then + (0.1 * then).clamp(1.0, 60.0);
        self.unshown = Some(*search);
        if search.found_by().is_some() || self.last_search.is_none_or(is_due) {
            self.show_search(steps);
        }
    }

    fn show_search(&mut self, steps: &[Step]) {
        let Some(search) = self.unshown.take() else { return };
        let follows_others = self.printed < steps.len() || self.last_pivots.take().is_some();
        let header = if follows_others || self.last_search.is_none() { SEARCH_HEADER } else { "" };
        let [bound, incumbent] = [search.bound(), search.objective()]
            .map(|it| it.map_or("-".into(), |it| scientific(it, 8)));
        let (nodes, open, seconds) =
            (search.nodes(), search.open_nodes(), search.elapsed().as_secs_f64());
        let (gap, found_by) =
            (verdict::percent(search.gap()), search.found_by().unwrap_or_default());
        let line = format!(
            "{nodes:>10} {open:>9} {bound:>15} {incumbent:>15} {gap:>9} {seconds:>7.2}  {found_by}"
        );
        let space = if !header.is_empty() && !steps.is_empty() { "\n" } else { "" };
        self.print(steps, &format!("{space}{header}{}\n", line.trim_end()));
        self.last_search = Some(seconds);
    }

    pub fn finish(mut self, steps: &[Step]) {
        self.show_search(steps);
        if !steps.is_empty() || self.last_pivots.is_some() || self.last_search.is_some() {
            self.print(steps, "\n");
        }
    }

    fn print(&mut self, steps: &[Step], end: &str) {
        let mut text: String =
            (self.printed..steps.len()).map(|index| lines(steps, index)).collect();
        // After the simplex method's lines, the iterations need their header again.
        if !text.is_empty() && self.last_pivots.take().is_some() && self.printed > 0 {
            text.insert_str(0, HEADER);
        }
        self.progress.suspend(|| terminal::log(&(text + end)));
        self.printed = steps.len();
    }
}

/// The line of one step, after a remark if something changed with it.
fn lines(steps: &[Step], index: usize) -> String {
    let (step, previous) = (&steps[index], index.checked_sub(1).map(|index| &steps[index]));
    let mut text = String::from(if index == 0 { HEADER } else { "" });
    match (previous.is_some_and(|previous| previous.auxiliary), step.auxiliary) {
        (false, true) => text += "---- looking for a proof that there is no optimum\n",
        (true, false) => text += "---- back to the model\n",
        _ => {}
    }
    if let Some(previous) = previous.filter(|previous| step.switches_from(previous)) {
        text +=
            &format!("---- switch from {} to {}\n", previous.preconditioner, step.preconditioner);
    }
    let objective = scientific(step.primal_objective, 8);
    let [primal, dual, gap] =
        [step.primal_residual, step.dual_residual, step.gap].map(|value| scientific(value, 1));
    let Step { number, cg_iterations, seconds, preconditioner, .. } = step;
    text + &format!(
        "{number:>4} {objective:>15} {primal:>8} {dual:>8} {gap:>8} {cg_iterations:>5} \
         {seconds:>7.2}  {preconditioner}\n"
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_log_is_aligned_within_80_columns_and_marks_each_change() {
        let step = |number, preconditioner, auxiliary| Step {
            number,
            preconditioner,
            auxiliary,
            primal_objective: -1234.5678,
            primal_residual: 0.25,
            gap: 3e-11,
            cg_iterations: 12_345,
            seconds: 1234.5,
            ..Step::default()
        };
        let steps = [
            step(0, "ichol", false),
            step(1, "splitting-factor", false),
            step(2, "cholesky", true),
            step(100, "splitting-factor", false),
        ];
        let log: String = (0..steps.len()).map(|index| lines(&steps, index)).collect();
        assert!(log.lines().all(|line| line.len() < 80));
        insta::assert_snapshot!(log);
    }
}
