//! A point, a vertex or a ray during postsolve.

use lp_model::BasisStatus;

use crate::bounds::Side;

/// An index and a coefficient.
pub(crate) type Term = (usize, f64);

/// A ray's sum below this fraction of its terms is zero, as in `lp-model`'s check of a ray.
const CANCELLED: f64 = 1e-9;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    /// Statuses mean nothing; a multiplier's sign says which bound it belongs to.
    Point,
    /// Statuses say which bound is active. Where both bounds are equal, they follow the multiplier.
    Vertex,
    /// Like a point, of the problem whose costs and finite bounds are all zero.
    Ray,
}

/// Values in the original numbering. Rows not yet restored are basic, with a dual of zero.
pub(crate) struct Values {
    pub kind: Kind,
    pub x: Vec<f64>,
    pub y: Vec<f64>,
    pub z: Vec<f64>,
    pub columns: Vec<BasisStatus>,
    pub rows: Vec<BasisStatus>,
}

impl Values {
    pub fn new(kind: Kind, rows: usize, columns: usize) -> Self {
        Self {
            kind,
            x: vec![0.0; columns],
            y: vec![0.0; rows],
            z: vec![0.0; columns],
            columns: vec![BasisStatus::Basic; columns],
            rows: vec![BasisStatus::Basic; rows],
        }
    }

    /// A bound as these values see it: for a ray, every finite bound is zero.
    #[inline]
    pub fn bound(&self, value: f64) -> f64 {
        if self.kind == Kind::Ray && value.is_finite() { 0.0 } else { value }
    }

    /// `constant` − Σ terms. For a ray the constant counts as zero, and so does a sum that cancels.
    #[inline]
    pub fn subtract_sum(&self, constant: f64, terms: impl Iterator<Item = f64>) -> f64 {
        if self.kind != Kind::Ray {
            return terms.fold(constant, |rest, term| rest - term);
        }
        let (sum, size) = terms.fold((0.0, 0.0), |(sum, size), t| (sum - t, size + t.abs()));
        if f64::abs(sum) <= CANCELLED * size { 0.0 } else { sum }
    }

    /// a − b, for two of these values.
    pub fn subtract(&self, a: f64, b: f64) -> f64 {
        self.subtract_sum(0.0, [-a, b].into_iter())
    }

    /// cost − aᵀy for a column a.
    pub fn reduced_cost(&self, cost: f64, column: impl Iterator<Item = Term>) -> f64 {
        self.subtract_sum(cost, column.map(|(row, value)| value * self.y[row]))
    }

    /// bound − aᵀx for a saved row.
    pub fn residual(&self, bound: f64, row: &[Term]) -> f64 {
        self.subtract_sum(bound, row.iter().map(|&(column, value)| value * self.x[column]))
    }

    /// The bound that a column's reduced cost belongs to.
    pub fn column_side(&self, column: usize) -> Option<Side> {
        self.side(self.columns[column], self.z[column])
    }

    /// The bound that a row's dual belongs to.
    pub fn row_side(&self, row: usize) -> Option<Side> {
        self.side(self.rows[row], self.y[row])
    }

    fn side(&self, status: BasisStatus, multiplier: f64) -> Option<Side> {
        match self.kind {
            Kind::Vertex => Side::of_status(status),
            Kind::Point | Kind::Ray => (multiplier != 0.0).then(|| Side::of(multiplier)),
        }
    }

    /// Makes a column basic, and returns the reduced cost that a row must take over.
    pub fn make_basic(&mut self, column: usize) -> f64 {
        self.columns[column] = BasisStatus::Basic;
        std::mem::take(&mut self.z[column])
    }
}
