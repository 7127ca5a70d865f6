//! Tiny problems with huge and tiny numbers, against their exact answers.

use dashu_ratio::RBig;
use fastrand::Rng;
use ipm::{Settings, Status};

use crate::oracle::{Bounds, Rational};
use crate::{every_way, solve};

/// 3 to 7 rows and columns of small whole numbers.
pub fn ordinary(random: &mut Rng) -> Rational {
    let (rows, columns) = (random.usize(3..=7), random.usize(3..=7));
    let x: Vec<i32> = (0..columns).map(|_| random.i32(0..4)).collect();
    let mut lp = Rational { matrix: vec![], cost: vec![], rows: vec![], columns: vec![] };
    for _ in 0..rows {
        let row: Vec<i32> =
            x.iter().map(|_| [0, 0, 0, 1, 1, -1, -1, 2, -3][random.usize(..9)]).collect();
        let activity: i32 = row.iter().zip(&x).map(|(a, x)| a * x).sum();
        let side = |sign: i32, random: &mut Rng| Some((activity + sign * random.i32(-1..4)).into());
        lp.rows.push(match random.u8(..5) {
            0 => [Some(activity.into()), Some(activity.into())],
            1 | 2 => [side(-1, random), None],
            _ => [None, side(1, random)],
        });
        lp.matrix.push(row.into_iter().map(RBig::from).collect());
    }
    for _ in 0..columns {
        lp.cost.push(random.i32(-3..=5).into());
        let upper = (random.u8(..3) == 0).then(|| random.i32(3..10).into());
        lp.columns.push([(random.u8(..6) > 0).then_some(RBig::ZERO), upper]);
    }
    lp
}

/// Adds a copy of a row, with its sides moved by `shift`, or turned round.
pub fn add_twin_row(lp: &mut Rational, row: usize, shift: i32, turned: bool) {
    let mut bounds: Bounds = lp.rows[row].clone().map(|side| side.map(|b| b + RBig::from(shift)));
    if turned {
        bounds.reverse();
    }
    lp.matrix.push(lp.matrix[row].clone());
    lp.rows.push(bounds);
}

/// Adds a copy of a column, or its opposite.
pub fn add_twin_column(lp: &mut Rational, column: usize, sign: i32, extra_cost: i32) {
    lp.matrix.iter_mut().for_each(|row| row.push(&row[column] * RBig::from(sign)));
    lp.cost.push(&lp.cost[column] * RBig::from(sign) + RBig::from(extra_cost));
    lp.columns.push([Some(RBig::ZERO), None]);
}

/// One of the things that make models hard on floating point.
fn distort(lp: &mut Rational, random: &mut Rng) {
    let power = |exponent: usize| RBig::from(10).pow(exponent as _);
    let huge = power(random.usize(6..=12));
    let sign = RBig::from(if random.bool() { 1 } else { -1 });
    let (i, j) = (random.usize(..lp.rows.len()), random.usize(..lp.columns.len()));
    match random.u8(..10) {
        0 => lp.columns[j][1] = Some(power(random.usize(6..=15))),
        1 => {
            let far = power(random.usize(6..=15));
            for [lower, upper] in &mut lp.columns {
                lower.get_or_insert(-&far);
                upper.get_or_insert(far.clone());
            }
        }
        2 => lp.cost[j] = sign * huge,
        3 => lp.rows[i].iter_mut().flatten().for_each(|side| *side += &sign * &huge),
        4 => lp.cost.iter_mut().for_each(|cost| *cost /= &huge),
        5 => {
            lp.rows.iter_mut().chain(&mut lp.columns).flatten().flatten().for_each(|b| *b /= &huge)
        }
        6 => lp.matrix[i][j] = sign * huge,
        // A round-off entry, in a column that cannot grow large enough to make it count.
        7 if lp.matrix[i][j].is_zero() => {
            lp.matrix[i][j] = sign / power(random.usize(16..40));
            lp.columns[j] = [Some(RBig::ZERO), Some(9.into())];
            let [lower, upper] = &mut lp.rows[i];
            lower.iter_mut().for_each(|side| *side -= RBig::ONE / RBig::from(7));
            upper.iter_mut().for_each(|side| *side += RBig::ONE / RBig::from(7));
        }
        // A big-M row, whose switch is on or free to choose.
        8 => {
            lp.matrix.iter_mut().for_each(|row| row.push(RBig::ZERO));
            *lp.matrix[i].last_mut().unwrap() = huge.clone();
            lp.rows[i].iter_mut().flatten().for_each(|side| *side += &huge);
            lp.cost.push(random.i32(0..3).into());
            lp.columns.push([Some(random.u8(0..=1).into()), Some(RBig::ONE)]);
        }
        _ => {
            lp.matrix.push(vec![RBig::ONE; lp.columns.len()]);
            lp.rows.push([Some(huge.clone()), Some(huge)]);
        }
    }
}

