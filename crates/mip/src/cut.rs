//! Inequalities that are summed in floating point and still hold.

use lp_model::Problem;
use lp_model::sprs::CsMat;

use crate::implications::Literal;
use crate::numbers::{fractionality, leniency, reach, rounding_error, within_horizon};
use crate::tuning::{CANCELLED, MAX_CUT_RANGE, MAX_CUT_SCALE};

/// Σ aⱼxⱼ ≤ `side`, which every integer point of the root meets.
#[derive(Clone)]
pub(crate) struct Cut {
    /// In the order of the columns.
    pub terms: Vec<(usize, f64)>,
    pub side: f64,
}

impl Cut {
    /// At most one of the literals holds. Their columns must differ.
    pub fn of_clique(mut literals: Vec<Literal>) -> Self {
        literals.sort_unstable();
        let side = 1.0 - literals.iter().filter(|literal| !literal.is_one()).count() as f64;
        Self {
            terms: literals
                .into_iter()
                .map(|it| (it.column(), if it.is_one() { 1.0 } else { -1.0 }))
                .collect(),
            side,
        }
    }

    pub fn violation(&self, x: &[f64]) -> f64 {
        self.terms.iter().map(|&(column, a)| a * x[column]).sum::<f64>() - self.side
    }

    /// Shrinks each coefficient of an integer column that is larger than the most by which the cut can be violated.
    pub fn tighten(&mut self, bounds: &[[f64; 2]], is_integer: &[bool]) {
        let extreme = |column: usize, a: f64| bounds[column][usize::from(a > 0.0)];
        let mut excess = Sum::default();
        excess.add(-self.side);
        self.terms.iter().for_each(|&(column, a)| excess.add(a * extreme(column, a)));
        let (excess, mut side) = (excess.at_most(), Sum::default());
        let mut large = self
            .terms
            .iter_mut()
            .filter(|it| is_integer[it.0] && it.1.abs() > 1.001 * excess)
            .peekable();
        if excess > 1e-6 && large.peek().is_some() {
            side.add(self.side);
            for (column, a) in large {
                let smaller = excess.copysign(*a);
                side.add((smaller - *a) * extreme(*column, *a));
                *a = smaller;
            }
            self.side = side.at_most();
        }
    }

    /// Gives a cut on integer columns whole coefficients and a whole side, if a small factor does that. Its own
    /// activity is then an integer variable for later cuts. Any other cut gets a largest coefficient near 1.
    pub fn normalise(&mut self, bounds: &[[f64; 2]], is_integer: &[bool]) {
        let sizes = || self.terms.iter().map(|term| term.1.abs());
        let (least, most) = (sizes().fold(f64::INFINITY, f64::min), sizes().fold(0.0, f64::max));
        let may_be_whole = self
            .terms
            .iter()
            .all(|&(j, _)| is_integer[j] && (bounds[j][1] - bounds[j][0]).is_finite());
        let factors = (1..=12)
            .map(|k| f64::from(k) / least)
            .take_while(|it| may_be_whole && it * most <= MAX_CUT_SCALE);
        match factors
            .into_iter()
            .find(|factor| sizes().all(|size| fractionality(factor * size) < 1e-8))
        {
            Some(factor) => {
                let mut side = Sum::default();
                side.add(factor * self.side);
                for (column, a) in &mut self.terms {
                    let whole = (factor * *a).round();
                    side.add(
                        ((whole - factor * *a).abs() + rounding_error(0, whole.abs()))
                            * reach(bounds[*column], 0.0),
                    );
                    *a = whole;
                }
                self.side = (side.at_most() + 1e-6).floor();
            }
            None => {
                // A power of two rounds nothing.
                let factor = (-most.log2().round()).exp2();
                self.terms.iter_mut().for_each(|term| term.1 *= factor);
                self.side = factor * self.side + leniency(0.0) / 10.0;
            }
        }
    }
}

/// A number that is being summed, with what bounds its error.
#[derive(Clone, Copy, Default)]
pub(crate) struct Sum {
    pub value: f64,
    size: f64,
    count: usize,
}

impl Sum {
    #[inline]
    pub fn add(&mut self, term: f64) {
        (self.value, self.size, self.count) =
            (self.value + term, self.size + term.abs(), self.count + 1);
    }

    /// A term may have a few roundings of its own.
    #[inline]
    pub fn error(self) -> f64 {
        rounding_error(self.count + 4, self.size)
    }

    pub fn at_most(self) -> f64 {
        self.value + self.error()
    }

