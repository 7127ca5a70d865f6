//! The primal simplex method in rational arithmetic, on a dense tableau.
//!
//! Its variables are the columns and then the rows' activities. While any is out of bounds, the
//! objective is the sum of the violations. Columns start as near to zero as they may, so a huge
//! bound plays no part until it binds.

use dashu_ratio::RBig;
use lp_model::{Basis, BasisStatus, Problem};

use super::numbers::fraction;
use crate::options::Options;
use crate::run::{RunResult, Snapshot, Stop};

/// How the method ended, with a value for each variable.
pub(super) enum Ending {
    /// The reduced costs.
    Optimal(Vec<RBig>),
    /// The multipliers of the bounds that conflict.
    Infeasible(Vec<RBig>),
    /// The direction.
    Unbounded(Vec<RBig>),
}

pub(super) struct RationalSimplex<'a> {
    /// Basic variable i is the sum over k of `rows[i][k]` times nonbasic variable k.
    rows: Vec<Vec<RBig>>,
    basic: Vec<usize>,
    nonbasic: Vec<usize>,
    pub x: Vec<RBig>,
    cost: Vec<RBig>,
    /// The lower and the upper bound of each variable.
    bounds: Vec<[Option<RBig>; 2]>,
    options: Options<'a>,
    pub pivots: usize,
    pub work: usize,
}

/// How far a nonbasic variable can move, and the row that stops it, unless its own bound does.
struct Blocking {
    length: RBig,
    row: Option<usize>,
}

impl<'a> RationalSimplex<'a> {
    pub fn new(problem: &Problem, options: Options<'a>) -> Option<Self> {
        let (columns, variables) = (problem.columns(), problem.columns() + problem.rows());
        let lower = problem.column_lower().iter().chain(problem.row_lower());
        let upper = problem.column_upper().iter().chain(problem.row_upper());
        let bounds: Vec<_> = lower.zip(upper).map(|(&l, &u)| [fraction(l), fraction(u)]).collect();
        let start = |(&l, &u): (&f64, &f64)| fraction(0.0_f64.max(l).min(u));
        let starts = problem.column_lower().iter().zip(problem.column_upper()).map(start);
        let mut x = starts.collect::<Option<Vec<_>>>()?;
        x.resize(variables, RBig::ZERO);
        let mut rows = vec![vec![RBig::ZERO; columns]; problem.rows()];
        for (&value, (row, column)) in problem.matrix() {
            rows[row][column] = fraction(value)?;
            let term = &rows[row][column] * &x[column];
            x[columns + row] += term;
        }
        let costs = problem.cost().iter().map(|cost| fraction(problem.sense().sign() * cost));
        let mut cost = costs.collect::<Option<Vec<_>>>()?;
        cost.resize(variables, RBig::ZERO);
        let (nonbasic, basic) = ((0..columns).collect(), (columns..variables).collect());
        Some(Self {
            rows,
            basic,
            nonbasic,
            x,
            cost,
            bounds,
            options,
            pivots: 0,
            work: reading_work(problem),
        })
    }

    pub fn solve(&mut self, problem: &Problem) -> RunResult<Ending> {
        let (mut degenerate_steps, mut logged) = (0, 0);
        loop {
            let violations: Vec<RBig> =
                (0..self.x.len()).map(|j| self.violation(j).into()).collect();
            let is_feasible = violations.iter().all(RBig::is_zero);
            let (z, work) = self.reduced_costs(if is_feasible { &self.cost } else { &violations });
            self.add_work(work + self.x.len())?;
            let improving = (0..self.nonbasic.len()).filter(|&k| {
                let (variable, z) = (self.nonbasic[k], &z[self.nonbasic[k]]);
                !z.is_zero() && !self.is_at_bound(variable, *z < RBig::ZERO)
            });
            let gain = |k: usize| z[self.nonbasic[k]].to_f64_fast().abs();
            // Bland's rule is slow but cannot cycle.
            let entering = match degenerate_steps < 20 {
                true => improving.max_by(|&a, &b| gain(a).total_cmp(&gain(b))),
                false => improving.min_by_key(|&k| self.nonbasic[k]),
            };
            let Some(entering) = entering else {
                return Ok(match is_feasible {
                    true => Ending::Optimal(z),
                    false => {
                        Ending::Infeasible(z.iter().zip(&violations).map(|(z, c)| z - c).collect())
                    }
                });
            };
            if let Some(log) = self.options.log
                && self.pivots - logged >= self.options.log_interval
            {
                logged = self.pivots;
                log(&self.snapshot(problem, gain(entering)));
            }
            let rises = z[self.nonbasic[entering]] < RBig::ZERO;
            let Some(stop) = self.ratio_test(entering, rises) else {
                return Ok(Ending::Unbounded(self.direction(entering, rises)));
            };
            degenerate_steps = if stop.length.is_zero() { degenerate_steps + 1 } else { 0 };
            self.step(entering, rises, stop)?;
        }
    }

