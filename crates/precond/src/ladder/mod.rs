//! The choice among preconditioners by counted work.
//!
//! Each rung has an estimate of what an iteration costs with it: first a prediction, then what it
//! last spent. The cheapest runs, with a budget of a few times the next cheapest. One that overruns
//! is left in mid-iteration, and its estimate rises, so what is lost on it is a bounded share.

use rayon::prelude::*;
use sparse_kernels::{CgOutcome, CgReport};

use crate::complete::Complete;
use crate::diagonal::Diagonal;
use crate::draft::{Draft, Forms};
use crate::network::Network;
use crate::phases::Phases;
use crate::rung::Rung;
use crate::tuning::{DIAGONAL_GROWTH, MIN_ORDERING_BUDGET, OVERRUN};
use crate::{Direction, Error, IncompleteCholesky, NewtonRequest, NormalEquations};
use crate::{Preconditioner, Splitting, SwitchRule, cost};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Diagonal,
    Network,
    Splitting,
    Normal,
    Augmented,
    /// The last resort, for when neither a basis nor a complete factor fits.
    Incomplete,
}

const KINDS: [Kind; 6] = [
    Kind::Diagonal,
    Kind::Network,
    Kind::Splitting,
    Kind::Normal,
    Kind::Augmented,
    Kind::Incomplete,
];

impl Kind {
    /// Whether it is a complete factor, whose cost is known once it is ordered.
    fn is_direct(self) -> bool {
        matches!(self, Self::Normal | Self::Augmented)
    }
}

pub(crate) struct Ladder {
    incomplete: IncompleteCholesky,
    rule: SwitchRule,
    /// By `Kind`; infinite for one that is out. Empty before the first update.
    estimates: Vec<f64>,
    /// By `Kind`, a complete factor between its ordering and its use.
    ordered: [Option<Draft>; KINDS.len()],
    kind: Kind,
    current: Box<dyn Rung>,
    /// The work of `current` in this iteration, and the most that it may be.
    spent: f64,
    budget: f64,
    /// The work of the iteration before.
    spent_before: f64,
    has_switched: bool,
    has_fallen_back: bool,
}

impl Ladder {
    /// Under a `rule` that is not adaptive, the one iterative rung is `incomplete` and then splitting.
    pub fn new(incomplete: IncompleteCholesky, rule: SwitchRule) -> Self {
        Self {
            incomplete,
            rule,
            estimates: Vec::new(),
            ordered: Default::default(),
            kind: Kind::Diagonal,
            current: Box::new(Diagonal::default()),
            spent: 0.0,
            budget: 0.0,
            spent_before: f64::INFINITY,
            has_switched: false,
            has_fallen_back: false,
        }
    }

    fn predict(&self, system: &NormalEquations<'_>, forms: Forms, kind: Kind) -> f64 {
        let (is_adaptive, matrix) = (self.rule.is_adaptive(), system.matrix().by_columns());
        match kind {
            Kind::Diagonal if is_adaptive => cost::of_diagonal_iteration(system),
            Kind::Network if is_adaptive && Network::suits(matrix) => {
                cost::of_network_iteration(system)
            }
            Kind::Splitting => cost::of_splitting_iteration(system),
            // It is unknown until A is ordered, which is therefore tried first.
            Kind::Normal if forms != Forms::Augmented => 0.0,
            Kind::Augmented if forms == Forms::Augmented || is_adaptive && forms == Forms::Both => {
                cost::of_unordered_ldl(system)
            }
            _ => f64::INFINITY,
        }
    }

    /// A rung that has not been updated yet, and so takes little memory.
    fn make(&mut self, kind: Kind) -> Box<dyn Rung> {
        let incomplete = || Box::new(self.incomplete.clone());
        match kind {
            Kind::Diagonal => Box::new(Diagonal::default()),
            Kind::Network => Box::new(Network::default()),
            Kind::Splitting if self.rule.is_adaptive() => Box::new(Splitting::new()),
            Kind::Splitting => {
                Box::new(Phases::new(incomplete(), Box::new(Splitting::new()), self.rule))
            }
            Kind::Normal | Kind::Augmented => {
                Box::new(Complete::new(kind == Kind::Augmented, self.ordered[kind as usize].take()))
            }
            Kind::Incomplete => incomplete(),
        }
    }

