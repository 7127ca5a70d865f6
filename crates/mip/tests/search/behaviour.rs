//! Limits, callbacks, starts and repeatability, on models that need a real tree.

use std::ops::ControlFlow;
use std::time::Duration;

use fastrand::Rng;
use mip::ipm::{self, Cancel, Model, Problem, Sense, Status};
use mip::{Error, Progress, Settings, Solver};

use crate::{exact, solve};

const ITEMS: usize = 24;

/// A knapsack with three weights, which may be overfilled at a price.
fn knapsack(seed: u64) -> Problem {
    let (mut random, mut model) = (Rng::with_seed(seed), Model::new(Sense::Maximize));
    let weights: Vec<[f64; 3]> =
        (0..ITEMS).map(|_| [(); 3].map(|()| random.i32(20..100).into())).collect();
    let value = |weights: &[f64; 3]| weights.iter().sum::<f64>() + 10.0 * random.f64();
    let values: Vec<f64> = weights.iter().map(value).collect();
    let items: Vec<_> =
        values.into_iter().map(|value| model.integer("item", value, 0.0..=1.0)).collect();
    for kind in 0..3 {
        let excess = (model.variable("excess", -20.0, 0.0..), -1.0);
        let terms = items.iter().zip(&weights).map(|(&item, weights)| (item, weights[kind]));
        model.constraint("capacity", terms.chain([excess]), ..=700.0);
    }
    model.build().unwrap()
}

fn with(continuous: ipm::Settings) -> Settings {
    exact().with_continuous(continuous)
}

/// By a walk over all subsets that changes one item at a time.
fn optimum(problem: &Problem) -> f64 {
    let (mut loads, mut value, mut best) = ([0.0; 3], 0.0, 0.0_f64);
    for step in 1..1_usize << ITEMS {
        let item = step.trailing_zeros() as usize;
        let sign = if (step ^ step >> 1) >> item & 1 == 1 { 1.0 } else { -1.0 };
        loads
            .iter_mut()
            .zip(problem.column(item).1)
            .for_each(|(load, weight)| *load += sign * weight);
        value += sign * problem.cost()[item];
        if value > best {
            best = best
                .max(value - 20.0 * loads.iter().map(|load| (load - 700.0).max(0.0)).sum::<f64>());
        }
    }
    best
}

#[test]
fn every_way_to_search_finds_the_optimum_and_repeats_itself() {
    let (problem, default) = (knapsack(1), ipm::Settings::default);
    let (first, best) = (solve(&problem, &exact()), optimum(&problem));
    assert!(first.nodes().unwrap() > 200 && (first.objective().unwrap() - best).abs() < 1e-5);
    for threads in [1, 3] {
        assert_eq!(solve(&problem, &with(default().with_threads(threads).unwrap())), first);
    }
    let loose = solve(&problem, &Settings::default().with_gap(0.02).unwrap());
    assert!(
        loose.nodes() < first.nodes()
            && loose.mip_gap().unwrap() <= 0.02
            && loose.bound().unwrap() >= best
    );
}

#[test]
fn without_memory_for_a_queue_the_search_goes_depth_first() {
    let run = |settings: Settings| {
        let mut most = 0;
        let limits = [50, 100, 200].map(|nodes| settings.clone().with_node_limit(nodes));
        for settings in limits {
            let watch = |progress: &Progress| {
                most = most.max(progress.open_nodes());
                ControlFlow::Continue(())
            };
            Solver::new(&settings).on_progress(watch).solve(&knapsack(2)).unwrap();
        }
        (most, solve(&knapsack(2), &settings).objective().unwrap())
    };
    let (free, tight) =
        (run(exact()), run(with(ipm::Settings::default().with_memory_limit(1 << 20).unwrap())));
    assert!(
        tight.0 <= ITEMS && free.0 > ITEMS && (free.1 - tight.1).abs() < 1e-5,
        "{free:?} {tight:?}"
    );
}

