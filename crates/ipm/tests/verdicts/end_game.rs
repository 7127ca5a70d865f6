//! The interior point method finds optima and rays by itself, and a false alarm costs little.

use ipm::{Method, Report, Settings, Status};

use crate::planted::planted;
use crate::recoveries::{named, winner};
use crate::shapes::{compounding, metabolism, power_flow};

fn work_of(report: &Report, name: &str) -> u64 {
    report.attempts().iter().filter(|attempt| attempt.name() == name).map(|a| a.work()).sum()
}

#[test]
fn a_model_without_an_interior_needs_no_recovery() {
    for seed in 0..12 {
        let problem = metabolism(1000, seed);
        for method in [Method::Cholesky, Method::Ldl] {
            let report = ipm::solve(&problem, &named(method).with_presolve(false)).unwrap();
            assert_eq!(winner(&report), Some("interior-point"), "seed {seed}, {method}");
            assert_eq!(report.solution().verify(&problem, 1e-8), Ok(()));
        }
    }
}

#[test]
fn a_ray_comes_from_the_iterates() {
    let settings = named(Method::Ldl).with_presolve(false);
    for (seed, decades) in (0..40).flat_map(|seed| [(seed, 0.0), (seed, 3.0)]) {
        for status in [Status::Infeasible, Status::Unbounded] {
            let report = ipm::solve(&planted(status, seed, decades).problem, &settings).unwrap();
            assert_eq!(report.status(), status);
            assert_eq!(work_of(&report, "auxiliary"), 0, "{status}, seed {seed}, 1e{decades}");
        }
    }
    for seed in 0..4 {
        let report = ipm::solve(&power_flow(20, 0.2, seed), &settings).unwrap();
        assert_eq!(
            (report.status(), winner(&report)),
            (Status::Infeasible, Some("interior-point"))
        );
    }
}

#[test]
fn a_start_that_is_too_small_is_left_and_its_false_alarm_costs_at_most_a_quarter() {
    for (stages, factor) in [(20, 1.5), (20, 2.0), (50, 1.2)] {
        let settings = Settings::default().with_presolve(false);
        let report = ipm::solve(&compounding(stages, factor), &settings).unwrap();
        let (search, iterations) =
            (work_of(&report, "conflict"), work_of(&report, "interior-point"));
        assert_eq!((report.status(), winner(&report)), (Status::Optimal, Some("interior-point")));
        assert!(search > 0 && 4 * search <= iterations, "{stages}: {search} beside {iterations}");
    }
}
