//! The bound-flipping ratio test of the dual method, with Harris's tolerance.
//!
//! The dual objective is piecewise linear in the step. At a breakpoint a reduced cost changes sign;
//! if its variable flips to its other bound, the step can go on with a smaller slope.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::factored::FactoredBasis;
use crate::ratio::Blocking;
use crate::tuning::STABLE_PIVOT;

#[derive(Clone, Copy)]
struct Breakpoint {
    variable: usize,
    pivot: f64,
    /// The step at which the reduced cost is zero, and at which it is wrong by its tolerance.
    length: f64,
    longest: f64,
    /// The fall of the slope if the variable flips.
    drop: f64,
}

#[derive(Clone, Default)]
pub(super) struct LongStep {
    /// Places in the pivot row.
    blocking: Vec<u32>,
    points: Vec<Breakpoint>,
    /// The bits of a length, which order as it does, and a place in `points`.
    queue: Vec<Reverse<(u64, u32)>>,
    /// The breakpoints in the order in which they were passed.
    passed: Vec<Breakpoint>,
    /// For each group of them, how many came before it, and the one with the largest pivot.
    groups: Vec<(usize, Breakpoint)>,
    flips: usize,
}

impl LongStep {
    /// The variable that enters for one that leaves with this `violation`. There is none if the dual
    /// objective rises without end.
    pub fn choose(
        &mut self,
        basis: &FactoredBasis,
        violation: f64,
        min_pivot: f64,
        tolerances: &[f64],
    ) -> Option<Blocking> {
        self.find_breakpoints(basis, violation, min_pivot, tolerances);
        self.pass_breakpoints(violation.abs());
        let largest = self.groups.iter().map(|group| group.1.pivot.abs()).fold(0.0, f64::max);
        let stable = (STABLE_PIVOT * largest).min(1.0);
        let (flips, point) = *self.groups.iter().rfind(|group| group.1.pivot.abs() >= stable)?;
        self.flips = flips;
        Some(Blocking { index: point.variable, pivot: point.pivot, length: point.length })
    }

    /// The variables that the chosen step passes.
    pub fn flips(&self) -> impl ExactSizeIterator<Item = usize> {
        self.passed[..self.flips].iter().map(|point| point.variable)
    }

    /// Leaves out those beyond one that no step can pass.
    fn find_breakpoints(
        &mut self,
        basis: &FactoredBasis,
        violation: f64,
        min_pivot: f64,
        tolerances: &[f64],
    ) {
        let (row, sign) = (basis.row.entries(), violation.signum());
        if self.blocking.len() < row.len() {
            self.blocking.resize(row.len(), 0);
        }
        let (blocking, mut count) = (&mut self.blocking[..], 0);
        for (place, &(variable, pivot)) in row.iter().enumerate() {
            blocking[count] = place as u32;
            let blocks = basis.moves[variable].allows(sign * pivot) & (pivot.abs() > min_pivot);
            count += usize::from(blocks);
        }
        let mut limit = f64::INFINITY;
        self.points.clear();
        for &place in &blocking[..count] {
            let (variable, pivot) = row[place as usize];
            let (distance, size) =
                (1.0_f64.copysign(sign * pivot) * basis.z[variable], pivot.abs());
            if distance <= limit * size {
                let length = distance.max(0.0) / size + 0.0;
                let longest = (distance + 0.5 * tolerances[variable]).max(0.0) / size;
                let drop = size * (basis.upper[variable] - basis.lower[variable]);
                if drop >= violation.abs() {
                    limit = limit.min(longest);
                }
                self.points.push(Breakpoint { variable, pivot, length, longest, drop });
            }
        }
        let within = (0..).zip(&self.points).filter(|(_, point)| point.length <= limit);
        self.queue.clear();
        self.queue.extend(within.map(|(place, point)| Reverse((point.length.to_bits(), place))));
    }

    /// Passes groups of breakpoints that are within a tolerance of each other, while the slope lasts.
    fn pass_breakpoints(&mut self, mut slope: f64) {
        let mut queue = BinaryHeap::from(std::mem::take(&mut self.queue));
        self.passed.clear();
        self.groups.clear();
        let mut longest = f64::NEG_INFINITY;
        while let Some(Reverse((_, place))) = queue.pop() {
            let point = self.points[place as usize];
            match self.groups.last_mut() {
                Some((_, best)) if point.length <= longest => {
                    longest = longest.min(point.longest);
                    if point.pivot.abs() > best.pivot.abs() {
                        *best = point;
                    }
                }
                _ if slope <= 0.0 => break,
                _ => {
                    longest = point.longest;
                    self.groups.push((self.passed.len(), point));
                }
            }
            slope -= point.drop;
            self.passed.push(point);
        }
        self.queue = queue.into_vec();
    }
}
