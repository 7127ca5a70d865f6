//! The dual simplex method beside the interior point method.

use std::ops::ControlFlow;

use ipm::{Attempt, Problem, Report, Settings, Solver};

use crate::recoveries::winner;
use crate::shapes::{chain, covering};

fn settings() -> Settings {
    Settings::default().with_presolve(false)
}

/// The report and the iterations that the caller was shown, which are the same on any number of threads.
fn raced(problem: &Problem, settings: &Settings) -> (Report, usize) {
    let [alone, others @ ..] = [1, 2, 2, 5].map(|threads| {
        let mut shown = 0;
        let mut solver = Solver::new(&settings.clone().with_threads(threads).unwrap())
            .on_iteration(|_| {
                shown += 1;
                ControlFlow::Continue(())
            });
        let report = solver.solve(problem).unwrap();
        drop(solver);
        (report, shown)
    });
    for (report, shown) in &others {
        assert_eq!(
            (report.solution(), report.attempts()),
            (alone.0.solution(), alone.0.attempts())
        );
        assert_eq!((report.cg_iterations(), *shown), (alone.0.cg_iterations(), alone.1));
    }
    assert_eq!(alone.0.solution().verify(problem, 1e-8), Ok(()));
    alone
}

fn attempt<'a>(report: &'a Report, name: &str) -> &'a Attempt {
    report.attempts().iter().find(|attempt| attempt.name() == name).unwrap()
}

#[test]
fn a_few_pivots_win_before_the_first_iterate_is_shown() {
    let (report, shown) = raced(&chain(6000, 5), &settings());
    assert_eq!((winner(&report), attempt(&report, "simplex").reason()), (Some("simplex"), "race"));
    assert_eq!((attempt(&report, "interior-point").result(), shown), ("overtaken", 0));
    assert!(report.solution().basis().is_some());
}

#[test]
fn a_small_problem_is_raced_only_once_its_iterations_prove_costly() {
    let (report, shown) = raced(&chain(1500, 5), &settings());
    assert!(winner(&report) == Some("simplex") && (1..4).contains(&shown), "{shown}");
    let cheap = ipm::solve(&covering(300, 40), &settings()).unwrap();
    assert!(cheap.attempts().iter().all(|attempt| attempt.name() != "simplex"));
}

#[test]
fn a_hopeless_simplex_method_gets_a_small_share() {
    let (report, _) = raced(&covering(3000, 3000), &settings());
    let [simplex, barrier] =
        ["simplex", "interior-point"].map(|name| attempt(&report, name).work());
    assert_eq!(winner(&report), Some("interior-point"));
    assert!(simplex > 0 && 5 * simplex < barrier, "{simplex} beside {barrier}");
}

#[test]
fn where_both_do_not_fit_the_simplex_method_has_its_turn_first() {
    let cramped = settings().with_memory_limit(12 << 20).unwrap();
    let (report, shown) = raced(&chain(6000, 5), &cramped);
    assert_eq!((winner(&report), shown), (Some("simplex"), 0));
    let cramped = settings().with_memory_limit(38 << 20).unwrap();
    let report = ipm::solve(&covering(3000, 3000), &cramped).unwrap();
    assert_eq!(
        (winner(&report), attempt(&report, "simplex").result()),
        (Some("interior-point"), "behind")
    );
}
