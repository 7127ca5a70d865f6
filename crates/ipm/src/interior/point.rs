//! The point that the method moves, and how far it is from optimal.

use sparse_kernels::parallel::{self, in_chunks};
use sparse_kernels::vector::{add_scaled, dot, max_norm};

use super::blocks::Blocks;
use super::side::BLOCK_COLUMNS;
use crate::standard_form::StandardForm;

/// How good an iterate is, in the scaled problem.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Measures {
    /// The relative residual of Ax = b and of the bounds.
    pub primal: f64,
    /// The relative residual of Aᵀy + Σσz = c + Qx.
    pub dual: f64,
    /// The larger of sᵀz and the objectives' difference, relative to the objective.
    pub gap: f64,
    pub mu: f64,
    /// sᵀz.
    pub complementarity: f64,
    /// sᵀz, relative to the objective.
    pub relative_complementarity: f64,
    pub primal_objective: f64,
    pub dual_objective: f64,
    /// ½xᵀQx, which the primal objective adds and the dual one subtracts.
    pub quadratic: f64,
    /// What `dual` is relative to.
    pub cost_size: f64,
    /// ‖b − Ax‖∞.
    pub row_residual: f64,
    /// ‖x‖∞ and ‖y‖∞.
    pub x_size: f64,
    pub y_size: f64,
    /// Σ|Aᵀy + Σσz|ⱼ(1 + |xⱼ|): the most that the dual objective can be, if a feasible point is
    /// as small as x.
    pub dual_objective_bound: f64,
}

impl Measures {
    pub fn worst(&self) -> f64 {
        self.primal.max(self.dual).max(self.gap)
    }

    pub fn is_finite(&self) -> bool {
        (self.primal + self.dual + self.gap + self.mu + self.row_residual).is_finite()
    }
}

/// The distances s to the bounds are variables of their own, so x may start outside its bounds and
/// a tiny distance to a large bound keeps its digits.
#[derive(Clone)]
pub(super) struct Iterate {
    pub x: Vec<f64>,
    pub y: Vec<f64>,
    pub blocks: Blocks,
    /// b − Ax.
    pub row_residual: Vec<f64>,
    pub measures: Measures,
    /// The number of finite bounds, or 1 if there are none.
    pub pairs: f64,
    /// Room for Aᵀy.
    aty: Vec<f64>,
    /// c + Qx. It is empty for a linear objective.
    gradient: Vec<f64>,
    /// ‖c‖∞, or the largest entry of the gradient or of Q if that is more.
    pub largest_cost: f64,
    /// The constant of the user's objective, which must not make the gap look small.
    pub given_constant: f64,
}

impl Iterate {
    pub fn new(
        form: &StandardForm,
        x: Vec<f64>,
        y: Vec<f64>,
        blocks: Blocks,
        given_constant: f64,
    ) -> Self {
        let mut iterate = Self {
            row_residual: vec![0.0; y.len()],
            aty: vec![0.0; x.len()],
            gradient: form.hessian.as_ref().map_or(Vec::new(), |_| vec![0.0; x.len()]),
            x,
            y,
            blocks,
            measures: Measures::default(),
            pairs: (form.lower.len() + form.upper.len()).max(1) as f64,
            largest_cost: max_norm(&form.cost),
            given_constant,
        };
        iterate.measure(form);
        iterate
    }

    /// Makes the trial Δs and Δz the accepted ones.
    pub fn accept_trial(&mut self) {
        for block in &mut self.blocks.0 {
            block.accepted_step = block.trial_step;
            for side in &mut block.sides {
                std::mem::swap(&mut side.accepted, &mut side.trial);
            }
        }
    }

    /// Takes the accepted step, with these primal and dual lengths.
    pub fn advance(&mut self, form: &StandardForm, dx: &[f64], dy: &[f64], lengths: (f64, f64)) {
        self.blocks.map_with(
            &mut self.x,
            #[inline(always)]
            |block, x| {
                add_scaled(x, lengths.0, &dx[block.columns.clone()]);
                for side in &mut block.sides {
                    side.advance(lengths);
                }
            },
        );
        in_chunks(&mut self.y, |first, y| add_scaled(y, lengths.1, &dy[first..]));
        self.measure(form);
    }

