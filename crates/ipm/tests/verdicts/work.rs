//! Pins what the solver does on problems that reach every engine, rung and recovery.
//!
//! The solver is deterministic, so a difference here means that its numerics or its policy changed. If that
//! is meant, read the difference and accept it. Other vector instructions round differently, so the counts
//! are those of x86-64 with AVX2.

use std::collections::BTreeSet;
use std::fmt::Write;

use ipm::{Method, Problem, Report, Settings, Status};

use crate::extreme::extreme;
use crate::planted::planted;
use crate::recoveries::{far_from_the_last_basis, named, won_by, won_by_auxiliary};
use crate::shapes::{chain, covering, expansion, metabolism, network, power_flow};
use crate::symmetry::repeated;

fn runs() -> Vec<(String, Report)> {
    let mut runs = vec![("far from the last basis".into(), far_from_the_last_basis().1)];
    let mut run = |name: &str, problem: &Problem, settings: &Settings| {
        runs.push((name.into(), ipm::solve(problem, settings).unwrap()));
    };
    let (auto, banded) = (Settings::default(), covering(300, 40));
    // On this problem those two take thousands of steps, whose count would follow every rounding.
    for &method in Method::ALL.iter().filter(|it| !matches!(it, Method::Diagonal | Method::Network))
    {
        run(&format!("banded, {method}"), &banded, &named(method));
    }
    run("banded, paper", &banded, &Settings::paper());
    run("banded, ranging", &banded, &auto.clone().with_ranging(true));
    run("banded copies, vertex", &repeated(&banded), &auto.clone().with_vertex(true));
    run("scattered", &covering(2000, 2000), &auto);
    run("network", &network(2000), &auto);
    run("expansion", &expansion(300), &auto);
    run("chain", &chain(1500, 5), &auto.clone().with_presolve(false));
    let infeasible = planted(Status::Infeasible, 3, 0.0).problem;
    run("planted conflict, ldl", &infeasible, &named(Method::Ldl).with_presolve(false));
    run("planted direction", &planted(Status::Unbounded, 10, 0.0).problem, &auto);
    let unbounded = planted(Status::Unbounded, 11, 0.0).problem;
    run("planted direction, ichol", &unbounded, &named(Method::Ichol));
    let (conflict, ichol) = won_by_auxiliary();
    run("planted conflict, ichol", &conflict, &ichol);
    let splitting = named(Method::Splitting).with_presolve(false);
    run("a stall, splitting", &won_by("next-solver", &splitting, 0..2000), &splitting);
    run("overloaded grid", &power_flow(20, 0.2, 0), &auto.clone().with_presolve(false));
    run("metabolism", &metabolism(600, 0), &auto);
    for seed in [16, 25, 57, 95, 3988] {
        run(&format!("extreme {seed}"), &extreme(seed).problem(), &auto);
    }
    run("extreme 116, cholesky", &extreme(116).problem(), &named(Method::Cholesky));
    runs
}

#[test]
fn iterations_cg_steps_and_pivots_are_as_recorded() {
    if !is_x86_feature_detected!("avx2") {
        return;
    }
    let (mut text, mut reached) = (String::new(), BTreeSet::new());
    for (name, report) in runs() {
        let (iterations, cg, pivots) =
            (report.iterations(), report.cg_iterations(), report.simplex_iterations());
        writeln!(
            text,
            "{name}: {}, {iterations} iterations, {cg} CG steps, {pivots} pivots {:?}",
            report.status(),
            report.preconditioners()
        )
        .unwrap();
        for attempt in report.attempts() {
            writeln!(text, "    {} ({}): {}", attempt.name(), attempt.reason(), attempt.result())
                .unwrap();
            reached.insert(attempt.name());
        }
        reached.extend(report.preconditioners());
    }
    insta::assert_snapshot!(text);
    let engines = "presolve interior-point simplex crossover narrowing ranging";
    let rungs = "diagonal network splitting cholesky ldl ichol splitting-factor";
    let recoveries =
        "next-solver conflict auxiliary rescue less-presolve next-form feasibility exact afresh";
    assert_eq!(
        reached,
        [engines, rungs, recoveries].iter().flat_map(|names| names.split(' ')).collect()
    );
}
