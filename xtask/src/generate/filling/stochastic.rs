//! Markov models, in which every basis is well conditioned and none has a sparse LU.

use lp_model::Model;

use super::rows::Rows;
use crate::generate::random::Random;

const ACTIONS: usize = 4;
const DISCOUNT: f64 = 0.95;
const DAMPING: f64 = 0.85;
const LINKS_FROM_PAGE: usize = 3;

/// The occupancies of a discounted decision process, with three successors for each action.
pub fn markov(model: &mut Model, states: usize, random: &mut Random) {
    let mut rows = Rows::new(states);
    for pair in 0..ACTIONS * states {
        let visits = model.variable(format!("visits{pair}"), random.fraction(), 0.0..);
        rows.add(pair / ACTIONS, visits, 1.0);
        let (a, b) = (random.fraction(), random.fraction());
        for chance in [a.min(b), (a - b).abs(), 1.0 - a.max(b)] {
            rows.add(random.below(states), visits, -DISCOUNT * chance);
        }
    }
    rows.constrain(model, "state", |_| 1.0..=1.0);
}

/// PageRank of a graph grown by preferential attachment, as a feasibility problem. Its one solution
/// meets every row with equality.
pub fn pagerank(model: &mut Model, pages: usize, random: &mut Random) {
    let pages = pages.max(3);
    let mut neighbours = vec![vec![1, 2], vec![0, 2], vec![0, 1]];
    // A page is listed once for each of its links.
    let mut ends = vec![0, 1, 1, 2, 2, 0];
    for page in 3..pages {
        let mut others: Vec<usize> =
            (0..LINKS_FROM_PAGE).map(|_| ends[random.below(ends.len())]).collect();
        others.sort_unstable();
        others.dedup();
        for &other in &others {
            neighbours[other].push(page);
            ends.extend([page, other]);
        }
        neighbours.push(others);
    }
    let (mut rows, mut total) = (Rows::new(pages), Vec::new());
    for (page, others) in neighbours.iter().enumerate() {
        let rank = model.variable(format!("rank{page}"), 0.0, 0.0..);
        rows.add(page, rank, -1.0);
        others.iter().for_each(|&other| rows.add(other, rank, DAMPING / others.len() as f64));
        total.push((rank, 1.0));
    }
    rows.constrain(model, "page", |_| ..=DAMPING - 1.0);
    model.constraint("total", total, pages as f64..=pages as f64);
}
