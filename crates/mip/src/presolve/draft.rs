//! The problem as the rules of presolve see it: minimised, and by rows.

use lp_model::Problem;
use lp_model::sprs::CsMat;
use twofloat::TwoFloat;

use crate::domain::{Infeasible, Side};
use crate::numbers::{leniency, rounding_error};

pub(super) struct Column {
    pub cost: f64,
    pub bounds: [f64; 2],
    pub is_integer: bool,
}

pub(super) struct Row {
    pub entries: Vec<(usize, f64)>,
    pub sides: [f64; 2],
}

pub(super) struct Draft {
    pub columns: Vec<Column>,
    pub rows: Vec<Row>,
    /// Whether a rule has changed anything since this was last taken.
    pub has_changed: bool,
}

/// The least or the greatest value of a sum of terms, without those that have no bound.
#[derive(Clone, Copy, Default)]
pub(super) struct Activity {
    pub finite: TwoFloat,
    pub unbounded_terms: usize,
    /// The sum of the terms' sizes.
    pub size: f64,
}

impl Activity {
    /// `side` is `Lower` for the least value.
    pub fn of<'e>(
        entries: impl IntoIterator<Item = &'e (usize, f64)>,
        columns: &[Column],
        side: Side,
    ) -> Self {
        let mut activity = Self::default();
        for &(column, a) in entries {
            match columns[column].extreme(a, side) {
                0.0 => {}
                bound if (a * bound).abs() < 1e100 => {
                    activity.finite += TwoFloat::new_mul(a, bound);
                    activity.size += (a * bound).abs();
                }
                _ => activity.unbounded_terms += 1,
            }
        }
        activity
    }

    pub fn value(self) -> Option<TwoFloat> {
        (self.unbounded_terms == 0).then_some(self.finite)
    }

    /// The violation of `side` that rounded data explains.
    pub fn leniency(self, side: f64) -> f64 {
        leniency(side) + rounding_error(0, self.size)
    }
}

/// The nearest `f64` that is no less.
pub(super) fn rounded_up(value: TwoFloat) -> f64 {
    if value.lo() > 0.0 { value.hi().next_up() } else { value.hi() }
}

impl Column {
    /// The bound at which the term a·x is least, for `Lower`, or greatest.
    pub fn extreme(&self, a: f64, side: Side) -> f64 {
        self.bounds[if a > 0.0 { side } else { side.opposite() } as usize]
    }

    pub fn is_fixed(&self) -> bool {
        self.bounds[0] == self.bounds[1]
    }
}

impl Draft {
    /// The bounds of integer columns are rounded inwards.
    pub fn of(problem: &Problem) -> Result<Self, Infeasible> {
        let column = |j: usize| {
            let (lower, upper) = (problem.column_lower()[j], problem.column_upper()[j]);
            let is_integer = problem.is_integer(j);
            let whole = |bound: f64| (bound + leniency(0.0)).floor();
            let bounds = if is_integer { [-whole(-lower), whole(upper)] } else { [lower, upper] };
            Column { cost: problem.sense().sign() * problem.cost()[j], bounds, is_integer }
        };
        let columns: Vec<_> = (0..problem.columns()).map(column).collect();
        let sides = problem.row_lower().iter().zip(problem.row_upper());
        let mut rows: Vec<_> = sides
            .map(|(&lower, &upper)| Row { entries: Vec::new(), sides: [lower, upper] })
            .collect();
        problem.matrix().iter().for_each(|(&a, (row, column))| rows[row].entries.push((column, a)));
        let pairs =
            columns.iter().map(|column| column.bounds).chain(rows.iter().map(|row| row.sides));
        match pairs.into_iter().any(|[lower, upper]| lower > upper) {
            true => Err(Infeasible),
            false => Ok(Self { columns, rows, has_changed: false }),
        }
    }

    /// The problem on the `kept` columns. No row may have an entry in another, and those are fixed.
    pub fn to_problem(&self, kept: &[usize], constant: f64) -> Option<Problem> {
        let mut places = vec![0; self.columns.len()];
        kept.iter().enumerate().for_each(|(place, &column)| places[column] = place);
        let (mut starts, mut indices, mut values) = (vec![0], Vec::new(), Vec::new());
        for row in &self.rows {
            indices.extend(row.entries.iter().map(|entry| places[entry.0]));
            values.extend(row.entries.iter().map(|entry| entry.1));
            starts.push(indices.len());
        }
        let fixed = self.columns.iter().filter(|column| column.is_fixed());
        let constant = fixed.fold(TwoFloat::from(constant), |sum, it| {
            sum + TwoFloat::new_mul(it.cost, it.bounds[0])
        });
        let columns = || kept.iter().map(|&column| &self.columns[column]);
        let [lower, upper] =
            [0, 1].map(|side| columns().map(|column| column.bounds[side]).collect());
        let [row_lower, row_upper] =
            [0, 1].map(|side| self.rows.iter().map(|row| row.sides[side]).collect());
        Problem::builder(
            CsMat::try_new((self.rows.len(), kept.len()), starts, indices, values).ok()?,
        )
        .cost(columns().map(|column| column.cost).collect())
        .constant(constant.hi())
        .column_bounds(lower, upper)
        .row_bounds(row_lower, row_upper)
        .integers((0..kept.len()).filter(|&place| self.columns[kept[place]].is_integer))
        .build()
        .ok()
    }
}