    /// The cheapest rung that is not out, and the estimate of the next.
    fn cheapest(&self) -> Option<(Kind, f64)> {
        let mut kinds = KINDS;
        kinds.sort_by(|&a, &b| self.estimates[a as usize].total_cmp(&self.estimates[b as usize]));
        let estimate = |rank: usize| self.estimates[kinds[rank] as usize];
        estimate(0).is_finite().then(|| (kinds[0], estimate(1)))
    }

    /// Puts a rung out for good. The last resort comes in when no other is left.
    fn retire(&mut self, kind: Kind) {
        self.estimates[kind as usize] = f64::INFINITY;
        if kind != Kind::Incomplete && self.cheapest().is_none() && self.rule.is_adaptive() {
            self.estimates[Kind::Incomplete as usize] = 0.0;
        }
    }

    /// Updates the cheapest rung that keeps its budget. If none can, the error is the first one met.
    fn climb(&mut self, system: &NormalEquations<'_>) -> Result<(), Error> {
        let mut failure = None;
        while let Some((kind, rival)) = self.cheapest() {
            let (rival, errors) = if self.is_unordered(kind) {
                let rival = self.known_rival();
                (rival, self.order(system, kind, rival))
            } else {
                match self.enter(system, kind, rival) {
                    Ok(()) => return Ok(()),
                    Err(error) => (rival, vec![(kind, error)]),
                }
            };
            for (kind, error) in errors {
                match error {
                    _ if system.should_stop()() => return Err(error),
                    Error::Kernel(sparse_kernels::Error::Work { .. }) if rival.is_finite() => {
                        self.estimates[kind as usize] =
                            OVERRUN * OVERRUN * rival * cost::scale(system);
                    }
                    _ => {
                        failure.get_or_insert(error);
                        self.retire(kind);
                    }
                }
            }
        }
        // After a stall, a rung that does not fit is one more try that failed, and no fatal error.
        let failure = failure.filter(|_| !self.has_fallen_back);
        *self = Self::new(self.incomplete.clone(), self.rule);
        Err(failure.unwrap_or_else(|| Error::Other("no preconditioner is left".into())))
    }

    fn is_unordered(&self, kind: Kind) -> bool {
        let is_in = self.estimates[kind as usize].is_finite();
        kind.is_direct() && is_in && self.kind != kind && self.ordered[kind as usize].is_none()
    }

    /// The least estimate that is no mere guess at an unordered factor.
    fn known_rival(&self) -> f64 {
        let known = KINDS.into_iter().filter(|&kind| !self.is_unordered(kind));
        known.map(|kind| self.estimates[kind as usize]).fold(f64::INFINITY, f64::min)
    }

    /// Finds what the complete factor of this `kind` costs, for the price of a few iterations with its
    /// `rival`. Unless A is small, a second core orders the other kind. Returns the failures.
    fn order(
        &mut self,
        system: &NormalEquations<'_>,
        kind: Kind,
        rival: f64,
    ) -> Vec<(Kind, Error)> {
        let budget = (OVERRUN * rival).max(MIN_ORDERING_BUDGET);
        let entries = system.matrix().by_rows().nonzeros();
        let has_choice = self.estimates[Kind::Augmented as usize].is_finite() && rival.is_finite();
        let is_wanted = |other| other == kind || entries >= 20_000 && self.is_unordered(other);
        let wanted: Vec<Kind> = KINDS.into_iter().filter(|&other| is_wanted(other)).collect();
        let order = |&kind: &Kind| match kind {
            Kind::Normal => Draft::normal(system, budget, has_choice),
            _ => Draft::augmented(system, budget),
        };
        let results: Vec<_> = wanted.par_iter().map(order).collect();
        let mut errors = Vec::new();
        for (kind, result) in wanted.into_iter().zip(results) {
            match result {
                Ok(draft) => {
                    self.estimates[kind as usize] = draft.iteration_cost(system);
                    self.ordered[kind as usize] = Some(draft);
                }
                Err(error) => errors.push((kind, error)),
            }
        }
        errors
    }

