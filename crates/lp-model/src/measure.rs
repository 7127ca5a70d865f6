//! The fast measure of a point, which a solver stops on. `verify` is its exact twin.

use std::borrow::Cow;

use twofloat::TwoFloat;

use crate::promise::{
    FAR_BOUND, LARGEST_TERMS, OF_QUADRATIC_TERM, OF_TERMS, OF_UNIT, TOLERANCE, Units,
};
use crate::sums::{Sum, column_sums};
use crate::{Basis, BasisStatus, Problem};

/// A relative residual, and the largest error over its allowance.
#[derive(Clone, Copy, Default)]
pub struct Measure {
    pub relative: f64,
    excess: f64,
}

impl Measure {
    /// The least tolerance that is met.
    pub fn error(self) -> f64 {
        self.relative.max(TOLERANCE * self.excess)
    }

    /// This measure, or an infinite one if the `size` of the sums behind it has overflowed.
    fn unless_overflow(self, size: f64) -> Self {
        if size.is_finite() {
            self
        } else {
            Self { relative: f64::INFINITY, excess: f64::INFINITY }
        }
    }

    /// Counts an error in a sum with terms of this size. One rounding of those is always allowed.
    fn include(&mut self, error: f64, scale: f64, unit: f64, terms: f64) {
        self.relative = self.relative.max(error / (1.0 + scale));
        if error > f64::EPSILON * terms {
            self.excess = self.excess.max(error / (OF_UNIT * unit + OF_TERMS * terms));
        }
    }
}

pub struct Measurement {
    pub row_activity: Vec<f64>,
    pub z: Vec<f64>,
    pub objective: f64,
    pub primal: Measure,
    pub dual: Measure,
    pub gap: Measure,
}

impl Measurement {
    pub fn error(&self) -> f64 {
        self.primal.error().max(self.dual.error()).max(self.gap.error())
    }

    /// With a basis, it is also an error if a nonbasic row is off its bound, or a basic column has a
    /// reduced cost.
    pub fn new(problem: &Problem, x: &[f64], y: &[f64], basis: Option<&Basis>) -> Self {
        let activities = column_sums(problem.matrix().transpose_view(), x);
        let priced = column_sums(problem.matrix().view(), y);
        let curved = problem.hessian().map_or(Vec::new(), |hessian| column_sums(hessian.view(), x));
        let reduced = |(j, (cost, price)): (usize, (&f64, &Sum))| {
            let linear = *cost - price.value();
            curved.get(j).map_or(linear, |sum| linear + sum.value()).hi()
        };
        let z: Vec<f64> = problem.cost().iter().zip(&priced).enumerate().map(reduced).collect();
        let row_activity = activities.iter().map(|sum| sum.value().hi()).collect();
        let units = Units::of(problem);
        let sums = Sums { problem, basis, units, x, activities, priced, curved };
        let largest_terms = LARGEST_TERMS * largest_finite(sums.lines().map(Line::bound_reached));
        let primal = sums.primal(largest_terms);
        let (dual, gap) = sums.dual(y, &z, largest_terms);
        let (objective, gap) = sums.objective(&gap);
        Self { row_activity, z, objective, primal, dual, gap }
    }
}

/// A point's x, with its sums Ax, Aᵀy and Qx.
struct Sums<'a> {
    problem: &'a Problem,
    basis: Option<&'a Basis>,
    units: Units,
    x: &'a [f64],
    activities: Vec<Sum>,
    priced: Vec<Sum>,
    /// Empty for a linear objective.
    curved: Vec<Sum>,
}

