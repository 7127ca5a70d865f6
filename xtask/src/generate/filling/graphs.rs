//! Flows on random graphs, and on a cube of voxels.

use lp_model::Model;

use super::rows::Rows;
use crate::generate::random::Random;

const COMMODITIES: usize = 8;
const COMMODITY_ARCS_FROM_NODE: usize = 4;

/// A ring, and then arcs between random nodes.
fn arcs(nodes: usize, from_each: usize, random: &mut Random) -> Vec<(usize, usize)> {
    let arc = |index: usize| match index < nodes {
        true => (index, (index + 1) % nodes),
        false => {
            let tail = random.below(nodes);
            (tail, (tail + 1 + random.below(nodes - 1)) % nodes)
        }
    };
    (0..from_each * nodes).map(arc).collect()
}

/// Minimum cost flow with eight arcs for each node. The supplies are those of a random flow.
pub fn network(model: &mut Model, nodes: usize, random: &mut Random) {
    let nodes = nodes.max(2);
    let (mut rows, mut supplies) = (Rows::new(nodes), vec![0.0; nodes]);
    for (arc, (tail, head)) in arcs(nodes, 8, random).into_iter().enumerate() {
        let capacity = random.whole(1, 999);
        let flow = model.variable(format!("flow{arc}"), random.whole(1, 9999), 0.0..=capacity);
        let planned =
            if random.fraction() < 0.2 { (capacity * random.fraction()).floor() } else { 0.0 };
        for (node, sign) in [(tail, 1.0), (head, -1.0)] {
            rows.add(node, flow, sign);
            supplies[node] += sign * planned;
        }
    }
    rows.constrain(model, "node", |node| supplies[node]..=supplies[node]);
}

/// Commodities that share the arcs of a random graph.
pub fn commodities(model: &mut Model, rows: usize, random: &mut Random) {
    let nodes = (rows / (COMMODITIES + COMMODITY_ARCS_FROM_NODE)).max(2);
    let arcs = arcs(nodes, COMMODITY_ARCS_FROM_NODE, random);
    let lengths: Vec<f64> = arcs.iter().map(|_| random.whole(10, 99)).collect();
    let mut capacities: Vec<f64> = arcs.iter().map(|_| random.whole(5, 39)).collect();
    let mut shared = Rows::new(arcs.len());
    for commodity in 0..COMMODITIES {
        let (mut balances, mut supplies) = (Rows::new(nodes), vec![0.0; nodes]);
        for (arc, &(tail, head)) in arcs.iter().enumerate() {
            let cost = lengths[arc] + random.whole(0, 9);
            let flow = model.variable(format!("flow{commodity}_{arc}"), cost, 0.0..);
            let planned = if random.fraction() < 0.15 { random.whole(1, 49) } else { 0.0 };
            shared.add(arc, flow, 1.0);
            capacities[arc] += planned;
            for (node, sign) in [(tail, 1.0), (head, -1.0)] {
                balances.add(node, flow, sign);
                supplies[node] += sign * planned;
            }
        }
        let name = format!("node{commodity}_");
        balances.constrain(model, &name, |node| supplies[node]..=supplies[node]);
    }
    shared.constrain(model, "arc", |arc| ..=capacities[arc]);
}

/// The dual of L1 total variation denoising, on a noisy picture of six balls in a cube.
pub fn volume(model: &mut Model, voxels: usize, random: &mut Random) {
    let side = ((voxels as f64).cbrt().round() as usize).max(2);
    let strides = [side * side, side, 1];
    let place = |voxel: usize| strides.map(|stride| voxel / stride % side);
    let centres = [(); 6].map(|()| [(); 3].map(|()| random.fraction()));
    let shade = |voxel: usize| {
        let covers = |centre: &&[f64; 3]| {
            let offsets = place(voxel).into_iter().zip(**centre);
            offsets.map(|(at, centre)| (at as f64 / side as f64 - centre).powi(2)).sum::<f64>()
                < 0.0625
        };
        // Twelve fractions add up to nearly a normal variable of variance 1.
        let noise = (0..12).map(|_| random.fraction()).sum::<f64>() - 6.0;
        centres.iter().filter(covers).count() as f64 + 0.3 * noise
    };
    let shades: Vec<f64> = (0..side.pow(3)).map(shade).collect();
    let mut rows = Rows::new(shades.len());
    for (axis, stride) in strides.into_iter().enumerate() {
        for voxel in (0..shades.len()).filter(|&voxel| place(voxel)[axis] + 1 < side) {
            let cost = shades[voxel] - shades[voxel + stride];
            let flow = model.variable(format!("edge{axis}_{voxel}"), cost, -0.6..=0.6);
            rows.add(voxel, flow, -1.0);
            rows.add(voxel + stride, flow, 1.0);
        }
    }
    rows.constrain(model, "voxel", |_| -1.0..=1.0);
}