    /// Brings the gradient up to date, and gives ½xᵀQx.
    fn measure_quadratic(&mut self, form: &StandardForm) -> f64 {
        let Some(hessian) = &form.hessian else { return 0.0 };
        hessian.multiply(&self.x, &mut self.gradient);
        let term = 0.5 * dot(&self.gradient, &self.x);
        add_scaled(&mut self.gradient, 1.0, &form.cost);
        self.largest_cost = max_norm(&form.cost).max(max_norm(&self.gradient)).max(hessian.largest);
        term
    }

    pub fn measure(&mut self, form: &StandardForm) {
        let quadratic = self.measure_quadratic(form);
        let gradient = if form.hessian.is_some() { &self.gradient } else { &form.cost };
        let row_residual =
            form.matrix.multiply_then(&self.x, &mut self.row_residual, |first, rows| {
                rows.iter_mut().zip(&form.rhs[first..]).for_each(|(r, b)| *r = b - *r);
                max_norm(rows)
            });
        form.matrix.multiply_transposed(&self.y, &mut self.aty);
        let parts = self.blocks.map_with(
            &mut self.aty,
            #[inline(always)]
            |block, aty| {
                let (x, cost) = (&self.x[block.columns.clone()], &form.cost[block.columns.clone()]);
                let mut part = Measures {
                    primal_objective: dot(cost, x),
                    x_size: max_norm(x),
                    ..Measures::default()
                };
                for side in &mut block.sides {
                    let sums = side.measure(x, &mut block.dual_residual);
                    add_scaled(aty, side.sign, &side.z);
                    part.complementarity += sums.complementarity;
                    part.dual_objective += sums.dual_objective;
                    part.primal = part.primal.max(sums.infeasibility);
                }
                let gradient = &gradient[block.columns.clone()];
                for (((residual, aty), gradient), x) in
                    block.dual_residual.iter_mut().zip(&mut *aty).zip(gradient).zip(x)
                {
                    *residual = gradient - *aty;
                    *aty = aty.abs() * (1.0 + x.abs());
                }
                part.dual = max_norm(&block.dual_residual);
                part.dual_objective_bound = dot(aty, &ONES);
                part
            },
        );
        let mut total = Measures {
            primal_objective: quadratic,
            dual_objective: dot(&form.rhs, &self.y) - quadratic,
            quadratic,
            row_residual,
            ..Measures::default()
        };
        for part in parts {
            total.primal_objective += part.primal_objective;
            total.dual_objective += part.dual_objective;
            total.complementarity += part.complementarity;
            total.dual_objective_bound += part.dual_objective_bound;
            total.primal = total.primal.max(part.primal);
            total.dual = total.dual.max(part.dual);
            total.x_size = total.x_size.max(part.x_size);
        }
        self.measures = self.made_relative(form, total);
    }

    fn made_relative(&self, form: &StandardForm, total: Measures) -> Measures {
        let objective = total.primal_objective + form.constant;
        // Tiny costs must not make every point pass for optimal.
        let unit = if self.largest_cost > 0.0 { self.largest_cost.clamp(1e-6, 1.0) } else { 1.0 };
        let size = objective.abs().min((objective - self.given_constant).abs());
        // The terms of a perfect fit cancel, and their rounding errors remain.
        let size = unit + size.max(1e-6 * total.quadratic);
        let difference = (total.primal_objective - total.dual_objective).abs();
        Measures {
            primal: total.primal.max(total.row_residual / (1.0 + total.x_size)),
            dual: total.dual / (unit + self.largest_cost),
            cost_size: unit + self.largest_cost,
            gap: difference.max(total.complementarity) / size,
            relative_complementarity: total.complementarity / size,
            mu: total.complementarity / self.pairs,
            y_size: parallel::max_norm(&self.y),
            ..total
        }
    }
}

static ONES: [f64; BLOCK_COLUMNS] = [1.0; BLOCK_COLUMNS];