    /// At an optimum, moves each nonbasic variable that is between its bounds by the shorter way.
    pub fn push_to_vertex(&mut self) -> RunResult<()> {
        for k in 0..self.nonbasic.len() {
            let variable = self.nonbasic[k];
            if self.status(variable) == BasisStatus::Free && self.bounds[variable] != [None, None] {
                let stops = [false, true].map(|rises| Some((rises, self.ratio_test(k, rises)?)));
                let (rises, stop) = stops
                    .into_iter()
                    .flatten()
                    .min_by(|a, b| a.1.length.cmp(&b.1.length))
                    .ok_or(Stop::Stalled)?;
                self.step(k, rises, stop)?;
            }
        }
        Ok(())
    }

    /// A fixed variable is at the bound that its reduced cost in `z` belongs to.
    pub fn basis(&self, z: &[RBig]) -> Basis {
        let mut columns = vec![BasisStatus::Basic; self.x.len()];
        for &variable in &self.nonbasic {
            let is_at_upper = z[variable] < RBig::ZERO;
            columns[variable] =
                if is_at_upper { BasisStatus::Upper } else { self.status(variable) };
        }
        let rows = columns.split_off(self.nonbasic.len());
        Basis::new(columns, rows)
    }

    /// The objective that is minimised.
    pub fn objective(&self) -> RBig {
        self.cost.iter().zip(&self.x).fold(RBig::ZERO, |sum, (cost, x)| sum + cost * x)
    }

    fn snapshot(&self, problem: &Problem, dual_infeasibility: f64) -> Snapshot {
        let violation = |(j, x): (usize, &RBig)| {
            let bound = self.bounds[j][usize::from(self.violation(j) > 0)].as_ref();
            bound.filter(|_| self.violation(j) != 0).map_or(0.0, |it| (x - it).to_f64_fast().abs())
        };
        Snapshot {
            stage: "exact",
            pivots: self.pivots,
            objective: problem.sense().sign() * self.objective().to_f64_fast() + problem.constant(),
            primal_infeasibility: self.x.iter().enumerate().map(violation).fold(0.0, f64::max),
            dual_infeasibility,
        }
    }

    fn status(&self, nonbasic: usize) -> BasisStatus {
        match [false, true].map(|upper| self.is_at_bound(nonbasic, upper)) {
            [true, _] => BasisStatus::Lower,
            [_, true] => BasisStatus::Upper,
            _ => BasisStatus::Free,
        }
    }

    fn is_at_bound(&self, variable: usize, upper: bool) -> bool {
        self.bounds[variable][usize::from(upper)].as_ref() == Some(&self.x[variable])
    }

    /// −1 below the lower bound, 1 above the upper one, and else 0.
    fn violation(&self, variable: usize) -> i8 {
        let ([lower, upper], x) = (&self.bounds[variable], &self.x[variable]);
        i8::from(upper.as_ref().is_some_and(|u| x > u))
            - i8::from(lower.as_ref().is_some_and(|l| x < l))
    }

