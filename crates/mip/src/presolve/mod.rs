//! Reductions that keep an optimal integer point: those of `lp-presolve` and probing, in turn.

mod lattice;
mod merging;
mod probing;

use std::sync::Arc;

use lp_model::{Problem, Status};
use lp_presolve::{Options, PresolveOutcome, Reduction};

use crate::domain::{Domain, Infeasible};
use crate::implications::Implications;
use crate::limits::Limits;
use crate::part::{Part, Parts};
use crate::tuning::{MIN_PROBING_YIELD, PRESOLVE_ROUNDS};
use crate::witness::Witness;

/// The way between the searched problem's columns and the given ones.
#[derive(Clone, Default)]
pub(crate) struct Postsolve(Vec<Arc<Reduction>>);

impl Postsolve {
    pub fn restore(&self, x: Vec<f64>) -> Vec<f64> {
        self.0.iter().rev().fold(x, |x, reduction| reduction.restore_point(&x, &[]).0)
    }

    pub fn reduce(&self, x: Vec<f64>) -> Vec<f64> {
        self.0.iter().fold(x, |x, reduction| reduction.reduce_point(x))
    }
}

pub(crate) struct Presolved {
    /// It is minimised.
    pub problem: Problem,
    pub domain: Domain,
    pub implications: Implications,
    pub work: usize,
}

/// Why there is nothing to search.
pub(crate) enum Halt {
    /// A verdict, or a limit.
    Ended(Status),
    /// A number has overflowed, or there are too many.
    TooLarge,
}

impl From<Infeasible> for Halt {
    fn from(_: Infeasible) -> Self {
        Self::Ended(Status::Infeasible)
    }
}

pub(crate) struct Presolve<'p> {
    /// Without it, only the reductions that the search relies on are made.
    pub is_on: bool,
    pub parts: Parts,
    pub limits: &'p Limits,
    pub postsolve: &'p mut Postsolve,
    pub witness: &'p mut Witness,
}

impl Presolve<'_> {
    pub fn run(&mut self, given: &Problem) -> Result<Presolved, Halt> {
        let mut presolved = self.round(given)?;
        for _ in 1..PRESOLVE_ROUNDS {
            if presolved.1 <= MIN_PROBING_YIELD * presolved.0.problem.columns() as f64 {
                break;
            }
            let work = presolved.0.work;
            presolved = self.round(&presolved.0.problem)?;
            presolved.0.work += work;
        }
        lattice::check(&presolved.0.problem, &presolved.0.domain)?;
        Ok(presolved.0)
    }

    /// Also gives the number of reductions that probing has left for another round to follow up.
    fn round(&mut self, given: &Problem) -> Result<(Presolved, f64), Halt> {
        let mut problem = self.reduce(given)?;
        let mut domain = root_domain(&problem)?;
        let mut implications = Implications::of(&problem, &domain);
        let (mut work, mut found) = (100 * given.nonzeros(), 0);
        if self.is_on && self.parts.has(Part::Probing) {
            let findings = probing::probe(&problem, &mut domain, &mut implications, self.limits)?;
            (work, found) = (
                work + domain.work(),
                findings.write(&mut problem, &domain).ok_or(Halt::TooLarge)?,
            );
            self.witness.refit(&problem, Part::Probing.name(), self.limits);
            if found > 0 {
                domain = root_domain(&problem)?;
            }
        }
        if self.is_on && self.parts.has(Part::Cliques) {
            let merged = merging::merge(&mut problem, &domain, &implications.cliques)
                .ok_or(Halt::TooLarge)?;
            if merged > 0 {
                self.witness.refit(&problem, Part::Cliques.name(), self.limits);
                domain = root_domain(&problem)?;
            }
        }
        Ok((Presolved { problem, domain, implications, work }, found as f64))
    }

    fn reduce(&mut self, given: &Problem) -> Result<Problem, Halt> {
        let options = if self.is_on { Options::full() } else { Options::trivial() };
        let reduction = match lp_presolve::presolve(given, &options.with_integers(), &|| {
            self.limits.check().is_err()
        }) {
            PresolveOutcome::Reduced(reduction) => reduction,
            PresolveOutcome::DualInfeasible(_) => {
                return Err(Halt::Ended(Status::InfeasibleOrUnbounded));
            }
            PresolveOutcome::Interrupted => return Err(Halt::Ended(self.limits.status())),
            PresolveOutcome::OutOfRange => return Err(Halt::TooLarge),
            _ => return Err(Infeasible.into()),
        };
        let problem = reduction.problem().clone();
        self.witness.carry(&reduction, self.limits);
        self.postsolve.0.push(reduction.into());
        Ok(problem)
    }
}

fn root_domain(problem: &Problem) -> Result<Domain, Halt> {
    let mut domain = Domain::new(problem).ok_or(Halt::TooLarge)?;
    domain.propagate_root()?;
    Ok(domain)
}
