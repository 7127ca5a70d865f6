//! Simplex steps from any basis to an optimal one.
//!
//! The dual method shifts costs and the primal method shifts bounds, both to start and to get
//! past degeneracy. Each round takes the shifts back and measures the true problem again.

use lp_model::{DualRay, PrimalRay, Status};

use crate::form::Form;
use crate::tableau::{Halting, Tableau};
use crate::{dual, primal};

const ROUNDS: i32 = 40;
/// After this many rounds the violations left are taken for rounding error, and tolerances grow.
const STRICT_ROUNDS: i32 = 8;
/// Steps of no length in a row, after which the problem is perturbed.
pub(crate) const PATIENCE: usize = 30;
/// The least pivot that a ratio test accepts, and the least when that finds none and no ray holds.
pub(crate) const LEAST_PIVOTS: [f64; 2] = [1e-9, 1e-12];

/// What the simplex method found.
pub(crate) enum Verdict {
    Optimal,
    Infeasible(DualRay),
    Unbounded(PrimalRay),
}

/// What both methods share through the rounds.
pub(crate) struct Control {
    /// For each variable, the violation of a bound and the gain that count as none.
    pub primal_tolerances: Vec<f64>,
    pub dual_tolerances: Vec<f64>,
    /// What the check on the problem as given allows.
    pub tolerance: f64,
    perturbation: f64,
    random: fastrand::Rng,
    steps_left: usize,
}

impl Control {
    /// The tolerances hold both on the scaled problem and, as far as rounding allows, on the
    /// problem as given.
    pub fn new(form: &Form<'_>, tolerance: f64) -> Self {
        let base = (0.1 * tolerance).clamp(1e-13, 1e-9);
        let scaled = |factor: f64| base * factor.clamp(1e-3, 1.0);
        let dual = form.units.iter().zip(&form.cost);
        Self {
            primal_tolerances: form.units.iter().map(|unit| scaled(unit.recip())).collect(),
            dual_tolerances: dual.map(|(&unit, cost)| scaled(unit) + 1e-14 * cost.abs()).collect(),
            tolerance,
            perturbation: 1e-6,
            random: fastrand::Rng::with_seed(0),
            steps_left: 10_000 + 30 * form.variables(),
        }
    }

    /// A small random amount by which to shift a cost or a bound of this size.
    pub fn shift(&mut self, size: f64) -> f64 {
        self.perturbation * (1.0 + self.random.f64()) * (1.0 + 1e-3 * size.abs())
    }

    /// Counts a step. There is a last one, so that rounding error cannot make the method cycle.
    pub fn count_step(&mut self) -> Halting<()> {
        self.steps_left = self.steps_left.checked_sub(1).ok_or(Status::Stalled)?;
        Ok(())
    }

    pub fn is_violated(&self, tableau: &Tableau<'_>, variable: usize) -> bool {
        tableau.violation(variable).abs() > self.primal_tolerances[variable]
    }

    pub fn is_attractive(&self, tableau: &Tableau<'_>, variable: usize) -> bool {
        tableau.gain(variable) > self.dual_tolerances[variable]
    }
}

pub(crate) fn optimize(tableau: &mut Tableau<'_>, tolerance: f64) -> Halting<Verdict> {
    let mut control = Control::new(tableau.form, tolerance);
    for round in 0..ROUNDS {
        restore(tableau)?;
        if tableau.basic.iter().any(|&variable| control.is_violated(tableau, variable)) {
            if let Some(ray) = dual::reach_feasibility(tableau, &mut control)? {
                return Ok(Verdict::Infeasible(ray));
            }
        } else if (0..tableau.x.len()).any(|variable| control.is_attractive(tableau, variable)) {
            if let Some(ray) = primal::reach_optimality(tableau, &mut control)? {
                restore(tableau)?;
                let infeasible = dual::reach_feasibility(tableau, &mut control)?;
                restore(tableau)?;
                return Ok(infeasible.map_or(Verdict::Unbounded(ray), Verdict::Infeasible));
            }
        } else {
            return Ok(Verdict::Optimal);
        }
        control.perturbation = (0.5 * control.perturbation).max(1e-9);
        if round >= STRICT_ROUNDS {
            tableau.lu.tighten();
            tableau.factor()?;
            let tolerances = control.primal_tolerances.iter_mut();
            tolerances.chain(&mut control.dual_tolerances).for_each(|tolerance| *tolerance *= 1.5);
        }
    }
    Err(Status::Stalled)
}

/// Takes back all shifts, puts every nonbasic variable at a bound, and solves for the rest.
pub(crate) fn restore(tableau: &mut Tableau<'_>) -> Halting<()> {
    tableau.lower.copy_from_slice(&tableau.form.lower);
    tableau.upper.copy_from_slice(&tableau.form.upper);
    for variable in 0..tableau.x.len() {
        if tableau.position(variable).is_none() {
            tableau.place(variable, tableau.nearest_bound(variable));
        }
    }
    tableau.compute_values();
    tableau.compute_duals();
    tableau.repaired = false;
    if !tableau.x.iter().chain(&tableau.z).all(|value| value.is_finite()) {
        return Err(Status::Stalled);
    }
    tableau.spend(tableau.x.len())
}
