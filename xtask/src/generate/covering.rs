//! Set covering: each duty covers a few trips that are close in time, and every trip needs one.
//!
//! Columns far outnumber rows. Taking every duty is feasible.

use lp_model::Model;

use super::random::Random;

const DUTIES_FROM_TRIP: usize = 20;
const MAX_TRIPS_IN_DUTY: usize = 9;
const LONGEST_WAIT: usize = 12;

pub(super) fn fill(model: &mut Model, trips: usize, random: &mut Random) {
    let mut covers = vec![Vec::new(); trips];
    for duty in 0..trips * DUTIES_FROM_TRIP {
        let mut served = vec![duty / DUTIES_FROM_TRIP];
        for _ in 0..=random.below(MAX_TRIPS_IN_DUTY - 1) {
            served.push(served[served.len() - 1] + 1 + random.below(LONGEST_WAIT));
        }
        served.retain(|&trip| trip < trips);
        let cost = random.whole(60, 140) + 25.0 * served.len() as f64;
        let taken = model.variable(format!("duty{duty}"), cost, 0.0..);
        served.into_iter().for_each(|trip| covers[trip].push((taken, 1.0)));
    }
    for (trip, terms) in covers.into_iter().enumerate() {
        model.constraint(format!("trip{trip}"), terms, 1.0..);
    }
}
