use std::ops::{Bound, RangeBounds};

use sprs::TriMat;

use crate::{ModelError, Names, Problem, Sense};

/// A handle to a variable of a [`Model`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Variable(usize);

impl Variable {
    /// The variable's column in the problem.
    pub fn index(self) -> usize {
        self.0
    }
}

/// A handle to a constraint of a [`Model`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Constraint(usize);

impl Constraint {
    /// The constraint's row in the problem.
    pub fn index(self) -> usize {
        self.0
    }
}

/// Builds a [`Problem`] one named variable and one named constraint at a time.
///
/// Bounds are ranges: `0.0..`, `..=4.0`, `3.0..=3.0`, or `..` for none. An end is always included.
///
/// ```
/// use lp_model::{Model, Sense};
///
/// let mut model = Model::new(Sense::Maximize);
/// let desks = model.variable("desks", 30.0, 0.0..);
/// let shelves = model.variable("shelves", 20.0, 0.0..=8.0);
/// model.constraint("wood", [(desks, 2.0), (shelves, 1.0)], ..=20.0);
/// assert_eq!(model.build()?.nonzeros(), 2);
/// # Ok::<(), lp_model::ModelError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Model {
    sense: Sense,
    constant: f64,
    cost: Vec<f64>,
    columns: NamedBounds,
    rows: NamedBounds,
    entries: Vec<(usize, usize, f64)>,
    products: Vec<(Variable, Variable, f64)>,
    integers: Vec<usize>,
}

#[derive(Clone, Debug, Default)]
struct NamedBounds {
    names: Names,
    lower: Vec<f64>,
    upper: Vec<f64>,
}

impl NamedBounds {
    fn push(&mut self, name: &str, bounds: impl RangeBounds<f64>) -> usize {
        let end = |bound: Bound<&f64>, absent: f64| match bound {
            Bound::Included(&value) | Bound::Excluded(&value) => value,
            Bound::Unbounded => absent,
        };
        self.names.push(name);
        self.lower.push(end(bounds.start_bound(), f64::NEG_INFINITY));
        self.upper.push(end(bounds.end_bound(), f64::INFINITY));
        self.names.len() - 1
    }
}

impl Model {
    /// An empty model.
    pub fn new(sense: Sense) -> Self {
        Self { sense, ..Self::default() }
    }

    /// Sets the objective's constant term.
    pub fn set_constant(&mut self, constant: f64) {
        self.constant = constant;
    }

    /// Adds a variable with its coefficient in the objective.
    pub fn variable(
        &mut self,
        name: impl AsRef<str>,
        cost: f64,
        bounds: impl RangeBounds<f64>,
    ) -> Variable {
        self.cost.push(cost);
        Variable(self.columns.push(name.as_ref(), bounds))
    }

    /// Adds a variable that must take a whole value. A binary one has the bounds `0.0..=1.0`.
    pub fn integer(
        &mut self,
        name: impl AsRef<str>,
        cost: f64,
        bounds: impl RangeBounds<f64>,
    ) -> Variable {
        self.integers.push(self.cost.len());
        self.variable(name, cost, bounds)
    }

    /// Adds `coefficient`·`first`·`second` to the objective. The two may be the same variable.
    pub fn quadratic_term(&mut self, first: Variable, second: Variable, coefficient: f64) {
        self.products.push((first, second, coefficient));
    }

    /// Bounds a sum of terms. Terms of one variable are added up.
    pub fn constraint(
        &mut self,
        name: impl AsRef<str>,
        terms: impl IntoIterator<Item = (Variable, f64)>,
        bounds: impl RangeBounds<f64>,
    ) -> Constraint {
        let row = self.rows.push(name.as_ref(), bounds);
        self.entries.extend(terms.into_iter().map(|(variable, value)| (row, variable.0, value)));
        Constraint(row)
    }

    /// Makes the problem.
    ///
    /// # Errors
    /// As [`ProblemBuilder::build`](crate::ProblemBuilder::build), and if a term uses a
    /// variable that this model does not have.
    pub fn build(self) -> Result<Problem, ModelError> {
        let mut matrix = TriMat::new((self.rows.names.len(), self.cost.len()));
        for (row, column, value) in self.entries {
            if column >= self.cost.len() {
                let row = self.rows.names.get(row).unwrap_or_default().into();
                return Err(ModelError::ForeignVariable { row });
            }
            matrix.add_triplet(row, column, value);
        }
        let mut triangle = TriMat::new((self.cost.len(), self.cost.len()));
        for &(Variable(first), Variable(second), value) in &self.products {
            if first.max(second) >= self.cost.len() {
                return Err(ModelError::ForeignVariable { row: "objective".into() });
            }
            triangle.add_triplet(first.max(second), first.min(second), value);
        }
        let triangle = (!self.products.is_empty()).then(|| triangle.to_csc());
        Problem::builder(matrix.to_csc())
            .hessian(triangle.map(|triangle| &triangle + &triangle.transpose_view()))
            .sense(self.sense)
            .constant(self.constant)
            .cost(self.cost)
            .integers(self.integers)
            .row_bounds(self.rows.lower, self.rows.upper)
            .row_names(self.rows.names)
            .column_bounds(self.columns.lower, self.columns.upper)
            .column_names(self.columns.names)
            .build()
    }
}
