use sparse_kernels::{CgOutcome, CgReport};

use crate::dropping::knob;
use crate::{Direction, Error, NewtonRequest, NormalEquations, Preconditioner};

/// The fall of the gap xᵀz at which the paper switches.
const PAPER_GAP_RATIO: f64 = 1e-6;

/// When a [`Hybrid`] leaves its first phase. Under every rule, a first phase that fails ends too.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SwitchRule {
    /// When the gap has fallen by 10⁶, or a CG solve reaches m/2 iterations.
    Paper,
    /// As soon as CG slows down.
    Responsive,
    /// At this iteration; 0 is the starting point.
    At(usize),
}

impl SwitchRule {
    fn is_due(self, system: &NormalEquations<'_>) -> bool {
        match self {
            Self::Paper => system.gap_ratio() <= PAPER_GAP_RATIO,
            Self::Responsive => system.gap_ratio() <= knob("GAP", PAPER_GAP_RATIO),
            Self::At(iteration) => system.iteration() >= iteration,
        }
    }

    /// The CG iterations that a solve of the first phase may take.
    fn patience(self, rows: usize) -> usize {
        match self {
            Self::Paper => rows.div_ceil(2),
            Self::Responsive => (knob("H0", 100.0) + rows as f64 / knob("H1", 20.0)).min(knob("H2", 300.0)) as usize,
            Self::At(_) => usize::MAX,
        }
    }
}

/// One preconditioner for the early iterations and another near the optimum, with one switch.
pub struct Hybrid {
    current: Box<dyn Preconditioner>,
    waiting: Option<Box<dyn Preconditioner>>,
    rule: SwitchRule,
}

impl Hybrid {
    /// Starts with `first`, and changes to `second` by `rule`.
    pub fn new(
        first: Box<dyn Preconditioner>,
        second: Box<dyn Preconditioner>,
        rule: SwitchRule,
    ) -> Self {
        Self { current: first, waiting: Some(second), rule }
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
        if self.rule.is_due(system) {
            self.switch();
        }
        match self.current.update(system) {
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
        let first = self.current.solve(system, &limited, direction)?;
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
