//! The state that the primal and the dual method share, and that lasts from one solve to the next.

use std::iter::repeat_n;

use sparse_kernels::SparseVector;

use super::long_step::LongStep;
use super::pricing::Pricing;
use super::widening::Widening;
use crate::factored::FactoredBasis;
use crate::lattice;
use crate::options::Task;
use crate::ratio::RatioTest;
use crate::run::{RunResult, Snapshot, Stop};
use crate::tuning::{
    MAX_DEGENERATE_STEPS, MAX_TARGET, PERTURBATION, TARGET_FRACTION, ZERO_TOLERANCE,
};

#[derive(Clone)]
pub(crate) struct State {
    pub basis: FactoredBasis,
    /// The feasibility tolerances of each variable.
    pub(super) primal_tolerances: Vec<f64>,
    pub(super) dual_tolerances: Vec<f64>,
    /// The dual method's pricing of positions, and the primal method's of variables.
    pub(super) leaving: Pricing,
    pub(super) entering: Pricing,
    /// Devex's reference framework.
    pub(super) reference: Vec<bool>,
    pub(super) test: RatioTest,
    pub(super) long_step: LongStep,
    pub(super) scratch: SparseVector,
    pub(super) perturbation: f64,
    pub(super) degenerate_steps: usize,
    pub(super) random: fastrand::Rng,
    pub(super) is_in_phase_one: bool,
    /// Whether the work limit has stopped a cold start between two pivots of the dual method.
    pub is_paused: bool,
    /// The dual method's objective with the shifted costs. It is kept only under a cutoff.
    pub(super) objective: f64,
    /// The work from which the dual bound may be computed again.
    pub(super) next_cutoff_check: usize,
    /// None forbids it, in a problem whose rows are not those of the task.
    pub(super) widening: Option<Widening>,
    /// The rays that the check may still refuse before the run has stalled.
    refusals_left: usize,
    pub(super) lattice_budget: usize,
    steps_left: usize,
    /// The pivots at the last call of the log.
    logged: usize,
}

impl State {
    pub fn new(basis: FactoredBasis) -> Self {
        let rows = basis.form.rows();
        Self::with_edge_weights(basis, repeat_n(1.0, rows))
    }

    /// With a dual steepest-edge weight for each position.
    pub fn with_edge_weights(basis: FactoredBasis, weights: impl Iterator<Item = f64>) -> Self {
        let (rows, variables) = (basis.form.rows(), basis.form.variables());
        Self {
            basis,
            primal_tolerances: vec![0.0; variables],
            dual_tolerances: vec![0.0; variables],
            leaving: Pricing::new(weights),
            entering: Pricing::new(repeat_n(1.0, variables)),
            reference: Vec::new(),
            test: RatioTest::default(),
            long_step: LongStep::default(),
            scratch: SparseVector::new(rows),
            perturbation: PERTURBATION,
            degenerate_steps: 0,
            random: fastrand::Rng::with_seed(0),
            is_in_phase_one: false,
            is_paused: false,
            objective: 0.0,
            next_cutoff_check: 0,
            widening: None,
            refusals_left: 0,
            lattice_budget: 0,
            steps_left: 0,
            logged: 0,
        }
    }

    pub fn edge_weight(&self, position: usize) -> f64 {
        self.leaving.weight(position)
    }

    /// Starts the counts of a new call.
    pub fn reset_counts(&mut self) {
        (self.basis.pivots, self.logged, self.next_cutoff_check) = (0, 0, 0);
        (self.is_in_phase_one, self.is_paused) = (self.is_in_phase_one && self.is_paused, false);
    }

    /// The basic variables that are outside their bounds.
    pub fn infeasibilities(&self) -> usize {
        self.basis
            .basic
            .iter()
            .filter(|&&variable| self.primal_infeasibility(variable) > 0.0)
            .count()
    }

    /// Lets the next run widen the rows, which must be as the task's problem has them.
    pub fn allow_widening(&mut self) {
        self.widening = Some(Widening::default());
    }

    /// Starts a run whose tolerances hold on the scaled problem and, as far as rounding allows, on
    /// the original.
    pub(super) fn begin(&mut self, tolerance: f64) {
        let form = &self.basis.form;
        let base = (TARGET_FRACTION * tolerance).clamp(ZERO_TOLERANCE, MAX_TARGET);
        let scaled = |factor: f64| base * factor.clamp(1e-3, 1.0);
        for (variable, (&unit, cost)) in form.units.iter().zip(&form.cost).enumerate() {
            self.primal_tolerances[variable] = scaled(unit.recip());
            // A reduced cost carries the rounding error of its cost.
            self.dual_tolerances[variable] = scaled(unit) + 1e-14 * cost.abs();
        }
        self.perturbation = PERTURBATION;
        self.refusals_left = 50 + form.rows() / 8;
        self.lattice_budget = lattice::budget(form.matrix.nonzeros());
        self.renew_steps();
    }

    pub(super) fn renew_steps(&mut self) {
        self.steps_left = 10_000 + 30 * self.basis.form.variables();
    }

    pub fn is_widened(&self) -> bool {
        self.widening.as_ref().is_some_and(Widening::is_on)
    }

