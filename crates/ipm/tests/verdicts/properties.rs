//! No method gives a wrong verdict, and each gives the right one wherever it can be held to that.

use ipm::{Method, Settings, Status};

use crate::every_way;
use crate::planted::{Planted, planted};
use crate::recoveries::winner;

const SEEDS: u64 = 40;

/// What is wrong with the solve, if anything.
pub fn fault(
    case: &Planted,
    expected: Status,
    settings: &Settings,
    may_stall: bool,
) -> Option<String> {
    let report = ipm::solve(&case.problem, settings).unwrap();
    let solution = report.solution();
    let status = solution.status();
    let is_off =
        |(found, optimum): (f64, f64)| (found - optimum).abs() > 1e-6 * (1.0 + optimum.abs());
    if may_stall && matches!(status, Status::Stalled | Status::IterationLimit) {
        None
    } else if status != expected {
        Some(format!("{status}"))
    } else if let Err(flaw) = solution.verify(&case.problem, settings.tolerance()) {
        Some(flaw.to_string())
    } else if solution.objective().zip(case.objective).is_some_and(is_off) {
        Some(format!("{:?} for {:?}", solution.objective(), case.objective))
    } else {
        let lacks_basis =
            status == Status::Optimal && settings.wants_vertex() && solution.basis().is_none();
        lacks_basis.then(|| "no vertex".into())
    }
}

/// Only the simplex method can be held to the tolerance over 24 decades of coefficients, and incomplete
/// Cholesky alone has no second phase for an ill-conditioned end.
fn may_stall(method: Method, decades: f64) -> bool {
    match method {
        Method::Auto | Method::Simplex => false,
        Method::Ichol => decades > 0.0,
        _ => decades > 3.0,
    }
}

fn check(expected: Status, vertex: bool) {
    let mut faults = Vec::new();
    for (seed, decades) in
        (0..SEEDS).flat_map(|seed| [0.0, 3.0, 6.0].map(|decades| (seed, decades)))
    {
        let case = planted(expected, seed, decades);
        for (way, settings) in every_way().enumerate() {
            let may_stall = !vertex && may_stall(settings.method(), decades);
            let fault = fault(&case, expected, &settings.with_vertex(vertex), may_stall);
            faults
                .extend(fault.map(|fault| format!("seed {seed}, 1e{decades}, way {way}: {fault}")));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn a_planted_optimum_is_found() {
    check(Status::Optimal, false);
}

/// The simplex method and the exact solver would hide the loss of the end game.
#[test]
fn the_interior_point_method_finds_a_well_scaled_optimum_by_itself() {
    for seed in 0..5 * SEEDS {
        let report =
            ipm::solve(&planted(Status::Optimal, seed, 0.0).problem, &Settings::default()).unwrap();
        assert_eq!(winner(&report), Some("interior-point"), "seed {seed}");
    }
}

#[test]
fn a_planted_optimum_is_found_at_a_vertex() {
    check(Status::Optimal, true);
}

#[test]
fn a_planted_conflict_is_proved() {
    check(Status::Infeasible, false);
}

#[test]
fn a_planted_direction_is_proved() {
    check(Status::Unbounded, false);
}
