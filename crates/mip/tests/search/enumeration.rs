//! Seeded tiny models against enumeration. `MIP_MODELS=100000` runs more of them.

use fastrand::Rng;
use mip::ipm::{self, EditableModel, Model, Problem, Sense, Status, Variable};
use mip::{Part, Settings, Solver};

use crate::{exact, solve};

/// A model, with the values that its rows and bounds leave to each integer column.
struct Tiny {
    problem: Problem,
    ranges: Vec<(usize, [i32; 2])>,
}

/// Mostly built around a point, so that many are feasible.
fn tiny(random: &mut Rng) -> Tiny {
    let mut model = Model::new(if random.bool() { Sense::Minimize } else { Sense::Maximize });
    model.set_constant(random.i32(-2..=2).into());
    let (mut ranges, mut all) = (Vec::new(), Vec::<(Variable, f64)>::new());
    let (continuous, unit) =
        (random.usize(..4).saturating_sub(random.usize(..2)), [1.0, 1.0, 0.1][random.usize(..3)]);
    let mut points = 1;
    while ranges.is_empty()
        || points < if continuous == 0 { 600 } else { 12 } && random.usize(..8) > 0
    {
        let lower = if random.bool() { 0 } else { random.i32(-4..=2) };
        let upper = lower + if random.bool() { 1 } else { random.i32(0..=5) };
        let variable =
            integer(&mut model, [lower, upper], unit * f64::from(random.i32(-9..=9)), random);
        ranges.push((variable.index(), [lower, upper]));
        all.push((variable, random.i32(lower..=upper).into()));
        points *= upper - lower + 1;
    }
    for _ in 0..continuous {
        let (lower, upper) = [
            (0.0, f64::INFINITY),
            (0.0, 7.5),
            (-3.0, 4.0),
            (f64::NEG_INFINITY, f64::INFINITY),
            (0.0, 1e9),
        ][random.usize(..5)];
        let variable = model.variable("y", f64::from(random.i32(-12..=12)) / 4.0, lower..=upper);
        let (switch, [least, _]) = (all[0].0, ranges[0].1);
        if random.usize(..3) == 0 {
            let big = 10_f64.powi(random.i32(3..=9));
            model.constraint(
                "big-M",
                [(variable, 1.0), (switch, -big)],
                ..=-big * f64::from(least),
            );
        }
        all.push((variable, f64::from(random.i32(0..=8)) / 2.0));
    }
    for _ in 0..random.usize(1..=5) {
        row(&mut model, &all, random);
    }
    Tiny { problem: model.build().unwrap(), ranges }
}

/// The range is given by bounds, whole or not, or by a row.
fn integer(model: &mut Model, range: [i32; 2], cost: f64, random: &mut Rng) -> Variable {
    let [lower, upper] = range.map(f64::from);
    match random.usize(..8) {
        0 => model.integer("x", cost, lower - 0.5..=upper + 0.25),
        1 => {
            let x = model.integer("x", cost, ..);
            model.constraint("range", [(x, 2.0)], 2.0 * lower - 1.0..=2.0 * upper + 1.0);
            x
        }
        _ => model.integer("x", cost, lower..=upper),
    }
}

fn row(model: &mut Model, all: &[(Variable, f64)], random: &mut Rng) {
    let (factor, mut terms, mut activity) =
        ([1.0, 1.0, 2.0, 0.25, 0.1][random.usize(..5)], Vec::new(), 0.0);
    for &(variable, value) in all {
        let a = if random.usize(..4) == 0 { 0.0 } else { f64::from(random.i32(-9..=9)) };
        terms.push((variable, factor * a));
        activity += a * value;
    }
    let miss = if random.usize(..8) == 0 { f64::from(random.i32(-6..=6)) / 2.0 } else { 0.0 };
    let [below, above] = [-1.0, 1.0]
        .map(|sign| factor * (activity + miss + sign * f64::from(random.i32(0..=6)) / 2.0));
    match random.usize(..8) {
        0 | 1 => model.constraint(
            "equal",
            terms,
            factor * (activity + miss)..=factor * (activity + miss),
        ),
        2 => model.constraint("range", terms, below..=above),
        3..=5 => model.constraint("at most", terms, ..=above),
        _ => model.constraint("at least", terms, below..),
    };
}

