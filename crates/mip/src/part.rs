//! The parts of the search that can be switched off.

/// A part of the search that only makes it faster. [`Settings::without`](crate::Settings::without) switches one off.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Part {
    /// Presolve tries both values of each binary column.
    Probing,
    /// The search begins again with presolve once many columns are fixed.
    Restarts,
    /// Cuts from the rows of the simplex tableau.
    Gomory,
    /// Cuts from single rows and from short sums of them, by mixed-integer rounding.
    Mir,
    /// Lifted cover cuts, where they are stronger than the rounding of the same row.
    Covers,
    /// Cuts and merged rows from sets of binary columns of which at most one can be 1.
    Cliques,
    /// Cuts from the bounds that a binary column implies for another column.
    ImpliedBounds,
    /// Cuts from half the sum of some integer rows.
    ZeroHalf,
    /// A local search for a first point, before the root.
    FeasibilityJump,
    /// Rounding with propagation, from the interior optimum of the root and from its vertex.
    Rounding,
    /// Rounding of a few columns at a time, with the relaxation solved in between.
    Diving,
    /// A smaller search among the roundings of the relaxation's point.
    Rens,
    /// A smaller search where the incumbent and the relaxation's point differ.
    Rins,
    /// Learning from the nodes that are pruned.
    Conflicts,
}

impl Part {
    /// Every part.
    pub const ALL: &[Self] = &[
        Self::Probing,
        Self::Restarts,
        Self::Gomory,
        Self::Mir,
        Self::Covers,
        Self::Cliques,
        Self::ImpliedBounds,
        Self::ZeroHalf,
        Self::FeasibilityJump,
        Self::Rounding,
        Self::Diving,
        Self::Rens,
        Self::Rins,
        Self::Conflicts,
    ];

    /// Its name in options and in the log.
    pub fn name(self) -> &'static str {
        match self {
            Self::Probing => "probing",
            Self::Restarts => "restarts",
            Self::Gomory => "gomory",
            Self::Mir => "mir",
            Self::Covers => "covers",
            Self::Cliques => "cliques",
            Self::ImpliedBounds => "implied-bounds",
            Self::ZeroHalf => "zero-half",
            Self::FeasibilityJump => "jump",
            Self::Rounding => "rounding",
            Self::Diving => "diving",
            Self::Rens => "rens",
            Self::Rins => "rins",
            Self::Conflicts => "conflicts",
        }
    }

    /// The part of this [`name`](Self::name).
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|part| part.name() == name)
    }
}

/// The parts that are on, which are all by default.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Parts {
    off: u32,
}

impl Parts {
    pub fn has(self, part: Part) -> bool {
        self.off >> part as u32 & 1 == 0
    }

    pub fn without(self, part: Part) -> Self {
        Self { off: self.off | 1 << part as u32 }
    }
}
