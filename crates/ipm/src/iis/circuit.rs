//! A conflict that is irreducible by its form (Gleeson and Ryan).
//!
//! In a row of a tableau, one basic variable is out of its bound, and nonbasic ones hold it there. If no
//! other bound is left, then any one of those nonbasic variables, once it is free, can bring it back.

use lp_model::{Basis, BasisStatus, DualRay, Problem};
use simplex::{Options, Simplex};

use super::bound::Bound;

/// A bound with less than this share of the largest weight may be in a ray only through rounding error.
const MIN_WEIGHT: f64 = 1e-6;

/// The ray and the basis at which the simplex method ends, from a basis that has `ray` as a row if any has.
pub(super) fn near(
    problem: &Problem,
    ray: &DualRay,
    options: &Options<'_>,
) -> Option<(DualRay, Basis)> {
    let mut statuses = [problem.rows(), problem.columns()].map(|n| vec![BasisStatus::Basic; n]);
    let mut weights = weights(problem, ray);
    weights.sort_by(|a, b| b.1.total_cmp(&a.1));
    for (bound, _) in weights.into_iter().skip(1) {
        statuses[usize::from(bound.is_column)][bound.index] =
            if bound.is_upper { BasisStatus::Upper } else { BasisStatus::Lower };
    }
    let [rows, columns] = statuses;
    let mut simplex = Simplex::from_basis(Basis::new(columns, rows));
    let solution = simplex.solve(problem, options).ok()?.result.ok()?;
    Some((solution.dual_ray()?.clone(), simplex.basis()?))
}

/// The bounds without which `problem` is feasible, as far as `basis` shows that.
pub(super) fn needed(problem: &Problem, ray: &DualRay, basis: &Basis) -> Vec<Bound> {
    let support = Bound::support(ray);
    let is_basic = |bound: &&Bound| {
        let statuses = if bound.is_column { basis.columns() } else { basis.rows() };
        statuses[bound.index] == BasisStatus::Basic
    };
    if support != Bound::all(problem) || support.iter().filter(is_basic).count() != 1 {
        return Vec::new();
    }
    let weights = weights(problem, ray);
    let least = MIN_WEIGHT * weights.iter().map(|entry| entry.1).fold(0.0, f64::max);
    weights.into_iter().filter(|entry| entry.1 >= least).map(|entry| entry.0).collect()
}

/// The bounds that `ray` uses, each with the largest term that it brings to the ray's sums.
fn weights(problem: &Problem, ray: &DualRay) -> Vec<(Bound, f64)> {
    let mut largest = vec![0.0_f64; problem.rows()];
    for (value, (row, _)) in problem.matrix() {
        largest[row] = largest[row].max(value.abs());
    }
    let rows = ray.rows().iter().map(|row| row.multiplier() * largest[row.index()]);
    let columns = ray.columns().iter().map(|column| column.multiplier());
    Bound::support(ray).into_iter().zip(rows.chain(columns).map(f64::abs)).collect()
}

#[cfg(test)]
mod tests {
    use lp_model::{Model, Sense};

    use super::*;

    #[test]
    fn a_blend_of_two_conflicts_is_not_taken_for_one() {
        let mut model = Model::new(Sense::Minimize);
        let x = model.variable("x", 0.0, ..);
        model.constraint("low", [(x, 1.0)], ..=0.0);
        model.constraint("high", [(x, 1.0)], 1.0..);
        model.constraint("higher", [(x, 1.0)], 2.0..);
        let mut problem = model.build().unwrap();
        let blend = DualRay::new(&problem, vec![-2.0, 1.0, 1.0]).unwrap();
        let (ray, basis) = near(&problem, &blend, &Options::new()).unwrap();
        assert_eq!(ray.rows().len(), 2);
        assert!(needed(&problem, &blend, &basis).is_empty());
        assert!(needed(&problem, &ray, &basis).is_empty());

        let unused = ray.y().iter().position(|&y| y == 0.0).unwrap();
        problem.set_row_bounds(unused, f64::NEG_INFINITY, f64::INFINITY).unwrap();
        assert!(needed(&problem, &ray, &basis) == Bound::all(&problem));
    }
}
