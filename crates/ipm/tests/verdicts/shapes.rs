//! Seeded problems whose shapes call for one engine or one rung of the ladder.

use fastrand::Rng;
use ipm::{Model, Problem, Sense, Variable};

type Rows = Vec<Vec<(Variable, f64)>>;

/// Set covering in which each column meets four rows that are at most `reach` apart. A long reach
/// fills the Cholesky factor in.
pub fn covering(rows: usize, reach: usize) -> Problem {
    let (mut random, mut model) = (Rng::with_seed(1), Model::new(Sense::Minimize));
    let mut terms: Rows = vec![Vec::new(); rows];
    for column in 0..4 * rows {
        let x = model.variable(format!("x{column}"), 1.0 + random.f64(), 0.0..);
        for _ in 0..4 {
            terms[(column + random.usize(..reach)) % rows].push((x, 0.5 + random.f64()));
        }
    }
    for (row, terms) in terms.into_iter().enumerate() {
        model.constraint(format!("r{row}"), terms, 1.0 + random.f64()..);
    }
    model.build().unwrap()
}

/// A minimum cost flow on a random graph, with a dear ring that makes it feasible.
pub fn network(nodes: usize) -> Problem {
    let (mut random, mut model) = (Rng::with_seed(1), Model::new(Sense::Minimize));
    let mut terms: Rows = vec![Vec::new(); nodes];
    for arc in 0..8 * nodes {
        let (length, cost, capacity) = match arc < nodes {
            true => (1, 100.0, f64::INFINITY),
            false => (random.usize(2..nodes), 1.0 + 9.0 * random.f64(), 1.0 + random.f64()),
        };
        let flow = model.variable(format!("f{arc}"), cost, 0.0..=capacity);
        terms[arc % nodes].push((flow, 1.0));
        terms[(arc + length) % nodes].push((flow, -1.0));
    }
    for (node, terms) in terms.into_iter().enumerate() {
        let supply = if node < nodes / 2 { 2.0 } else { -2.0 };
        model.constraint(format!("n{node}"), terms, supply..=supply);
    }
    model.build().unwrap()
}

/// Plants whose capacities link all hours, which makes long columns.
pub fn expansion(hours: usize) -> Problem {
    let (mut random, mut model) = (Rng::with_seed(1), Model::new(Sense::Minimize));
    let plants: Vec<_> = (0..5)
        .map(|k| model.variable(format!("c{k}"), 90.0 - 15.0 * f64::from(k), 0.0..))
        .collect();
    for hour in 0..hours {
        let mut supply = Vec::new();
        for (k, &capacity) in plants.iter().enumerate() {
            let output = model.variable(format!("p{hour}_{k}"), (1 + k * k) as f64, 0.0..);
            let available = 0.5 + 0.5 * random.f64();
            model.constraint(
                format!("a{hour}_{k}"),
                [(output, 1.0), (capacity, -available)],
                ..=0.0,
            );
            supply.push((output, 1.0));
        }
        model.constraint(format!("d{hour}"), supply, 1.0 + random.f64()..);
    }
    model.build().unwrap()
}

/// A long chain of stocks with a few random leaks, so that AAᵀ is ill-conditioned and its factor fills
/// in. The last `supplied` rows get an inflow, and each of those takes the simplex method one pivot.
pub fn chain(rows: usize, supplied: usize) -> Problem {
    let (mut random, mut model) = (Rng::with_seed(1), Model::new(Sense::Minimize));
    let mut terms: Rows = vec![Vec::new(); rows];
    for row in 0..rows {
        let stock = model.variable(format!("s{row}"), 1.0, 0.0..);
        terms[row].push((stock, 1.0));
        if row + 1 < rows {
            terms[row + 1].push((stock, -1.0));
            (0..3).for_each(|_| terms[random.usize(row + 1..rows)].push((stock, -1e-3)));
        }
    }
    for (row, terms) in terms.into_iter().enumerate() {
        let inflow = if row + supplied >= rows { 1.0 } else { 0.0 };
        model.constraint(format!("r{row}"), terms, inflow..=inflow);
    }
    model.build().unwrap()
}

/// Maximises the sum of `size` columns under as many dense rows.
pub fn packing(size: usize) -> Problem {
    let (mut random, mut model) = (Rng::with_seed(1), Model::new(Sense::Maximize));
    let x: Vec<_> = (0..size).map(|j| model.variable(format!("x{j}"), 1.0, 0.0..)).collect();
    for i in 0..size {
        model.constraint(format!("r{i}"), x.iter().map(|&x| (x, random.f64())), ..=1.0);
    }
    model.build().unwrap()
}
