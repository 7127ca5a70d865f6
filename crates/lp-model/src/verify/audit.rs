//! How far a point is from optimal, and where.

use super::exact::{Exact, exact, products, rounded};
use crate::error::check_vector;
use crate::promise::{
    FAR_BOUND, LARGEST_TERMS, OF_QUADRATIC_TERM, OF_TERMS, OF_UNIT, TOLERANCE, Units,
};
use crate::{Flaw, ModelError, Point, Problem, Violation};

/// One condition over all rows or columns.
#[derive(Clone, Debug, Default, PartialEq)]
struct Condition {
    /// The largest relative residual.
    relative: f64,
    /// The violation that is largest beside what is allowed.
    worst: Option<Violation>,
}

impl Condition {
    /// Notes an error, which may be `tolerance`·`scale` at most, and `allowed` at most.
    fn note(&mut self, size: f64, (scale, allowed): (f64, f64), at: (f64, impl Fn() -> String)) {
        let (tolerance, place) = at;
        self.relative = self.relative.max(size / scale);
        let allowed = allowed.min(tolerance * scale);
        let is_worse = |worst: &Violation| size / allowed > worst.size / worst.allowed;
        if size > 0.0 && self.worst.as_ref().is_none_or(is_worse) {
            self.worst = Some(Violation { place: place(), size, allowed });
        }
    }
}

/// A point measured against a problem in exact arithmetic, with its worst places by name.
#[derive(Clone, Debug, PartialEq)]
pub struct Audit {
    tolerance: f64,
    rows: Condition,
    bounds: Condition,
    duals: Condition,
    gap: f64,
    /// The gap's terms without their signs, named after the largest.
    gap_terms: Option<Violation>,
    /// For each column and then each row: what it may miss a bound by, and its multiplier.
    pub(super) slacks: Vec<Slack>,
}

/// What [`super::vertex`] needs to know of a column or a row.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Slack {
    /// value − lower, value − upper, and the value.
    pub distances: [f64; 3],
    pub allowed_distance: f64,
    pub multiplier: f64,
    pub allowed_multiplier: f64,
}

/// A column or a row at the point.
struct Line {
    /// Columns are numbered first, then rows.
    index: usize,
    value: Exact,
    bounds: [f64; 2],
    /// Σⱼ|aᵢⱼxⱼ| for a row, and zero for a column.
    terms: f64,
    /// zⱼ or yᵢ, as for a problem that minimises.
    multiplier: Exact,
    /// |Σᵢaᵢⱼyᵢ| and Σᵢ|aᵢⱼyᵢ| for a column, and zero for a row.
    prices: (f64, f64),
    /// (Qx)ⱼ and Σₖ|qⱼₖxₖ| for a column, and zero for a row.
    curvature: (Exact, f64),
    /// The larger of |cⱼ| and |(c + Qx)ⱼ| for a column, and zero for a row.
    cost: f64,
}

impl Line {
    fn all(problem: &Problem, x: &[f64], y: &[f64]) -> Vec<Self> {
        let sign = problem.sense().sign();
        let priced = products(problem.matrix().view(), y).into_iter();
        let mut curved = problem.hessian().into_iter().flat_map(|q| products(q.view(), x));
        let columns = priced.enumerate().map(|(j, (price, terms))| {
            let (curvature, curved_terms) = curved.next().unwrap_or_default();
            let gradient = exact(problem.cost()[j]) + &curvature;
            Self {
                index: j,
                value: exact(x[j]),
                bounds: [problem.column_lower()[j], problem.column_upper()[j]],
                terms: 0.0,
                prices: (rounded(&price).abs(), rounded(&terms)),
                curvature: (curvature, rounded(&curved_terms)),
                cost: largest([problem.cost()[j], rounded(&gradient)]),
                multiplier: exact(sign) * (gradient - price),
            }
        });
        let activities = products(problem.matrix().transpose_view(), x).into_iter();
        let rows = activities.enumerate().map(|(i, (value, terms))| Self {
            index: x.len() + i,
            value,
            bounds: [problem.row_lower()[i], problem.row_upper()[i]],
            terms: rounded(&terms),
            prices: (0.0, 0.0),
            curvature: (Exact::ZERO, 0.0),
            cost: 0.0,
            multiplier: exact(sign * y[i]),
        });
        columns.chain(rows).collect()
    }

    /// The size of the terms of a reduced cost, beside cⱼ.
    fn price_terms(&self) -> f64 {
        self.prices.1 + self.curvature.1
    }