impl Sums<'_> {
    fn row(&self, i: usize) -> Line {
        let bounds = [self.problem.row_lower()[i], self.problem.row_upper()[i]];
        let held = self.basis.and_then(|basis| basis.rows()[i].value(bounds[0], bounds[1]));
        Line { value: self.activities[i].value(), terms: self.activities[i].size, bounds, held }
    }

    fn column(&self, j: usize) -> Line {
        let bounds = [self.problem.column_lower()[j], self.problem.column_upper()[j]];
        Line { value: self.x[j].into(), terms: 0.0, bounds, held: None }
    }

    fn lines(&self) -> impl Iterator<Item = Line> {
        let rows = (0..self.activities.len()).map(|i| self.row(i));
        rows.chain((0..self.x.len()).map(|j| self.column(j)))
    }

    /// The violations of bounds. The terms of a row count no higher than `largest_terms`.
    fn primal(&self, largest_terms: f64) -> Measure {
        let largest_bound = largest_finite(self.problem.bounds().copied());
        let mut primal = Measure::default();
        for line in self.lines() {
            for (violation, bound) in line.violations() {
                let scale = bound.abs().max(line.terms.min(largest_bound));
                let terms = line.terms.max(line.value.hi().abs()).min(largest_terms);
                primal.include(violation, scale, self.units.amount, terms);
            }
        }
        primal.unless_overflow(self.activities.iter().map(|sum| sum.size).sum())
    }

    /// For each column, a number of the size of cⱼ or of the gradient (c + Qx)ⱼ, whichever is larger.
    fn cost_sizes(&self) -> Cow<'_, [f64]> {
        let size = |(cost, sum): (&f64, &Sum)| cost.abs().max((cost + sum.value().hi()).abs());
        match self.curved.is_empty() {
            true => self.problem.cost().into(),
            false => self.problem.cost().iter().zip(&self.curved).map(size).collect(),
        }
    }

    /// The multipliers of the wrong sign, and the terms of the gap, which the same pass finds.
    fn dual(&self, y: &[f64], z: &[f64], largest_terms: f64) -> (Measure, Gap) {
        let Self { problem, basis, units, activities, priced, .. } = self;
        let (cost, sign) = (self.cost_sizes(), problem.sense().sign());
        let curved = |j: usize| self.curved.get(j).copied().unwrap_or_default();
        let largest_cost = largest_finite(cost.iter().copied());
        let price = |j: usize| priced[j].value().hi().abs().max(curved(j).value().hi().abs());
        let paid = cost.iter().enumerate().map(|(j, cost)| cost.abs().min(price(j)));
        let largest_prices =
            (LARGEST_TERMS * largest_finite(paid)).max(problem.largest_curvature() * largest_terms);
        let (mut dual, mut gap) = (Measure::default(), Gap::default());
        let mut strays = Vec::with_capacity(y.len());
        for (i, &y) in y.iter().enumerate() {
            let rounding = f64::EPSILON * activities[i].size.min(largest_terms);
            strays.push(gap.add(self.row(i), sign * y, 0.0, rounding));
        }
        dual.relative = largest_finite(strays.iter().copied()) / (1.0 + largest_cost);
        let any_stray = strays.iter().any(|&stray| stray > 0.0);
        for j in 0..z.len() {
            let terms = (priced[j].size + curved(j).size).min(largest_prices);
            let stray = gap.add(self.column(j), sign * z[j], f64::EPSILON * terms, 0.0);
            let is_basic = basis.is_some_and(|basis| basis.columns()[j] == BasisStatus::Basic);
            let stray = if is_basic { z[j].abs() } else { stray };
            let (rows, entries) = if any_stray { problem.column(j) } else { Default::default() };
            let strayed = rows.iter().zip(entries).map(|(&i, a)| a.abs() * strays[i]).sum();
            let scale = cost[j].abs().max(priced[j].size.min(largest_cost));
            let scale = scale.max(curved(j).size.min(largest_prices));
            dual.include(stray.max(strayed), scale, units.cost.max(cost[j].abs()), terms);
        }
        (dual.unless_overflow(priced.iter().chain(&self.curved).map(|sum| sum.size).sum()), gap)
    }

    /// The objective, and the gap measured against it.
    fn objective(&self, gap: &Gap) -> (f64, Measure) {
        let (mut linear, mut quadratic) = (Sum::default(), Sum::default());
        self.problem.cost().iter().zip(self.x).for_each(|(&cost, &x)| linear.add(cost, x));
        for (sum, &x) in self.curved.iter().map(Sum::value).zip(self.x) {
            quadratic.add(0.5 * sum.hi(), x);
            quadratic.add(0.5 * sum.lo(), x);
        }
        let varying = linear.value() + quadratic.value();
        let objective = (varying + self.problem.constant()).hi();
        let least = OF_QUADRATIC_TERM * quadratic.value().hi().abs();
        let size = objective.abs().min(varying.hi().abs()).max(least);
        let relative = gap.signed.value().hi().abs() / (1.0 + size);
        let measure = Measure { relative, excess: gap.unsigned / self.units.allowed_gap(size) };
        (objective, measure.unless_overflow(gap.signed.size + objective))
    }
}

fn largest_finite(values: impl Iterator<Item = f64>) -> f64 {
    let sizes = values.map(f64::abs);
    sizes.fold(0.0, |most, size| if size > most && size < f64::INFINITY { size } else { most })
}

/// A row or a column at the point.
#[derive(Clone, Copy)]
struct Line {
    value: TwoFloat,
    /// Σⱼ|aᵢⱼxⱼ| for a row.
    terms: f64,
    bounds: [f64; 2],
    /// Where a basis holds a row.
    held: Option<f64>,
}

impl Line {
    fn distance(self, bound: f64) -> f64 {
        (self.value.hi() - bound) + self.value.lo()
    }

    /// Each violation with its bound.
    fn violations(self) -> impl Iterator<Item = (f64, f64)> {
        let [lower, upper] = self.held.map_or(self.bounds, |held| [held; 2]);
        let sides = [(-self.distance(lower), lower), (self.distance(upper), upper)];
        sides.into_iter().filter(|side| side.0 > 0.0)
    }

    fn bound_reached(self) -> f64 {
        largest_finite(self.bounds.into_iter()).min(self.value.hi().abs())
    }
}

/// Primal minus dual objective, as Σ multiplier·(value − bound), which cancels less.
#[derive(Default)]
struct Gap {
    signed: Sum,
    unsigned: f64,
}

impl Gap {
    /// Adds a line's term, and returns the size of a multiplier that has no bound to belong to.
    /// The last two arguments are what rounding explains of the multiplier and of the distance.
    fn add(&mut self, line: Line, multiplier: f64, of_multiplier: f64, of_distance: f64) -> f64 {
        if multiplier == 0.0 {
            return 0.0;
        }
        let distance = line.distance(line.bounds[usize::from(multiplier <= 0.0)]);
        let is_near = distance.abs() <= FAR_BOUND * (1.0 + line.value.hi().abs());
        let distance = if is_near { distance } else { line.value.hi() };
        self.signed.add(multiplier, distance);
        let beyond = |value: f64, rounding: f64| (value.abs() - rounding).max(0.0);
        self.unsigned += beyond(multiplier, of_multiplier) * beyond(distance, of_distance);
        if is_near { 0.0 } else { multiplier.abs() }
    }
}
