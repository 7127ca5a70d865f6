//! Tiny degenerate problems, rich in what the rules look for.

use fastrand::Rng;
use lp_model::{Problem, Sense};

use crate::bounds::Side;

fn pick<T: Copy>(random: &mut Rng, choices: &[T]) -> T {
    choices[random.usize(..choices.len())]
}

/// Bounds that hold `value`, often tightly, and a multiplier that they allow.
fn bounds_around(random: &mut Rng, value: f64, equal_share: f64) -> ([f64; 2], f64) {
    let mut gap = || pick(random, &[0.0, 1.0, 2.0, 7.0, f64::INFINITY, f64::INFINITY]);
    let gaps = [gap(), gap()];
    let gaps = if random.f64() < equal_share { [0.0; 2] } else { gaps };
    let side = pick(random, &Side::BOTH);
    let size = if gaps[side as usize].is_finite() { pick(random, &[0.0, 1.0, 2.0]) } else { 0.0 };
    ([value - gaps[0], value + gaps[1]], side.sign() * size)
}

fn matrix(random: &mut Rng) -> Vec<Vec<f64>> {
    let (m, n) = (random.usize(1..9), random.usize(1..12));
    let density = 0.2 + 0.4 * random.f64();
    let value = |random: &mut Rng| pick(random, &[1.0, -1.0, 1.0, -1.0, 2.0, -3.0]);
    let mut entry = || if random.f64() < density { value(random) } else { 0.0 };
    let mut rows: Vec<Vec<f64>> = (0..m).map(|_| (0..n).map(|_| entry()).collect()).collect();
    for _ in 0..random.usize(..4) {
        let (factor, other) = (value(random), random.usize(..m));
        if random.bool() {
            let (weight, source) = (pick(random, &[0.0, 1.0]), random.usize(..m));
            let sum = rows[source].iter().zip(&rows[other]).map(|(a, b)| factor * a + weight * b);
            rows.push(sum.collect());
        } else {
            let source = random.usize(..n);
            rows.iter_mut().for_each(|row| row.push(factor * row[source]));
        }
    }
    rows
}

/// Most have an optimum; some are infeasible or unbounded. Half are scaled so that sums round.
pub fn problem(seed: u64) -> Problem {
    let random = &mut Rng::with_seed(seed);
    let rows = matrix(random);
    let (m, n) = (rows.len(), rows[0].len());
    let x: Vec<_> = (0..n).map(|_| pick(random, &[0.0, 0.0, 1.0, -2.0, 3.0])).collect();
    let [bound_noise, cost_noise] = [(); 2].map(|()| pick(random, &[0.0, 0.0, 0.0, 3.0]));
    let noise = |random: &mut Rng, size: f64| size * pick(random, &[0.0, 0.0, 1.0, -1.0]);
    let scales: &[f64] = if random.bool() { &[1.0] } else { &[0.1, 0.7, 1.0, 3.3] };
    let column_scales: Vec<_> = (0..n).map(|_| pick(random, scales)).collect();
    let (sense, equal_share) = (pick(random, &[Sense::Minimize, Sense::Maximize]), random.f64());

    let mut triplets = sprs::TriMat::new((m, n));
    let (mut row_bounds, mut bounds, mut cost) = (Vec::new(), Vec::new(), vec![0.0; n]);
    for (i, row) in rows.iter().enumerate() {
        let activity = row.iter().zip(&x).map(|(a, x)| a * x).sum::<f64>();
        let (activity, scale) = (activity + noise(random, bound_noise), pick(random, scales));
        let (around, y) = bounds_around(random, activity, equal_share);
        row_bounds.push(around.map(|bound| bound * scale));
        for (j, &value) in row.iter().enumerate() {
            triplets.add_triplet(i, j, value * scale * column_scales[j]);
            cost[j] += value * y;
        }
    }
    for (j, scale) in column_scales.iter().enumerate() {
        let (around, z) = bounds_around(random, x[j], 0.02);
        bounds.push(around.map(|bound| bound / scale));
        cost[j] = (cost[j] + z + noise(random, cost_noise)) * scale * sense.sign();
    }
    let side = |all: &[[f64; 2]], side: usize| all.iter().map(|bounds| bounds[side]).collect();
    Problem::builder(triplets.to_csc())
        .sense(sense)
        .cost(cost)
        .constant(5.0)
        .row_bounds(side(&row_bounds, 0), side(&row_bounds, 1))
        .column_bounds(side(&bounds, 0), side(&bounds, 1))
        .build()
        .unwrap()
}
