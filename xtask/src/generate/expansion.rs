//! Capacity expansion of a power system: what to build, and how to run it hour by hour. Each capacity
//! is a column with an entry in every hour.

use std::f64::consts::TAU;

use lp_model::{Model, Variable};

use super::random::Random;

/// The regions form a ring of lines.
const REGIONS: usize = 3;
/// A balance, a stock of energy, and limits on three plants, the store and both ways of a line.
const ROWS_AN_HOUR: usize = 8 * REGIONS;

/// The columns of what a region builds.
struct Capacities {
    /// Solar, wind and gas.
    plants: [Variable; 3],
    store: Variable,
    line: Variable,
}

pub(super) fn fill(model: &mut Model, rows: usize, random: &mut Random) {
    let hours = (rows / ROWS_AN_HOUR).max(1);
    let mut build = |region: usize, name: &str, hourly_cost: f64| {
        let cost = hours as f64 * hourly_cost * random.whole(90, 110) / 100.0;
        model.variable(format!("{name}{region}"), cost, 0.0..)
    };
    let capacities = (0..REGIONS).map(|region| Capacities {
        plants: [("solar", 5.0), ("wind", 12.0), ("gas", 6.0)].map(|(n, c)| build(region, n, c)),
        store: build(region, "store", 1.0),
        line: build(region, "line", 2.0),
    });
    let capacities: Vec<_> = capacities.collect();
    let (mut winds, mut stocks) = ([0.4; REGIONS], [None; REGIONS]);
    for hour in 0..hours {
        let sun = (TAU * hour as f64 / 24.0).sin().max(0.0);
        let flows: Vec<_> = (0..REGIONS)
            .map(|line| model.variable(format!("flow{hour}_{line}"), 0.0, ..))
            .collect();
        for (region, built) in capacities.iter().enumerate() {
            let name = |what: &str| format!("{what}{hour}_{region}");
            winds[region] =
                f64::clamp(winds[region] + random.whole(0, 20) / 100.0 - 0.1, 0.05, 1.0);
            let mut balance = vec![(flows[region], -1.0), (flows[(region + 1) % REGIONS], 1.0)];
            let shares = [sun.max(0.01), winds[region], 1.0];
            for (k, fuel) in [0.0, 0.0, 90.0].into_iter().enumerate() {
                let output = model.variable(name(&format!("output{k}_")), fuel, 0.0..);
                let limit = [(output, 1.0), (built.plants[k], -shares[k])];
                model.constraint(name(&format!("plant{k}_")), limit, ..=0.0);
                balance.push((output, 1.0));
            }
            for (way, sign) in [("east", 1.0), ("west", -1.0)] {
                model.constraint(name(way), [(flows[region], sign), (built.line, -1.0)], ..=0.0);
            }
            let [charge, discharge, stock] =
                ["charge", "discharge", "stock"].map(|what| model.variable(name(what), 0.0, 0.0..));
            let mut change = vec![(stock, 1.0), (charge, -0.9), (discharge, 1.1)];
            change.extend(stocks[region].replace(stock).map(|before| (before, -1.0)));
            model.constraint(name("change"), change, 0.0..=0.0);
            model.constraint(name("room"), [(stock, 1.0), (built.store, -1.0)], ..=0.0);
            balance.extend([(discharge, 1.0), (charge, -1.0)]);
            let demand = random.whole(80, 120) + (40.0 * sun).round();
            model.constraint(name("balance"), balance, demand..=demand);
        }
    }
}
