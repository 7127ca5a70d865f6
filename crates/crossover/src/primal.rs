//! The primal simplex method, with Devex weights.

use lp_model::PrimalRay;

use crate::clean_primal_ray;
use crate::cleanup::{Control, LEAST_PIVOTS, PATIENCE};
use crate::ratio::{Block, RatioTest};
use crate::shortlist::Shortlist;
use crate::tableau::{Exchange, Halting, Tableau};

/// Devex weights only grow; past this they start again from 1.
const HEAVIEST: f64 = 1e8;

/// From a feasible basis, pivots until no variable is attractive, one can move without end, or
/// the basis had to be repaired. The bounds are left shifted.
pub(crate) fn reach_optimality(
    tableau: &mut Tableau<'_>,
    control: &mut Control,
) -> Halting<Option<PrimalRay>> {
    let variables = tableau.form.variables();
    let mut method = PrimalSimplex {
        tableau,
        control,
        attractive: Shortlist::full(variables),
        weights: vec![1.0; variables],
        test: RatioTest::default(),
        idle: 0,
    };
    method.run()
}

struct PrimalSimplex<'t, 'a> {
    tableau: &'t mut Tableau<'a>,
    control: &'t mut Control,
    attractive: Shortlist,
    weights: Vec<f64>,
    test: RatioTest,
    idle: usize,
}

impl PrimalSimplex<'_, '_> {
    fn run(&mut self) -> Halting<Option<PrimalRay>> {
        while let Some(entering) = self.choose_entering().filter(|_| !self.tableau.repaired) {
            self.control.count_step()?;
            self.tableau.load_column(entering)?;
            self.tableau.spend(self.attractive.len())?;
            if !self.confirm(entering) {
                continue;
            }
            let target = self.tableau.bound_towards(entering, -self.tableau.z[entering]);
            let step = target - self.tableau.x[entering];
            let mut block = self.choose_leaving(step, LEAST_PIVOTS[0]);
            if block.is_none() && step.is_infinite() && !self.passes_check(entering) {
                if let Some(ray) = self.ray(entering, step.signum()) {
                    return Ok(Some(ray));
                }
                if self.tableau.lu.updates() > 0 {
                    return self.tableau.factor().map(|()| None);
                }
                block = self.choose_leaving(step, LEAST_PIVOTS[1]);
            }
            if let Some(block) = block {
                self.pivot(entering, step, block)?;
            } else if step.is_finite() {
                self.tableau.move_primal(entering, step);
                self.tableau.place(entering, target);
            } else {
                // Nothing blocks it and it proves nothing, so its gain is rounding error.
                self.control.dual_tolerances[entering] = 2.0 * self.tableau.gain(entering);
            }
        }
        Ok(None)
    }

    fn choose_entering(&mut self) -> Option<usize> {
        let Self { tableau, control, weights, .. } = self;
        self.attractive.best(|variable| {
            let attractive = control.is_attractive(tableau, variable);
            attractive.then(|| tableau.z[variable].powi(2) / weights[variable])
        })
    }

    /// Computes the reduced cost again from the loaded column, and says if it is still attractive.
    fn confirm(&mut self, entering: usize) -> bool {
        let Tableau { form, basic, column, z, .. } = &mut *self.tableau;
        let terms = column.entries().map(|(position, entry)| entry * form.cost[basic[position]]);
        let (sum, size) = terms.fold((0.0, 0.0), |(sum, size), t| (sum + t, size + t.abs()));
        z[entering] = form.cost[entering] - sum;
        let tolerance = &mut self.control.dual_tolerances[entering];
        if z[entering].abs() <= 1e-15 * size + *tolerance {
            *tolerance += 1e-15 * size;
        }
        self.control.is_attractive(self.tableau, entering)
    }

    fn choose_leaving(&mut self, step: f64, least_pivot: f64) -> Option<Block> {
        let tolerances = &self.control.primal_tolerances;
        self.test.primal(self.tableau, step, least_pivot, |variable| 0.5 * tolerances[variable])
    }

    /// Whether the gain is too small to matter on the problem as given.
    fn passes_check(&self, variable: usize) -> bool {
        let form = self.tableau.form;
        let size = form.units[variable] + form.cost[variable].abs();
        self.tableau.gain(variable) < 0.4 * self.control.tolerance * size
    }

    fn ray(&self, entering: usize, direction: f64) -> Option<PrimalRay> {
        let Tableau { form, basic, column, .. } = &*self.tableau;
        let mut x = vec![0.0; form.variables()];
        x[entering] = direction;
        column.entries().for_each(|(position, entry)| x[basic[position]] = -direction * entry);
        clean_primal_ray(form.problem, &form.unscale_primal(&x))
    }

    fn pivot(&mut self, entering: usize, step: f64, block: Block) -> Halting<()> {
        let leaving = self.tableau.basic[block.index];
        self.tableau.load_row(block.index)?;
        if self.tableau.exchange(block.index, entering)? == Exchange::Retry {
            return Ok(());
        }
        self.tableau.move_primal(entering, block.length.copysign(step));
        self.tableau.place(leaving, self.tableau.bound_towards(leaving, -block.pivot * step));
        let dual_step = self.tableau.z[entering] / block.pivot;
        self.tableau.move_dual(dual_step);
        (self.tableau.z[leaving], self.tableau.z[entering]) = (-dual_step, 0.0);
        self.update_weights(entering, leaving, block.pivot);

        let moved = block.length * block.pivot.abs() > self.control.primal_tolerances[leaving];
        self.idle = if moved { 0 } else { self.idle + 1 };
        if self.idle >= PATIENCE {
            self.perturb();
        }
        Ok(())
    }

    fn update_weights(&mut self, entering: usize, leaving: usize, pivot: f64) {
        let weight = self.weights[entering] / (pivot * pivot);
        for &(variable, entry) in &self.tableau.row {
            self.weights[variable] = self.weights[variable].max(weight * entry * entry);
            self.attractive.add(variable);
        }
        self.weights[leaving] = weight.max(1.0);
        self.attractive.add(leaving);
        if weight > HEAVIEST {
            self.weights.fill(1.0);
        }
    }

    /// Moves bounds away from the basic variables that are close to them, each by its own amount.
    fn perturb(&mut self) {
        self.idle = 0;
        let Tableau { form, basic, x, lower, upper, .. } = &mut *self.tableau;
        for &variable in basic.iter().filter(|&&variable| !form.is_fixed(variable)) {
            let (value, shift) = (x[variable], self.control.shift(x[variable]));
            if value - lower[variable] < 0.5 * shift {
                lower[variable] = value - shift;
            }
            if upper[variable] - value < 0.5 * shift {
                upper[variable] = value + shift;
            }
        }
    }
}