#[test]
fn a_limit_gives_the_incumbent_and_a_true_bound() {
    let problem = knapsack(3);
    let best = solve(&problem, &exact()).objective().unwrap();
    for nodes in [1, 2, 30] {
        let solution = solve(&problem, &exact().with_node_limit(nodes));
        assert_eq!((solution.status(), solution.nodes()), (Status::NodeLimit, Some(nodes)));
        assert!(solution.objective().unwrap() <= best + 1e-9 && solution.bound().unwrap() >= best);
    }
    assert_eq!(
        solve(&problem, &exact().with_time_limit(Duration::ZERO)).status(),
        Status::TimeLimit
    );
    let cancel = Cancel::new();
    let stop = |_: &_, _: &_| {
        cancel.cancel();
        ControlFlow::Continue(())
    };
    let stopped =
        Solver::new(&exact()).cancel_with(&cancel).on_incumbent(stop).solve(&problem).unwrap();
    assert_eq!(stopped.status(), Status::Interrupted);
    assert!(
        stopped.solution().point().is_some()
            && stopped.solution().bound().is_none_or(|bound| bound >= best)
    );
}

#[test]
fn the_callback_gets_each_incumbent_checked_and_better_than_the_last() {
    let (problem, mut seen) = (knapsack(4), Vec::new());
    let note = |point: &ipm::lp_model::Point, progress: &Progress| {
        let claim = ipm::Solution::new(Status::Optimal).with_point(point.clone());
        assert_eq!(
            (claim.verify(&problem, 1e-8), progress.objective()),
            (Ok(()), Some(point.objective()))
        );
        seen.push(point.objective());
        ControlFlow::Continue(())
    };
    let report = Solver::new(&exact()).on_incumbent(note).solve(&problem).unwrap();
    assert!(seen.len() > 1 && seen.is_sorted_by(|a, b| a < b));
    assert_eq!(seen.last().copied(), report.solution().objective());
    let broken =
        Solver::new(&exact()).on_incumbent(|_, _| ControlFlow::Break(())).solve(&problem).unwrap();
    assert_eq!(
        (broken.status(), broken.solution().objective()),
        (Status::Interrupted, Some(seen[0]))
    );
}

#[test]
fn a_start_needs_only_its_integer_values() {
    let problem = knapsack(5);
    let best = solve(&problem, &exact());
    let start = |x| Solver::new(&exact().with_node_limit(0)).start_at(x).solve(&problem).unwrap();
    let mut x: Vec<f64> = best.point().unwrap().x().iter().map(|x| x + 1e-7).collect();
    x[ITEMS..].fill(-5.0);
    let report = start(x.clone());
    assert_eq!(
        (report.solution().objective(), report.start_was_refused()),
        (best.objective(), false)
    );
    x[0] = 2.0;
    assert!(start(x).start_was_refused());
    let hurried = exact().with_time_limit(Duration::ZERO);
    assert!(
        !Solver::new(&hurried)
            .start_at(vec![1.0; ITEMS + 3])
            .solve(&problem)
            .unwrap()
            .start_was_refused()
    );
}

#[test]
fn the_debug_mode_names_the_step_that_excludes_its_point() {
    let problem = knapsack(6);
    let watch = |x| {
        Solver::new(&exact()).watch_optimum(x).solve(&problem).map(|report| report.into_solution())
    };
    let best = solve(&problem, &exact());
    let mut x = best.point().unwrap().x().to_vec();
    assert_eq!(watch(x.clone()), Ok(best));
    x[0] = 2.0;
    assert!(matches!(watch(x), Err(Error::Excluded { step: "presolve", .. })));
}

#[test]
fn a_large_tree_is_the_same_on_any_number_of_threads() {
    let (mut random, mut model) = (Rng::with_seed(7), Model::new(Sense::Minimize));
    let items: Vec<_> = (0..40).map(|_| model.integer("item", 0.0, 0.0..=1.0)).collect();
    for _ in 0..5 {
        let short = (model.variable("short", 1.0, 0.0..), 1.0);
        let terms = items.iter().map(|&item| (item, random.i32(0..100).into()));
        model.constraint("split", terms.chain([short]), 990.0..=990.0);
    }
    let problem = model.build().unwrap();
    let on = |threads| {
        solve(
            &problem,
            &with(ipm::Settings::default().with_threads(threads).unwrap()).with_node_limit(8000),
        )
    };
    let first = on(1);
    assert_eq!((first.nodes(), [on(2), on(4)]), (Some(8000), [first.clone(), first]));
}
