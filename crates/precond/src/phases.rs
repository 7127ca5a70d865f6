//! A first phase, a second, and a rule for changing over.

use sparse_kernels::{CgOutcome, CgReport};

use crate::rung::Rung;
use crate::switch::{SwitchRule, Trigger};
use crate::{Direction, Error, LowerFactor, NewtonRequest, NormalEquations, Preconditioner};

pub(crate) struct Phases {
    current: Box<dyn Preconditioner>,
    /// The second phase, until it is the current one.
    reserve: Option<(Box<dyn Preconditioner>, Trigger)>,
}

impl Phases {
    pub fn new(
        first: Box<dyn Preconditioner>,
        second: Box<dyn Preconditioner>,
        rule: SwitchRule,
    ) -> Self {
        Self { current: first, reserve: Some((second, Trigger::of(rule))) }
    }

    /// Changes to the second phase and frees the first, unless that is done.
    fn switch(&mut self) -> bool {
        self.reserve.take().map(|(second, _)| self.current = second).is_some()
    }
}

impl Rung for Phases {}

impl Preconditioner for Phases {
    fn name(&self) -> &'static str {
        self.current.name()
    }

    fn update(&mut self, system: &NormalEquations<'_>) -> Result<(), Error> {
        if let Some((_, trigger)) = &mut self.reserve
            && !trigger.fires_at_update(system)
        {
            let result = self.current.update(&trigger.limit_memory(system));
            if result.is_ok() || system.should_stop()() {
                return result;
            }
        }
        self.switch();
        self.current.update(system)
    }

    fn apply(&mut self, residual: &[f64], out: &mut [f64]) {
        self.current.apply(residual, out);
    }

    fn nonzeros(&self) -> usize {
        self.current.nonzeros()
    }

    fn solve(
        &mut self,
        system: &NormalEquations<'_>,
        request: &NewtonRequest<'_>,
        direction: &mut Direction,
    ) -> Result<CgReport, Error> {
        let Some((_, trigger)) = &mut self.reserve else {
            return self.current.solve(system, request, direction);
        };
        let within = trigger.limit_memory(system);
        let limited = request.with_max_iterations(trigger.step_limit(system));
        let first = match self.current.solve(&within, &limited, direction) {
            Err(error) if matches!(error, Error::Memory { .. }) || !system.should_stop()() => {
                CgReport::new(CgOutcome::Breakdown, 0)
            }
            result => result?,
        };
        trigger.charge(system, self.current.nonzeros(), first.iterations());
        if matches!(first.outcome(), CgOutcome::Converged | CgOutcome::Interrupted) {
            return Ok(first);
        }
        self.switch();
        self.current.update(system)?;
        direction.clear();
        let second = self.current.solve(system, request, direction)?;
        Ok(CgReport::new(second.outcome(), first.iterations() + second.iterations()))
    }

    fn lower_factor(&self) -> Option<LowerFactor> {
        self.current.lower_factor()
    }

    fn basic_columns(&self) -> Option<Vec<usize>> {
        self.current.basic_columns()
    }

    fn update_cost_in_solves(&self) -> f64 {
        self.current.update_cost_in_solves()
    }

    fn is_exact(&self) -> bool {
        self.current.is_exact()
    }

    fn takes_delta(&self) -> bool {
        self.current.takes_delta()
    }

    fn has_switched(&self) -> bool {
        self.reserve.is_none() || self.current.has_switched()
    }

    /// A first phase is meant to end, so it is left at once.
    fn fall_back(&mut self) -> bool {
        self.switch() || self.current.fall_back()
    }
}

#[cfg(test)]
mod tests {
    use sparse_kernels::{SparseMatrix, TwoWayMatrix};

    use super::*;
    use crate::Cholesky;

    /// A first phase that needs a fixed number of steps.
    struct Needs(usize);

    impl Preconditioner for Needs {
        fn name(&self) -> &'static str {
            "first"
        }

        fn update(&mut self, _: &NormalEquations<'_>) -> Result<(), Error> {
            Ok(())
        }

        fn apply(&mut self, residual: &[f64], out: &mut [f64]) {
            out.copy_from_slice(residual);
        }

        fn solve(
            &mut self,
            _: &NormalEquations<'_>,
            request: &NewtonRequest<'_>,
            _: &mut Direction,
        ) -> Result<CgReport, Error> {
            let steps = self.0.min(request.max_iterations);
            let ends = steps == self.0;
            Ok(CgReport::new(
                if ends { CgOutcome::Converged } else { CgOutcome::IterationLimit },
                steps,
            ))
        }
    }

    /// The iteration of the switch, where each makes the gap 20 times smaller.
    fn switch_iteration(rule: SwitchRule, rows: usize, steps: usize) -> Option<usize> {
        let matrix = SparseMatrix::from_sprs(sprs::CsMat::eye(rows).view()).unwrap();
        let (matrix, ones) = (TwoWayMatrix::new(matrix), vec![1.0; rows]);
        let mut hybrid = Phases::new(Box::new(Needs(steps)), Box::new(Cholesky::new()), rule);
        (0..10).find(|&iteration| {
            let system = NormalEquations::new(&matrix, &ones)
                .with_progress(iteration, 0.05f64.powi(iteration as i32));
            hybrid.update(&system).unwrap();
            let request = NewtonRequest::new(&ones, &ones, 1e-8, 1e-8);
            let report = hybrid.solve(&system, &request, &mut Direction::new(&matrix));
            assert!(report.unwrap().converged());
            hybrid.has_switched()
        })
    }

    #[test]
    fn the_paper_switches_on_the_gap_or_past_half_the_rows_in_steps() {
        assert_eq!(switch_iteration(SwitchRule::Paper, 100, 50), Some(5));
        assert_eq!(switch_iteration(SwitchRule::Paper, 100, 51), Some(0));
    }

    #[test]
    fn the_adaptive_rule_also_switches_when_iterations_are_costly() {
        assert_eq!(switch_iteration(SwitchRule::Adaptive, 5000, 10), Some(5));
        assert_eq!(switch_iteration(SwitchRule::Adaptive, 5000, 200), Some(3));
        assert_eq!(switch_iteration(SwitchRule::Adaptive, 5000, 400), Some(0));
    }

    #[test]
    fn a_named_iteration_overrides_the_gap_and_the_steps() {
        assert_eq!(switch_iteration(SwitchRule::At(7), 100, 400), Some(7));
        assert_eq!(switch_iteration(SwitchRule::At(0), 100, 1), Some(0));
    }
}
