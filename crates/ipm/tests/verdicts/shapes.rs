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

/// A DC power flow on a square grid. The node in the middle has no generator, a demand of 1, and four lines
/// of this `capacity`.
pub fn power_flow(side: usize, capacity: f64, seed: u64) -> Problem {
    let (mut random, mut model) = (Rng::with_seed(seed), Model::new(Sense::Minimize));
    let (nodes, middle) = (side * side, side * side / 2 + side / 2);
    let angles: Vec<_> = (0..nodes).map(|k| model.variable(format!("a{k}"), 0.0, ..)).collect();
    let mut terms: Rows = vec![Vec::new(); nodes];
    for from in 0..nodes {
        for to in [from + 1, from + side].into_iter().filter(|&to| to < nodes) {
            let limit = if from == middle || to == middle { capacity } else { 3.0 };
            let flow = model.variable(format!("f{from}_{to}"), 0.0, -limit..=limit);
            let susceptance = 10f64.powf(2.0 * random.f64());
            let law = [(flow, 1.0), (angles[from], -susceptance), (angles[to], susceptance)];
            model.constraint(format!("k{from}_{to}"), law, 0.0..=0.0);
            terms[from].push((flow, -1.0));
            terms[to].push((flow, 1.0));
        }
    }
    for (node, mut terms) in terms.into_iter().enumerate() {
        if node != middle {
            terms.push((model.variable(format!("g{node}"), 1e3 * random.f64(), 0.0..=2.0), 1.0));
        }
        model.constraint(format!("n{node}"), terms, 1.0..=1.0);
    }
    model.build().unwrap()
}

/// An enzyme-constrained metabolic network. Its dead ends leave it no interior, and it has cycles of large
/// fluxes that cost nothing.
pub fn metabolism(metabolites: usize, seed: u64) -> Problem {
    let (mut random, mut model) = (Rng::with_seed(seed), Model::new(Sense::Maximize));
    let mut terms: Rows = vec![Vec::new(); metabolites];
    let mut enzymes: Rows = vec![Vec::new(); metabolites / 4];
    for reaction in 0..2 * metabolites {
        let from = reaction / 2;
        let [to, other] = [(); 2].map(|()| (from + random.usize(1..20)) % metabolites);
        let enzyme = (random.u8(..3) > 0).then(|| random.usize(..enzymes.len()));
        let (is_branched, is_reversible) = (random.u8(..3) == 0, random.bool());
        for sign in [1.0, -1.0].into_iter().take(1 + usize::from(is_reversible)) {
            let flux = model.variable(format!("v{reaction}_{sign}"), 0.0, 0.0..=1000.0);
            terms[from].push((flux, -sign));
            terms[to].push((flux, sign));
            terms[other].extend(is_branched.then_some((flux, sign)));
            if let Some(enzyme) = enzyme {
                enzymes[enzyme].push((flux, 10f64.powf(-4.0 * random.f64())));
            }
        }
    }
    for (metabolite, mut terms) in terms.into_iter().enumerate() {
        if metabolite % 40 == 0 {
            // One in five of these is a nutrient, and the next is a product.
            let (profit, uptake) =
                [(0.0, 1000.0), (-1.0, 0.0), (0.0, 0.0)][(metabolite / 40 % 5).min(2)];
            terms.push((model.variable(format!("in{metabolite}"), profit, -1000.0..=uptake), 1.0));
        }
        model.constraint(format!("m{metabolite}"), terms, 0.0..=0.0);
    }
    let mut pool = Vec::new();
    for (enzyme, mut terms) in enzymes.into_iter().enumerate() {
        let amount = model.variable(format!("e{enzyme}"), 0.0, 0.0..);
        terms.push((amount, -1.0));
        model.constraint(format!("u{enzyme}"), terms, 0.0..=0.0);
        pool.push((amount, 10.0 + 90.0 * random.f64()));
    }
    model.constraint("pool", pool, ..=0.05);
    model.build().unwrap()
}

/// Chains in which each of `stages` quantities is at least `factor` times the one before, so that the solution
/// is far larger than the starting point.
pub fn compounding(stages: usize, factor: f64) -> Problem {
    let mut model = Model::new(Sense::Minimize);
    for copy in 0..40 {
        let mut last = model.variable(format!("x{copy}"), 1.0, 1.0 + f64::from(copy)..);
        for stage in 0..stages {
            let next = model.variable(format!("x{copy}_{stage}"), 1.0, 0.0..);
            model.constraint(format!("r{copy}_{stage}"), [(next, 1.0), (last, -factor)], 0.0..);
            last = next;
        }
    }
    model.build().unwrap()
}