    fn distance(&self, bound: f64) -> f64 {
        if bound.is_finite() { rounded(&(&self.value - exact(bound))) } else { -bound }
    }

    /// The bound that the multiplier belongs to, unless that is far off.
    fn priced_bound(&self) -> Option<f64> {
        let bound = self.bounds[usize::from(self.multiplier <= Exact::ZERO)];
        let near = FAR_BOUND * (1.0 + rounded(&self.value).abs());
        Some(bound).filter(|&bound| bound.is_finite() && self.distance(bound).abs() <= near)
    }

    /// The size of a multiplier that has no bound to belong to.
    fn stray(&self) -> f64 {
        self.priced_bound().map_or(rounded(&self.multiplier).abs(), |_| 0.0)
    }
}

/// What a tolerance allows at one point, and the measures that are held to it.
struct Allowances<'a> {
    problem: &'a Problem,
    tolerance: f64,
    units: Units,
    /// The most that the terms of a row, and those of a reduced cost, count for.
    most_terms: f64,
    most_prices: f64,
}

impl<'a> Allowances<'a> {
    fn new(problem: &'a Problem, lines: &[Line], tolerance: f64) -> Self {
        let reached = |line: &Line| largest(line.bounds).min(rounded(&line.value).abs());
        let most_terms = LARGEST_TERMS * largest(lines.iter().map(reached));
        let paid = |line: &Line| line.cost.min(line.prices.0.max(rounded(&line.curvature.0).abs()));
        let most_prices = (LARGEST_TERMS * largest(lines.iter().map(paid)))
            .max(problem.largest_curvature() * most_terms);
        Self { problem, tolerance, units: Units::of(problem), most_terms, most_prices }
    }

    fn allowance(&self, unit: f64, terms: f64) -> f64 {
        (self.tolerance / TOLERANCE * (OF_UNIT * unit + OF_TERMS * terms)).max(f64::EPSILON * terms)
    }

    fn slack(&self, line: &Line) -> Slack {
        let value = rounded(&line.value);
        let terms = line.terms.max(value.abs()).min(self.most_terms);
        let prices = line.price_terms().min(self.most_prices);
        let is_column = line.index < self.problem.columns();
        Slack {
            distances: [line.distance(line.bounds[0]), line.distance(line.bounds[1]), value],
            allowed_distance: self.allowance(self.units.amount, terms),
            multiplier: rounded(&line.multiplier),
            allowed_multiplier: match is_column {
                true => self.allowance(self.units.cost.max(line.cost), prices),
                false => 0.0,
            },
        }
    }

    /// The violations of the bounds of `lines`.
    fn violations(&self, lines: &[Line], slacks: &[Slack]) -> Condition {
        let largest_bound = largest(self.problem.bounds().copied());
        let mut condition = Condition::default();
        for line in lines {
            let at = (self.tolerance, || self.problem.place(line.index));
            let Slack { distances: [above, below, _], allowed_distance, .. } = slacks[line.index];
            for (violation, bound) in [(-above, line.bounds[0]), (below, line.bounds[1])] {
                let scale = 1.0 + largest([bound, line.terms.min(largest_bound)]);
                condition.note(violation, (scale, allowed_distance), at);
            }
        }
        condition
    }

    /// The multipliers of the wrong sign. A row's also counts in each column that it prices.
    fn wrong_signs(&self, columns: &[Line], rows: &[Line], slacks: &[Slack]) -> Condition {
        let (problem, largest_cost) = (self.problem, largest(columns.iter().map(|line| line.cost)));
        let strays: Vec<f64> = rows.iter().map(Line::stray).collect();
        let strayed = products(problem.matrix().view(), &strays);
        let at = |index| (self.tolerance, move || problem.place(index));
        let mut condition = Condition::default();
        for (j, line) in columns.iter().enumerate() {
            let error = line.stray().max(rounded(&strayed[j].1));
            let curved = line.curvature.1.min(self.most_prices);
            let scale = 1.0 + line.cost.max(line.prices.1.min(largest_cost)).max(curved);
            condition.note(error, (scale, slacks[j].allowed_multiplier), at(j));
        }
        for (line, stray) in rows.iter().zip(strays) {
            condition.note(stray, (1.0 + largest_cost, f64::INFINITY), at(line.index));
        }
        condition
    }

