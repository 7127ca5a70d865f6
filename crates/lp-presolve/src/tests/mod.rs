//! Each rule alone, and all together, on seeded problems: whatever solves the reduced problem
//! must come back as something that `lp-model` accepts for the original.

mod generate;
mod quadratic;
mod simplex;

use lp_model::{Basis, DualRay, Model, Point, PrimalRay, Problem, Sense, Solution, Status};
use simplex::Answer;

use crate::bounds::{Pair, Side};
use crate::rules::*;
use crate::state::{PresolveResult, State};
use crate::{Options, PresolveOutcome, Reduction, conclude, presolve, presolve_at};

const SEEDS: u64 = 3000;

/// Checks an outcome, and says what the problem's status is.
fn check(problem: &Problem, outcome: PresolveOutcome, seed: u64) -> Status {
    let (reduction, answer) = match outcome {
        PresolveOutcome::Infeasible(y) => (None, Answer::DualRay(y)),
        PresolveOutcome::DualInfeasible(x) => (None, Answer::PrimalRay(x)),
        PresolveOutcome::Reduced(reduction) => {
            let answer = match simplex::solve(reduction.problem()) {
                Answer::DualRay(y) => Answer::DualRay(reduction.restore_dual_ray(&y)),
                Answer::PrimalRay(x) => Answer::PrimalRay(reduction.restore_primal_ray(&x)),
                vertex => vertex,
            };
            (Some(reduction), answer)
        }
        other => panic!("seed {seed}: {other:?}"),
    };
    let verdict = match answer {
        Answer::DualRay(y) => DualRay::new(problem, y).map(|_| Status::Infeasible),
        Answer::PrimalRay(x) => PrimalRay::new(problem, x).map(|_| Status::Unbounded),
        Answer::Vertex(x, y, basis) => {
            let reduction = reduction.unwrap();
            check_vertex(problem, &reduction, (&x, &y, &basis), seed);
            check_nearby_point(problem, &reduction, x, y, seed);
            Ok(Status::Optimal)
        }
    };
    verdict.unwrap_or_else(|flaw| panic!("seed {seed}: {flaw}"))
}

fn check_vertex(
    problem: &Problem,
    reduction: &Reduction,
    vertex: (&[f64], &[f64], &Basis),
    seed: u64,
) {
    let reduced = Point::new(reduction.problem(), vertex.0.to_vec(), vertex.1.to_vec()).unwrap();
    let (x, y, basis) = reduction.restore_vertex(vertex.0, vertex.1, vertex.2);
    let point = Point::new(problem, x, y).unwrap();
    let sign = problem.sense().sign();
    assert!((sign * point.objective() - reduced.objective()).abs() < 1e-7, "seed {seed}");
    assert!(simplex::is_regular(problem, &basis), "seed {seed}: a singular basis");
    let lower = problem.column_lower().iter().chain(problem.row_lower());
    let upper = problem.column_upper().iter().chain(problem.row_upper());
    let multipliers = point.z().iter().chain(point.y());
    let statuses = basis.columns().iter().chain(basis.rows());
    for ((&multiplier, &status), (&lower, &upper)) in
        multipliers.zip(statuses).zip(lower.zip(upper))
    {
        let bound = Pair([lower, upper])[Side::of(sign * multiplier)];
        let suits = multiplier.abs() < 1e-8 || status.value(lower, upper) == Some(bound);
        assert!(suits, "seed {seed}: {status:?} with multiplier {multiplier}");
    }
    let solution = Solution::new(Status::Optimal).with_point(point).with_basis(basis);
    solution.verify(problem, 1e-9).unwrap_or_else(|flaw| panic!("seed {seed}: {flaw}"));
}

/// As an interior point method ends: nothing is exactly at a bound, and no multiplier is zero.
fn check_nearby_point(
    problem: &Problem,
    reduction: &Reduction,
    mut x: Vec<f64>,
    mut y: Vec<f64>,
    seed: u64,
) {
    let mut random = fastrand::Rng::with_seed(seed);
    x.iter_mut().chain(&mut y).for_each(|value| *value += 1e-12 * (random.f64() - 0.5));
    let (x, y) = reduction.restore_point(&x, &y);
    let residuals = Point::new(problem, x, y).unwrap().residuals();
    assert!(residuals.worst() < 1e-8, "seed {seed}: {residuals:?}");
}

