//! False proofs made from true ones, all of which `verify` must refuse.

use dashu_ratio::RBig;
use fastrand::Rng;
use ipm::lp_model::{Basis, BasisStatus, DualRay, Point, PrimalRay};
use ipm::{Problem, Settings, Solution, Status};

use crate::extreme::{add_twin_column, add_twin_row, ordinary};
use crate::oracle::Rational;
use crate::solve;

const PADDINGS: [f64; 5] = [1e6, 1e10, 1e13, 1e15, 1e30];

/// Problems with this status whose first row is an equation with a twin, and whose first column has
/// an opposite in the last place. Any multiple of either pair cancels.
fn with_twins(status: Status) -> impl Iterator<Item = (Rational, Solution)> {
    let draw = |seed| {
        let mut lp = ordinary(&mut Rng::with_seed(seed));
        lp.rows[0] = [Some(RBig::ZERO), Some(RBig::ZERO)];
        lp.columns[0] = [Some(RBig::ZERO), None];
        add_twin_row(&mut lp, 0, 0, false);
        add_twin_column(&mut lp, 0, -1, 0);
        lp
    };
    let solved = |lp: Rational| {
        let solution = solve(&lp.problem(), &Settings::default().with_vertex(true));
        assert_eq!(solution.verify(&lp.problem(), 1e-8), Ok(()));
        (lp, solution)
    };
    (0..).map(draw).filter(move |lp| lp.solve().0 == status).take(100).map(solved)
}

fn padded(values: &[f64], first: f64, last: f64) -> Vec<f64> {
    let mut values = values.to_vec();
    values[0] += first;
    *values.last_mut().unwrap() += last;
    values
}

fn claims_optimal(problem: &Problem, x: Vec<f64>, y: Vec<f64>) -> Solution {
    Solution::new(Status::Optimal).with_point(Point::new(problem, x, y).unwrap())
}

/// The same problem with one column changed at a time.
fn variants(lp: &Rational, change: fn(&mut Rational, usize)) -> impl Iterator<Item = Rational> {
    (1..lp.columns.len() - 1).map(move |column| {
        let mut variant = lp.clone();
        change(&mut variant, column);
        variant
    })
}

#[test]
fn no_padding_carries_a_dual_ray_over_to_a_feasible_problem() {
    let mut tried = 0;
    for (lp, solution) in with_twins(Status::Infeasible) {
        let freed = variants(&lp, |lp, column| lp.columns[column] = [None, None]);
        for feasible in freed.filter(|lp| lp.solve().0 != Status::Infeasible) {
            for padding in PADDINGS {
                let y = padded(solution.dual_ray().unwrap().y(), padding, -padding);
                assert!(DualRay::new(&feasible.problem(), y.clone()).is_err(), "{feasible:?}");
                let Ok(ray) = DualRay::new(&lp.problem(), y) else { continue };
                let claim = Solution::new(Status::Infeasible).with_dual_ray(ray);
                assert!(claim.verify(&feasible.problem(), 1e-8).is_err(), "{feasible:?}");
                tried += 1;
            }
        }
    }
    assert!(tried > 100, "{tried}");
}

#[test]
fn no_padding_carries_a_primal_ray_over_to_a_bounded_problem() {
    let mut tried = 0;
    for (lp, solution) in with_twins(Status::Unbounded) {
        let capped = variants(&lp, |lp, column| {
            let mut row = vec![RBig::ZERO; lp.columns.len()];
            (row[0], row[column]) = (RBig::ONE, RBig::ONE);
            *row.last_mut().unwrap() = RBig::NEG_ONE;
            lp.matrix.push(row);
            lp.rows.push([Some((-9).into()), Some(9.into())]);
        });
        for bounded in capped.filter(|lp| lp.solve().0 == Status::Optimal) {
            for padding in PADDINGS {
                let x = padded(solution.primal_ray().unwrap().x(), padding, padding);
                assert!(PrimalRay::new(&bounded.problem(), x.clone()).is_err(), "{bounded:?}");
                let Ok(ray) = PrimalRay::new(&lp.problem(), x) else { continue };
                let claim = Solution::new(Status::InfeasibleOrUnbounded).with_primal_ray(ray);
                assert!(claim.verify(&bounded.problem(), 1e-8).is_err(), "{bounded:?}");
                tried += 1;
            }
        }
    }
    assert!(tried > 100, "{tried}");
}

#[test]
fn no_huge_value_carries_an_optimum_over_to_another_problem() {
    let mut tried = 0;
    for (lp, solution) in with_twins(Status::Optimal) {
        let (point, optimum) = (solution.point().unwrap(), lp.solve().1);
        let moved = variants(&lp, |lp, row| {
            let row = row.min(lp.rows.len() - 2);
            lp.rows[row].iter_mut().flatten().for_each(|side| *side += RBig::ONE);
        });
        let cheaper = variants(&lp, |lp, column| lp.cost[column] -= RBig::from(2));
        for mut other in moved.chain(cheaper).filter(|other| other.solve().1 != optimum) {
            // A huge bound and a huge cost that have nothing to do with the rest.
            other.matrix.iter_mut().for_each(|row| row.push(RBig::ZERO));
            other.cost.push(RBig::from(10).pow(12));
            other.columns.push([Some(RBig::ZERO), Some(RBig::from(10).pow(12))]);
            let (problem, truth) = (other.problem(), other.solve().1);
            for (of_x, of_y) in PADDINGS.into_iter().flat_map(|p| [(p, 0.0), (0.0, p), (p, p)]) {
                let x = [padded(point.x(), of_x, of_x), vec![0.0]].concat();
                let claim = claims_optimal(&problem, x, padded(point.y(), of_y, -of_y));
                if truth.is_some_and(|truth| (claim.objective().unwrap() - truth).abs() < 1e-5) {
                    continue;
                }
                assert!(claim.verify(&problem, 1e-8).is_err(), "{other:?}\n{claim:?}");
                assert!(claim.point().unwrap().error() > 1e-8, "{other:?}\n{claim:?}");
                tried += 1;
            }
        }
    }
    assert!(tried > 1000, "{tried}");
}

#[test]
fn a_basis_with_both_twin_columns_is_refused() {
    let mut tried = 0;
    for (lp, solution) in with_twins(Status::Optimal) {
        let (basis, point) = (solution.basis().unwrap(), solution.point().unwrap());
        let (mut columns, mut rows) = (basis.columns().to_vec(), basis.rows().to_vec());
        let (last_column, last_row) = (columns.len() - 1, rows.len() - 1);
        // One of the twin rows is basic and at its bound, so it can make room.
        let row = if rows[0] == BasisStatus::Basic { 0 } else { last_row };
        if (columns[0] == BasisStatus::Basic) != (columns[last_column] == BasisStatus::Basic) {
            (columns[0], columns[last_column]) = (BasisStatus::Basic, BasisStatus::Basic);
            rows[row] = BasisStatus::Lower;
            let claim = claims_optimal(&lp.problem(), point.x().into(), point.y().into());
            let flaw = claim.with_basis(Basis::new(columns, rows)).verify(&lp.problem(), 1e-8);
            assert!(flaw.unwrap_err().to_string().ends_with("singular"));
            tried += 1;
        }
    }
    assert!(tried > 30, "{tried}");
}
