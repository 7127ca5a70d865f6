//! Padberg and Rijal's relaxation of a quadratic assignment problem with few flows.

use std::collections::BTreeSet;

use lp_model::{Model, Variable};

use super::rows::Rows;
use crate::generate::random::Random;

const FLOWS_FOR_FACILITY: usize = 4;

pub fn fill(model: &mut Model, rows: usize, random: &mut Random) {
    let size = ((rows as f64 / (2 * FLOWS_FOR_FACILITY) as f64).sqrt().round() as usize).max(2);
    let width = size.isqrt();
    let distance = |a: usize, b: usize| {
        ((a / width).abs_diff(b / width) + (a % width).abs_diff(b % width)) as f64
    };
    let mut assignment = Rows::new(2 * size);
    let mut place = |index: usize| {
        let (facility, site) = (index / size, index % size);
        let placed = model.variable(format!("place{facility}_{site}"), random.whole(0, 19), 0.0..);
        assignment.add(facility, placed, 1.0);
        assignment.add(size + site, placed, 1.0);
        placed
    };
    let placed: Vec<Variable> = (0..size * size).map(&mut place).collect();
    assignment.constrain(model, "once", |_| 1.0..=1.0);

    let mut pairs = BTreeSet::new();
    while pairs.len() < (FLOWS_FOR_FACILITY * size).min(size * (size - 1) / 2) {
        let (a, b) = (random.below(size), random.below(size));
        pairs.extend((a < b).then_some([a, b]));
    }
    // Each flow is a transportation problem from the sites of one facility to those of the other.
    for (flow, pair) in pairs.into_iter().enumerate() {
        let (mut ends, weight) = (Rows::new(2 * size), random.whole(1, 19));
        (0..2 * size)
            .for_each(|end| ends.add(end, placed[pair[end / size] * size + end % size], -1.0));
        let routes = (0..size * size).map(|route| (route / size, route % size));
        for (from, to) in routes.filter(|(from, to)| from != to) {
            let name = format!("route{flow}_{from}_{to}");
            let route = model.variable(name, weight * distance(from, to), 0.0..);
            ends.add(from, route, 1.0);
            ends.add(size + to, route, 1.0);
        }
        ends.constrain(model, &format!("end{flow}_"), |_| 0.0..=0.0);
    }
}
