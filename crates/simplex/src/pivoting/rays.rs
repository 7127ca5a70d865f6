//! The rays that a basis shows, solved to the last digit and checked.

use lp_model::{DualRay, PrimalRay};
use sparse_kernels::{Scaling, SparseVector};
use twofloat::TwoFloat;

use super::state::State;
use crate::factored::FactoredBasis;
use crate::options::Task;
use crate::rays::{dual_ray_within, primal_ray_within};

/// The first solve, and the steps of refinement after it.
const SOLVES: usize = 3;

/// The row of B⁻¹ at `position`, if it proves infeasibility.
pub(super) fn dual_ray(state: &mut State, position: usize, task: &Task<'_>) -> Option<DualRay> {
    let basis = &mut state.basis;
    let sign = basis.violation(basis.basic[position]).signum();
    let FactoredBasis { form, basic, lu, .. } = basis;
    let (mut y, mut change) = (vec![0.0; form.rows()], SparseVector::new(form.rows()));
    for _ in 0..SOLVES {
        let residual = |(other, &j): (usize, &usize)| {
            let terms = form.matrix.entries(j).filter(|entry| y[entry.0] != 0.0);
            let wanted = TwoFloat::from(f64::from(other == position));
            (other, terms.fold(wanted, |rest, (row, a)| rest - TwoFloat::new_mul(a, y[row])).hi())
        };
        change.assign(basic.iter().enumerate().map(residual).filter(|entry| entry.1 != 0.0));
        lu.solve_transposed_sparse(&mut change);
        change.entries().for_each(|(row, change)| y[row] += change);
    }
    let y = form.unscale_dual(&y, sign);
    counted(state, |scaling, budget| dual_ray_within(task.problem, &y, scaling, budget))
}

/// The direction in which the nonbasic variables move as in `x`, if it proves the objective unbounded.
pub(super) fn primal_ray(state: &mut State, mut x: Vec<f64>, task: &Task<'_>) -> Option<PrimalRay> {
    let FactoredBasis { form, basic, lu, .. } = &mut state.basis;
    let mut change = SparseVector::new(form.rows());
    basic.iter().for_each(|&variable| x[variable] = 0.0);
    for _ in 0..SOLVES {
        let mut residuals = vec![TwoFloat::default(); form.rows()];
        for (variable, &value) in x.iter().enumerate().filter(|entry| *entry.1 != 0.0) {
            let terms = form.matrix.entries(variable);
            terms.for_each(|(row, a)| residuals[row] -= TwoFloat::new_mul(a, value));
        }
        change.assign(residuals.iter().map(TwoFloat::hi).enumerate().filter(|e| e.1 != 0.0));
        lu.solve_sparse(&mut change);
        change.entries().for_each(|(position, change)| x[basic[position]] += change);
    }
    let x = form.unscale_primal(&x);
    counted(state, |scaling, budget| primal_ray_within(task.problem, &x, scaling, budget))
}

/// All rays of a run share one budget for their last digits.
fn counted<T>(state: &mut State, clean: impl FnOnce(&Scaling, &mut usize) -> T) -> T {
    let State { basis, lattice_budget, .. } = state;
    let before = *lattice_budget;
    let ray = clean(&basis.form.scaling, lattice_budget);
    basis.add_work(basis.form.matrix.nonzeros() + before - *lattice_budget);
    ray
}
