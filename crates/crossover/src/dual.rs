//! The dual simplex method, with steepest-edge weights that start at 1.

use lp_model::DualRay;
use sparse_kernels::SparseVector;

use crate::clean_dual_ray;
use crate::cleanup::{Control, LEAST_PIVOTS, PATIENCE};
use crate::ratio::{Block, RatioTest};
use crate::shortlist::Shortlist;
use crate::tableau::{Exchange, Halting, Tableau};

/// The check allows a violation of this many tolerances, however large the value is.
const LARGEST_EXCUSE: f64 = 100.0;

/// Pivots until the basic variables are within their bounds, a row proves that they cannot be, or
/// the basis had to be repaired. Setting a reduced cost stands for shifting its cost, so `z` is
/// left as that of other costs.
pub(crate) fn reach_feasibility(
    tableau: &mut Tableau<'_>,
    control: &mut Control,
) -> Halting<Option<DualRay>> {
    let rows = tableau.form.rows();
    let mut method = DualSimplex {
        tableau,
        control,
        violated: Shortlist::full(rows),
        weights: vec![1.0; rows],
        products: SparseVector::new(rows),
        test: RatioTest::default(),
        idle: 0,
    };
    method.run()
}

struct DualSimplex<'t, 'a> {
    tableau: &'t mut Tableau<'a>,
    control: &'t mut Control,
    violated: Shortlist,
    /// The squared norm of each row of B⁻¹, as far as it is known.
    weights: Vec<f64>,
    /// The products of the leaving row of B⁻¹ with the others.
    products: SparseVector,
    test: RatioTest,
    idle: usize,
}

impl DualSimplex<'_, '_> {
    fn run(&mut self) -> Halting<Option<DualRay>> {
        for variable in 0..self.tableau.x.len() {
            if self.tableau.gain(variable) > 0.0 {
                self.tableau.z[variable] = 0.0;
            }
        }
        while let Some(position) = self.choose_leaving().filter(|_| !self.tableau.repaired) {
            self.control.count_step()?;
            self.tableau.load_row(position)?;
            self.tableau.spend(self.violated.len())?;
            let leaving = self.tableau.basic[position];
            let violation = self.tableau.violation(leaving);
            let mut block = self.choose_entering(violation, LEAST_PIVOTS[0]);
            if block.is_none() && !self.passes_check(leaving) {
                if let Some(ray) = self.ray(position) {
                    return Ok(Some(ray));
                }
                if self.tableau.lu.updates() > 0 {
                    return self.tableau.factor().map(|()| None);
                }
                self.tableau.load_row(position)?;
                block = self.choose_entering(violation, LEAST_PIVOTS[1]);
            }
            match block {
                Some(block) => self.pivot(position, violation, block)?,
                // Nothing can mend it and it proves nothing, so it is rounding error.
                None => self.control.primal_tolerances[leaving] = 2.0 * violation.abs(),
            }
        }
        Ok(None)
    }

    fn choose_leaving(&mut self) -> Option<usize> {
        let Self { tableau, control, weights, .. } = self;
        self.violated.best(|position| {
            let variable = tableau.basic[position];
            let violated = control.is_violated(tableau, variable);
            violated.then(|| tableau.violation(variable).powi(2) / weights[position])
        })
    }

    fn choose_entering(&mut self, violation: f64, least_pivot: f64) -> Option<Block> {
        let (step, tolerances) = (f64::INFINITY.copysign(violation), &self.control.dual_tolerances);
        self.test.dual(self.tableau, step, least_pivot, |variable| 0.5 * tolerances[variable])
    }

    /// Whether the violation is too small to matter on the problem as given.
    fn passes_check(&self, variable: usize) -> bool {
        let unit = self.tableau.form.units[variable];
        let size = (1.0 + unit * self.tableau.x[variable].abs()).min(LARGEST_EXCUSE);
        unit * self.tableau.violation(variable).abs() < 0.4 * self.control.tolerance * size
    }

    /// The row of B⁻¹, refined once, as a proof.
    fn ray(&mut self, position: usize) -> Option<DualRay> {
        let Tableau { form, basic, inverse_row, lu, .. } = &mut *self.tableau;
        let mut y = inverse_row.values().to_vec();
        let residuals = basic.iter().enumerate().map(|(other, &variable)| {
            (other, f64::from(other == position) - form.price(variable, &y))
        });
        self.products.assign(residuals.filter(|entry| entry.1 != 0.0));
        lu.solve_transposed_sparse(&mut self.products);
        self.products.entries().for_each(|(row, change)| y[row] += change);
        let sign = self.tableau.violation(self.tableau.basic[position]).signum();
        clean_dual_ray(self.tableau.form.problem, &self.tableau.form.unscale_dual(&y, sign))
    }

    fn pivot(&mut self, position: usize, violation: f64, block: Block) -> Halting<()> {
        let (entering, leaving) = (block.index, self.tableau.basic[position]);
        self.products.assign(self.tableau.inverse_row.entries());
        self.tableau.lu.solve_sparse(&mut self.products);
        self.tableau.load_column(entering)?;
        if self.tableau.exchange(position, entering)? == Exchange::Retry {
            return Ok(());
        }
        let pivot = self.tableau.column.values()[position];
        self.update_weights(position, pivot);
        self.tableau.move_primal(entering, violation / pivot);
        self.tableau.place(leaving, self.tableau.bound_towards(leaving, violation));

        let step = block.length.copysign(violation);
        self.tableau.move_dual(step);
        self.tableau.z[leaving] = -step;
        self.tableau.z[entering] = 0.0;
        let moved = block.length * block.pivot.abs() > self.control.dual_tolerances[entering];
        self.idle = if moved { 0 } else { self.idle + 1 };
        if self.idle >= PATIENCE {
            self.perturb();
        }
        Ok(())
    }

    fn update_weights(&mut self, position: usize, pivot: f64) {
        let own: f64 = self.tableau.inverse_row.entries().map(|entry| entry.1 * entry.1).sum();
        for (other, entry) in self.tableau.column.entries() {
            let ratio = entry / pivot;
            let change = ratio * (ratio * own - 2.0 * self.products.values()[other]);
            self.weights[other] = (self.weights[other] + change).max(1e-4 * (1.0 + ratio * ratio));
            self.violated.add(other);
        }
        self.weights[position] = own / (pivot * pivot);
    }

    /// Moves the reduced costs that are close to zero away from it, each by its own amount.
    fn perturb(&mut self) {
        self.idle = 0;
        for variable in 0..self.tableau.x.len() {
            let freedom = self.tableau.freedom[variable];
            if freedom.is_any() && !freedom.is_both_ways() {
                let shift = self.control.shift(self.tableau.form.cost[variable]);
                if self.tableau.z[variable].abs() < 0.5 * shift {
                    self.tableau.z[variable] = if freedom.allows(1.0) { shift } else { -shift };
                }
            }
        }
    }
}