    /// The reduced costs, and the work that they took.
    fn reduced_costs(&self, cost: &[RBig]) -> (Vec<RBig>, usize) {
        let (mut z, mut work) = (cost.to_vec(), 0);
        for (row, &basic) in self.rows.iter().zip(&self.basic).filter(|e| !cost[*e.1].is_zero()) {
            for (entry, &variable) in row.iter().zip(&self.nonbasic).filter(|e| !e.0.is_zero()) {
                z[variable] += entry * &cost[basic];
                work += work_of(&z[variable]);
            }
            z[basic] = RBig::ZERO;
        }
        (z, work)
    }

    /// The change of every variable as nonbasic variable `k` rises or falls by 1.
    fn direction(&self, k: usize, rises: bool) -> Vec<RBig> {
        let sign = if rises { RBig::ONE } else { RBig::NEG_ONE };
        let mut direction = vec![RBig::ZERO; self.x.len()];
        self.rows.iter().zip(&self.basic).for_each(|(row, &j)| direction[j] = &row[k] * &sign);
        direction[self.nonbasic[k]] = sign;
        direction
    }

    /// A variable that is out of bounds stops the step as it gets back. Ties go to the least index.
    fn ratio_test(&self, k: usize, rises: bool) -> Option<Blocking> {
        let direction = self.direction(k, rises);
        let length = |variable: usize| {
            let rate = Some(&direction[variable]).filter(|rate| !rate.is_zero())?;
            let upper = match (self.violation(variable), *rate > RBig::ZERO) {
                (0, rises) => rises,
                (side, rises) if (side > 0) != rises => side > 0,
                _ => return None,
            };
            Some((self.bounds[variable][usize::from(upper)].as_ref()? - &self.x[variable]) / rate)
        };
        let (length, variable) = (0..self.x.len()).filter_map(|j| Some((length(j)?, j))).min()?;
        Some(Blocking { length, row: self.basic.iter().position(|&basic| basic == variable) })
    }

    fn step(&mut self, k: usize, rises: bool, stop: Blocking) -> RunResult<()> {
        if stop.row.is_some() && self.pivots >= self.options.pivots {
            return Err(Stop::PivotLimit);
        }
        for (rate, x) in self.direction(k, rises).iter().zip(&mut self.x) {
            *x += rate * &stop.length;
        }
        // Pricing and the ratio test compute with each variable too, even if the step is only a flip.
        let passes: usize = self.x.iter().map(work_of).sum();
        self.add_work(self.basic.len() * self.nonbasic.len() + passes)?;
        let Some(leaving) = stop.row else { return Ok(()) };
        self.pivots += 1;
        std::mem::swap(&mut self.basic[leaving], &mut self.nonbasic[k]);
        let mut solved = std::mem::take(&mut self.rows[leaving]);
        let pivot = -std::mem::replace(&mut solved[k], RBig::NEG_ONE);
        solved.iter_mut().for_each(|entry| *entry /= &pivot);
        self.add_work(solved.iter().filter(|entry| !entry.is_zero()).map(work_of).sum())?;
        for i in (0..self.rows.len()).filter(|&i| i != leaving) {
            let (factor, mut work) = (std::mem::take(&mut self.rows[i][k]), 0);
            let pairs = self.rows[i].iter_mut().zip(&solved).filter(|pair| !pair.1.is_zero());
            for (entry, added) in pairs.take_while(|_| !factor.is_zero()) {
                *entry += &factor * added;
                work += work_of(entry);
            }
            self.add_work(work)?;
        }
        self.rows[leaving] = solved;
        Ok(())
    }

    fn add_work(&mut self, work: usize) -> RunResult<()> {
        self.work = self.work.saturating_add(work);
        if self.work > self.options.work {
            return Err(Stop::WorkLimit);
        }
        if work > 0 && (self.options.should_stop)() { Err(Stop::Interrupted) } else { Ok(()) }
    }
}

/// The work of turning the problem's numbers into fractions.
pub(super) fn reading_work(problem: &Problem) -> usize {
    work_of(&RBig::ONE) * (problem.nonzeros() + 4 * problem.columns() + 2 * problem.rows())
}

/// About how many operations on `f64`s cost as much as one that gave this fraction.
fn work_of(value: &RBig) -> usize {
    let words = value.denominator().as_words().len() + value.numerator().as_sign_words().1.len();
    100 + words * (200 + 4 * words)
}
