//! The few indices that may be infeasible, so that pricing need not look at all.

pub(crate) struct Shortlist {
    indices: Vec<usize>,
    listed: Vec<bool>,
}

impl Shortlist {
    /// A list of every index below `count`.
    pub fn full(count: usize) -> Self {
        Self { indices: (0..count).collect(), listed: vec![true; count] }
    }

    pub fn len(&self) -> usize {
        self.indices.len()
    }

    #[inline]
    pub fn add(&mut self, index: usize) {
        if !std::mem::replace(&mut self.listed[index], true) {
            self.indices.push(index);
        }
    }

    /// The index with the highest merit. Those with none leave the list.
    pub fn best(&mut self, merit: impl Fn(usize) -> Option<f64>) -> Option<usize> {
        let (mut best, mut highest) = (None, f64::NEG_INFINITY);
        self.indices.retain(|&index| {
            let merit = merit(index);
            if let Some(merit) = merit.filter(|&merit| merit > highest) {
                (best, highest) = (Some(index), merit);
            }
            self.listed[index] = merit.is_some();
            merit.is_some()
        });
        best
    }
}
