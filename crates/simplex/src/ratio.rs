//! Harris's two-pass ratio tests: of all that block within a tolerance, take the largest pivot.

use crate::factored::FactoredBasis;

/// The variable that blocks a step.
#[derive(Clone, Copy)]
pub(crate) struct Blocking {
    /// A position for a primal step, a variable for a dual one.
    pub index: usize,
    pub pivot: f64,
    /// The length of the step up to it; never negative.
    pub length: f64,
}

/// An entry blocks at a step of `distance`/|`pivot`|, and may overshoot by `tolerance`.
#[derive(Clone, Copy)]
struct Breakpoint {
    index: usize,
    pivot: f64,
    distance: f64,
    tolerance: f64,
}

#[derive(Clone, Default)]
pub(crate) struct RatioTest {
    candidates: Vec<Breakpoint>,
}

impl RatioTest {
    /// The basic variable that stops the entering variable from moving by `step`.
    pub fn primal(
        &mut self,
        basis: &FactoredBasis,
        step: f64,
        min_pivot: f64,
        tolerance: impl Fn(usize) -> f64,
    ) -> Option<Blocking> {
        let entries = basis.column.entries().filter(|entry| entry.1.abs() > min_pivot);
        let points = entries.map(|(index, pivot)| {
            let (variable, direction) = (basis.basic[index], -(pivot * step).signum());
            let distance =
                direction * (basis.bound_towards(variable, direction) - basis.x[variable]);
            Breakpoint { index, pivot, distance, tolerance: tolerance(variable) }
        });
        self.choose(points, step.abs())
    }

    /// The nonbasic variable whose reduced cost stops z ← z − `step`·row.
    pub fn dual(
        &mut self,
        basis: &FactoredBasis,
        step: f64,
        min_pivot: f64,
        tolerance: f64,
    ) -> Option<Blocking> {
        let entries = basis.row.entries().iter().filter(|&&(variable, pivot)| {
            (pivot.abs() > min_pivot) & basis.moves[variable].allows(pivot * step)
        });
        let points = entries.map(|&(index, pivot)| {
            let distance = (pivot * step).signum() * basis.z[index];
            Breakpoint { index, pivot, distance, tolerance }
        });
        self.choose(points, step.abs())
    }

    fn choose(
        &mut self,
        points: impl Iterator<Item = Breakpoint>,
        wanted: f64,
    ) -> Option<Blocking> {
        let mut longest = wanted;
        self.candidates.clear();
        for point in points {
            let size = point.pivot.abs();
            if point.distance <= longest * size && point.distance < f64::INFINITY {
                longest = longest.min((point.distance + point.tolerance).max(0.0) / size);
                self.candidates.push(point);
            }
        }
        if longest >= wanted {
            return None;
        }
        let length = |point: &Breakpoint| point.distance.max(0.0) / point.pivot.abs();
        let within = self.candidates.iter().filter(|point| length(point) <= longest);
        let best = within.max_by(|a, b| a.pivot.abs().total_cmp(&b.pivot.abs()))?;
        Some(Blocking { index: best.index, pivot: best.pivot, length: length(best) })
    }
}
