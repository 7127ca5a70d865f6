//! The sizes of a model's numbers, and a warning where they invite trouble.

use lp_io::printable;
use lp_model::Problem;

use crate::numbers::significant;

/// Beside numbers near 1, one of this size leaves too few digits for the tolerance.
const HUGE: f64 = 1e9;
/// Numbers of one kind that are all below this are in the wrong unit.
const TINY: f64 = 1e-6;

/// The least and the largest of one kind of number, without zeros and infinities.
pub struct Range {
    kind: Kind,
    /// Each with its row or column.
    least: (f64, usize),
    largest: (f64, usize),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Matrix,
    Costs,
    Hessian,
    RowBounds,
    Bounds,
}

impl Kind {
    pub const ALL: [Self; 5] =
        [Self::Matrix, Self::Costs, Self::Hessian, Self::RowBounds, Self::Bounds];

    pub fn range(self, problem: &Problem) -> Option<Range> {
        let numbered = |values| <[f64]>::iter(values).copied().zip(0..);
        let both = |lower, upper| Range::of(self, numbered(lower).chain(numbered(upper)));
        match self {
            Self::Matrix => Range::of(self, problem.matrix().iter().map(|(&a, (row, _))| (a, row))),
            Self::Costs => Range::of(self, numbered(problem.cost())),
            Self::Hessian => {
                Range::of(self, problem.hessian()?.iter().map(|(&q, (_, column))| (q, column)))
            }
            Self::RowBounds => both(problem.row_lower(), problem.row_upper()),
            Self::Bounds => both(problem.column_lower(), problem.column_upper()),
        }
    }
}

impl Range {
    fn of(kind: Kind, values: impl Iterator<Item = (f64, usize)>) -> Option<Self> {
        let sizes = values.map(|(value, index)| (value.abs(), index));
        let mut sizes = sizes.filter(|size| size.0 > 0.0 && size.0.is_finite());
        let first = sizes.next()?;
        Some(sizes.fold(Self { kind, least: first, largest: first }, |range, size| Self {
            least: if size.0 < range.least.0 { size } else { range.least },
            largest: if size.0 > range.largest.0 { size } else { range.largest },
            kind,
        }))
    }

    /// "2 to 3e9", or one number if all are equal.
    pub fn text(&self) -> String {
        let [least, largest] = [self.least.0, self.largest.0].map(short);
        if least == largest { least } else { format!("{least} to {largest}") }
    }

    /// The number that is most out of line, with its row or column, if any is.
    fn outlier(&self) -> Option<(f64, usize)> {
        let (least, largest) = (self.least.0, self.largest.0);
        // A small cost or bound among ordinary ones does no harm.
        let is_wide = self.kind == Kind::Matrix && largest / least >= 1e3 * HUGE;
        if is_wide && least * largest < 1.0 {
            return Some(self.least);
        }
        // A faint Hessian beside ordinary costs is a common way to single out one optimum.
        let tiny = if self.kind == Kind::Hessian { 0.0 } else { TINY };
        (is_wide || !(tiny..HUGE).contains(&largest)).then_some(self.largest)
    }

    fn sentence(&self, problem: &Problem, (size, index): (f64, usize)) -> String {
        let (what, place, name) = match self.kind {
            Kind::Matrix => ("coefficients", "row", problem.row_name(index)),
            Kind::Costs => ("costs", "column", problem.column_name(index)),
            Kind::Hessian => ("Hessian's entries", "column", problem.column_name(index)),
            Kind::RowBounds => ("row bounds", "row", problem.row_name(index)),
            Kind::Bounds => ("bounds", "column", problem.column_name(index)),
        };
        format!(
            "the {what} have sizes of {}; {place} {} has {}",
            self.text(),
            printable(&name),
            short(size)
        )
    }
}

fn short(size: f64) -> String {
    let rounded: f64 = significant(size, 3).parse().unwrap_or(size);
    if rounded >= 1e7 { format!("{rounded:e}") } else { significant(size, 3) }
}

/// A sentence for each kind of number that is extreme.
pub fn extremes(problem: &Problem) -> Vec<String> {
    let ranges = Kind::ALL.into_iter().filter_map(|kind| kind.range(problem));
    ranges.filter_map(|range| Some(range.sentence(problem, range.outlier()?))).collect()
}

#[cfg(test)]
mod tests {
    use lp_model::{Model, Sense};

    use super::*;

    fn extremes_with(entry: f64, cost: f64, bound: f64) -> Vec<String> {
        let mut model = Model::new(Sense::Minimize);
        let [x, y] = ["x", "y"].map(|name| model.variable(name, cost, 0.0..=bound));
        model.constraint("plain", [(x, 1.0), (y, 2.0)], 1.0..);
        model.constraint("odd", [(x, 1.0), (y, entry)], 1e-12..);
        extremes(&model.build().unwrap())
    }

    #[test]
    fn only_extreme_numbers_are_named() {
        assert!(extremes_with(1e6, 1e-3, 1e8).is_empty());
        let named = |entry, cost, bound| extremes_with(entry, cost, bound).join("\n");
        assert_eq!(
            named(1e11, 1.0, 5.0),
            "the coefficients have sizes of 1 to 1e11; row odd has 1e11"
        );
        assert_eq!(
            named(1e-20, 1.0, 5.0),
            "the coefficients have sizes of 1e-20 to 2; row odd has 1e-20"
        );
        assert_eq!(named(1.0, 1e-9, 5.0), "the costs have sizes of 1e-9; column x has 1e-9");
        assert_eq!(named(1.0, 1.0, 1e15), "the bounds have sizes of 1e15; column x has 1e15");
    }
}
