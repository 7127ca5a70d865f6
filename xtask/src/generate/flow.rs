//! Multicommodity flow: commodities share the arcs of a grid that wraps round.
//!
//! Each commodity's balance rows add up to zero, so one of them is a dependent row.

use lp_model::{Model, Variable};

use super::random::Random;

const COMMODITIES: usize = 8;
const ARCS_FROM_NODE: usize = 3;
const NODES_FOR_SHIPMENT: usize = 6;
const LONGEST_ROUTE: usize = 8;

pub(super) fn fill(model: &mut Model, rows: usize, random: &mut Random) {
    let nodes = rows as f64 / (COMMODITIES + ARCS_FROM_NODE) as f64;
    let heads = arc_heads((nodes.sqrt().round() as usize).max(3), random);
    let lengths: Vec<f64> = heads.iter().map(|_| random.whole(10, 99)).collect();
    let mut loads = vec![0.0; heads.len()];
    let mut flows: Vec<Vec<Variable>> = Vec::new();
    for commodity in 0..COMMODITIES {
        let flow = lengths.iter().enumerate().map(|(arc, length)| {
            model.variable(format!("flow{commodity}_{arc}"), length + random.whole(0, 30), 0.0..)
        });
        let flow: Vec<Variable> = flow.collect();
        let supplies = plan_shipments(&heads, &mut loads, random);
        let mut terms = vec![Vec::new(); supplies.len()];
        for (arc, &head) in heads.iter().enumerate() {
            terms[arc / ARCS_FROM_NODE].push((flow[arc], 1.0));
            terms[head].push((flow[arc], -1.0));
        }
        for (node, (terms, supply)) in terms.into_iter().zip(supplies).enumerate() {
            model.constraint(format!("node{commodity}_{node}"), terms, supply..=supply);
        }
        flows.push(flow);
    }
    for (arc, load) in loads.into_iter().enumerate() {
        let terms = flows.iter().map(|flow| (flow[arc], 1.0));
        model.constraint(format!("arc{arc}"), terms, ..=load + random.whole(1, 10));
    }
}

/// From each node an arc leads east, one south, and one back north or west.
fn arc_heads(side: usize, random: &mut Random) -> Vec<usize> {
    let mut heads = Vec::new();
    for node in 0..side * side {
        let back = [(side - 1, 0), (0, side - 1), (side - 1, side - 1)][random.below(3)];
        let moves: [_; ARCS_FROM_NODE] = [(0, 1), (1, 0), back];
        heads.extend(moves.map(|(down, across)| {
            (node / side + down) % side * side + (node % side + across) % side
        }));
    }
    heads
}

/// Sends goods along random routes, adds them to `loads`, and returns each node's net supply.
fn plan_shipments(heads: &[usize], loads: &mut [f64], random: &mut Random) -> Vec<f64> {
    let nodes = heads.len() / ARCS_FROM_NODE;
    let mut supplies = vec![0.0; nodes];
    for _ in 0..nodes.div_ceil(NODES_FOR_SHIPMENT) {
        let (mut node, amount) = (random.below(nodes), random.whole(1, 20));
        supplies[node] += amount;
        for _ in 0..=random.below(LONGEST_ROUTE) {
            let arc = node * ARCS_FROM_NODE + random.below(ARCS_FROM_NODE);
            loads[arc] += amount;
            node = heads[arc];
        }
        supplies[node] -= amount;
    }
    supplies
}
