//! The relaxation at its point, as the separators of one round see it.

use sparse_kernels::SparseMatrix;

use crate::cut::{RowSum, Sum};
use crate::domain::Side;
use crate::implications::{Implications, VariableBound};
use crate::numbers::{fractionality, leniency};
use crate::relaxation::Relaxation;
use crate::subproblem::Subproblem;
use crate::tuning::{
    INTEGRALITY, MAX_MULTIPLIER_RANGE, MIN_CUT_FRACTION, TABLEAU_ROW_WORK, TABLEAU_ROWS,
};

/// Its *variables* are the columns, and then the activity of each row.
pub(super) struct Round<'r> {
    pub by_columns: SparseMatrix,
    pub by_rows: SparseMatrix,
    /// The rows before the cuts.
    pub model_rows: usize,
    pub values: Vec<f64>,
    pub bounds: Vec<[f64; 2]>,
    pub is_integer: Vec<bool>,
    /// For each side of each column, the nearest variable bound, unless the plain bound is nearer.
    pub variable_bounds: Vec<[Option<VariableBound>; 2]>,
    pub implications: &'r Implications,
    /// The multipliers of the rows for some rows of the tableau, the most promising first.
    pub tableau: Vec<Vec<(usize, f64)>>,
    /// The rounds before this one, and the work that each separator may do.
    pub number: usize,
    pub work: usize,
}

impl<'r> Round<'r> {
    pub fn of(
        root: &Subproblem<'_>,
        implications: &'r Implications,
        model_rows: usize,
        number: usize,
        work: usize,
    ) -> Option<Self> {
        let problem = root.relaxation.problem();
        let by_columns = SparseMatrix::from_sprs(problem.matrix().view()).ok()?;
        let mut round = Self {
            by_rows: by_columns.transpose(),
            by_columns,
            model_rows,
            values: root.relaxation.x().to_vec(),
            bounds: root.domain.bounds().to_vec(),
            is_integer: (0..problem.columns())
                .map(|column| root.domain.is_integer(column))
                .collect(),
            variable_bounds: Vec::new(),
            implications,
            tableau: Vec::new(),
            number,
            work,
        };
        let nearest = |column| Side::BOTH.map(|side| round.nearest_variable_bound(column, side));
        round.variable_bounds = (0..problem.columns()).map(nearest).collect();
        (0..problem.rows()).for_each(|row| {
            round.push_row(row, [problem.row_lower()[row], problem.row_upper()[row]])
        });
        Some(round)
    }

    /// Takes rows of the tableau in which an integer column is fractional. A short row of B⁻¹ gives a deep cut.
    pub fn read_tableau(&mut self, relaxation: &mut Relaxation<'_>) {
        let integers = (0..self.columns()).filter(|&column| self.is_integer[column]);
        let fractional = integers
            .map(|j| (j, fractionality(self.values[j])))
            .filter(|it| it.1 > MIN_CUT_FRACTION);
        let mut ranked: Vec<_> =
            fractional.map(|(j, f)| (f * (1.0 - f) / relaxation.edge_weight(j), j)).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut entries = 0;
        for (_, column) in ranked.into_iter().take(TABLEAU_ROWS + self.work / TABLEAU_ROW_WORK) {
            let mut multipliers: Vec<_> = relaxation.tableau_row(column).collect();
            let tiny =
                multipliers.iter().map(|it| it.1.abs()).fold(0.0, f64::max) / MAX_MULTIPLIER_RANGE;
            multipliers.retain(|it| it.1.abs() > tiny);
            entries += multipliers.iter().map(|it| self.by_rows.entries(it.0).len()).sum::<usize>();
            self.tableau.push(multipliers);
            // Each entry takes at least this work to become part of a cut.
            if 4 * entries > self.work {
                break;
            }
        }
    }

    fn push_row(&mut self, row: usize, sides: [f64; 2]) {
        let terms = self.by_rows.entries(row);
        let is_integer =
            terms.clone().all(|(column, a)| self.is_integer[column] && fractionality(a) == 0.0);
        let bounds = Side::BOTH.map(|side| {
            let (outward, mut most) = (-side.inward(), Sum::default());
            let most = match sides[side as usize] {
                value if value.is_finite() => outward * value,
                _ => {
                    let terms = terms.clone().map(|(column, a)| (column, outward * a));
                    terms.for_each(|(column, a)| {
                        most.add(a * self.bounds[column][usize::from(a > 0.0)])
                    });
                    most.at_most()
                }
            };
            outward * if is_integer { (most + leniency(most)).floor() } else { most }
        });
        self.values.push(terms.map(|(column, a)| a * self.values[column]).sum());
        self.bounds.push(bounds);
        self.is_integer.push(is_integer);
    }

    /// Of equally near ones, the steepest.
    fn nearest_variable_bound(&self, column: usize, side: Side) -> Option<VariableBound> {
        let distance = |bound: f64| (side.inward() * (self.values[column] - bound)).max(0.0);
        let (mut best, mut nearest) =
            (None::<VariableBound>, distance(self.bounds[column][side as usize]));
        for &bound in self.implications.variable_bounds(column, side) {
            let own = distance(bound.at(&self.values));
            let is_steeper = best.is_none_or(|best| bound.slope.abs() > best.slope.abs());
            if self.range(bound.column) > 0.0
                && own <= nearest + if is_steeper { INTEGRALITY } else { -INTEGRALITY }
            {
                (best, nearest) = (Some(bound), own);
            }
        }
        best
    }

    pub fn columns(&self) -> usize {
        self.by_columns.columns()
    }

    pub fn rows(&self) -> usize {
        self.by_rows.columns()
    }

    #[inline]
    pub fn range(&self, variable: usize) -> f64 {
        self.bounds[variable][1] - self.bounds[variable][0]
    }

    /// From a variable's value to each of its bounds.
    #[inline]
    pub fn distances(&self, variable: usize) -> [f64; 2] {
        let ([lower, upper], value) = (self.bounds[variable], self.values[variable]);
        [(value - lower).max(0.0), (upper - value).max(0.0)]
    }

    /// The same, or to its variable bounds if those are nearer.
    #[inline]
    pub fn least_distances(&self, variable: usize) -> [f64; 2] {
        let mut distances = self.distances(variable);
        for (side, bound) in
            Side::BOTH.into_iter().zip(self.variable_bounds.get(variable).into_iter().flatten())
        {
            if let Some(bound) = bound {
                distances[side as usize] =
                    (side.inward() * (self.values[variable] - bound.at(&self.values))).max(0.0);
            }
        }
        distances
    }

    /// The bound that a variable is nearer to, and the distance.
    #[inline]
    pub fn nearer_bound(&self, variable: usize) -> (Side, f64) {
        let [below, above] = self.distances(variable);
        if below <= above { (Side::Lower, below) } else { (Side::Upper, above) }
    }

    pub fn is_tight(&self, row: usize) -> bool {
        self.nearer_bound(self.columns() + row).1 <= INTEGRALITY
    }

    /// Adds a multiple of the equation aᵀx − activity = 0.
    pub fn add_row(&self, sum: &mut RowSum, row: usize, multiplier: f64) {
        self.by_rows.entries(row).for_each(|(column, a)| sum.add(column, multiplier * a));
        sum.add(self.columns() + row, -multiplier);
    }
}
