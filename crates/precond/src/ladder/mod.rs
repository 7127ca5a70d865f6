//! The choice among Newton solvers by counted work.
//!
//! Each rung has an estimate of what an iteration costs with it: first a prediction, then what it
//! last spent. The cheapest runs, with a budget of a few times the next cheapest. One that overruns
//! is left in mid-iteration, and its estimate rises, so what is lost on it is a bounded share.

mod current;

use self::current::Current;
use crate::diagonal::Diagonal;
use crate::direct::{Direct, Forms, Supernodal, Wanted, is_cramped};
use crate::heavy::{Heavy, Sacrifice};
use crate::network::Network;
use crate::phases::Phases;
use crate::tuning::{DIAGONAL_GROWTH, MIN_ORDERING_BUDGET, OVERRUN};
use crate::{Direction, Error, IncompleteCholesky, KktSolver, NewtonRequest, NormalEquations};
use crate::{LowerFactor, SolveReport, SolveStatus, Splitting, SwitchRule, cost};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Diagonal,
    Network,
    Splitting,
    Direct,
    /// These three come in when the complete factor is out.
    HeavyColumns,
    HeavyEntries,
    Incomplete,
}

const KINDS: [Kind; 7] = [
    Kind::Diagonal,
    Kind::Network,
    Kind::Splitting,
    Kind::Direct,
    Kind::HeavyColumns,
    Kind::HeavyEntries,
    Kind::Incomplete,
];

/// Takes in each iteration the cheapest solver that fits in memory: CG with the diagonal, with approximate
/// Cholesky for a network or with [`Splitting`], or the [direct](crate::direct) solver. If that does not
/// fit, the complete factor of a part of A, and [`IncompleteCholesky`], take its place. One that
/// overruns its budget is abandoned. Only the direct solver serves a [Hessian](NormalEquations::hessian).
///
/// Work is counted, never timed, so a change comes at the same step in every run.
pub struct Ladder {
    incomplete: IncompleteCholesky,
    rule: SwitchRule,
    /// By `Kind`; infinite for one that is out. Empty before the first factorization.
    estimates: Vec<f64>,
    /// The direct solver's orderings, until it runs. Its estimate is a guess while it has none.
    forms: Forms,
    kind: Kind,
    current: Current,
    parked: Vec<(Kind, Current)>,
    /// The work of `current` in this iteration, and the most that it may be.
    spent: f64,
    budget: f64,
    /// The work of the iteration before.
    spent_before: f64,
    /// The memory limit under which the complete factor was refused, if it was.
    refused_under: Option<usize>,
    has_switched: bool,
    has_fallen_back: bool,
}

impl Ladder {
    /// `incomplete` may serve where the complete factor does not fit. Under a `rule` other than
    /// [`SwitchRule::Adaptive`], the choice is between the complete Cholesky factor, and `incomplete`
    /// followed by [`Splitting`].
    pub fn new(incomplete: IncompleteCholesky, rule: SwitchRule) -> Self {
        Self {
            incomplete,
            rule,
            estimates: Vec::new(),
            forms: unordered_forms(rule),
            kind: Kind::Diagonal,
            current: Current::iterative(Diagonal::default()),
            parked: Vec::new(),
            spent: 0.0,
            budget: 0.0,
            spent_before: f64::INFINITY,
            refused_under: None,
            has_switched: false,
            has_fallen_back: false,
        }
    }

    /// out = M⁻¹·residual, for the M of the current rung.
    pub(crate) fn apply(&mut self, residual: &[f64], out: &mut [f64]) {
        self.current.apply(residual, out);
    }

    fn predict(&self, system: &NormalEquations<'_>, kind: Kind) -> f64 {
        let (is_adaptive, matrix) = (self.rule.is_adaptive(), system.matrix().by_columns());
        match kind {
            // It is unknown until A is ordered, which is therefore tried first.
            Kind::Direct => 0.0,
            _ if system.hessian().is_some() => f64::INFINITY,
            Kind::Diagonal if is_adaptive => cost::of_diagonal_iteration(system),
            Kind::Network if is_adaptive && Network::suits(matrix) => {
                cost::of_network_iteration(system)
            }
            Kind::Splitting => cost::of_splitting_iteration(system),
            _ => f64::INFINITY,
        }
    }

