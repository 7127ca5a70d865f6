//! How a run is stopped, watched and taken up again.

use std::cell::RefCell;
use std::sync::atomic::{AtomicUsize, Ordering};

use simplex::lp_model::{Model, Problem, Sense, Solution, Status};
use simplex::{Options, Run, Simplex, Snapshot, Stop, settle_exactly};

/// A covering problem with a constant in its objective. To maximise, the costs are negated.
fn covering(seed: u64, rows: usize, sense: Sense) -> Problem {
    let (mut random, mut model) = (fastrand::Rng::with_seed(seed), Model::new(sense));
    let column = |j| {
        let upper = if j % 3 == 0 { f64::INFINITY } else { 2.0 };
        model.variable(format!("x{j}"), sense.sign() * (1.0 + random.f64()), 0.0..=upper)
    };
    let columns: Vec<_> = (0..2 * rows).map(column).collect();
    for row in 0..rows {
        let chosen = random.choose_multiple(columns.iter().copied(), 6);
        let terms: Vec<_> = chosen.into_iter().map(|x| (x, 1.0 + 9.0 * random.f64())).collect();
        model.constraint(format!("r{row}"), terms, 10.0..);
    }
    model.build().unwrap().into_builder().constant(1000.0).build().unwrap()
}

fn cold(problem: &Problem, options: Options<'_>) -> Run {
    Simplex::new().solve(problem, &options).unwrap()
}

#[track_caller]
fn optimum(problem: &Problem, run: &Run) -> f64 {
    let solution = run.result.as_ref().unwrap();
    assert_eq!((solution.status(), solution.verify(problem, 1e-8)), (Status::Optimal, Ok(())));
    solution.objective().unwrap()
}

#[test]
fn a_pivot_limit_is_exact_and_the_next_run_goes_on() {
    let problem = covering(1, 80, Sense::Minimize);
    let whole = cold(&problem, Options::new());
    optimum(&problem, &cold(&problem, Options::new().with_pivot_limit(whole.pivots)));
    let (mut simplex, mut pivots) = (Simplex::new(), 0);
    let last = loop {
        let run = simplex.solve(&problem, &Options::new().with_pivot_limit(7)).unwrap();
        pivots += run.pivots;
        assert!(pivots < 2 * whole.pivots);
        match run.result {
            Err(stop) => assert_eq!((stop, run.pivots), (Stop::PivotLimit, 7)),
            Ok(_) => break run,
        }
    };
    assert!(pivots > 21);
    assert!((optimum(&problem, &last) - optimum(&problem, &whole)).abs() < 1e-7);
}

#[test]
fn a_stopped_run_has_the_point_of_its_basis() {
    let problem = covering(2, 80, Sense::Maximize);
    let best = optimum(&problem, &cold(&problem, Options::new()));
    let objective_after = |pivots| {
        let mut simplex = Simplex::new();
        assert!(simplex.point(&problem).is_none() && simplex.basis().is_none());
        simplex.solve(&problem, &Options::new().with_pivot_limit(pivots)).unwrap();
        let point = simplex.point(&problem).unwrap();
        for (j, &status) in simplex.basis().unwrap().columns().iter().enumerate() {
            match status.value(0.0, problem.column_upper()[j]) {
                Some(bound) => assert_eq!(point.x()[j], bound),
                None => assert!(point.z()[j].abs() < 1e-9),
            }
        }
        assert!(point.primal_error() > 1e-3);
        point.objective()
    };
    assert!(objective_after(5) > objective_after(25) && objective_after(25) > best);
}