    fn enter(&mut self, system: &NormalEquations<'_>, kind: Kind, rival: f64) -> Result<(), Error> {
        if kind != self.kind {
            self.has_switched |= self.spent > 0.0;
            (self.kind, self.current) = (kind, self.make(kind));
        }
        self.budget = if kind.is_direct() { f64::INFINITY } else { OVERRUN * rival };
        self.spent = self.current.update_within(system, self.budget)?;
        Ok(())
    }

    /// Raises the estimate of a rung whose solve has failed, and tells if another is now cheaper.
    fn gives_way(&mut self) -> bool {
        self.spent *= OVERRUN;
        let estimate = &mut self.estimates[self.kind as usize];
        *estimate = estimate.max(self.spent);
        self.cheapest().is_some_and(|(kind, _)| kind != self.kind)
    }

    /// Whether the current rung is one that does not cope with an ill-conditioned system.
    fn is_light(&self) -> bool {
        matches!(self.kind, Kind::Diagonal | Kind::Network)
    }
}

impl Preconditioner for Ladder {
    fn name(&self) -> &'static str {
        self.current.name()
    }

    fn update(&mut self, system: &NormalEquations<'_>) -> Result<(), Error> {
        if self.estimates.is_empty() {
            let forms = Forms::of(system.matrix().by_columns());
            self.estimates = KINDS.map(|kind| self.predict(system, forms, kind)).to_vec();
        } else if !self.kind.is_direct() && self.estimates[self.kind as usize].is_finite() {
            let estimate = &mut self.estimates[self.kind as usize];
            // The diagonal, once it has begun to fail, goes on failing faster.
            let trend = (self.spent / self.spent_before).clamp(1.0, DIAGONAL_GROWTH);
            *estimate = self.spent * if self.kind == Kind::Diagonal { trend } else { 1.0 };
            self.spent_before = self.spent.max(1.0);
        }
        if self.has_switched && self.kind != Kind::Diagonal {
            self.estimates[Kind::Diagonal as usize] *= DIAGONAL_GROWTH;
        }
        self.climb(system)
    }

    fn apply(&mut self, residual: &[f64], out: &mut [f64]) {
        self.current.apply(residual, out);
    }

    fn nonzeros(&self) -> usize {
        self.current.nonzeros()
    }

    fn solve(
        &mut self,
        system: &NormalEquations<'_>,
        request: &NewtonRequest<'_>,
        direction: &mut Direction,
    ) -> Result<CgReport, Error> {
        if self.estimates.is_empty() {
            return Err(Error::no_update());
        }
        let mut steps = 0;
        loop {
            let step_cost = self.current.step_cost(system);
            let affordable = ((self.budget - self.spent) / step_cost) as usize;
            let limited = request.with_max_iterations(affordable);
            let report = match self.current.solve(system, &limited, direction) {
                Err(_) if self.budget.is_finite() && !system.should_stop()() => {
                    self.retire(self.kind);
                    CgReport::new(CgOutcome::Breakdown, 0)
                }
                result => result?,
            };
            steps += report.iterations();
            self.spent += step_cost * (report.iterations() + 1) as f64;
            let is_final =
                matches!(report.outcome(), CgOutcome::Converged | CgOutcome::Interrupted);
            if is_final || self.budget.is_infinite() || !self.gives_way() {
                return Ok(CgReport::new(report.outcome(), steps));
            }
            self.climb(system)?;
            direction.clear();
        }
    }

    fn basic_columns(&self) -> Option<Vec<usize>> {
        self.current.basic_columns()
    }

    fn update_cost_in_solves(&self) -> f64 {
        self.current.update_cost_in_solves()
    }

    fn is_exact(&self) -> bool {
        self.current.is_exact()
    }

    fn has_switched(&self) -> bool {
        self.has_switched || self.current.has_switched()
    }

    fn fall_back(&mut self) -> bool {
        if self.estimates.is_empty() {
            return false;
        }
        self.has_fallen_back = true;
        let before = self.estimates.clone();
        // Where the method stalls, a light rung is no help.
        self.estimates[..Kind::Splitting as usize].fill(f64::INFINITY);
        if self.current.fall_back() {
            return true;
        }
        self.estimates[self.kind as usize] = f64::INFINITY;
        if self.is_light() {
            self.retire(self.kind);
        }
        let goes_on = self.cheapest().is_some();
        if !goes_on {
            self.estimates = before;
        }
        goes_on
    }
}

#[cfg(test)]
mod tests;
