//! A bound of a column, and its side.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Lower,
    Upper,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::Lower, Self::Upper];

    /// The bound at which the term a·x is least.
    #[inline]
    pub fn least_for(a: f64) -> Self {
        if a < 0.0 { Self::Upper } else { Self::Lower }
    }

    pub fn opposite(self) -> Self {
        if self == Self::Lower { Self::Upper } else { Self::Lower }
    }

    /// The direction in which a bound of this side gets tighter.
    pub fn inward(self) -> f64 {
        if self == Self::Lower { 1.0 } else { -1.0 }
    }
}

/// A new bound of a column.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Change {
    pub column: u32,
    pub side: Side,
    pub value: f64,
}

impl Change {
    pub fn new(column: usize, side: Side, value: f64) -> Self {
        Self { column: column as u32, side, value }
    }

    /// x ≥ ⌊value⌋ + 1, or x ≤ ⌊value⌋.
    pub fn branch(column: usize, side: Side, value: f64) -> Self {
        Self::new(column, side, value.floor() + f64::from(side == Side::Lower))
    }

    /// The change that leaves the other whole values.
    pub fn complement(self) -> Self {
        Self { side: self.side.opposite(), value: self.value - self.side.inward(), ..self }
    }

    /// Whether `value` meets this bound.
    #[inline]
    pub fn admits(self, value: f64) -> bool {
        if self.side == Side::Lower { value >= self.value } else { value <= self.value }
    }

    /// The place of its column and side in a list of all.
    #[inline]
    pub fn index(self) -> usize {
        2 * self.column() + self.side as usize
    }

    pub fn column(self) -> usize {
        self.column as usize
    }
}
