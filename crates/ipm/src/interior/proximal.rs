//! The proximal terms ρ and δ, and the diagonal Θ = (Σz/s + ρ + diag Q)⁻¹ that follows from them.
//!
//! Each iteration is a Newton step on the problem with ½Σρⱼ(xⱼ − ζⱼ)² added to the objective, and with the
//! rows relaxed to Ax + δ(y − λ) = b. The centres ζ and λ move to each new iterate, so a step leaves only
//! the residuals ρΔx and δΔy, which end when the steps do.
//!
//! A term μ/d² holds a variable about as a bound at the distance d would, and fades with μ. Rounding calls for
//! more: a factor keeps its pivots only if δᵢ ≥ ε(AΘAᵀ)ᵢᵢ. The *strength* κ gives that, once solves are in trouble.

use kkt::{Direction, SolveStatus};
use sparse_kernels::SparseMatrix;
use sparse_kernels::parallel::{in_chunks, max_norm};
use sparse_kernels::vector::{add_scaled, dot};

use super::point::Iterate;
use crate::standard_form::StandardForm;
use crate::tuning::{
    DUAL_DISTANCE, DUAL_SIZE_SHARE, FIRST_STRENGTH, FREE_DISTANCE, FREE_SIZE_SHARE,
    INFEASIBLE_DUAL_DISTANCE, MAX_DUAL_LEEWAY, MAX_STRENGTH, NEARLY_FEASIBLE, STRENGTH_DECAY,
};

/// √ε. A pivot of this share leaves half the digits both in the factor and in the step.
const PIVOT_SHARE: f64 = 1e-8;
/// ρⱼ is at least this share of qⱼⱼ, so that a singular Q leaves pivots above rounding error.
const CURVATURE_SHARE: f64 = 1e-13;

pub(super) struct Proximal {
    pub theta: Vec<f64>,
    /// None where the method has no dual regularisation.
    pub delta: Option<Vec<f64>>,
    /// κ.
    strength: f64,
    /// The factor on all distances d.
    leeway: f64,
    /// The factor by which δ has given way to duals that must be large.
    dual_leeway: f64,
    /// The `scales` of x and of y.
    x_scales: Vec<f64>,
    y_scales: Vec<f64>,
}

impl Proximal {
    /// Θ = (I + diag Q)⁻¹, for the starting point.
    pub fn new(form: &StandardForm, has_delta: bool) -> Self {
        let (rows, columns) = (form.matrix.rows(), form.matrix.columns());
        Self {
            theta: match &form.hessian {
                None => vec![1.0; columns],
                Some(hessian) => hessian.diagonal.iter().map(|q| (1.0 + q).recip()).collect(),
            },
            delta: has_delta.then(|| vec![PIVOT_SHARE; rows]),
            strength: 0.0,
            leeway: 1.0,
            dual_leeway: 1.0,
            x_scales: vec![1.0; columns],
            y_scales: vec![1.0; rows],
        }
    }

    /// Takes the scales of the variables from the iterate, and from the step that led there if there is one.
    pub fn follow(&mut self, iterate: &Iterate, step: Option<&Direction>) {
        scales(&iterate.x, x_floor(iterate), step.map(Direction::dx), &mut self.x_scales);
        scales(&iterate.y, cost_unit(iterate), step.map(Direction::dy), &mut self.y_scales);
    }

    /// Sets Θ and δ for the next step.
    pub fn update(&mut self, form: &StandardForm, iterate: &mut Iterate) {
        // With no bound at all there is no μ, and any small proximal term will do.
        let mu = if iterate.measures.mu > 0.0 { iterate.measures.mu } else { 1e-8 };
        let mu = mu / self.leeway.powi(2);
        self.update_theta(form, iterate, mu);
        self.update_delta(form, iterate, mu);
    }

    /// ρⱼ = μ/dⱼ² + κ·Σᵢ|aᵢⱼ|·(scale of yᵢ)/(scale of xⱼ). With that, ρ and δ disturb the gap alike.
    fn update_theta(&mut self, form: &StandardForm, iterate: &mut Iterate, mu: f64) {
        let Self { theta, strength, x_scales, y_scales, .. } = self;
        let (least, x_floor) =
            (mu / (100.0 * (1.0 + iterate.measures.x_size)).powi(2), x_floor(iterate));
        if *strength > 0.0 {
            sum_entries(form.matrix.by_columns(), theta, least, |j, i, a| {
                *strength * a * y_scales[i] / x_scales[j]
            });
        }
        iterate.blocks.map_with(
            theta,
            #[inline(always)]
            |block, theta| {
                if *strength == 0.0 {
                    theta.fill(least);
                }
                for side in &block.sides {
                    side.add_curvature(theta);
                }
                let x = &iterate.x[block.columns.clone()];
                for (free, x) in theta.iter_mut().zip(x).skip(block.sides[0].len()) {
                    *free += mu / (FREE_DISTANCE * (x.abs() + x_floor)).powi(2);
                }
                if let Some(hessian) = &form.hessian {
                    add_scaled(
                        theta,
                        1.0 + CURVATURE_SHARE,
                        &hessian.diagonal[block.columns.clone()],
                    );
                }
                theta.iter_mut().for_each(|theta| *theta = theta.recip());
            },
        );
    }