#[test]
fn a_cutoff_saves_pivots_and_never_cuts_off_the_optimum() {
    for seed in 0..40 {
        let sense = if seed % 2 == 0 { Sense::Minimize } else { Sense::Maximize };
        let problem = covering(seed, 60, sense);
        let whole = cold(&problem, Options::new());
        let (best, sign) = (optimum(&problem, &whole), sense.sign());
        optimum(&problem, &cold(&problem, Options::new().with_cutoff(best + sign * 1e-6)));
        let cutoff = best - 0.2 * (best - 1000.0);
        let cut = cold(&problem, Options::new().with_cutoff(cutoff));
        let Err(Stop::Cutoff { bound }) = cut.result else { panic!("seed {seed}: {cut:?}") };
        assert!(sign * cutoff < sign * bound && sign * bound <= sign * best, "seed {seed}");
        assert!(cut.pivots < whole.pivots * 3 / 4, "seed {seed}");
    }
}

#[test]
fn a_branch_is_cut_off_from_the_basis_of_its_parent() {
    let (problem, mut simplex) = (covering(3, 80, Sense::Minimize), Simplex::new());
    let root = optimum(&problem, &simplex.solve(&problem, &Options::new()).unwrap());
    let mut lower = problem.column_lower().to_vec();
    lower[..40].fill(1.0);
    let upper = problem.column_upper().to_vec();
    let branch = problem.into_builder().column_bounds(lower, upper).build().unwrap();
    let whole = simplex.clone().solve(&branch, &Options::new()).unwrap();
    let cutoff = 0.5 * (root + optimum(&branch, &whole));
    let cut = simplex.solve(&branch, &Options::new().with_cutoff(cutoff)).unwrap();
    assert!(matches!(cut.result, Err(Stop::Cutoff { .. })) && cut.pivots < whole.pivots);
}

#[test]
fn the_log_follows_the_run_and_does_not_change_it() {
    let (problem, seen) = (covering(4, 80, Sense::Minimize), RefCell::new(Vec::new()));
    let log = |snapshot: &Snapshot| seen.borrow_mut().push(*snapshot);
    let run = cold(&problem, Options::new().with_log(10, &log));
    assert_eq!(run.work, cold(&problem, Options::new()).work);
    let seen = seen.into_inner();
    let pivots: Vec<usize> = seen.iter().map(Snapshot::pivots).collect();
    assert_eq!(pivots, (10..run.pivots).step_by(10).collect::<Vec<_>>());
    assert!(seen.iter().all(|line| line.stage() == "dual" && line.primal_infeasibility() > 0.0));
    assert!(seen.is_sorted_by_key(Snapshot::objective) && seen[0].objective() > 1000.0);
    assert!(seen.last().unwrap().objective() < optimum(&problem, &run) + 1e-3);
}

#[test]
fn memory_is_refused_for_the_arrays_and_for_the_fill_and_the_basis_stays() {
    let (problem, mut simplex) = (covering(5, 300, Sense::Minimize), Simplex::new());
    simplex.solve(&problem, &Options::new()).unwrap();
    simplex.forget_factors();
    let mut needed_under = |limit| match simplex
        .solve(&problem, &Options::new().with_memory_limit(limit))
        .unwrap()
        .result
    {
        Err(Stop::Memory { needed }) => needed,
        other => panic!("{other:?}"),
    };
    let arrays = needed_under(1000);
    assert!(needed_under(arrays) > arrays);
    let run = simplex.solve(&problem, &Options::new().with_memory_limit(4 * arrays)).unwrap();
    optimum(&problem, &run);
    assert_eq!(run.pivots, 0);
}

#[test]
fn an_interruption_at_any_moment_can_be_taken_up_again() {
    let problem = covering(6, 300, Sense::Minimize);
    for calls in 0.. {
        let (count, mut simplex) = (AtomicUsize::new(0), Simplex::new());
        let should_stop = || count.fetch_add(1, Ordering::Relaxed) >= calls;
        match simplex.solve(&problem, &Options::new().with_stop(&should_stop)).unwrap().result {
            Err(stop) => assert_eq!(stop, Stop::Interrupted),
            Ok(_) => return assert!(calls > 4),
        }
        optimum(&problem, &simplex.solve(&problem, &Options::new()).unwrap());
    }
}

