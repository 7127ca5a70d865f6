use crate::error::check_length;
use crate::{ModelError, Problem};

/// Where a column or a row's activity stands at a vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
pub enum BasisStatus {
    /// In the basis.
    Basic,
    /// At its lower bound.
    Lower,
    /// At its upper bound.
    Upper,
    /// Without bounds, outside the basis, at zero.
    Free,
}

impl BasisStatus {
    /// `basic`, `lower`, `upper` or `free`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Basic => "basic",
            Self::Lower => "lower",
            Self::Upper => "upper",
            Self::Free => "free",
        }
    }

    /// The status with this [`name`](Self::name).
    pub fn from_name(name: &str) -> Option<Self> {
        [Self::Basic, Self::Lower, Self::Upper, Self::Free].into_iter().find(|s| s.name() == name)
    }

    /// The value that this status fixes between the given bounds; none if it is basic.
    pub fn value(self, lower: f64, upper: f64) -> Option<f64> {
        match self {
            Self::Basic => None,
            Self::Lower => Some(lower),
            Self::Upper => Some(upper),
            Self::Free => Some(0.0),
        }
    }
}

/// The status of every column and row at a vertex.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Basis {
    columns: Vec<BasisStatus>,
    rows: Vec<BasisStatus>,
}

impl Basis {
    /// Joins the statuses of the columns and of the rows.
    pub fn new(columns: Vec<BasisStatus>, rows: Vec<BasisStatus>) -> Self {
        Self { columns, rows }
    }

    /// The status of each column.
    pub fn columns(&self) -> &[BasisStatus] {
        &self.columns
    }

    /// The status of each row: `Lower` means that its activity is at its lower bound.
    pub fn rows(&self) -> &[BasisStatus] {
        &self.rows
    }

    /// Checks that there is a status for each column and each row of `problem`.
    ///
    /// # Errors
    /// If there are more or fewer.
    pub fn check_fits(&self, problem: &Problem) -> Result<(), ModelError> {
        check_length("the list of column statuses", self.columns.len(), problem.columns())?;
        check_length("the list of row statuses", self.rows.len(), problem.rows())
    }
}

/// A closed interval, whose ends may be infinite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    low: f64,
    high: f64,
}

impl Interval {
    /// The interval from `low` to `high`.
    pub fn new(low: f64, high: f64) -> Self {
        Self { low, high }
    }

    /// The lower end.
    pub fn low(&self) -> f64 {
        self.low
    }

    /// The upper end.
    pub fn high(&self) -> f64 {
        self.high
    }
}

/// For each cost and each active bound, the values it may take alone while the basis stays optimal.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Ranging {
    costs: Vec<Interval>,
    column_bounds: Vec<Option<Interval>>,
    row_bounds: Vec<Option<Interval>>,
}

impl Ranging {
    /// Joins the three lists.
    pub fn new(
        costs: Vec<Interval>,
        column_bounds: Vec<Option<Interval>>,
        row_bounds: Vec<Option<Interval>>,
    ) -> Self {
        Self { costs, column_bounds, row_bounds }
    }

    /// The range of each column's cost.
    pub fn costs(&self) -> &[Interval] {
        &self.costs
    }

    /// The range of each column's active bound; none where no bound is active.
    pub fn column_bounds(&self) -> &[Option<Interval>] {
        &self.column_bounds
    }

    /// The range of each row's active bound; none where no bound is active.
    pub fn row_bounds(&self) -> &[Option<Interval>] {
        &self.row_bounds
    }
}
