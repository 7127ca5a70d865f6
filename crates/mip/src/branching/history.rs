//! What branching on each column has brought so far: pseudocosts, and the changes and conflicts that followed.

use crate::domain::Change;
use crate::subproblem::{Fractional, Vertex};
use crate::tuning::{DEGENERATE_SHARE, INFERENCE_WEIGHT, TIE_WEIGHT};

#[derive(Clone, Copy, Default)]
struct Mean {
    value: f64,
    count: u32,
}

impl Mean {
    fn add(&mut self, value: f64) {
        self.count = self.count.saturating_add(1);
        self.value += (value - self.value) / f64::from(self.count);
    }
}

/// One measure for each side of each column. A side without a sample gets the mean of all.
#[derive(Clone)]
struct Measure {
    columns: Vec<[Mean; 2]>,
    all: Mean,
}

impl Measure {
    fn add(&mut self, change: Change, value: f64) {
        self.columns[change.column()][change.side as usize].add(value);
        self.all.add(value);
    }

    fn get(&self, column: usize) -> [f64; 2] {
        self.columns[column].map(|mean| if mean.count > 0 { mean.value } else { self.all.value })
    }

    /// The product of both children's values over the square of the mean, brought into [0, 1).
    fn score(&self, values: [f64; 2]) -> f64 {
        let [first, second] = values.map(|value| (value / self.all.value.max(1e-9)).max(1e-6));
        1.0 - 1.0 / (1.0 + first * second)
    }
}

#[derive(Clone)]
pub(crate) struct History {
    /// The rise of the objective for each unit that the column was moved.
    pseudocosts: Measure,
    /// The bounds that propagation changed.
    inferences: Measure,
    /// The share of children that were infeasible or beyond the cutoff.
    conflicts: Measure,
    /// The share of the gains that were zero.
    zero_gains: Mean,
    /// The samples that have not been passed on yet.
    pub news: Vec<Sample>,
}

#[derive(Clone, Copy)]
pub(crate) enum Sample {
    Gain { change: Change, per_unit: f64 },
    Child { change: Change, inferences: usize, is_pruned: bool },
}

impl History {
    pub fn new(columns: usize) -> Self {
        let measure =
            || Measure { columns: vec![Default::default(); columns], all: Mean::default() };
        Self {
            pseudocosts: measure(),
            inferences: measure(),
            conflicts: measure(),
            zero_gains: Mean::default(),
            news: Vec::new(),
        }
    }

    /// `change` has moved its column from `value`, and raised the objective by `gain`.
    pub fn note_gain(&mut self, change: Change, value: f64, gain: f64) {
        let distance = (change.value - value).abs();
        if gain.is_finite() && distance > 1e-6 {
            self.note(Sample::Gain { change, per_unit: gain.max(0.0) / distance });
        }
    }

    pub fn note_child(&mut self, change: Change, inferences: usize, is_pruned: bool) {
        self.note(Sample::Child { change, inferences, is_pruned });
    }

    fn note(&mut self, sample: Sample) {
        self.add(sample);
        self.news.push(sample);
    }

    pub fn add(&mut self, sample: Sample) {
        match sample {
            Sample::Gain { change, per_unit } => {
                self.pseudocosts.add(change, per_unit);
                self.zero_gains.add(f64::from(per_unit == 0.0));
            }
            Sample::Child { change, inferences, is_pruned } => {
                self.inferences.add(change, inferences as f64);
                self.conflicts.add(change, f64::from(is_pruned));
            }
        }
    }

    /// The gains seen on the side that has fewer.
    pub fn samples(&self, column: usize) -> u32 {
        let [up, down] = self.pseudocosts.columns[column];
        up.count.min(down.count)
    }

    /// The expected rise of the objective in each child, by the side that it tightens.
    pub fn gains(&self, Fractional { column, value }: Fractional) -> [f64; 2] {
        let ([up, down], fraction) = (self.pseudocosts.get(column), value - value.floor());
        [up * (1.0 - fraction), down * fraction]
    }

    /// Larger is better. Conflicts and inferences break ties, and lead where most branchings leave the objective as it is.
    pub fn score(&self, column: usize, gains: [f64; 2]) -> f64 {
        let weight = if self.zero_gains.value > DEGENERATE_SHARE { 1.0 } else { TIE_WEIGHT };
        let others = self.conflicts.score(self.conflicts.get(column))
            + INFERENCE_WEIGHT * self.inferences.score(self.inferences.get(column));
        self.pseudocosts.score(gains) + weight * others
    }

    /// The expected objective of the best integer point in each child (Bénichou and others).
    pub fn estimates(&self, vertex: &Vertex, chosen: Fractional) -> [f64; 2] {
        let others = vertex.fractional.iter().filter(|other| other.column != chosen.column);
        let rest: f64 = others.map(|&other| self.gains(other)).map(|[up, down]| up.min(down)).sum();
        self.gains(chosen).map(|gain| vertex.objective + rest + gain)
    }
}
