use fastrand::Rng;

/// Draws the same numbers on 32-bit and 64-bit processors.
pub struct Random(pub Rng);

impl Random {
    pub fn below(&mut self, end: usize) -> usize {
        self.0.u64(..end as u64) as usize
    }

    /// From 0 up to 1.
    pub fn fraction(&mut self) -> f64 {
        self.0.f64()
    }

    pub fn whole(&mut self, least: u32, most: u32) -> f64 {
        self.0.u32(least..=most).into()
    }
}