    #[inline]
    pub fn has_cancelled(self) -> bool {
        self.value.abs() <= CANCELLED * self.size
    }
}

/// Σ aⱼxⱼ while it is being summed.
pub(crate) struct RowSum {
    entries: Vec<Sum>,
    variables: Vec<usize>,
}

impl RowSum {
    pub fn new(variables: usize) -> Self {
        Self { entries: vec![Sum::default(); variables], variables: Vec::new() }
    }

    #[inline]
    pub fn add(&mut self, variable: usize, a: f64) {
        if self.entries[variable].count == 0 {
            self.variables.push(variable);
        }
        self.entries[variable].add(a);
    }

    pub fn terms(&self) -> impl ExactSizeIterator<Item = (usize, Sum)> {
        self.variables.iter().map(|&variable| (variable, self.entries[variable]))
    }

    pub fn clear(&mut self) {
        self.variables.drain(..).for_each(|variable| self.entries[variable] = Sum::default());
    }

    /// The cut with this `side`, to which the rounding errors are added. Terms that are tiny beside the largest are
    /// replaced by their least values. There is none if such a term has no bound, unless it has cancelled.
    pub fn to_cut(&self, mut side: Sum, bounds: &[[f64; 2]], x: &[f64]) -> Option<Cut> {
        let tiny = self.terms().map(|term| term.1.value.abs()).fold(0.0, f64::max) / MAX_CUT_RANGE;
        let mut terms = Vec::new();
        for (column, entry) in self.terms() {
            side.add(entry.error() * reach(bounds[column], x[column]));
            let least = usize::from(entry.value < 0.0);
            if entry.has_cancelled() {
                side.add(-entry.value * within_horizon(bounds[column], x[column])[least]);
            } else if entry.value.abs() < tiny || bounds[column][0] == bounds[column][1] {
                side.add(-entry.value * bounds[column][least]);
            } else {
                terms.push((column, entry.value));
            }
        }
        terms.sort_unstable_by_key(|term| term.0);
        (side.at_most().is_finite() && !terms.is_empty())
            .then(|| Cut { terms, side: side.at_most() })
    }
}

/// The sign and the side with which a row reads sign·aᵀx ≤ side, if it has only one side.
pub(crate) fn one_sided(problem: &Problem, row: usize) -> Option<(f64, f64)> {
    match [problem.row_lower()[row], problem.row_upper()[row]] {
        [f64::NEG_INFINITY, upper] => Some((1.0, upper)),
        [lower, f64::INFINITY] => Some((-1.0, -lower)),
        _ => None,
    }
}

/// Appends rows, each with its terms in the order of the columns, and its sides. There is no answer on overflow.
pub(crate) fn append_rows<T: AsRef<[(usize, f64)]>>(
    problem: &mut Problem,
    rows: impl Iterator<Item = (T, [f64; 2])>,
) -> Option<()> {
    let (mut starts, mut entries, mut sides) =
        (vec![0], (Vec::new(), Vec::new()), (Vec::new(), Vec::new()));
    for (terms, [lower, upper]) in rows {
        entries.extend(terms.as_ref().iter().copied());
        starts.push(entries.0.len());
        sides.extend([(lower, upper)]);
    }
    if sides.0.is_empty() {
        return Some(());
    }
    let matrix =
        CsMat::try_new((sides.0.len(), problem.columns()), starts, entries.0, entries.1).ok()?;
    problem.add_rows(matrix.view(), &sides.0, &sides.1).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thirds_become_whole_and_the_side_is_rounded_down() {
        let mut cut = Cut { terms: vec![(0, 2.0 / 3.0), (1, -1.0)], side: 0.5 };
        cut.normalise(&[[0.0, 5.0]; 2], &[true; 2]);
        assert_eq!((cut.terms, cut.side), (vec![(0, 2.0), (1, -3.0)], 1.0));
    }

    #[test]
    fn a_tiny_term_goes_only_if_it_has_a_bound() {
        let mut sum = RowSum::new(2);
        [(0, 1.0), (1, -1e-8)].into_iter().for_each(|(column, a)| sum.add(column, a));
        let side = |upper| {
            sum.to_cut(Sum::default(), &[[0.0, 1.0], [0.0, upper]], &[0.0; 2]).map(|cut| cut.side)
        };
        assert!(side(100.0).is_some_and(|side| (1e-6..1.1e-6).contains(&side)));
        assert_eq!(side(f64::INFINITY), None);
    }
}
