//! The state that the primal and the dual method share.

use lp_model::Status;

use crate::ratio::RatioTest;
use crate::tableau::{RunResult, Tableau};
use crate::tuning::{
    COST_ROUNDING, MAX_DEGENERATE_STEPS, MAX_STEPS, MIN_TOLERANCE_SCALE, PERTURBATION,
    RELATIVE_PERTURBATION, TARGET_FRACTION, TARGET_RANGE,
};

pub(super) struct Simplex<'t, 'a> {
    pub tableau: &'t mut Tableau<'a>,
    /// The feasibility tolerances of each variable.
    pub primal_tolerances: Vec<f64>,
    pub dual_tolerances: Vec<f64>,
    /// The tolerance of the check on the original problem.
    pub tolerance: f64,
    pub perturbation: f64,
    pub test: RatioTest,
    pub degenerate_steps: usize,
    random: fastrand::Rng,
    steps_left: usize,
}

impl<'t, 'a> Simplex<'t, 'a> {
    /// The tolerances hold on the scaled problem and, as far as rounding allows, on the original.
    pub fn new(tableau: &'t mut Tableau<'a>, tolerance: f64) -> Self {
        let form = tableau.form;
        let base = (TARGET_FRACTION * tolerance).clamp(TARGET_RANGE.0, TARGET_RANGE.1);
        let scaled = |factor: f64| base * factor.clamp(MIN_TOLERANCE_SCALE, 1.0);
        let dual = |(&unit, cost): (&f64, &f64)| scaled(unit) + COST_ROUNDING.0 * cost.abs();
        Self {
            tableau,
            primal_tolerances: form.units.iter().map(|unit| scaled(unit.recip())).collect(),
            dual_tolerances: form.units.iter().zip(&form.cost).map(dual).collect(),
            tolerance,
            perturbation: PERTURBATION.0,
            test: RatioTest::default(),
            degenerate_steps: 0,
            random: fastrand::Rng::with_seed(0),
            steps_left: MAX_STEPS.0 + MAX_STEPS.1 * form.variables(),
        }
    }

    /// A small random amount by which to shift a cost or a bound of this size.
    pub fn shift(&mut self, size: f64) -> f64 {
        self.perturbation * (1.0 + self.random.f64()) * (1.0 + RELATIVE_PERTURBATION * size.abs())
    }

    /// Counts a step against the limit, which ends any cycle that rounding error causes.
    pub fn count_step(&mut self) -> RunResult<()> {
        self.steps_left = self.steps_left.checked_sub(1).ok_or(Status::Stalled)?;
        Ok(())
    }

    /// Counts consecutive degenerate steps, and says when it is time to perturb.
    pub fn is_stalling(&mut self, moved: bool) -> bool {
        self.degenerate_steps = if moved { 0 } else { self.degenerate_steps + 1 };
        !moved && self.degenerate_steps.is_multiple_of(MAX_DEGENERATE_STEPS)
    }

    pub fn is_primal_infeasible(&self, variable: usize) -> bool {
        self.tableau.violation(variable).abs() > self.primal_tolerances[variable]
    }

    pub fn is_dual_infeasible(&self, variable: usize) -> bool {
        self.tableau.dual_violation(variable) > self.dual_tolerances[variable]
    }
}
