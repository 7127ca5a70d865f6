//! The reduced problem, and the postsolve of its solutions.

use std::sync::Arc;

use lp_model::{Basis, BasisStatus, Problem};
use sprs::CsMat;

use crate::bounds::Side;
use crate::postsolve::{Kind, PostsolveStack, Values};
use crate::state::State;

/// A smaller problem, and what it takes to turn its solutions into those of the original.
///
/// Each `restore` method takes vectors with one entry for each column (`x`) or row (`y`) of
/// [`problem`](Self::problem). Missing entries count as zero, and further ones are ignored.
#[derive(Clone, Debug)]
pub struct Reduction {
    problem: Problem,
    stack: Arc<PostsolveStack>,
    /// The original index of each row and column that is left.
    rows: Vec<usize>,
    columns: Vec<usize>,
    original_shape: (usize, usize),
    sign: f64,
    dependent_rows: usize,
}

impl Reduction {
    /// Gathers what is left; none if a number has overflowed.
    pub(crate) fn new(state: State<'_>, sign: f64, dependent_rows: usize) -> Option<Self> {
        let rows: Vec<_> = (0..state.rows.len()).filter(|&row| state.rows[row].alive).collect();
        let columns: Vec<_> =
            (0..state.columns.len()).filter(|&column| state.columns[column].alive).collect();
        let [row_lower, row_upper] =
            Side::BOTH.map(|side| rows.iter().map(|&row| state.rows[row].bounds[side]).collect());
        let kept = || columns.iter().map(|&column| &state.columns[column]);
        let [lower, upper] = Side::BOTH.map(|side| kept().map(|c| c.bounds[side]).collect());
        let problem = Problem::builder(gather_matrix(&state, &rows, &columns))
            .cost(kept().map(|column| column.cost).collect())
            .hessian(state.hessian.map(|_| gather_hessian(&state, &columns)))
            .constant(state.constant)
            .row_bounds(row_lower, row_upper)
            .column_bounds(lower, upper)
            .integers(kept().enumerate().filter(|it| it.1.is_integer).map(|it| it.0))
            .build()
            .ok()?;
        let original_shape = (state.rows.len(), state.columns.len());
        let stack = Arc::new(state.stack);
        Some(Self { problem, stack, rows, columns, original_shape, sign, dependent_rows })
    }

    /// The reduced problem. It is minimised, and has no fixed column and no empty or free row. A column
    /// is empty only if the Hessian couples it to another. Its optimum, constant included, is the original's, negated if that is maximised.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The memory that it holds, with its problem.
    pub fn bytes(&self) -> usize {
        self.problem.bytes() + self.stack.bytes() + 8 * (self.rows.len() + self.columns.len())
    }

    /// How many equations were dropped as combinations of others.
    pub fn dependent_rows(&self) -> usize {
        self.dependent_rows
    }

    /// The original's x and y, the duals in its own sense. The point need not be a vertex, nor
    /// exactly complementary: its gap carries over.
    pub fn restore_point(&self, x: &[f64], y: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let values = self.undo(self.scatter(Kind::Point, x, y));
        (values.x, values.y)
    }

    /// The original's x, y and basis, from an optimal vertex. Nonbasic columns are exactly at
    /// their bounds if those of `x` are.
    pub fn restore_vertex(
        &self,
        x: &[f64],
        y: &[f64],
        basis: &Basis,
    ) -> (Vec<f64>, Vec<f64>, Basis) {
        let mut values = self.scatter(Kind::Vertex, x, y);
        for (&column, &status) in self.columns.iter().zip(basis.columns()) {
            values.columns[column] = status;
        }
        let bounds = self.problem.row_lower().iter().zip(self.problem.row_upper());
        for ((&row, &status), (lower, upper)) in self.rows.iter().zip(basis.rows()).zip(bounds) {
            let either_side = lower == upper && status != BasisStatus::Basic;
            values.rows[row] = if either_side { Side::of(values.y[row]).status() } else { status };
        }
        let mut values = self.undo(values);
        let basic =
            values.y.iter_mut().zip(&values.rows).filter(|row| *row.1 == BasisStatus::Basic);
        basic.for_each(|(y, _)| *y = 0.0);
        (values.x, values.y, Basis::new(values.columns, values.rows))
    }

