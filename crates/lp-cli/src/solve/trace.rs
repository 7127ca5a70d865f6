//! The record of each iteration, of each linear solve and of a search, and their CSV forms.

use std::io::{self, Write};

use ipm::{Iteration, NewtonSolve};

use crate::numbers::exact;

/// What is kept of one [`Iteration`].
#[derive(Clone, Copy, Default)]
pub struct Step {
    pub number: usize,
    pub auxiliary: bool,
    pub primal_objective: f64,
    pub dual_objective: f64,
    pub primal_residual: f64,
    pub dual_residual: f64,
    pub gap: f64,
    pub mu: f64,
    pub primal_step: f64,
    pub dual_step: f64,
    pub cg_iterations: usize,
    pub preconditioner: &'static str,
    pub factor_nonzeros: usize,
    pub seconds: f64,
}

impl Step {
    pub fn of(iteration: &Iteration<'_>) -> Self {
        Self {
            number: iteration.number(),
            auxiliary: iteration.is_auxiliary(),
            primal_objective: iteration.primal_objective(),
            dual_objective: iteration.dual_objective(),
            primal_residual: iteration.primal_residual(),
            dual_residual: iteration.dual_residual(),
            gap: iteration.gap(),
            mu: iteration.mu(),
            primal_step: iteration.primal_step(),
            dual_step: iteration.dual_step(),
            cg_iterations: iteration.cg_iterations(),
            preconditioner: iteration.preconditioner(),
            factor_nonzeros: iteration.factor_nonzeros(),
            seconds: iteration.elapsed().as_secs_f64(),
        }
    }

    /// Whether this step changed the preconditioner while on the same problem as `previous`.
    pub fn switches_from(&self, previous: &Self) -> bool {
        self.auxiliary == previous.auxiliary && self.preconditioner != previous.preconditioner
    }
}

const HEADER: &str = "iteration,primal_objective,dual_objective,primal_residual,dual_residual,\
    gap,mu,primal_step,dual_step,cg_iterations,preconditioner,factor_nonzeros,seconds,auxiliary";

pub fn write_csv(steps: &[Step], out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{HEADER}")?;
    for step in steps {
        let measures = [
            step.primal_objective,
            step.dual_objective,
            step.primal_residual,
            step.dual_residual,
            step.gap,
            step.mu,
            step.primal_step,
            step.dual_step,
        ];
        let measures = measures.map(exact).join(",");
        let Step { number, cg_iterations, preconditioner, factor_nonzeros, .. } = step;
        write!(out, "{number},{measures},{cg_iterations},{preconditioner},{factor_nonzeros}")?;
        writeln!(out, ",{:.6},{}", step.seconds, u8::from(step.auxiliary))?;
    }
    Ok(())
}

/// The linear solves of one iteration.
pub struct Solves {
    pub step: Step,
    pub all: Vec<NewtonSolve>,
}

const SOLVES_HEADER: &str =
    "iteration,solve,preconditioner,steps,residual,lambda_min,lambda_max,auxiliary";

pub fn write_solves(iterations: &[Solves], out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{SOLVES_HEADER}")?;
    for Solves { step, all } in iterations {
        for (number, solve) in (1..).zip(all) {
            let spectrum = solve.spectrum().map(|(least, greatest)| [least, greatest].map(exact));
            let [least, greatest] = spectrum.unwrap_or_default();
            write!(out, "{},{number},{},{}", step.number, solve.preconditioner(), solve.steps())?;
            writeln!(
                out,
                ",{},{least},{greatest},{}",
                exact(solve.residual()),
                u8::from(step.auxiliary)
            )?;
        }
    }
    Ok(())
}

/// Adds the latest state of a search. It takes the place of the one before if that is within a hundredth of the time
/// of its own predecessor, and has no new incumbent.
pub fn keep(search: &mut Vec<splitlp::Progress>, latest: &splitlp::Progress) {
    if let [.., before, last] = search[..]
        && last.found_by().is_none()
        && last.nodes() > 1
        && last.elapsed() < before.elapsed().mul_f64(1.01)
    {
        search.pop();
    }
    search.push(*latest);
}

pub fn write_search(search: &[splitlp::Progress], out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "nodes,open_nodes,pivots,bound,incumbent,gap,found_by,seconds")?;
    for it in search {
        let measures = [it.bound(), it.objective(), it.gap()]
            .map(|value| value.map(exact).unwrap_or_default());
        write!(out, "{},{},{},{}", it.nodes(), it.open_nodes(), it.pivots(), measures.join(","))?;
        writeln!(out, ",{},{:.6}", it.found_by().unwrap_or_default(), it.elapsed().as_secs_f64())?;
    }
    Ok(())
}