/// The rows that cuts, cliques and conflicts feed on: packing, covering, knapsacks, and flows with fixed charges.
fn structured(random: &mut Rng) -> Tiny {
    let (mut model, has_flows) = (Model::new(Sense::Minimize), random.usize(..3) == 0);
    let count = if has_flows { 6 } else { 12 };
    let binaries: Vec<_> =
        (0..count).map(|_| model.integer("x", random.i32(-20..=12).into(), 0.0..=1.0)).collect();
    for _ in 0..random.usize(2..=count) {
        let size = random.usize(2..=count * 2 / 3);
        let chosen = random.choose_multiple(binaries.iter().copied(), size);
        let ones = chosen.iter().take(3).map(|&x| (x, 1.0));
        let weights: Vec<_> = chosen.iter().map(|&x| (x, f64::from(random.i32(-8..=30)))).collect();
        let half = (weights.iter().map(|term| term.1).sum::<f64>() / 2.0).round();
        match random.usize(..8) {
            0 | 1 => model.constraint("packing", ones, ..=1.0),
            2 => model.constraint("covering", ones, 1.0..),
            3 => model.constraint("partition", ones, 1.0..=1.0),
            4 => model.constraint("demand", weights, half..),
            _ => model.constraint("knapsack", weights, ..=half),
        };
    }
    let mut nodes = [const { Vec::new() }; 2];
    for &open in binaries.iter().filter(|_| has_flows) {
        let (flow, to) =
            (model.variable("flow", f64::from(random.i32(-8..=4)) / 2.0, 0.0..), random.usize(..2));
        model.constraint("charge", [(flow, 1.0), (open, -f64::from(random.i32(3..=20)))], ..=0.0);
        nodes[to].push((flow, 1.0));
        nodes[1 - to].extend(random.bool().then_some((flow, -1.0)));
    }
    for terms in nodes.into_iter().filter(|terms| !terms.is_empty()) {
        let need = f64::from(random.i32(0..=9));
        model.constraint("balance", terms, need - 3.0 * f64::from(random.u8(..2))..=need);
    }
    Tiny {
        problem: model.build().unwrap(),
        ranges: (0..count).map(|column| (column, [0, 1])).collect(),
    }
}

/// The least of sign·objective over all integer values: ∞ if none is feasible, and −∞ if one is unbounded. There is
/// no answer if the continuous solver has none for some values.
fn enumerate(Tiny { problem, ranges }: &Tiny) -> Option<f64> {
    let mut model = EditableModel::new(problem.clone().into_relaxation());
    let mut solver = ipm::Solver::new(&ipm::Settings::default());
    let (mut best, mut x) = (f64::INFINITY, Vec::from_iter(ranges.iter().map(|range| range.1[0])));
    loop {
        if ranges.len() == problem.columns() {
            best = best.min(value_if_feasible(problem, &x));
        } else {
            ranges
                .iter()
                .zip(&x)
                .for_each(|(it, &x)| model.set_column_bounds(it.0, x.into(), x.into()).unwrap());
            let report = solver.solve_editable(&mut model).unwrap();
            match report.status() {
                Status::Optimal => {
                    best = best.min(problem.sense().sign() * report.solution().objective()?)
                }
                Status::Unbounded => return Some(f64::NEG_INFINITY),
                Status::Infeasible => {}
                _ => return None,
            }
        }
        let Some(next) = (0..x.len()).find(|&k| x[k] < ranges[k].1[1]) else { return Some(best) };
        x[next] += 1;
        (0..next).for_each(|k| x[k] = ranges[k].1[0]);
    }
}

fn value_if_feasible(problem: &Problem, x: &[i32]) -> f64 {
    let mut activities = vec![0.0; problem.rows()];
    problem
        .matrix()
        .iter()
        .for_each(|(a, (row, column))| activities[row] += a * f64::from(x[column]));
    let holds = |i: usize| {
        (problem.row_lower()[i] - 1e-9..=problem.row_upper()[i] + 1e-9).contains(&activities[i])
    };
    let objective: f64 = problem.cost().iter().zip(x).map(|(cost, &x)| cost * f64::from(x)).sum();
    if (0..problem.rows()).all(holds) {
        problem.sense().sign() * (objective + problem.constant())
    } else {
        f64::INFINITY
    }
}

