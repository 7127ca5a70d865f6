//! Adams and Johnson's linear relaxation of placing n facilities on n sites.
//!
//! One variable places a facility on a site, and one stands for the product of two such placements.
//! Any permutation is feasible. The problem is highly degenerate and has many dependent rows.

use std::collections::BTreeMap;

use lp_model::{Model, Variable};

use super::random::Random;

/// A facility and its site.
type Placement = (usize, usize);

pub(super) fn fill(model: &mut Model, rows: usize, random: &mut Random) {
    let miss = |n: usize| (2 * n + 2 * n * n * (n - 1)).abs_diff(rows);
    let n = (2..).find(|&n| miss(n) <= miss(n + 1)).expect("the row count grows with n");
    let placements: Vec<Placement> = (0..n * n).map(|k| (k / n, k % n)).collect();
    let placed = placements.iter().map(|(i, j)| model.variable(format!("x{i}_{j}"), 0.0, 0.0..));
    let placed: Vec<Variable> = placed.collect();
    let products = add_products(model, &placements, n, random);

    // Each facility is on one site, and each site has one facility.
    for (side, facility_first) in [("facility", true), ("site", false)] {
        for k in 0..n {
            let line = (0..n).map(|l| if facility_first { (k, l) } else { (l, k) });
            let terms = line.clone().map(|(i, j)| (placed[i * n + j], 1.0));
            model.constraint(format!("{side}{k}"), terms, 1.0..=1.0);
            // The same equation, multiplied by each placement that is not in it.
            for (&(i, j), &factor) in placements.iter().zip(&placed) {
                let pairs = line.clone().map(|other| (other.min((i, j)), other.max((i, j))));
                let terms: Vec<_> = pairs.filter_map(|pair| products.get(&pair)).collect();
                if !terms.is_empty() {
                    let terms = terms.into_iter().map(|&y| (y, 1.0)).chain([(factor, -1.0)]);
                    model.constraint(format!("{side}{k}_x{i}_{j}"), terms, 0.0..=0.0);
                }
            }
        }
    }
}

/// A variable for each two placements that can hold together, which costs the traffic between the
/// facilities times the distance between the sites. The sites form a grid.
fn add_products(
    model: &mut Model,
    placements: &[Placement],
    n: usize,
    random: &mut Random,
) -> BTreeMap<(Placement, Placement), Variable> {
    let traffic: Vec<f64> = placements.iter().map(|_| random.whole(0, 9)).collect();
    let width = n.isqrt();
    let mut products = BTreeMap::new();
    for &(i, j) in placements {
        for &(k, l) in placements.iter().filter(|&&(k, l)| k > i && l != j) {
            let distance = (j / width).abs_diff(l / width) + (j % width).abs_diff(l % width);
            let cost = traffic[i * n + k] * distance as f64;
            let product = model.variable(format!("y{i}_{j}_{k}_{l}"), cost, 0.0..);
            products.insert(((i, j), (k, l)), product);
        }
    }
    products
}
