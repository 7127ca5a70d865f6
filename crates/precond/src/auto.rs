//! The choice between the complete factor and the iterative preconditioners.

use sparse_kernels::{CgOutcome, CgReport};

use crate::cholesky::Prediction;
use crate::{
    Cholesky, Direction, Error, Hybrid, IncompleteCholesky, NewtonRequest, NormalEquations,
    Preconditioner, Splitting, SwitchRule,
};

fn knob(name: &str, default: f64) -> f64 {
    std::env::var(format!("K_{name}")).ok().and_then(|v| v.parse().ok()).unwrap_or(default)
}

/// The floating-point operations that a large factorization does in the time in which a CG step
/// visits one matrix entry.
const FLOPS_A_VISIT: f64 = 60.0;
/// The least memory that an entry of AΘAᵀ takes on the way to a complete factor.
const BYTES_AN_ENTRY: usize = 19;

/// Whichever preconditioners are predicted to be fastest within the memory limit.
///
/// It orders AΘAᵀ and counts how many CG steps one complete factor is worth. A cheap factor is used
/// throughout. A dear one waits until CG with [`IncompleteCholesky`] costs as much, and a very dear
/// one until CG with [`Splitting`] does. When one kind fails, the other takes over.
pub struct Auto {
    first_phase: IncompleteCholesky,
    rule: SwitchRule,
    plan: Option<Plan>,
}

struct Plan {
    current: Box<dyn Preconditioner>,
    reserve: Option<Box<dyn Preconditioner>>,
    /// The CG steps that an iteration may take before the reserve is the cheaper.
    allowance: usize,
    /// What is left of this and earlier allowances.
    credit: usize,
    changed: bool,
}

impl Default for Auto {
    fn default() -> Self {
        Self { first_phase: IncompleteCholesky::new(), rule: SwitchRule::Responsive, plan: None }
    }
}

impl std::fmt::Debug for Auto {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Auto").field("current", &self.name()).finish_non_exhaustive()
    }
}

impl Auto {
    /// A preconditioner that chooses at its first update.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the first phase of the iterative preconditioners, and when [`Splitting`] follows it.
    #[must_use]
    pub fn with_phases(self, first_phase: IncompleteCholesky, rule: SwitchRule) -> Self {
        Self { first_phase, rule, ..self }
    }

    fn choose(&mut self, system: &NormalEquations<'_>) -> Result<Plan, Error> {
        let mut complete = Cholesky::new();
        let prediction = complete.analyse(system, system.memory_limit() / BYTES_AN_ENTRY)?;
        let fitting = prediction.filter(|prediction| prediction.bytes <= system.memory_limit());
        let incomplete = Box::new(std::mem::take(&mut self.first_phase));
        let hybrid = |first| Box::new(Hybrid::new(first, Box::new(Splitting::new()), self.rule));
        let complete = Box::new(complete);
        let worth = fitting.map(|prediction| steps_worth(system, prediction));
        if knob("V", 0.0) > 0.0 {
            eprintln!("worth {worth:?} {prediction:?}");
        }
        Ok(match worth {
            None => Plan::new(hybrid(incomplete), None, usize::MAX),
            Some(steps) if steps < knob("R1", 300.0) as usize => {
                Plan::new(complete, Some(hybrid(incomplete)), usize::MAX)
            }
            Some(steps) if steps < knob("R2", 1000.0) as usize => {
                Plan::new(incomplete, Some(complete), steps / knob("RD", 2.0) as usize)
            }
            Some(steps) => Plan::new(hybrid(incomplete), Some(complete), steps),
        })
    }

    fn current(&self) -> &dyn Preconditioner {
        self.plan.as_ref().map_or(&self.first_phase, |plan| plan.current.as_ref())
    }
}

/// The CG steps that take as long as one complete factorization.
fn steps_worth(system: &NormalEquations<'_>, prediction: Prediction) -> usize {
    let matrix = system.matrix();
    let visits = 4 * matrix.by_rows().nonzeros() + matrix.columns() + 10 * matrix.rows();
    (prediction.flops / FLOPS_A_VISIT) as usize / visits.max(1)
}

impl Plan {
    fn new(
        current: Box<dyn Preconditioner>,
        reserve: Option<Box<dyn Preconditioner>>,
        allowance: usize,
    ) -> Self {
        Self { current, reserve, allowance, credit: 0, changed: false }
    }

    /// Changes to the reserve, if there still is one.
    fn change(&mut self) -> bool {
        let Some(reserve) = self.reserve.take() else { return false };
        *self = Self { changed: true, ..Self::new(reserve, None, usize::MAX) };
        true
    }

    fn update(&mut self, system: &NormalEquations<'_>) -> Result<(), Error> {
        let updated = match self.current.update(system) {
            Err(_) if !system.should_stop()() && self.change() => self.current.update(system),
            result => result,
        };
        // Savings carry over one hard iteration, but not a run of them.
        self.credit = self.credit.min(self.allowance).saturating_add(self.allowance);
        updated
    }
}

impl Preconditioner for Auto {
    fn name(&self) -> &'static str {
        self.current().name()
    }

    fn update(&mut self, system: &NormalEquations<'_>) -> Result<(), Error> {
        let plan = match self.plan.take() {
            Some(plan) => plan,
            None => self.choose(system)?,
        };
        self.plan.insert(plan).update(system)
    }

    fn apply(&mut self, residual: &[f64], out: &mut [f64]) {
        match &mut self.plan {
            Some(plan) => plan.current.apply(residual, out),
            None => out.copy_from_slice(residual),
        }
    }

    fn nonzeros(&self) -> usize {
        self.current().nonzeros()
    }

    fn solve(
        &mut self,
        system: &NormalEquations<'_>,
        request: &NewtonRequest<'_>,
        direction: &mut Direction,
    ) -> Result<CgReport, Error> {
        let Some(plan) = &mut self.plan else {
            return Err(Error::Other("a solve came before the first update".into()));
        };
        if plan.allowance == usize::MAX {
            return plan.current.solve(system, request, direction);
        }
        let limited = request.with_max_iterations(plan.credit);
        let spent = match plan.current.solve(system, &limited, direction) {
            Ok(report) if report.converged() || report.outcome() == CgOutcome::Interrupted => {
                plan.credit = plan.credit.saturating_sub(report.iterations());
                return Ok(report);
            }
            Err(error) if system.should_stop()() => return Err(error),
            failed => failed.map_or(0, |report| report.iterations()),
        };
        plan.change();
        plan.update(system)?;
        direction.clear();
        let report = plan.current.solve(system, request, direction)?;
        Ok(CgReport::new(report.outcome(), spent + report.iterations()))
    }

    fn basic_columns(&self) -> Option<Vec<usize>> {
        self.current().basic_columns()
    }

    fn update_cost_in_solves(&self) -> f64 {
        self.current().update_cost_in_solves()
    }

    fn is_exact(&self) -> bool {
        self.current().is_exact()
    }

    fn has_switched(&self) -> bool {
        self.plan.as_ref().is_some_and(|plan| plan.changed || plan.current.has_switched())
    }

    fn fall_back(&mut self) -> bool {
        self.plan.as_mut().is_some_and(|plan| plan.current.fall_back() || plan.change())
    }
}
