//! How far a point is from optimal, and where.

use super::{Exact, exact, products, rounded};
use crate::error::check_vector;
use crate::promise::{self, FAR_BOUND, LARGEST_TERMS, OF_TERMS, OF_UNIT, TOLERANCE, Units};
use crate::{Flaw, ModelError, Point, Problem};

/// By how much a point misses one condition, at one row or column.
#[derive(Clone, Debug, PartialEq)]
pub struct Violation {
    place: String,
    size: f64,
    allowed: f64,
}

impl Violation {
    /// The row or column, as "row demand".
    pub fn place(&self) -> &str {
        &self.place
    }

    /// By how much, in the model's own units.
    pub fn size(&self) -> f64 {
        self.size
    }

    /// The most that the audit's tolerance allows there.
    pub fn allowed(&self) -> f64 {
        self.allowed
    }
}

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
    value: Exact,
    bounds: [f64; 2],
    /// Σⱼ|aᵢⱼxⱼ| for a row, and zero for a column.
    terms: f64,
    /// zⱼ or yᵢ, as for a problem that minimises.
    multiplier: Exact,
}

impl Line {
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

impl Audit {
    /// Measures the x and y of `point`, and trusts nothing else in it.
    ///
    /// # Errors
    /// If the point does not fit the problem.
    pub fn new(problem: &Problem, point: &Point, tolerance: f64) -> Result<Self, ModelError> {
        let (x, y, cost) = (point.x(), point.y(), problem.cost());
        check_vector("x", x, problem.columns())?;
        check_vector("y", y, problem.rows())?;
        let (units, sign, columns) = (Units::of(problem), problem.sense().sign(), x.len());
        let priced = products(problem.matrix().view(), y);
        let column_lines = priced.iter().enumerate().map(|(j, (price, _))| Line {
            value: exact(x[j]),
            bounds: [problem.column_lower()[j], problem.column_upper()[j]],
            terms: 0.0,
            multiplier: exact(sign) * (exact(cost[j]) - price),
        });
        let activities = products(problem.matrix().transpose_view(), x).into_iter();
        let row_lines = activities.enumerate().map(|(i, (value, terms))| Line {
            value,
            bounds: [problem.row_lower()[i], problem.row_upper()[i]],
            terms: rounded(&terms),
            multiplier: exact(sign * y[i]),
        });
        let lines: Vec<Line> = column_lines.chain(row_lines).collect();

        let largest_bound = largest(problem.bounds().copied());
        let largest_cost = largest(cost.iter().copied());
        let reached = |line: &Line| largest(line.bounds).min(rounded(&line.value).abs());
        let most_terms = LARGEST_TERMS * largest(lines.iter().map(reached));
        let paid = |j: usize| cost[j].abs().min(rounded(&priced[j].0).abs());
        let most_prices = LARGEST_TERMS * largest((0..columns).map(paid));
        let share = tolerance / TOLERANCE;
        let allowance = |unit: f64, terms: f64| {
            (share * (OF_UNIT * unit + OF_TERMS * terms)).max(f64::EPSILON * terms)
        };
        let strays: Vec<f64> = lines[columns..].iter().map(Line::stray).collect();
        let strayed = products(problem.matrix().view(), &strays);

        let [mut rows, mut bounds, mut duals]: [Condition; 3] = Default::default();
        let (mut gap, mut gap_terms, mut slacks) = (Exact::ZERO, Vec::new(), Vec::new());
        for (index, line) in lines.iter().enumerate() {
            let at = (tolerance, || problem.place(index));
            let (value, is_column) = (rounded(&line.value), index < columns);
            let terms = line.terms.max(value.abs()).min(most_terms);
            let [above, below] = line.bounds.map(|bound| line.distance(bound));
            for (violation, bound) in [(-above, line.bounds[0]), (below, line.bounds[1])] {
                let scale = 1.0 + largest([bound, line.terms.min(largest_bound)]);
                let condition = if is_column { &mut bounds } else { &mut rows };
                condition.note(violation, (scale, allowance(units.amount, terms)), at);
            }

            let (mut prices, mut allowed_multiplier) = (0.0, 0.0);
            if is_column {
                let (own, all) = (cost[index].abs(), rounded(&priced[index].1));
                prices = all.min(most_prices);
                allowed_multiplier = allowance(units.cost.max(own), prices);
                let error = line.stray().max(rounded(&strayed[index].1));
                duals.note(error, (1.0 + own.max(all.min(largest_cost)), allowed_multiplier), at);
            } else {
                duals.note(line.stray(), (1.0 + largest_cost, f64::INFINITY), at);
            }

            let distance = &line.value - exact(line.priced_bound().unwrap_or(0.0));
            let beyond = |value, terms: f64| (rounded(value).abs() - f64::EPSILON * terms).max(0.0);
            let row_terms = line.terms.min(most_terms);
            gap_terms.push(beyond(&line.multiplier, prices) * beyond(&distance, row_terms));
            gap += &line.multiplier * distance;
            slacks.push(Slack {
                distances: [above, below, value],
                allowed_distance: allowance(units.amount, terms),
                multiplier: rounded(&line.multiplier),
                allowed_multiplier,
            });
        }

        let linear =
            cost.iter().zip(x).fold(Exact::ZERO, |sum, (&c, &x)| sum + exact(c) * exact(x));
        let objective = &linear + exact(problem.constant());
        let size = rounded(&linear).abs().min(rounded(&objective).abs());
        let allowed = promise::OF_OBJECTIVE * size + promise::OF_OBJECTIVE_UNIT * units.objective();
        let heaviest = (0..lines.len()).max_by(|&a, &b| gap_terms[a].total_cmp(&gap_terms[b]));
        let gap_terms = heaviest.map(|index| Violation {
            place: problem.place(index),
            size: gap_terms.iter().sum(),
            allowed: share * allowed,
        });
        let gap = if size.is_finite() { rounded(&gap).abs() / (1.0 + size) } else { size };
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
