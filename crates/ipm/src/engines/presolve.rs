//! Presolve, which leaves a smaller problem or finds a ray, and the search for a folding beside it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use lp_model::Problem;
use lp_presolve::{Options, PresolveOutcome, ShouldStop};
use sparse_kernels::parallel::join_if;

use crate::candidate::Candidate;
use crate::certify::Finding;
use crate::context::Context;
use crate::engine::{Engine, Event};
use crate::form::Form;
use crate::interior::Infeasibility;
use crate::transforms::{Auxiliary, Folding, Presolved};
use crate::work::Work;
use crate::{Error, Phase, Size, memory};

pub(crate) struct Presolve<'p> {
    form: Arc<Form<'p>>,
    options: Options,
    auxiliary: Option<Infeasibility>,
    seeks_folding: bool,
}

impl<'p> Presolve<'p> {
    pub fn new(form: &Arc<Form<'p>>, options: Options) -> Self {
        Self { form: form.clone(), options, auxiliary: None, seeks_folding: false }
    }

    /// If the problem folds, the first call gives that form in place of a presolved one.
    pub fn or_fold(self) -> Self {
        Self { seeks_folding: true, ..self }
    }

    /// Presolves the auxiliary problem for a ray of `form`, which is not built until then.
    pub fn of_auxiliary(form: &Arc<Form<'p>>, kind: Infeasibility) -> Self {
        Self { auxiliary: Some(kind), ..Self::new(form, Options::essential()) }
    }
}

impl<'p> Engine<'p> for Presolve<'p> {
    fn advance(&mut self, _: Work, context: &mut Context<'_>) -> Result<Event<'p>, Error> {
        context.enter(Phase::Presolve);
        let form = match self.auxiliary.map(|kind| Auxiliary::of(&self.form, kind)) {
            None => self.form.clone(),
            Some(Some(auxiliary)) => self.form.derive(auxiliary),
            Some(None) => return Ok(Event::Failed("nothing")),
        };
        let (problem, should_stop) = (form.problem(), context.limits.should_stop());
        let (needed, room) = (lp_presolve::bytes_needed(problem), context.memory_left(problem));
        if needed > room.max(memory::PROGRAM) {
            return Err(context.memory_error(problem, "presolve", needed));
        }
        let options = self.options.with_memory_limit(room);
        let (folding, outcome) = match std::mem::take(&mut self.seeks_folding) {
            // The search for a folding takes no more than presolve does.
            true => fold_and_presolve(problem, (&options, room >= 2 * needed), should_stop),
            false => (None, lp_presolve::presolve(problem, &options, should_stop)),
        };
        if let Some(folding) = folding {
            return Ok(Event::Folded(form.derive(folding)));
        }
        let found = match outcome {
            PresolveOutcome::Reduced(reduction) => {
                if !context.is_auxiliary {
                    context.counters.dependent_rows = reduction.dependent_rows();
                    context.counters.presolved = Some(Size::of(reduction.problem()));
                }
                let (original_sense, keeps_vertices) = (problem.sense(), form.is_linear());
                let presolved = Presolved { reduction, original_sense, keeps_vertices };
                return Ok(Event::Reduced(form.derive(presolved)));
            }
            PresolveOutcome::Infeasible(y) => Candidate::DualRay(y),
            PresolveOutcome::DualInfeasible(x) => Candidate::PrimalRay(x),
            PresolveOutcome::CrossedBounds => Candidate::CrossedBounds,
            _ => {
                return Ok(context
                    .limits
                    .reached()
                    .map_or(Event::Failed("overflow"), Event::Stopped));
            }
        };
        Ok(Event::Found(Finding::Unchecked(form, found)))
    }
}

/// Few problems fold, so presolve does not wait to hear, if both fit in memory. It is stopped if this one folds.
fn fold_and_presolve(
    problem: &Problem,
    (options, both_fit): (&Options, bool),
    should_stop: ShouldStop<'_>,
) -> (Option<Folding>, PresolveOutcome) {
    /// From this many entries, the search is worth a thread.
    const PARALLEL_ENTRIES: usize = 10_000;
    let has_folded = AtomicBool::new(false);
    let fold =
        || Folding::of(problem, should_stop).inspect(|_| has_folded.store(true, Ordering::Relaxed));
    let is_over = || has_folded.load(Ordering::Relaxed) || should_stop();
    let presolve = || match has_folded.load(Ordering::Relaxed) {
        true => PresolveOutcome::Interrupted,
        false => lp_presolve::presolve(problem, options, &is_over),
    };
    join_if(both_fit && problem.nonzeros() >= PARALLEL_ENTRIES, fold, presolve)
}
