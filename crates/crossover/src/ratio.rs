//! Harris's two-pass ratio tests: of all that block within a tolerance, take the largest pivot.

use crate::tableau::Tableau;

/// What ends a step early.
#[derive(Clone, Copy)]
pub(crate) struct Block {
    /// A position for a primal step, a variable for a dual one.
    pub index: usize,
    pub pivot: f64,
    /// The length of the step up to it; never negative.
    pub length: f64,
}

/// One entry's part in a test: it blocks after `room`/|`pivot`|, and may overshoot by `slack`.
#[derive(Clone, Copy)]
struct Limit {
    index: usize,
    pivot: f64,
    room: f64,
    slack: f64,
}

#[derive(Default)]
pub(crate) struct RatioTest {
    near: Vec<Limit>,
}

impl RatioTest {
    /// The basic variable that stops the loaded column's variable from moving by `step`.
    pub fn primal(
        &mut self,
        tableau: &Tableau<'_>,
        step: f64,
        least_pivot: f64,
        slack: impl Fn(usize) -> f64,
    ) -> Option<Block> {
        let entries = tableau.column.entries().filter(|entry| entry.1.abs() > least_pivot);
        let limits = entries.map(|(index, pivot)| {
            let (variable, direction) = (tableau.basic[index], -(pivot * step).signum());
            let room =
                direction * (tableau.bound_towards(variable, direction) - tableau.x[variable]);
            Limit { index, pivot, room, slack: slack(variable) }
        });
        self.choose(limits, step.abs())
    }

    /// The nonbasic variable whose reduced cost stops z ← z − `step`·row.
    pub fn dual(
        &mut self,
        tableau: &Tableau<'_>,
        step: f64,
        least_pivot: f64,
        slack: impl Fn(usize) -> f64,
    ) -> Option<Block> {
        let entries = tableau.row.iter().filter(|&&(variable, pivot)| {
            (pivot.abs() > least_pivot) & tableau.freedom[variable].allows(pivot * step)
        });
        let limits = entries.map(|&(index, pivot)| {
            let room = (pivot * step).signum() * tableau.z[index];
            Limit { index, pivot, room, slack: slack(index) }
        });
        self.choose(limits, step.abs())
    }

    fn choose(&mut self, limits: impl Iterator<Item = Limit>, wanted: f64) -> Option<Block> {
        let mut longest = wanted;
        self.near.clear();
        for limit in limits {
            let size = limit.pivot.abs();
            if limit.room <= longest * size && limit.room < f64::INFINITY {
                longest = longest.min((limit.room + limit.slack).max(0.0) / size);
                self.near.push(limit);
            }
        }
        if longest >= wanted {
            return None;
        }
        let length = |limit: &Limit| limit.room.max(0.0) / limit.pivot.abs();
        let within = self.near.iter().filter(|limit| length(limit) <= longest);
        let best = within.max_by(|a, b| a.pivot.abs().total_cmp(&b.pivot.abs()))?;
        Some(Block { index: best.index, pivot: best.pivot, length: length(best) })
    }
}