fn fault(problem: &Problem, best: f64, settings: &Settings) -> Option<String> {
    let (solution, sign) = (solve(problem, settings), problem.sense().sign());
    let expected = match best {
        f64::INFINITY => Status::Infeasible,
        f64::NEG_INFINITY => Status::Unbounded,
        _ => Status::Optimal,
    };
    let has_evidence = expected != Status::Infeasible || solution.dual_ray().is_some();
    let is_near = |value: Option<f64>| {
        value.is_some_and(|it| (sign * it - best).abs() <= 2e-6 + 1e-8 * best.abs())
    };
    let is_right = solution.status() == expected
        && (!has_evidence || solution.verify(problem, 1e-8).is_ok())
        && (expected != Status::Optimal
            || is_near(solution.objective()) && is_near(solution.bound()));
    (!is_right).then(|| {
        format!(
            "{} at {:?}, bound {:?}, not {}",
            solution.status(),
            solution.objective(),
            solution.bound(),
            sign * best
        )
    })
}

/// Presolve settles most tiny models, so the other parts are also tried without it. The seed picks the part.
fn ways(seed: u64) -> [(String, Settings); 5] {
    let bare = exact().with_continuous(ipm::Settings::default().with_presolve(false));
    let part = Part::ALL[seed as usize % Part::ALL.len()];
    let others = Part::ALL.iter().copied().filter(|&other| other != part);
    [
        ("all parts".into(), exact()),
        (format!("no {}", part.name()), exact().without(part)),
        ("no presolve".into(), bare.clone()),
        (format!("no presolve and no {}", part.name()), bare.clone().without(part)),
        (format!("only {}", part.name()), others.fold(bare, Settings::without)),
    ]
}

/// Each way is run in the debug mode too, with the optimum that the first has found.
fn faults(problem: &Problem, best: f64, seed: u64) -> Vec<String> {
    let optimum = solve(problem, &exact())
        .point()
        .filter(|_| best.is_finite())
        .map(|point| point.x().to_vec());
    let of_way = |(name, settings): (String, Settings)| {
        let settings = settings.with_node_limit(100_000);
        let excluded =
            || Solver::new(&settings).watch_optimum(optimum.clone()?).solve(problem).err();
        let fault = fault(problem, best, &settings).or_else(|| Some(excluded()?.to_string()));
        Some(format!("seed {seed}, {name}: {}", fault?))
    };
    ways(seed).into_iter().filter_map(of_way).collect()
}

fn agree(count: u64, generate: fn(&mut Rng) -> Tiny) -> [u64; 3] {
    let (mut found, mut seen) = (Vec::new(), [0; 3]);
    for seed in 0..count {
        let tiny = generate(&mut Rng::with_seed(seed));
        let Some(best) = enumerate(&tiny) else { continue };
        seen[usize::from(best.is_finite()) + 2 * usize::from(best == f64::NEG_INFINITY)] += 1;
        found.extend(faults(&tiny.problem, best, seed));
    }
    println!("{seen:?} infeasible, optimal and unbounded of {count}");
    assert!(
        found.is_empty(),
        "{} faults:\n{}",
        found.len(),
        found[..found.len().min(30)].join("\n")
    );
    assert!(seen.iter().sum::<u64>() >= count / 100 * 99, "{seen:?}");
    seen
}

fn count() -> u64 {
    std::env::var("MIP_MODELS").map_or(400, |count| count.parse().unwrap())
}

#[test]
fn tiny_models_agree_with_enumeration() {
    let seen = agree(count(), tiny);
    assert!(seen.iter().all(|&kind| kind > count() / 200), "{seen:?}");
}

#[test]
fn models_with_structure_agree_with_enumeration() {
    let seen = agree(count() / 5, structured);
    assert!(seen[1] > count() / 10, "{seen:?}");
}