    /// A rung that has not factored yet, and so takes little memory.
    fn make(&mut self, kind: Kind) -> Current {
        match kind {
            Kind::Diagonal => Current::iterative(Diagonal::default()),
            Kind::Network => Current::iterative(Network::default()),
            Kind::Splitting if self.rule.is_adaptive() => Current::iterative(Splitting::new()),
            Kind::Splitting => {
                let (first, second) = (self.incomplete.clone(), Splitting::new());
                Current::iterative(Phases::new(Box::new(first), Box::new(second), self.rule))
            }
            Kind::Direct => {
                let forms = std::mem::replace(&mut self.forms, unordered_forms(self.rule));
                Current::Direct(Box::new(Direct::with_forms(Supernodal::default(), forms)))
            }
            Kind::HeavyColumns => Current::iterative(Heavy::new(Sacrifice::LightColumns)),
            Kind::HeavyEntries => Current::iterative(Heavy::new(Sacrifice::WeakEntries)),
            Kind::Incomplete => Current::iterative(self.incomplete.clone()),
        }
    }

    /// Frees the memory of the current rung, and puts `kind` in its place.
    fn change_to(&mut self, kind: Kind) {
        let mut left =
            std::mem::replace(&mut self.current, Current::iterative(Diagonal::default()));
        if left.park() {
            self.parked.push((self.kind, left));
        }
        let parked = self.parked.iter().position(|parked| parked.0 == kind);
        self.current = match parked {
            Some(index) => self.parked.swap_remove(index).1,
            None => self.make(kind),
        };
        self.kind = kind;
    }

    /// Frees the memory of the current rung, which stays current.
    fn free_current(&mut self) {
        self.change_to(self.kind);
    }

    /// The cheapest rung that is not out, and the estimate of the next.
    fn cheapest(&self) -> Option<(Kind, f64)> {
        let mut kinds = KINDS;
        kinds.sort_by(|&a, &b| self.estimates[a as usize].total_cmp(&self.estimates[b as usize]));
        let estimate = |rank: usize| self.estimates[kinds[rank] as usize];
        estimate(0).is_finite().then(|| (kinds[0], estimate(1)))
    }

    /// Puts a rung out. The complete factor leaves three others in its place.
    fn retire(&mut self, system: &NormalEquations<'_>, kind: Kind) {
        self.estimates[kind as usize] = f64::INFINITY;
        if kind == Kind::Direct {
            self.forms = unordered_forms(self.rule);
            let is_first = self.refused_under.replace(system.memory_limit()).is_none();
            if is_first && self.rule.is_adaptive() && system.hessian().is_none() {
                self.estimates[Kind::HeavyColumns as usize] =
                    cost::of_heavy_columns_iteration(system);
                self.estimates[Kind::HeavyEntries as usize] =
                    cost::of_heavy_entries_iteration(system);
                self.estimates[Kind::Incomplete as usize] = cost::of_incomplete_iteration(system);
            }
        }
    }

    /// What the complete factor costs, for the price of a few iterations with its `rival`.
    fn order(&mut self, system: &NormalEquations<'_>, rival: f64) -> Result<f64, Error> {
        if is_cramped(system) {
            self.free_current();
        }
        self.forms.order(system, (OVERRUN * rival).max(MIN_ORDERING_BUDGET))
    }

    /// `system` with the memory that the orderings leave.
    fn beside_forms<'a>(&self, system: &NormalEquations<'a>) -> NormalEquations<'a> {
        system.with_limits(
            system.memory_limit().saturating_sub(self.forms.bytes()),
            system.should_stop(),
        )
    }

    /// Factors with the cheapest rung that keeps its budget. If none can, the error is the first one met.
    fn climb(&mut self, system: &NormalEquations<'_>) -> Result<(), Error> {
        let mut failure = None;
        while let Some((kind, rival)) = self.cheapest() {
            let is_ordered = self.kind == Kind::Direct || self.forms.is_ordered();
            let error = if kind == Kind::Direct && !is_ordered && rival.is_finite() {
                match self.order(system, rival) {
                    Ok(cost) => {
                        self.estimates[kind as usize] = cost;
                        continue;
                    }
                    Err(error) => error,
                }
            } else {
                match self.enter(system, kind, rival) {
                    Ok(()) => return Ok(()),
                    Err(error) => error,
                }
            };
            match error {
                _ if system.should_stop()() => return Err(error),
                Error::Kernel(sparse_kernels::Error::Work { .. }) if rival.is_finite() => {
                    self.estimates[kind as usize] = OVERRUN * OVERRUN * rival * cost::scale(system);
                }
                _ => {
                    failure.get_or_insert(error);
                    self.retire(system, kind);
                }
            }
        }
        // After a stall, a rung that does not fit is one more try that failed, and no fatal error.
        let failure = failure.filter(|_| !self.has_fallen_back);
        *self = Self::new(self.incomplete.clone(), self.rule);
        Err(failure.unwrap_or_else(|| Error::Other("no preconditioner is left".into())))
    }

    fn enter(&mut self, system: &NormalEquations<'_>, kind: Kind, rival: f64) -> Result<(), Error> {
        if kind != self.kind {
            self.has_switched |= self.spent > 0.0;
            self.change_to(kind);
        }
        self.budget = if kind == Kind::Direct { f64::INFINITY } else { OVERRUN * rival };
        let system = &self.beside_forms(system);
        self.spent = self.current.factor_within(system, self.budget)?;
        Ok(())
    }

    /// Raises the estimate of a rung whose solve has failed, and tells if another is now cheaper.
    fn gives_way(&mut self) -> bool {
        self.spent *= OVERRUN;
        let estimate = &mut self.estimates[self.kind as usize];
        *estimate = estimate.max(self.spent);
        self.cheapest().is_some_and(|(kind, _)| kind != self.kind)
    }
}