/// Runs `reduce`, which must change problems of every status often enough to mean something.
fn check_rule(reduce: impl Fn(&mut State<'_>) -> PresolveResult<()>) {
    let mut statuses = Vec::new();
    for seed in 0..SEEDS {
        let problem = generate::problem(seed);
        let mut state = State::new(&problem, &|| false);
        let bounds = |state: &State<'_>| state.columns.iter().map(|c| c.bounds).collect::<Vec<_>>();
        let before = bounds(&state);
        let result = reduce(&mut state).map(|()| 0);
        if state.size < problem.rows() + problem.columns()
            || bounds(&state) != before
            || result.is_err()
        {
            statuses.push(check(&problem, conclude(&problem, state, result), seed));
        }
    }
    for status in [Status::Optimal, Status::Infeasible, Status::Unbounded] {
        let count = statuses.iter().filter(|&&other| other == status).count();
        assert!(count >= 10, "only {count} {status:?} problems were changed");
    }
}

fn check_column_rule(rule: impl Fn(&mut State<'_>, usize) -> PresolveResult<bool>) {
    check_rule(|state| {
        for column in 0..state.columns.len() {
            let _ = state.columns[column].alive && rule(state, column)?;
        }
        Ok(())
    });
}

fn check_row_rule(rule: impl Fn(&mut State<'_>, usize) -> PresolveResult<bool>) {
    check_rule(|state| {
        for row in 0..state.rows.len() {
            let _ = state.rows[row].alive && rule(state, row)?;
        }
        Ok(())
    });
}

#[test]
fn empty_rows() {
    check_row_rule(empty_row::apply);
}

#[test]
fn forcing_rows() {
    check_row_rule(forcing_row::apply);
}

#[test]
fn redundant_rows() {
    check_row_rule(redundant_row::apply);
}

#[test]
fn implied_rows() {
    check_rule(implied_row::apply);
}

#[test]
fn singleton_rows() {
    check_row_rule(|state, row| {
        Ok(forcing_row::apply(state, row)? || singleton_row::apply(state, row)?)
    });
}

#[test]
fn doubleton_equations() {
    check_row_rule(|state, row| {
        Ok(forcing_row::apply(state, row)? || doubleton_equation::apply(state, row)?)
    });
}

#[test]
fn parallel_rows() {
    check_rule(parallel_rows::apply);
}

#[test]
fn dependent_rows() {
    check_rule(|state| dependent_rows::apply(state).map(drop));
}

#[test]
fn empty_columns() {
    check_column_rule(empty_column::apply);
}

#[test]
fn fixed_columns() {
    check_column_rule(fixed_column::apply);
}

#[test]
fn dual_fixing() {
    check_column_rule(dual_fixing::apply);
}

#[test]
fn slack_columns() {
    check_column_rule(slack_columns::apply);
}

#[test]
fn free_columns() {
    check_rule(|state| {
        for row in 0..state.rows.len() {
            empty_row::apply(state, row)?;
        }
        let mut columns = free_column::candidates(state)?.into_iter();
        columns.try_for_each(|column| free_column::apply(state, column).map(drop))
    });
}

#[test]
fn dominated_by_duals() {
    check_rule(dominated_by_duals::apply);
}

#[test]
fn redundant_bounds() {
    check_rule(redundant_bound::apply);
}

#[test]
fn dominated_by_column() {
    check_rule(dominated_by_column::apply);
}

#[test]
fn parallel_columns() {
    check_rule(parallel_columns::apply);
}

#[test]
fn all_rules_together_leave_nothing_that_the_solver_cannot_use() {
    for seed in 0..4 * SEEDS {
        let problem = generate::problem(seed);
        let options = if seed % 8 == 0 { Options::essential() } else { Options::full() };
        let mut state = State::new(&problem, &|| false);
        let result = crate::schedule::reduce(&mut state, options.level);
        let outcome = conclude(&problem, state, result);
        if let PresolveOutcome::Reduced(reduction) = &outcome {
            let reduced = reduction.problem();
            let by_rows = reduced.matrix().to_csr();
            let mut lines = reduced.matrix().outer_iterator().chain(by_rows.outer_iterator());
            assert!(lines.all(|line| line.nnz() > 0), "seed {seed}");
            let mut columns = reduced.column_lower().iter().zip(reduced.column_upper());
            assert!(columns.all(|(lower, upper)| lower < upper), "seed {seed}");
            let mut rows = reduced.row_lower().iter().zip(reduced.row_upper());
            assert!(rows.all(|(l, u)| l <= u && (l.is_finite() || u.is_finite())), "seed {seed}");
        }
        check(&problem, outcome, seed);
    }
}

#[test]
fn what_cannot_be_reduced_has_an_outcome_of_its_own() {
    let outcome = |lower: f64, upper: f64, stop: bool| {
        let mut model = Model::new(Sense::Minimize);
        let [a, b] = [(lower, upper), (0.0, 1.0)].map(|(l, u)| model.variable("", 1.0, l..=u));
        model.constraint("", [(a, -1e300), (b, 1.0)], 0.0..);
        presolve(&model.build().unwrap(), &Options::essential(), &|| stop)
    };
    assert!(matches!(outcome(0.0, 1.0, true), PresolveOutcome::Interrupted));
    assert!(matches!(outcome(2.0, 1.0, false), PresolveOutcome::CrossedBounds));
    assert!(matches!(outcome(1e19, 1e19, false), PresolveOutcome::OutOfRange));
}

fn reduced(model: Model) -> Reduction {
    match presolve(&model.build().unwrap(), &Options::essential(), &|| false) {
        PresolveOutcome::Reduced(reduction) => reduction,
        other => panic!("{other:?}"),
    }
}

/// Rings of 500 nodes, whose rows are scaled differently. Each node sends one unit to node 0.
fn rings(count: usize, leak: f64) -> Model {
    let mut model = Model::new(Sense::Minimize);
    for _ in 0..count {
        let arcs: Vec<_> = (0..500).map(|_| model.variable("", 1.0, 0.0..)).collect();
        for node in 0..500 {
            let scale = 0.3 + (node % 7) as f64;
            let supply = scale * if node == 0 { leak - 499.0 } else { 1.0 };
            let terms = [(arcs[node], scale), (arcs[(node + 499) % 500], -scale)];
            model.constraint("", terms, supply..=supply);
        }
    }
    model
}

#[test]
fn each_network_loses_one_equation_unless_its_supplies_do_not_balance() {
    assert_eq!(reduced(rings(3, 0.0)).dependent_rows(), 3);
    let leaky = rings(3, 1e-6).build().unwrap();
    assert_eq!(
        check(&leaky, presolve(&leaky, &Options::essential(), &|| false), 0),
        Status::Infeasible
    );
}

#[test]
fn a_substitution_that_would_fill_the_normal_equations_is_refused() {
    for (length, is_taken) in [(2, true), (6, false)] {
        let mut model = Model::new(Sense::Minimize);
        let free = model.variable("", 1.0, ..);
        let [a, b] = [(); 2].map(|()| model.variable("", 1.0, 0.0..));
        model.constraint("", [(free, 1.0), (a, -1.0), (b, -1.0)], 0.0..=0.0);
        for column in [free, a, b].repeat(length) {
            model.constraint("", [(column, 1.0)], 1.0..);
        }
        let problem = model.build().unwrap();
        let mut state = State::new(&problem, &|| false);
        let pivot = common::substitution::Pivot { row: 0, column: 0, value: 1.0 };
        assert_eq!(common::fill::has_low_fill(&mut state, pivot).ok(), Some(is_taken));
    }
}

#[test]
fn a_cover_loses_the_sets_that_lie_within_one_as_cheap() {
    // Every interval of 12 elements costs 1 up to a length of 3, and more beyond that.
    let mut model = Model::new(Sense::Minimize);
    let sets: Vec<_> = (0..12)
        .flat_map(|first| (1..=5).map(move |length| (first, length)))
        .map(|(first, length)| {
            (first, length, model.variable("", f64::from(length.max(3) - 2), 0.0..=1.0))
        })
        .collect();
    for element in 0..12 {
        let holding =
            sets.iter().filter(|(first, length, _)| (element + 12 - first) % 12 < *length);
        model.constraint("", holding.map(|set| (set.2, 1.0)), 1.0..);
    }
    let problem = model.build().unwrap();
    let outcome = presolve(&problem, &Options::full(), &|| false);
    assert!(
        matches!(&outcome, PresolveOutcome::Reduced(reduction) if reduction.problem().columns() == 36)
    );
    assert_eq!(check(&problem, outcome, 0), Status::Optimal);
}

#[test]
fn a_chain_of_forcing_rows_keeps_its_signs_under_huge_duals() {
    let mut model = Model::new(Sense::Minimize);
    let mut last = model.variable("off", 0.0, 0.0..=0.0);
    for k in 0..60 {
        let next = model.variable(format!("x{k}"), -1.1, 0.0..);
        model.constraint(format!("ramp{k}"), [(next, 0.3), (last, -1.1)], ..=0.0);
        last = next;
    }
    let problem = model.build().unwrap();
    let PresolveOutcome::Reduced(reduction) = presolve(&problem, &Options::full(), &|| false)
    else {
        panic!("not reduced");
    };
    let (x, y) = reduction.restore_point(&[], &[]);
    assert!(y[0].abs() > 1e30);
    assert!(Point::new(&problem, x, y).unwrap().error() < 1e-8);
}

#[test]
fn a_point_between_two_vertices_is_carried_into_the_reduced_problem() {
    let mut carried = 0;
    for seed in 0..3 * SEEDS {
        let problem = generate::problem(seed);
        let free = problem.clone().into_builder().cost(vec![0.0; problem.columns()]);
        let free = free.build().unwrap();
        let (Answer::Vertex(a, ..), Answer::Vertex(b, ..)) =
            (simplex::solve(&problem), simplex::solve(&free))
        else {
            continue;
        };
        let x: Vec<f64> = a.iter().zip(b).map(|(a, b)| 0.3 * a + 0.7 * b).collect();
        let has_cost = problem.cost().iter().any(|&cost| cost != 0.0);
        assert_eq!(presolve_at(&problem, &x, &|| false).is_none(), has_cost);
        let (reduction, x) = presolve_at(&free, &x, &|| false).unwrap();
        let reduced = reduction.problem();
        let point = Point::new(reduced, x, vec![0.0; reduced.rows()]).unwrap();
        assert!(point.primal_error() < 1e-9, "seed {seed}");
        carried += usize::from(reduced.columns() > 0);
    }
    assert!(carried > 500, "{carried}");
}