    /// δᵢ = μ/d² + κ²(AΘAᵀ)ᵢᵢ + `PIVOT_SHARE`·Σⱼ|aᵢⱼ|·min(|aᵢⱼ|θⱼ, (scale of xⱼ)/(scale of yᵢ)).
    ///
    /// The first term keeps y small where the problem has no interior. The last is for the augmented system,
    /// in which a row may have no pivot but δ.
    fn update_delta(&mut self, form: &StandardForm, iterate: &Iterate, mu: f64) {
        let Self { theta, delta: Some(delta), strength, dual_leeway, x_scales, y_scales, .. } =
            self
        else {
            return;
        };
        let is_feasible = iterate.measures.primal <= NEARLY_FEASIBLE;
        let in_costs =
            if is_feasible { DUAL_DISTANCE * *dual_leeway } else { INFEASIBLE_DUAL_DISTANCE };
        let distance = in_costs * (cost_unit(iterate) + iterate.largest_cost)
            + DUAL_SIZE_SHARE * dual_leeway.sqrt() * iterate.measures.y_size;
        // A singular Q beside a small δ loses digits as free columns do, so trouble raises that share too.
        let share = match form.hessian {
            None => PIVOT_SHARE,
            Some(_) => (PIVOT_SHARE / *dual_leeway).max(*strength),
        };
        let square = strength.powi(2);
        sum_entries(form.matrix.by_rows(), delta, mu / distance.powi(2), |i, j, a| {
            let weight = a * theta[j];
            a * (square * weight + share * weight.min(x_scales[j] / y_scales[i]))
        });
    }

    /// A diverging iterate becomes a ray only if nothing holds it back, so the distances d grow with it.
    pub fn note_divergence(&mut self, diverges: bool) {
        self.leeway = if diverges { (10.0 * self.leeway).min(1e6) } else { 1.0 };
    }

    /// Smooth fits and control problems have duals far above their costs, and δ would hold those back. It gives way
    /// while the rows' violations are worth more than sᵀz, which they are not where y only drifts for want of an interior.
    pub fn follow_violations(&mut self, iterate: &Iterate) {
        if dot(&iterate.y, &iterate.row_residual) > iterate.measures.complementarity {
            self.dual_leeway = (10.0 * self.dual_leeway).min(MAX_DUAL_LEEWAY);
        }
    }

    /// Raises κ, and tells whether that is enough of a change to be worth another factorization.
    pub fn strengthen(&mut self) -> bool {
        let before = self.strength;
        self.strength = (3.0 * before).clamp(FIRST_STRENGTH, MAX_STRENGTH);
        self.strength > 1.5 * before
    }

    /// Raises κ after a solve that was in trouble, and lets it fall slowly after any other.
    pub fn adapt(&mut self, status: SolveStatus) {
        if status == SolveStatus::Accurate {
            self.strength *= STRENGTH_DECAY;
        } else {
            self.strengthen();
        }
    }
}

/// The least size that an entry of x is taken to have.
fn x_floor(iterate: &Iterate) -> f64 {
    1.0 + FREE_SIZE_SHARE * iterate.measures.x_size
}

/// The same for y.
fn cost_unit(iterate: &Iterate) -> f64 {
    if iterate.largest_cost > 0.0 { iterate.largest_cost.min(1.0) } else { 1.0 }
}

/// The geometric mean of each entry's size and its last change. The gap suffers from their product: a
/// variable that is large but at rest can bear a strong proximal term, and one on its way cannot.
fn scales(values: &[f64], floor: f64, changes: Option<&[f64]>, out: &mut [f64]) {
    let least_change = 1e-3 * changes.map_or(0.0, max_norm);
    match changes.filter(|_| least_change > 0.0) {
        Some(changes) => in_chunks(out, |first, out| {
            for ((out, value), change) in
                out.iter_mut().zip(&values[first..]).zip(&changes[first..])
            {
                *out = ((value.abs() + floor) * (change.abs() + least_change)).sqrt();
            }
        }),
        None => out.iter_mut().zip(values).for_each(|(out, value)| *out = value.abs() + floor),
    }
}

/// outₖ = base + Σ term(k, index, |entry|), over the entries of column k.
fn sum_entries(
    matrix: &SparseMatrix,
    out: &mut [f64],
    base: f64,
    term: impl Fn(usize, usize, f64) -> f64 + Sync,
) {
    in_chunks(out, |first, out| {
        for (k, out) in (first..).zip(out) {
            *out = base + matrix.entries(k).map(|(index, a)| term(k, index, a.abs())).sum::<f64>();
        }
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn trouble_raises_the_strength_to_a_limit_and_accurate_solves_lower_it_slowly() {
        let (theta, x_scales, y_scales) = Default::default();
        let mut proximal = Proximal {
            theta,
            delta: None,
            strength: 0.0,
            leeway: 1.0,
            dual_leeway: 1.0,
            x_scales,
            y_scales,
        };
        proximal.adapt(SolveStatus::Accurate);
        assert_eq!(proximal.strength, 0.0);
        proximal.adapt(SolveStatus::IllConditioned);
        assert_eq!(proximal.strength, FIRST_STRENGTH);
        assert!((0..5).any(|_| !proximal.strengthen()));
        assert_eq!(proximal.strength, MAX_STRENGTH);
        proximal.adapt(SolveStatus::Accurate);
        assert!((MAX_STRENGTH / 3.0..MAX_STRENGTH).contains(&proximal.strength));
    }

    #[test]
    fn a_large_variable_at_rest_has_a_smaller_scale_than_one_on_its_way() {
        let mut found = [0.0; 3];
        scales(&[1e6, 1e6, 0.0], 1.0, Some(&[0.0, 1e6, 0.0]), &mut found);
        assert!(found[2] > 0.0 && found[0] > found[2] && found[1] > 30.0 * found[0], "{found:?}");
    }
}