    /// The relative gap, and the sum of its terms without their signs.
    fn gap(&self, lines: &[Line]) -> (f64, Option<Violation>) {
        let (mut gap, mut terms) = (Exact::ZERO, Vec::new());
        for line in lines {
            let distance = &line.value - exact(line.priced_bound().unwrap_or(0.0));
            let beyond = |value, terms: f64| (rounded(value).abs() - f64::EPSILON * terms).max(0.0);
            let multiplier = beyond(&line.multiplier, line.price_terms().min(self.most_prices));
            terms.push(multiplier * beyond(&distance, line.terms.min(self.most_terms)));
            gap += &line.multiplier * distance;
        }
        let costs = self.problem.cost().iter().zip(lines);
        let linear = costs.fold(Exact::ZERO, |sum, (&c, line)| sum + exact(c) * &line.value);
        let halves = lines.iter().map(|line| exact(0.5) * &line.curvature.0 * &line.value);
        let quadratic = halves.fold(Exact::ZERO, |sum, half| sum + half);
        let varying = linear + &quadratic;
        let objective = &varying + exact(self.problem.constant());
        let least = OF_QUADRATIC_TERM * rounded(&quadratic).abs();
        let size = rounded(&varying).abs().min(rounded(&objective).abs()).max(least);
        let heaviest = (0..lines.len()).max_by(|&a, &b| terms[a].total_cmp(&terms[b]));
        let unsigned = heaviest.map(|index| Violation {
            place: self.problem.place(index),
            size: terms.iter().sum(),
            allowed: self.tolerance / TOLERANCE * self.units.allowed_gap(size),
        });
        (if size.is_finite() { rounded(&gap).abs() / (1.0 + size) } else { size }, unsigned)
    }
}

impl Audit {
    /// Measures the x and y of `point`, and trusts nothing else in it.
    ///
    /// # Errors
    /// If the point does not fit the problem.
    pub fn new(problem: &Problem, point: &Point, tolerance: f64) -> Result<Self, ModelError> {
        check_vector("x", point.x(), problem.columns())?;
        check_vector("y", point.y(), problem.rows())?;
        let lines = Line::all(problem, point.x(), point.y());
        let (columns, rows) = lines.split_at(problem.columns());
        let allowances = Allowances::new(problem, &lines, tolerance);
        let slacks: Vec<Slack> = lines.iter().map(|line| allowances.slack(line)).collect();
        let duals = allowances.wrong_signs(columns, rows, &slacks);
        let [bounds, rows] = [columns, rows].map(|lines| allowances.violations(lines, &slacks));
        let (gap, gap_terms) = allowances.gap(&lines);
        Ok(Self { tolerance, rows, bounds, duals, gap, gap_terms, slacks })
    }

    /// The row whose violation is largest beside what is allowed, if any is violated.
    pub fn worst_row(&self) -> Option<&Violation> {
        self.rows.worst.as_ref()
    }

    /// The same among the bounds of columns.
    pub fn worst_bound(&self) -> Option<&Violation> {
        self.bounds.worst.as_ref()
    }

    /// The same among reduced costs and duals of the wrong sign.
    pub fn worst_dual(&self) -> Option<&Violation> {
        self.duals.worst.as_ref()
    }

    /// The sum of the gap's terms without their signs, at the place of the largest, unless it is 0.
    pub fn gap_terms(&self) -> Option<&Violation> {
        self.gap_terms.as_ref().filter(|terms| terms.size != 0.0)
    }

    pub(crate) fn check_feasible(&self) -> Result<(), Flaw> {
        self.check_relative("primal residual", self.rows.relative.max(self.bounds.relative))?;
        check("a violation", self.worst_row())?;
        check("a violation", self.worst_bound())
    }

    pub(crate) fn check_optimal(&self) -> Result<(), Flaw> {
        self.check_feasible()?;
        self.check_relative("dual residual", self.duals.relative)?;
        check("a dual of the wrong sign", self.worst_dual())?;
        self.check_relative("gap", self.gap)?;
        check("a gap without its signs, most of it", self.gap_terms())
    }

    fn check_relative(&self, what: &'static str, value: f64) -> Result<(), Flaw> {
        let tolerance = self.tolerance;
        if value <= tolerance { Ok(()) } else { Err(Flaw::Residual { what, value, tolerance }) }
    }
}

fn check(what: &'static str, violation: Option<&Violation>) -> Result<(), Flaw> {
    match violation {
        Some(violation) if violation.size <= violation.allowed => Ok(()),
        Some(violation) => Err(Flaw::Violation { what, violation: violation.clone() }),
        None => Ok(()),
    }
}

/// The largest finite size.
fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().filter(|value| value.is_finite()).map(f64::abs).fold(0.0, f64::max)
}
