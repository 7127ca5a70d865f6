use sparse_kernels::{CgOutcome, CgReport};

use crate::refining::product_work;
use crate::{Direction, Error, NewtonRequest, NormalEquations, Preconditioner};

/// The fall of the gap xᵀz at which the paper switches.
const PAPER_GAP_RATIO: f64 = 1e-6;
/// A first phase that needs more bytes than this, in all and for each entry of A, is dearer than a
/// basis.
const FIRST_PHASE_BYTES: (usize, usize) = (8 << 20, 200);

/// When a [`Hybrid`] leaves its first phase. Under every rule, a first phase that fails ends too.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SwitchRule {
    /// When the gap has fallen by 10⁶, or a CG solve reaches m/2 iterations.
    Paper,
    /// When the gap has fallen by 10⁶, a CG solve is slow, or iterations keep costing more than
    /// those of a splitting preconditioner would.
    Responsive,
    /// At this iteration; 0 is the starting point.
    At(usize),
}

impl SwitchRule {
    fn is_due(self, system: &NormalEquations<'_>) -> bool {
        match self {
            Self::Paper | Self::Responsive => system.gap_ratio() <= PAPER_GAP_RATIO,
            Self::At(iteration) => system.iteration() >= iteration,
        }
    }

    /// The CG iterations that a solve of the first phase may take.
    fn patience(self, rows: usize) -> usize {
        match self {
            Self::Paper => rows.div_ceil(2),
            Self::Responsive => (100 + rows / 20).min(300),
            Self::At(_) => usize::MAX,
        }
    }
}

/// About what CG may cost in an iteration, in products AΘAᵀv, before a basis is cheaper. Its steps
/// grow like √m, and on a small matrix keeping it up outweighs them.
fn step_budget(rows: usize) -> f64 {
    let rows = rows as f64;
    (2e5 / rows).max(0.65 * rows.sqrt()).max(65.0)
}

/// One preconditioner for the early iterations and another near the optimum, with one switch.
pub struct Hybrid {
    current: Box<dyn Preconditioner>,
    waiting: Option<Box<dyn Preconditioner>>,
    rule: SwitchRule,
    /// The first phase's work in CG, in products AΘAᵀv, in the last iteration and in this one.
    spent: [f64; 2],
}

impl Hybrid {
    /// Starts with `first`, and changes to `second` by `rule`.
    pub fn new(
        first: Box<dyn Preconditioner>,
        second: Box<dyn Preconditioner>,
        rule: SwitchRule,
    ) -> Self {
        Self { current: first, waiting: Some(second), rule, spent: [0.0; 2] }
    }

    /// `system` with the memory that the present phase may use.
    fn confined<'a>(&self, system: &NormalEquations<'a>) -> NormalEquations<'a> {
        if self.rule != SwitchRule::Responsive || self.has_switched() {
            return *system;
        }
        let entries = system.matrix().by_columns().nonzeros();
        let room = FIRST_PHASE_BYTES.0 + FIRST_PHASE_BYTES.1 * entries;
        system.with_limits(room.min(system.memory_limit()), system.should_stop())
    }

    /// Starts the second phase and frees the first, unless that has been done.
    fn switch(&mut self) -> bool {
        self.waiting.take().map(|second| self.current = second).is_some()
    }
}

impl Preconditioner for Hybrid {
    fn name(&self) -> &'static str {
        self.current.name()
    }

    fn update(&mut self, system: &NormalEquations<'_>) -> Result<(), Error> {
        let budget = step_budget(system.matrix().rows());
        let is_dear = system.iteration() > 2 && self.spent.iter().all(|&spent| spent > budget);
        self.spent = [self.spent[1], 0.0];
        if self.rule.is_due(system) || (is_dear && self.rule == SwitchRule::Responsive) {
            self.switch();
        }
        match self.current.update(&self.confined(system)) {
            Err(_) if !system.should_stop()() && self.switch() => self.current.update(system),
            result => result,
        }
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
        if self.has_switched() {
            return self.current.solve(system, request, direction);
        }
        let limited = request.with_max_iterations(self.rule.patience(system.matrix().rows()));
        let first = match self.current.solve(&self.confined(system), &limited, direction) {
            Err(Error::Memory { .. }) => CgReport::new(CgOutcome::IterationLimit, 0),
            result => result?,
        };
        let step_work = 1.0 + 2.0 * self.nonzeros() as f64 / product_work(system).max(1) as f64;
        self.spent[1] += first.iterations() as f64 * step_work;
        if matches!(first.outcome(), CgOutcome::Converged | CgOutcome::Interrupted) {
            return Ok(first);
        }
        self.switch();
        self.current.update(system)?;
        direction.clear();
        let second = self.current.solve(system, request, direction)?;
        Ok(CgReport::new(second.outcome(), first.iterations() + second.iterations()))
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

    fn has_switched(&self) -> bool {
        self.waiting.is_none()
    }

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
        let mut hybrid = Hybrid::new(Box::new(Needs(steps)), Box::new(Cholesky::new()), rule);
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
    fn the_responsive_rule_also_switches_when_iterations_are_dear() {
        assert_eq!(switch_iteration(SwitchRule::Responsive, 5000, 10), Some(5));
        assert_eq!(switch_iteration(SwitchRule::Responsive, 5000, 200), Some(3));
        assert_eq!(switch_iteration(SwitchRule::Responsive, 5000, 400), Some(0));
    }

    #[test]
    fn a_named_iteration_overrides_the_gap_and_the_steps() {
        assert_eq!(switch_iteration(SwitchRule::At(7), 100, 400), Some(7));
        assert_eq!(switch_iteration(SwitchRule::At(0), 100, 1), Some(0));
    }
}
