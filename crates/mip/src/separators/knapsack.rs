//! A sum of rows as a mixed knapsack: Σ aₖtₖ ≤ b, where each tₖ ≥ 0 is a variable's distance from one of its bounds.
//!
//! A continuous variable may be measured from a variable bound, which brings that bound's integer column in. Every
//! rounding error is added to b, so the knapsack holds exactly.

use super::round::Round;
use crate::cut::{Cut, RowSum, Sum};
use crate::domain::Side;
use crate::implications::VariableBound;
use crate::numbers::{reach, rounding_error};
use crate::tuning::INTEGRALITY;

#[derive(Clone, Copy)]
pub(super) struct Item {
    pub a: f64,
    /// The value of t at the point, and its largest one.
    pub value: f64,
    pub range: f64,
    variable: usize,
    side: Side,
    is_from_variable_bound: bool,
}

#[derive(Default)]
pub(super) struct Knapsack {
    pub integers: Vec<Item>,
    /// Only those with a < 0, since the others can be left out.
    pub continuous: Vec<Item>,
    pub side: f64,
}

/// A cut on the items of a knapsack. The continuous ones keep their coefficients, times `factor`.
pub(super) struct KnapsackCut {
    pub integers: Vec<f64>,
    pub factor: f64,
    pub side: f64,
}

/// The violation of an inequality on the items, and the squared norm of those terms that could reduce it.
#[derive(Clone, Copy, Default)]
pub(super) struct Efficacy {
    pub violation: f64,
    pub square: f64,
}

impl Efficacy {
    #[inline]
    pub fn add(&mut self, item: &Item, a: f64) {
        self.violation += a * item.value;
        let room = if a > 0.0 { item.value } else { item.range - item.value };
        self.square += if room > INTEGRALITY { a * a } else { 0.0 };
    }

    pub fn times(self, factor: f64) -> Self {
        Self { violation: factor * self.violation, square: factor * factor * self.square }
    }

    pub fn distance(self) -> f64 {
        self.violation / self.square.max(1e-18).sqrt()
    }
}

impl Knapsack {
    /// From `sign` times the `equation` ≤ 0. It fails if a variable is free. `integers` is scratch space.
    pub fn load(
        &mut self,
        round: &Round<'_>,
        equation: &RowSum,
        sign: f64,
        integers: &mut RowSum,
    ) -> Option<()> {
        let (mut side, mut noise) = (Sum::default(), 0.0);
        self.integers.clear();
        self.continuous.clear();
        integers.clear();
        for (variable, entry) in equation.terms() {
            let (a, reach) =
                (sign * entry.value, reach(round.bounds[variable], round.values[variable]));
            noise += entry.error() * reach;
            if round.range(variable) == 0.0 {
                side.add(-a * round.bounds[variable][0]);
            } else if entry.has_cancelled() {
                noise += a.abs() * reach;
            } else if acts_as_integer(round, variable) {
                integers.add(variable, a);
            } else {
                let item = continuous_item(round, variable, a)?;
                match item.variable_bound(round) {
                    Some(bound) => {
                        integers.add(bound.column, a * bound.slope);
                        side.add(-a * bound.offset);
                    }
                    None => side.add(-a * round.bounds[variable][item.side as usize]),
                }
                self.continuous.extend((item.a < 0.0).then_some(item));
            }
        }
        for (variable, entry) in integers.terms() {
            let (at, value) = round.nearer_bound(variable);
            noise += entry.error() * reach(round.bounds[variable], round.values[variable]);
            side.add(-entry.value * round.bounds[variable][at as usize]);
            let (a, range) = (at.inward() * entry.value, round.range(variable));
            self.integers.push(Item {
                a,
                value,
                range,
                variable,
                side: at,
                is_from_variable_bound: false,
            });
        }
        self.side = side.at_most() + noise;
        self.side.is_finite().then_some(())
    }