fn unordered_forms(rule: SwitchRule) -> Forms {
    Forms::new(if rule.is_adaptive() { Wanted::Cheaper } else { Wanted::Normal })
}

impl KktSolver for Ladder {
    fn name(&self) -> &'static str {
        self.current.solver().name()
    }

    fn factor(&mut self, system: &NormalEquations<'_>) -> Result<(), Error> {
        if self.estimates.is_empty() {
            self.estimates = KINDS.map(|kind| self.predict(system, kind)).to_vec();
        } else if self.kind != Kind::Direct && self.estimates[self.kind as usize].is_finite() {
            let estimate = &mut self.estimates[self.kind as usize];
            // The diagonal, once it has begun to fail, goes on failing faster.
            let trend = (self.spent / self.spent_before).clamp(1.0, DIAGONAL_GROWTH);
            *estimate = self.spent * if self.kind == Kind::Diagonal { trend } else { 1.0 };
            self.spent_before = self.spent.max(1.0);
        }
        if self.has_switched && self.kind != Kind::Diagonal {
            self.estimates[Kind::Diagonal as usize] *= DIAGONAL_GROWTH;
        }
        // Memory comes free when the simplex method leaves the race.
        if self.refused_under.is_some_and(|limit| system.memory_limit() / 5 * 4 > limit) {
            self.refused_under = Some(system.memory_limit());
            self.estimates[Kind::Direct as usize] = self.predict(system, Kind::Direct);
        }
        self.climb(system)
    }

    fn nonzeros(&self) -> usize {
        self.current.solver().nonzeros()
    }

    fn solve(
        &mut self,
        system: &NormalEquations<'_>,
        request: &NewtonRequest<'_>,
        direction: &mut Direction,
    ) -> Result<SolveReport, Error> {
        if self.estimates.is_empty() {
            return Err(Error::no_update());
        }
        let mut steps = 0;
        loop {
            let step_cost = self.current.step_cost(system);
            let affordable = ((self.budget - self.spent) / step_cost) as usize;
            let limited = request.with_max_iterations(affordable);
            let within = &self.beside_forms(system);
            let report = match self.current.solver_mut().solve(within, &limited, direction) {
                Err(_) if self.budget.is_finite() && !system.should_stop()() => {
                    self.retire(system, self.kind);
                    SolveReport::new(SolveStatus::Inaccurate, 0)
                }
                result => result?,
            };
            steps += report.iterations();
            self.spent += step_cost * (report.iterations() + 1) as f64;
            let is_final = report.outcome() != SolveStatus::Inaccurate || system.should_stop()();
            if is_final || self.budget.is_infinite() || !self.gives_way() {
                return Ok(SolveReport::new(report.outcome(), steps));
            }
            self.climb(system)?;
            direction.clear();
        }
    }

    fn lower_factor(&self) -> Option<LowerFactor> {
        self.current.solver().lower_factor()
    }

    fn basic_columns(&self) -> Option<Vec<usize>> {
        self.current.solver().basic_columns()
    }

    fn factor_cost_in_solves(&self) -> f64 {
        self.current.solver().factor_cost_in_solves()
    }

    fn is_direct(&self) -> bool {
        self.current.solver().is_direct()
    }

    fn takes_delta(&self) -> bool {
        self.current.solver().takes_delta()
    }

    fn takes_hessian(&self) -> bool {
        true
    }

    fn has_switched(&self) -> bool {
        self.has_switched || self.current.solver().has_switched()
    }

    fn fall_back(&mut self) -> bool {
        // A complete factor is made sturdier by regularisation, and no other rung would do better.
        if self.estimates.is_empty() || self.kind == Kind::Direct {
            return false;
        }
        self.has_fallen_back = true;
        let before = self.estimates.clone();
        // Where the method stalls, a light rung is no help.
        self.estimates[..Kind::Splitting as usize].fill(f64::INFINITY);
        if self.current.solver_mut().fall_back() {
            return true;
        }
        self.estimates[self.kind as usize] = f64::INFINITY;
        let goes_on = self.cheapest().is_some();
        if !goes_on {
            self.estimates = before;
        }
        goes_on
    }
}

#[cfg(test)]
mod tests;