#[test]
fn the_exact_solve_names_the_limit_that_ended_it() {
    let problem = covering(7, 8, Sense::Minimize);
    let exactly = |options| settle_exactly(&problem, Solution::new(Status::Stalled), &options);
    let whole = exactly(Options::new());
    optimum(&problem, &whole);
    let stop = |options| exactly(options).result.unwrap_err();
    assert_eq!(stop(Options::new().with_work_limit(whole.work / 2)), Stop::WorkLimit);
    assert_eq!(stop(Options::new().with_pivot_limit(1)), Stop::PivotLimit);
    assert_eq!(stop(Options::new().with_stop(&|| true)), Stop::Interrupted);
    assert!(matches!(stop(Options::new().with_memory_limit(100)), Stop::Memory { .. }));
}

#[test]
fn the_exact_solver_counts_the_passes_of_its_bound_flips() {
    let mut model = Model::new(Sense::Maximize);
    let items: Vec<_> =
        (0..1000).map(|j| (model.variable(format!("x{j}"), 1.0, 0.0..=1.0), 1.0)).collect();
    model.constraint("weight", items, ..=500.0);
    // Its 500 flips visit half a million entries of the tableau, but each is a fraction.
    let options = Options::new().with_work_limit(10_000_000);
    let run = settle_exactly(&model.build().unwrap(), Solution::new(Status::Stalled), &options);
    assert_eq!((run.result, run.pivots), (Err(Stop::WorkLimit), 0));
}

#[test]
fn the_exact_solver_logs_its_way_to_feasibility() {
    let (problem, lines) = (covering(1, 12, Sense::Minimize), RefCell::new(Vec::new()));
    let log = |line: &Snapshot| lines.borrow_mut().push(*line);
    let options = Options::new().with_log(2, &log);
    let best =
        optimum(&problem, &settle_exactly(&problem, Solution::new(Status::Stalled), &options));
    let lines = lines.into_inner();
    let (first, last) = (lines[0], lines[lines.len() - 1]);
    assert_eq!((first.stage(), first.pivots()), ("exact", 2));
    assert!(first.primal_infeasibility() > 0.0 && first.primal_infeasibility() <= 10.0);
    assert!(last.primal_infeasibility() == 0.0 && last.objective() > best);
}

#[test]
fn a_cold_start_that_is_resumed_in_slices_takes_the_pivots_of_an_unbroken_one() {
    // Negative costs on columns without an upper bound call for phase 1.
    let packing = |covering: Problem| {
        let (rows, cost) = (covering.rows(), covering.cost().iter().map(|cost| -cost).collect());
        let sides = (vec![f64::NEG_INFINITY; rows], vec![10.0; rows]);
        let upper = covering.column_upper().iter().enumerate();
        let upper =
            upper.map(|(j, &upper)| if covering.column(j).0.is_empty() { 1.0 } else { upper });
        let (lower, upper) = (covering.column_lower().to_vec(), upper.collect());
        let builder = covering.into_builder().cost(cost).row_bounds(sides.0, sides.1);
        builder.column_bounds(lower, upper).build().unwrap()
    };
    for problem in [covering(1, 300, Sense::Minimize), packing(covering(2, 300, Sense::Minimize))] {
        let whole = cold(&problem, Options::new());
        let (mut simplex, mut pivots, mut pauses) = (Simplex::new(), 0, 0);
        let last = loop {
            let is_through = pauses > 0 && simplex.infeasibilities().is_none();
            let slice = if is_through { usize::MAX } else { whole.work / 30 };
            let run = simplex.resume(&problem, &Options::new().with_work_limit(slice)).unwrap();
            pivots += run.pivots;
            if run.result.is_ok() {
                break run;
            }
            pauses += 1;
        };
        assert!(pauses > 10 && simplex.infeasibilities().is_none());
        assert_eq!((pivots, optimum(&problem, &last)), (whole.pivots, optimum(&problem, &whole)));
    }
}