    /// Measures an integer item from its other bound, which must be finite.
    pub fn complement(&mut self, place: usize) {
        let item = &mut self.integers[place];
        let shift = item.a * item.range;
        self.side += rounding_error(2, self.side.abs() + shift.abs()) - shift;
        (item.a, item.value, item.side) = (-item.a, item.range - item.value, item.side.opposite());
    }

    /// That of the continuous items alone.
    pub fn continuous_efficacy(&self) -> Efficacy {
        let mut efficacy = Efficacy::default();
        self.continuous.iter().for_each(|item| efficacy.add(item, item.a));
        efficacy
    }

    pub fn efficacy(&self, cut: &KnapsackCut) -> f64 {
        let mut efficacy = self.continuous_efficacy().times(cut.factor);
        efficacy.violation -= cut.side;
        self.integers.iter().zip(&cut.integers).for_each(|(item, &a)| efficacy.add(item, a));
        efficacy.distance()
    }

    /// The cut in terms of the columns. `sum` is scratch space.
    pub fn restore(&self, cut: &KnapsackCut, round: &Round<'_>, sum: &mut RowSum) -> Option<Cut> {
        let mut side = Sum::default();
        side.add(cut.side);
        sum.clear();
        let integers = self.integers.iter().zip(cut.integers.iter().copied());
        let continuous = self.continuous.iter().map(|item| (item, cut.factor * item.a));
        for (item, a) in integers.chain(continuous).filter(|it| it.1 != 0.0) {
            let a = item.side.inward() * a;
            match item.variable.checked_sub(round.columns()) {
                Some(row) => round
                    .by_rows
                    .entries(row)
                    .for_each(|(column, entry)| sum.add(column, a * entry)),
                None => sum.add(item.variable, a),
            }
            match item.variable_bound(round) {
                Some(bound) => {
                    sum.add(bound.column, -a * bound.slope);
                    side.add(a * bound.offset);
                }
                None => side.add(a * round.bounds[item.variable][item.side as usize]),
            }
        }
        sum.to_cut(side, &round.bounds, &round.values)
    }
}

impl Item {
    #[inline]
    fn variable_bound(&self, round: &Round<'_>) -> Option<VariableBound> {
        self.is_from_variable_bound
            .then(|| round.variable_bounds[self.variable][self.side as usize])
            .flatten()
    }

    #[cfg(test)]
    pub fn new(a: f64, value: f64, range: f64) -> Self {
        Self { a, value, range, variable: 0, side: Side::Lower, is_from_variable_bound: false }
    }
}

/// An integer column that rests on a variable bound says more as a continuous one.
#[inline]
fn acts_as_integer(round: &Round<'_>, variable: usize) -> bool {
    let is_off_bounds = |[below, above]: [f64; 2]| below.min(above) > INTEGRALITY;
    round.is_integer[variable]
        && (round.range(variable) == 1.0
            || !is_off_bounds(round.distances(variable))
            || is_off_bounds(round.least_distances(variable)))
}

/// From the nearest bound. Of equally near ones, a variable bound is taken if the term then drops out.
#[inline]
fn continuous_item(round: &Round<'_>, variable: usize, a: f64) -> Option<Item> {
    let (plain, least) = (round.distances(variable), round.least_distances(variable));
    let side = match least[0] - least[1] {
        difference if difference < -INTEGRALITY => Side::Lower,
        difference if difference > INTEGRALITY => Side::Upper,
        _ => Side::least_for(a),
    };
    let (a, at) = (side.inward() * a, side as usize);
    let has_variable_bound =
        round.variable_bounds.get(variable).is_some_and(|bounds| bounds[at].is_some());
    let is_from_variable_bound =
        has_variable_bound && (a > 0.0 || plain[at] > least[at] + INTEGRALITY);
    let value = if is_from_variable_bound { least[at] } else { plain[at] };
    value.is_finite().then(|| Item {
        a,
        value,
        range: round.range(variable),
        variable,
        side,
        is_from_variable_bound,
    })
}