    /// Counts a ray that the check has refused. Another basis may show a better one, but seldom after many.
    pub(super) fn count_refusal(&mut self) -> RunResult<()> {
        self.refusals_left = self.refusals_left.checked_sub(1).ok_or(Stop::Stalled)?;
        Ok(())
    }

    /// A small random amount by which to shift a cost or a bound of this size.
    pub(super) fn shift(&mut self, size: f64) -> f64 {
        self.perturbation * (1.0 + self.random.f64()) * (1.0 + 1e-3 * size.abs())
    }

    /// Logs if that is due, and counts the next step against the limits. The limit on steps ends any
    /// cycle that rounding error causes.
    pub(super) fn count_step(&mut self, stage: &'static str, task: &Task<'_>) -> RunResult<()> {
        if let Some(log) = task.options.log
            && self.basis.pivots - self.logged >= task.options.log_interval
        {
            self.logged = self.basis.pivots;
            log(&self.snapshot(stage, task));
        }
        if self.basis.pivots >= task.options.pivots {
            return Err(Stop::PivotLimit);
        }
        self.steps_left = self.steps_left.checked_sub(1).ok_or(Stop::Stalled)?;
        let pricing = [&mut self.leaving.work, &mut self.entering.work].map(std::mem::take);
        self.basis.add_work(pricing[0] + pricing[1]);
        self.basis.check_limits(&task.options)
    }

    fn snapshot(&self, stage: &'static str, task: &Task<'_>) -> Snapshot {
        let (basis, units) = (&self.basis, &self.basis.form.units);
        let largest = |size: &dyn Fn(usize) -> f64| (0..units.len()).map(size).fold(0.0, f64::max);
        let objective: f64 = basis.form.cost.iter().zip(&basis.x).map(|(cost, x)| cost * x).sum();
        Snapshot {
            stage: if self.is_in_phase_one { "dual phase 1" } else { stage },
            pivots: basis.pivots,
            objective: task.problem.sense().sign() * objective + task.problem.constant(),
            primal_infeasibility: largest(&|j| basis.violation(j).abs() * units[j]),
            dual_infeasibility: largest(&|j| basis.dual_violation(j) / units[j]),
        }
    }

    /// Counts consecutive degenerate steps, and says when it is time to perturb.
    pub(super) fn is_stalling(&mut self, moved: bool) -> bool {
        self.degenerate_steps = if moved { 0 } else { self.degenerate_steps + 1 };
        !moved && self.degenerate_steps.is_multiple_of(MAX_DEGENERATE_STEPS)
    }

    /// The size of a variable's violation of its bounds, or zero if that is tolerated.
    #[inline]
    pub(super) fn primal_infeasibility(&self, variable: usize) -> f64 {
        let FactoredBasis { x, lower, upper, .. } = &self.basis;
        let (below, above) = (lower[variable] - x[variable], x[variable] - upper[variable]);
        let size = if below > above { below } else { above };
        if size > self.primal_tolerances[variable] { size } else { 0.0 }
    }

    /// The same for a reduced cost.
    #[inline]
    pub(super) fn dual_infeasibility(&self, variable: usize) -> f64 {
        let size = self.basis.dual_violation(variable);
        if size > self.dual_tolerances[variable] { size } else { 0.0 }
    }

    /// A reduced cost that is wrong within its tolerance still opens a gap: itself times the range of
    /// its variable. Where that is too much, this tightens the tolerance.
    pub(super) fn tighten_for_gap(&mut self, tolerance: f64) {
        let FactoredBasis { x, cost, lower, upper, .. } = &self.basis;
        let objective: f64 = cost.iter().zip(x).map(|(cost, x)| cost * x).sum();
        let allowed = 0.05 * tolerance * (1.0 + objective.abs());
        for (variable, tolerance) in self.dual_tolerances.iter_mut().enumerate() {
            let (size, range) =
                (self.basis.dual_violation(variable), upper[variable] - lower[variable]);
            if size * range > allowed && range.is_finite() {
                *tolerance = tolerance.min((allowed / range).max(ZERO_TOLERANCE));
            }
        }
    }

    /// Raises each tolerance of a row's activity, or of a reduced cost, to a rounding of its terms.
    pub(super) fn tolerate_rounding(&mut self) {
        let FactoredBasis { form, x, y, .. } = &self.basis;
        let mut activities = vec![0.0; form.rows()];
        for (column, tolerance) in self.dual_tolerances[..form.columns()].iter_mut().enumerate() {
            let mut price = 0.0;
            for (row, a) in form.matrix.entries(column) {
                activities[row] += (a * x[column]).abs();
                price += (a * y[row]).abs();
            }
            *tolerance = tolerance.max(f64::EPSILON * price);
        }
        for (tolerance, size) in self.primal_tolerances[form.columns()..].iter_mut().zip(activities)
        {
            *tolerance = tolerance.max(f64::EPSILON * size);
        }
        self.basis.add_work(self.basis.form.matrix.nonzeros());
    }

    pub(super) fn is_primal_feasible(&self) -> bool {
        self.basis.basic.iter().all(|&variable| self.primal_infeasibility(variable) == 0.0)
    }

    pub(super) fn is_dual_feasible(&self) -> bool {
        (0..self.basis.x.len()).all(|variable| self.dual_infeasibility(variable) == 0.0)
    }
}