    /// The original's proof of infeasibility, from one of the reduced problem.
    pub fn restore_dual_ray(&self, y: &[f64]) -> Vec<f64> {
        self.undo(self.scatter(Kind::Ray, &[], y)).y
    }

    /// The original's unbounded direction, from one of the reduced problem.
    pub fn restore_primal_ray(&self, x: &[f64]) -> Vec<f64> {
        self.undo(self.scatter(Kind::Ray, x, &[])).x
    }

    /// The reduced problem's x, from the original's. A feasible point need not stay feasible, since a rule that
    /// argues from costs may have excluded it.
    pub fn reduce_point(&self, mut x: Vec<f64>) -> Vec<f64> {
        x.resize(self.original_shape.1, 0.0);
        self.stack.redo(&mut x);
        self.columns.iter().map(|&column| x[column]).collect()
    }

    /// Puts the reduced problem's values at their original indices, with their reduced costs.
    fn scatter(&self, kind: Kind, x: &[f64], y: &[f64]) -> Values {
        let mut values = Values::new(kind, self.original_shape.0, self.original_shape.1);
        self.columns.iter().zip(x).for_each(|(&column, &value)| values.x[column] = value);
        self.rows.iter().zip(y).for_each(|(&row, &value)| values.y[row] = value);
        for (reduced, &column) in self.columns.iter().enumerate() {
            let (rows, coefficients) = self.problem.column(reduced);
            let terms =
                rows.iter().zip(coefficients).map(|(&row, a)| a * y.get(row).unwrap_or(&0.0));
            values.z[column] = values.subtract_sum(self.problem.cost()[reduced], terms);
        }
        if let Some(hessian) = self.problem.hessian().filter(|_| kind != Kind::Ray) {
            for (entry, (other, reduced)) in hessian {
                values.z[self.columns[reduced]] += entry * x.get(other).unwrap_or(&0.0);
            }
        }
        values
    }

    fn undo(&self, values: Values) -> Values {
        let mut values = self.stack.undo(values);
        if values.kind != Kind::Ray {
            // Adding zero turns −0 into 0.
            values.y.iter_mut().for_each(|y| *y = *y * self.sign + 0.0);
        }
        values.x.iter_mut().for_each(|x| *x += 0.0);
        values
    }
}

fn gather_matrix(state: &State<'_>, rows: &[usize], columns: &[usize]) -> CsMat<f64> {
    let mut new_index = vec![0; state.rows.len()];
    rows.iter().enumerate().for_each(|(new, &row)| new_index[row] = new);
    let nonzeros = state.matrix.nonzeros();
    let (mut indices, mut values) = (Vec::with_capacity(nonzeros), Vec::with_capacity(nonzeros));
    let mut starts = Vec::with_capacity(columns.len() + 1);
    starts.push(0);
    let mut sorted = Vec::new();
    for &column in columns {
        let mut entries = state.matrix.columns.get(column);
        if !entries.is_sorted_by_key(|entry| entry.index()) {
            entries.clone_into(&mut sorted);
            sorted.sort_unstable_by_key(|entry| entry.index());
            entries = &sorted;
        }
        indices.extend(entries.iter().map(|entry| new_index[entry.index()]));
        values.extend(entries.iter().map(|entry| entry.value));
        starts.push(indices.len());
    }
    CsMat::new_csc((rows.len(), columns.len()), starts, indices, values)
}

fn gather_hessian(state: &State<'_>, columns: &[usize]) -> CsMat<f64> {
    let mut new_index = vec![0; state.columns.len()];
    columns.iter().enumerate().for_each(|(new, &column)| new_index[column] = new);
    let (mut starts, mut entries) = (vec![0], (Vec::new(), Vec::new()));
    for &column in columns {
        entries.extend(state.quadratic_terms(column).map(|(other, q)| (new_index[other], q)));
        starts.push(entries.0.len());
    }
    CsMat::new_csc((columns.len(), columns.len()), starts, entries.0, entries.1)
}
