//! Set covering with five sets for each row, of four members from anywhere.

use lp_model::Model;

use super::rows::Rows;
use crate::generate::random::Random;

pub fn fill(model: &mut Model, count: usize, random: &mut Random) {
    let mut rows = Rows::new(count);
    for set in 0..5 * count {
        let taken = model.variable(format!("set{set}"), random.whole(1, 99), 0.0..);
        let mut members: Vec<usize> = (0..4).map(|_| random.below(count)).collect();
        // Every row gets a set.
        members[0] = if set < count { set } else { members[0] };
        members.sort_unstable();
        members.dedup();
        members.into_iter().for_each(|row| rows.add(row, taken, 1.0));
    }
    rows.constrain(model, "member", |_| 1.0..);
}
