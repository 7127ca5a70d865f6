//! The choice between the complete factor and the iterative preconditioners.

use sparse_kernels::{CgOutcome, CgReport};

use crate::cholesky::{BYTES_AN_ENTRY, Prediction};
use crate::{
    Cholesky, Direction, Error, Hybrid, IncompleteCholesky, NewtonRequest, NormalEquations,
    Preconditioner, Splitting, SwitchRule,
};

/// Columns up to this mean length, as those of networks, give bases with sparse LU factors.
const SHORT_COLUMNS: f64 = 3.0;
/// CG may cost this many complete factors an iteration before it is given up for them.
const PATIENCE: f64 = 3.0;

/// Whichever preconditioners are predicted to be fastest within the memory limit.
///
/// It orders AΘAᵀ, and weighs an iteration with [`Cholesky`] against one with [`Splitting`]. The
/// other stays in reserve, and takes over if the first fails or CG proves dearer than predicted.
/// Costs are counted, never timed, so the choice is the same in every run.
pub struct Auto {
    first_phase: IncompleteCholesky,
    rule: SwitchRule,
    plan: Option<Plan>,
}

struct Plan {
    current: Box<dyn Preconditioner>,
    reserve: Option<Box<dyn Preconditioner>>,
    /// What CG may cost in an iteration before the reserve is the cheaper.
    allowance: f64,
    /// What is left of this allowance and the last.
    credit: f64,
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
        let iterative = self.iterative(system);
        let complete_cost = fitting.map(complete_cost);
        Ok(match complete_cost {
            None => Plan::new(iterative, None, f64::INFINITY),
            Some(cost) if cost <= splitting_cost(system) => {
                Plan::new(Box::new(complete), Some(iterative), f64::INFINITY)
            }
            Some(cost) => Plan::new(iterative, Some(Box::new(complete)), PATIENCE * cost),
        })
    }

    /// A sparse basis beats the incomplete factor from the first iteration on.
    fn iterative(&mut self, system: &NormalEquations<'_>) -> Box<dyn Preconditioner> {
        let splitting = Box::new(Splitting::new());
        if self.rule == SwitchRule::Responsive && mean_length(system) <= SHORT_COLUMNS {
            return splitting;
        }
        let incomplete = Box::new(std::mem::take(&mut self.first_phase));
        Box::new(Hybrid::new(incomplete, splitting, self.rule))
    }

    fn current(&self) -> &dyn Preconditioner {
        self.plan.as_ref().map_or(&self.first_phase, |plan| plan.current.as_ref())
    }
}

// Costs are about nanoseconds on two cores.

/// An iteration with the complete factor: one factorization and a few solves.
fn complete_cost(prediction: Prediction) -> f64 {
    prediction.flops / 50.0 + 10.0 * prediction.nonzeros as f64
}

/// An iteration with the splitting preconditioner: about √m CG steps and the upkeep of the basis,
/// whose LU factors fill quickly as columns grow longer.
fn splitting_cost(system: &NormalEquations<'_>) -> f64 {
    let matrix = system.matrix();
    let fill = (mean_length(system) - SHORT_COLUMNS + 1.0).max(1.0).powi(4).min(30.0);
    let steps = (matrix.rows() as f64).sqrt().max(50.0);
    5.0 * fill * steps * matrix.by_rows().nonzeros() as f64
}

/// One CG step with `preconditioner`.
fn step_cost(system: &NormalEquations<'_>, preconditioner: &dyn Preconditioner) -> f64 {
    (2 * system.matrix().by_rows().nonzeros() + 2 * preconditioner.nonzeros() + 1) as f64
}

fn mean_length(system: &NormalEquations<'_>) -> f64 {
    system.matrix().by_rows().nonzeros() as f64 / system.matrix().columns().max(1) as f64
}

impl Plan {
    fn new(
        current: Box<dyn Preconditioner>,
        reserve: Option<Box<dyn Preconditioner>>,
        allowance: f64,
    ) -> Self {
        Self { current, reserve, allowance, credit: 0.0, changed: false }
    }

    /// Changes to the reserve, if there still is one.
    fn change(&mut self) -> bool {
        let Some(reserve) = self.reserve.take() else { return false };
        *self = Self { changed: true, ..Self::new(reserve, None, f64::INFINITY) };
        true
    }

    fn update(&mut self, system: &NormalEquations<'_>) -> Result<(), Error> {
        let updated = match self.current.update(system) {
            Err(_) if !system.should_stop()() && self.change() => self.current.update(system),
            result => result,
        };
        // Savings carry over one hard iteration, but not a run of them.
        self.credit = self.credit.min(self.allowance) + self.allowance;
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
        if plan.allowance.is_infinite() {
            return plan.current.solve(system, request, direction);
        }
        let affordable = plan.credit / step_cost(system, plan.current.as_ref());
        let limited = request.with_max_iterations(affordable as usize);
        let spent = match plan.current.solve(system, &limited, direction) {
            Ok(report) if report.converged() || report.outcome() == CgOutcome::Interrupted => {
                plan.credit -=
                    report.iterations() as f64 * step_cost(system, plan.current.as_ref());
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

#[cfg(test)]
mod tests {
    use sparse_kernels::{SparseMatrix, TwoWayMatrix};

    use super::*;

    /// A network with a slack at each node. Its arcs join nodes at most `reach` apart.
    fn network(nodes: usize, reach: usize) -> TwoWayMatrix {
        let mut random = fastrand::Rng::with_seed(1);
        let mut matrix = SparseMatrix::with_capacity(nodes, 5 * nodes, 9 * nodes).unwrap();
        (0..nodes).for_each(|node| matrix.push_column([(node, 1.0)]).unwrap());
        for _ in 0..4 * nodes {
            let tail = random.usize(..nodes - 1);
            let head = random.usize(tail + 1..nodes.min(tail + 1 + reach));
            matrix.push_column([(tail, 1.0), (head, -1.0)]).unwrap();
        }
        TwoWayMatrix::new(matrix)
    }

    fn updated(matrix: &TwoWayMatrix, memory_limit: usize) -> Auto {
        let theta = vec![1.0; matrix.columns()];
        let mut auto = Auto::new();
        let system = NormalEquations::new(matrix, &theta).with_limits(memory_limit, &|| false);
        auto.update(&system).unwrap();
        auto
    }

    #[test]
    fn fill_decides_and_the_other_kind_is_the_fall_back() {
        for (reach, first, second) in
            [(5, "cholesky", "splitting"), (5000, "splitting", "cholesky")]
        {
            let mut auto = updated(&network(5000, reach), usize::MAX);
            assert_eq!((auto.name(), auto.has_switched()), (first, false));
            while auto.name() == first {
                assert!(auto.fall_back());
            }
            assert_eq!((auto.name(), auto.has_switched()), (second, true));
        }
    }

    #[test]
    fn a_factor_that_does_not_fit_is_never_used() {
        let mut auto = updated(&network(5000, 5000), 8 << 20);
        while auto.fall_back() {}
        assert_eq!(auto.name(), "splitting");
    }
}
