//! One preconditioner at work, another in reserve, and a rule for changing over.

use sparse_kernels::{CgOutcome, CgReport};

use crate::cholesky::BYTES_AN_ENTRY;
use crate::switch::{SwitchRule, Trigger};
use crate::{Cholesky, Direction, Error, IncompleteCholesky, NewtonRequest, NormalEquations};
use crate::{Preconditioner, Splitting, cost, tuning};

/// Runs one preconditioner and changes to a second, once: when its rule says so, or the first fails.
///
/// Work is counted, never timed, so the change comes at the same step in every run.
pub struct Strategy {
    current: Box<dyn Preconditioner>,
    reserve: Option<Box<dyn Preconditioner>>,
    trigger: Trigger,
    has_switched: bool,
    /// Set until the first update has chosen by predicted cost.
    unchosen: Option<SwitchRule>,
}

impl Strategy {
    /// Starts with `first`, and changes to `second` by `rule`. The paper's hybrid is incomplete
    /// Cholesky and the splitting factor under [`SwitchRule::Paper`].
    pub fn phases(
        first: Box<dyn Preconditioner>,
        second: Box<dyn Preconditioner>,
        rule: SwitchRule,
    ) -> Self {
        Self::new(first, Some(second), Trigger::of(rule))
    }

    /// Predicts the cost of an iteration with [`Cholesky`] and with [`Splitting`], and starts with
    /// the cheaper that fits in memory. The other takes over if it fails, or CG costs more than was
    /// predicted. Where columns are long, `first_phase` runs before `Splitting`, under `rule`.
    pub fn by_cost(first_phase: IncompleteCholesky, rule: SwitchRule) -> Self {
        Self { unchosen: Some(rule), ..Self::new(Box::new(first_phase), None, Trigger::Failure) }
    }

    fn new(
        current: Box<dyn Preconditioner>,
        reserve: Option<Box<dyn Preconditioner>>,
        trigger: Trigger,
    ) -> Self {
        Self { current, reserve, trigger, has_switched: false, unchosen: None }
    }

    fn choose(&mut self, system: &NormalEquations<'_>, rule: SwitchRule) -> Result<Self, Error> {
        let mut complete = Box::new(Cholesky::new());
        let prediction = complete.analyse(system, system.memory_limit() / BYTES_AN_ENTRY)?;
        let fitting = prediction.filter(|prediction| prediction.bytes <= system.memory_limit());
        let mut iterative: Box<dyn Preconditioner> = Box::new(Splitting::new());
        // A sparse basis beats the incomplete factor from the first iteration on.
        if !rule.is_adaptive() || cost::mean_column_length(system) > tuning::SHORT_COLUMNS {
            let first = std::mem::replace(&mut self.current, Box::new(Cholesky::new()));
            iterative = Box::new(Self::phases(first, iterative, rule));
        }
        Ok(match fitting.map(cost::of_complete_iteration) {
            None => Self::new(iterative, None, Trigger::Failure),
            Some(cost) if cost <= cost::of_splitting_iteration(system) => {
                Self::new(complete, Some(iterative), Trigger::Failure)
            }
            Some(cost) => Self::new(iterative, Some(complete), Trigger::over_budget(cost)),
        })
    }

    /// Changes to the reserve and frees the other, if there still is a reserve.
    fn switch(&mut self) -> bool {
        let Some(reserve) = self.reserve.take() else { return false };
        *self = Self { has_switched: true, ..Self::new(reserve, None, Trigger::Failure) };
        true
    }
}

impl Preconditioner for Strategy {
    fn name(&self) -> &'static str {
        self.current.name()
    }

    fn update(&mut self, system: &NormalEquations<'_>) -> Result<(), Error> {
        if let Some(rule) = self.unchosen {
            *self = self.choose(system, rule)?;
        }
        if self.trigger.fires_at_update(system) {
            self.switch();
        }
        match self.current.update(&self.trigger.limit_memory(system)) {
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
        if self.unchosen.is_some() {
            return Err(Error::Other("a solve came before the first update".into()));
        }
        let Some(limit) = self.trigger.step_limit(system, self.nonzeros()) else {
            return self.current.solve(system, request, direction);
        };
        let (within, limited) =
            (self.trigger.limit_memory(system), request.with_max_iterations(limit));
        let first = match self.current.solve(&within, &limited, direction) {
            Err(error) if matches!(error, Error::Memory { .. }) || !system.should_stop()() => {
                CgReport::new(CgOutcome::Breakdown, 0)
            }
            result => result?,
        };
        self.trigger.charge(system, self.current.nonzeros(), first.iterations());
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
        self.has_switched || self.current.has_switched()
    }

    /// A first phase is meant to end, so it is left at once. A choice by cost gets another try.
    fn fall_back(&mut self) -> bool {
        let is_phase = matches!(self.trigger, Trigger::Phase { .. });
        (!is_phase && self.current.fall_back()) || self.switch()
    }
}

#[cfg(test)]
mod tests {
    use sparse_kernels::{SparseMatrix, TwoWayMatrix};

    use super::*;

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
        let mut hybrid = Strategy::phases(Box::new(Needs(steps)), Box::new(Cholesky::new()), rule);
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

    fn updated(matrix: &TwoWayMatrix, memory_limit: usize) -> Strategy {
        let theta = vec![1.0; matrix.columns()];
        let mut auto = Strategy::by_cost(IncompleteCholesky::new(), SwitchRule::Adaptive);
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
