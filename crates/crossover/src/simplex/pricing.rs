//! Pricing: the choice of the largest weighted infeasibility, from a list of candidates.

pub(super) struct Pricing {
    pub weights: Vec<f64>,
    /// Every index that may be infeasible, so that the others need no scan.
    pub candidates: Vec<usize>,
    listed: Vec<bool>,
}

impl Pricing {
    /// Every index below `count` is a candidate, with a weight of 1.
    pub fn new(count: usize) -> Self {
        let candidates = (0..count).collect();
        Self { weights: vec![1.0; count], candidates, listed: vec![true; count] }
    }

    #[inline]
    pub fn add(&mut self, index: usize) {
        if !std::mem::replace(&mut self.listed[index], true) {
            self.candidates.push(index);
        }
    }

    /// The index with the largest infeasibility²/weight. Feasible ones leave the list.
    pub fn best(&mut self, infeasibility: impl Fn(usize) -> Option<f64>) -> Option<usize> {
        let (mut best, mut highest) = (None, f64::NEG_INFINITY);
        self.candidates.retain(|&index| {
            let merit = infeasibility(index).map(|size| size.powi(2) / self.weights[index]);
            if let Some(merit) = merit.filter(|&merit| merit > highest) {
                (best, highest) = (Some(index), merit);
            }
            self.listed[index] = merit.is_some();
            merit.is_some()
        });
        best
    }
}
