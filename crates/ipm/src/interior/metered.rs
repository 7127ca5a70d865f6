//! The Newton solver at work: within the limits, with its time and its steps counted.

use kkt::{Direction, KktSolver, NewtonRequest, NewtonSystem, SolveStatus};

use crate::context::Context;
use crate::memory::Budget;
use crate::report::Counters;
use crate::tuning::CYCLES_A_VISIT;
use crate::work::Work;
use crate::{Error, Iteration, Phase};

/// Why there is no step.
pub(crate) enum Failure {
    /// A limit was reached.
    Stopped,
    /// The Newton solver failed, or its answer is not finite.
    Numerical,
    /// The solve cannot go on at all.
    Fatal(Error),
}

pub(crate) struct MeteredSolver<'a, 'c> {
    pub solver: &'a mut dyn KktSolver,
    pub memory: Budget,
    pub context: &'a mut Context<'c>,
}

impl MeteredSolver<'_, '_> {
    pub(super) fn factor(&mut self, system: NewtonSystem<'_>) -> Result<(), Failure> {
        self.call(system, Phase::Factor, |solver, system| solver.factor(system))?;
        let cycles = self.solver.factor_cost_in_solves() * self.solve_cycles(&system);
        self.count_work(cycles);
        Ok(())
    }

    /// A solve passes twice over the factor, and a few times over A and its columns.
    fn solve_cycles(&self, system: &NewtonSystem<'_>) -> f64 {
        let matrix = system.matrix();
        (3 * self.solver.nonzeros() + 8 * matrix.by_rows().nonzeros() + 25 * matrix.columns())
            as f64
    }

    /// Each further step of an iterative solver passes over A once, and not over its columns.
    fn step_cycles(&self, system: &NewtonSystem<'_>) -> f64 {
        if self.solver.is_direct() {
            return self.solve_cycles(system);
        }
        let matrix = system.matrix();
        (3 * self.solver.nonzeros() + 4 * matrix.by_rows().nonzeros() + 10 * matrix.rows()) as f64
    }

    fn count_work(&mut self, cycles: f64) {
        self.context.counters.work += Work(cycles as usize / CYCLES_A_VISIT);
    }

    pub(super) fn solve(
        &mut self,
        system: NewtonSystem<'_>,
        request: &NewtonRequest<'_>,
        direction: &mut Direction,
    ) -> Result<SolveStatus, Failure> {
        let request = &self.with_callers_rules(*request);
        let report = self.call(system, Phase::Solve, |solver, system| {
            solver.solve(system, request, direction)
        })?;
        if let Some(log) = &mut self.context.solve_log {
            log.note((self.solver, report.iterations()), &system, request, direction);
        }
        self.context.counters.cg_iterations += report.iterations();
        let steps = report.iterations().saturating_sub(1) as f64;
        self.count_work(self.solve_cycles(&system) + steps * self.step_cycles(&system));
        let was_stopped =
            report.outcome() == SolveStatus::Inaccurate && self.context.limits.reached().is_some();
        if was_stopped { Err(Failure::Stopped) } else { Ok(report.outcome()) }
    }

    /// What the caller has fixed of CG does not hold for a direct solver's refinement.
    fn with_callers_rules<'r>(&self, mut request: NewtonRequest<'r>) -> NewtonRequest<'r> {
        let plan = &self.context.plan.newton;
        if let Some(tolerance) = plan.cg_tolerance {
            request = request.with_relative_tolerance(tolerance);
        }
        if let Some(steps) = plan.max_cg_iterations.filter(|_| !self.solver.is_direct()) {
            request = request.with_max_iterations(steps);
        }
        request
    }

    fn call<T>(
        &mut self,
        system: NewtonSystem<'_>,
        phase: Phase,
        work: impl FnOnce(&mut dyn KktSolver, &NewtonSystem<'_>) -> Result<T, kkt::Error>,
    ) -> Result<T, Failure> {
        let should_stop = self.context.limits.should_stop();
        self.context.enter(phase);
        let result = work(self.solver, &system.with_limits(self.memory.left(), should_stop));
        self.context.enter(Phase::Iterate);
        let Counters { preconditioners, switch_iteration, iterations, .. } =
            &mut self.context.counters;
        if !preconditioners.contains(&self.solver.name()) {
            preconditioners.push(self.solver.name());
        }
        if self.solver.has_switched() && !self.context.is_auxiliary {
            switch_iteration.get_or_insert(if system.iteration() == 0 {
                0
            } else {
                *iterations + 1
            });
        }
        result.map_err(|error| match error {
            kkt::Error::Memory { name, needed, .. } => {
                Failure::Fatal(self.memory.error(name, needed))
            }
            kkt::Error::Kernel(error @ sparse_kernels::Error::TooLarge { .. }) => {
                Failure::Fatal(Error::TooLarge(error.to_string()))
            }
            kkt::Error::Fatal(cause) => Failure::Fatal(Error::NewtonSolver(cause)),
            _ if should_stop() => Failure::Stopped,
            _ => Failure::Numerical,
        })
    }

    /// Adds the solver's part to an iteration, and shows it.
    pub fn show(&mut self, iteration: Iteration<'_>, cg_before: usize) {
        let iteration = Iteration {
            auxiliary: self.context.is_auxiliary,
            number: self.context.counters.iterations,
            cg_iterations: self.context.counters.cg_iterations - cg_before,
            preconditioner: self.solver.name(),
            factor_nonzeros: self.solver.nonzeros(),
            elapsed: self.context.limits.elapsed(),
            ..iteration
        };
        self.context.show_iteration(&iteration, self.solver);
    }
}