pub fn extreme(seed: u64) -> Rational {
    let random = &mut Rng::with_seed(seed);
    let mut lp = ordinary(random);
    if random.u8(..4) == 0 {
        add_twin_row(&mut lp, 0, random.i32(-1..=1), random.bool());
    }
    if random.u8(..4) == 0 {
        add_twin_column(&mut lp, 0, if random.bool() { 1 } else { -1 }, random.i32(0..=1));
    }
    distort(&mut lp, random);
    lp
}

/// Solves each problem in each way, and gives the runs that ended without a verdict.
fn check(seeds: std::ops::Range<u64>, ways: &[Settings]) -> Vec<String> {
    let (mut wrong, mut undecided) = (Vec::new(), Vec::new());
    for seed in seeds {
        let lp = extreme(seed);
        let (problem, (status, optimum)) = (lp.problem(), lp.solve());
        let unit = |lists: &[&[f64]]| {
            let sizes = lists.iter().copied().flatten().map(|v| v.abs()).filter(|v| v.is_normal());
            sizes.reduce(f64::max).map_or(1.0, |largest| largest.min(1.0))
        };
        let unit = unit(&[problem.cost()])
            * unit(&[problem.row_lower(), problem.row_upper(), problem.column_upper()]);
        for (way, settings) in ways.iter().enumerate() {
            let solution = solve(&problem, settings);
            let (found, objective) = (solution.status(), solution.objective());
            let run =
                format!("seed {seed}, way {way}: {found} {objective:?} for {status} {optimum:?}");
            let is_off = |(a, b): (f64, f64)| (a - b).abs() > 1e-6 * b.abs().max(0.1 * unit);
            if !matches!(found, Status::Optimal | Status::Infeasible | Status::Unbounded) {
                undecided.push(run);
            } else if let Err(flaw) = solution.verify(&problem, settings.tolerance()) {
                wrong.push(format!("{run}: {flaw}"));
            } else if found != status || objective.zip(optimum).is_some_and(is_off) {
                wrong.push(run);
            }
        }
    }
    assert!(wrong.is_empty(), "{} wrong:\n{}", wrong.len(), wrong.join("\n"));
    undecided
}

/// `EXTREME_PROBLEMS=100000` asks for a long run.
#[test]
fn no_verdict_is_wrong_and_hardly_any_is_missing() {
    let count = std::env::var("EXTREME_PROBLEMS").map_or(2000, |count| count.parse().unwrap());
    let auto = Settings::default();
    let ways = [auto.clone(), auto.clone().with_presolve(false), auto.with_vertex(true)];
    let (undecided, runs) = (check(0..count, &ways), 3 * count as usize);
    println!("{}\n{} of {runs} runs have no verdict", undecided.join("\n"), undecided.len());
    assert!(2000 * undecided.len() <= runs);
}

#[test]
fn no_named_method_gives_a_wrong_verdict_and_each_gives_nearly_all() {
    for settings in every_way() {
        let undecided = check(1_000_000..1_000_300, std::slice::from_ref(&settings));
        assert!(undecided.len() <= 20, "{}:\n{}", settings.method(), undecided.join("\n"));
    }
}
