//! The one place that chooses which form of the Newton system is factored: AΘAᵀ or the augmented system.

use std::sync::atomic::{AtomicBool, Ordering};

use rayon::prelude::*;
use sparse_kernels::parallel::join_if;
use sparse_kernels::{CholeskyDraft, Graph, LdlDraft, ShouldStop};

use super::room::{self, BYTES_A_NORMAL_ENTRY, in_turn_if_cramped};
use crate::tuning::{
    CLOSE_CALL, LONGEST_ELIMINATED, MAX_NORMAL_ENTRIES, ORDERING_ENTRY_COST, OVERRUN, PARALLEL_LDL,
    UNLIKELY_LDL,
};
use crate::{Error, NormalEquations, cost, dense_columns};

pub(super) const CHOLESKY: &str = "cholesky";
pub(super) const LDL: &str = "ldl";

/// From this many entries of A, an ordering is worth a thread.
const PARALLEL_ENTRIES: usize = 20_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Wanted {
    /// AΘAᵀ, but for the dense columns of A.
    Normal,
    Augmented,
    Cheaper,
    /// The one that is likely to be cheaper, without ordering the other.
    Likely,
}

#[derive(Debug)]
enum Form {
    Normal,
    /// With these columns as unknowns.
    Augmented(Vec<usize>),
    /// The same, where those columns make little of AΘAᵀ. It seldom wins, so it is tried only after a dear AΘAᵀ.
    Unlikely(Vec<usize>),
}

/// A form that is ordered, so that the cost of its factor is known.
#[derive(Debug)]
pub(crate) enum Draft {
    Normal(CholeskyDraft),
    Augmented(LdlDraft),
}

/// The forms that may be factored, and how far their orderings have come.
#[derive(Debug)]
pub(crate) struct Forms {
    wanted: Wanted,
    /// None before A is seen.
    unordered: Option<Vec<Form>>,
    /// With the cost of an iteration. The cheapest is last.
    drafts: Vec<(f64, Draft)>,
    /// The budget that the unordered forms have overrun.
    tried: f64,
    name: &'static str,
}

impl Forms {
    pub fn new(wanted: Wanted) -> Self {
        let name = if wanted == Wanted::Augmented { LDL } else { CHOLESKY };
        Self { wanted, unordered: None, drafts: Vec::new(), tried: 0.0, name }
    }

    /// The name of the chosen form, for logs.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Whether the cost of some form is known.
    pub fn is_ordered(&self) -> bool {
        !self.drafts.is_empty()
    }

    /// The memory that the orderings hold.
    pub fn bytes(&self) -> usize {
        self.drafts.iter().map(|(_, draft)| draft.bytes()).sum()
    }

    /// Keeps the orderings as they are, for a factor that is made only once.
    pub fn without_dissection(mut self) -> Self {
        let keep = |(cost, draft): (f64, Draft)| (cost, draft.without_dissection());
        self.drafts = self.drafts.into_iter().map(keep).collect();
        Self { unordered: Some(Vec::new()), ..self }
    }

    /// Orders each form for at most `budget`, and gives the cost of an iteration with the cheapest.
    ///
    /// # Errors
    /// If no form is ordered. After [`sparse_kernels::Error::Work`], a larger budget may do.
    pub fn order(&mut self, system: &NormalEquations<'_>, budget: f64) -> Result<f64, Error> {
        let matrix = system.matrix().by_columns();
        let forms = self.unordered.take().unwrap_or_else(|| candidates(system, self.wanted));
        let is_likely = |form: &&Form| !matches!(form, Form::Unlikely(_));
        let has_alternative = forms.iter().filter(is_likely).count() + self.drafts.len() > 1;
        let room = system.memory_limit().saturating_sub(self.bytes());
        let order = |form: &Form, should_stop: ShouldStop<'_>| {
            let is_second = forms.len() > 1 && !matches!(form, Form::Normal);
            let room =
                room.saturating_sub(if is_second { room::of_normal_draft(system) } else { 0 });
            form.order(&system.with_limits(room, should_stop), budget, has_alternative)
        };
        let is_large = matrix.nonzeros() >= PARALLEL_ENTRIES;
        let order_all = || order_in_turn(&forms, system, is_large, order);
        let (results, ()) = join_if(
            is_large,
            || in_turn_if_cramped(system, order_all),
            || system.matrix().prepare(),
        );
        let (mut unordered, mut failure) = (Vec::new(), None);
        for (form, result) in forms.into_iter().zip(results) {
            match result {
                Ok(draft) => self.drafts.push((draft.cost(system), draft)),
                Err(error) if system.should_stop()() => {
                    *self = Self::new(self.wanted);
                    return Err(error);
                }
                Err(error @ Error::Kernel(sparse_kernels::Error::Work { .. })) => {
                    unordered.push(form);
                    failure = Some(error);
                }
                Err(error) => failure = failure.or(Some(error)),
            }
        }
        self.drafts.sort_by(|a, b| b.0.total_cmp(&a.0));
        (self.unordered, self.tried) = (Some(unordered), budget);
        self.drafts
            .last()
            .map(|cheapest| cheapest.0)
            .ok_or_else(|| failure.unwrap_or_else(Error::no_update))
    }

    /// Gives `allocate` the cheapest form, and the next one if that fails.
    ///
    /// # Errors
    /// The first that was met, if every form fails.
    pub fn choose<T>(
        &mut self,
        system: &NormalEquations<'_>,
        mut allocate: impl FnMut(Draft) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let mut failure = None;
        loop {
            // A form whose ordering was given up gets the price of a few iterations with the other.
            let budget = self.drafts.last().map_or(f64::INFINITY, |cheapest| OVERRUN * cheapest.0);
            let has_unordered = self.unordered.as_ref().is_none_or(|forms| !forms.is_empty());
            if has_unordered && (self.drafts.is_empty() || budget > OVERRUN * self.tried) {
                match self.order(system, budget) {
                    Err(Error::Kernel(sparse_kernels::Error::Work { .. })) => continue,
                    Err(error) => failure = failure.or(Some(error)),
                    Ok(_) => {}
                }
            }
            if let Err(error) = in_turn_if_cramped(system, || self.settle_close_call(system)) {
                *self = Self::new(self.wanted);
                return Err(error);
            }
            let Some((_, draft)) = self.drafts.pop() else {
                *self = Self::new(self.wanted);
                return Err(failure.unwrap_or_else(Error::no_update));
            };
            self.name = if matches!(draft, Draft::Normal(_)) { CHOLESKY } else { LDL };
            match draft.settle(system).and_then(&mut allocate) {
                Ok(allocated) => {
                    self.drafts.clear();
                    return Ok(allocated);
                }
                Err(error) => failure = failure.or(Some(error)),
            }
        }
    }

    /// Nested dissection can help one form far more than the other, so a close second gets it too.
    fn settle_close_call(&mut self, system: &NormalEquations<'_>) -> Result<(), Error> {
        let is_close = matches!(self.drafts[..], [(second, _), (first, _)]
            if second <= CLOSE_CALL * first && first > cost::of_unordered_ldl(system));
        if is_close {
            let dissect = |(_, draft): (f64, Draft)| {
                draft.dissect(system).map(|draft| (draft.cost(system), draft))
            };
            self.drafts = self.drafts.par_drain(..).map(dissect).collect::<Result<_, _>>()?;
            self.drafts.sort_by(|a, b| b.0.total_cmp(&a.0));
        }
        Ok(())
    }
}

/// Orders the first form, and the second unless the first is so cheap that it could not repay that. A likely second
/// starts beside the first if they are `large`, and is stopped when that proves cheap.
fn order_in_turn(
    forms: &[Form],
    system: &NormalEquations<'_>,
    large: bool,
    order: impl Fn(&Form, ShouldStop<'_>) -> Result<Draft, Error> + Sync,
) -> Vec<Result<Draft, Error>> {
    let [first, second] = forms else {
        return forms.iter().map(|form| order(form, system.should_stop())).collect();
    };
    let is_cheap = |draft: &Result<Draft, Error>, weight: f64| {
        draft
            .as_ref()
            .is_ok_and(|draft| draft.cost(system) <= weight * cost::of_unordered_ldl(system))
    };
    if let Form::Unlikely(_) = second {
        return match order(first, system.should_stop()) {
            draft if is_cheap(&draft, UNLIKELY_LDL) => vec![draft],
            // Both wait for a larger budget.
            Err(error @ Error::Kernel(sparse_kernels::Error::Work { .. })) => {
                vec![Err(error.clone()), Err(error)]
            }
            draft => vec![draft, order(second, system.should_stop())],
        };
    }
    let is_settled = AtomicBool::new(false);
    let is_needless = || is_settled.load(Ordering::Relaxed);
    let order_first = || {
        let draft = order(first, system.should_stop());
        is_settled
            .store(is_cheap(&draft, if large { PARALLEL_LDL } else { 1.0 }), Ordering::Relaxed);
        draft
    };
    let order_second =
        || (!is_needless()).then(|| order(second, &|| is_needless() || system.should_stop()()));
    let (first, second) = join_if(large, order_first, order_second);
    [first].into_iter().chain(second.filter(|_| !is_needless())).collect()
}

/// The augmented system is likely to win only if the long columns make most of the products in AΘAᵀ.
fn candidates(system: &NormalEquations<'_>, wanted: Wanted) -> Vec<Form> {
    let matrix = system.matrix().by_columns();
    let length = |column: usize| matrix.column(column).0.len();
    let is_long = |&column: &usize| length(column) > LONGEST_ELIMINATED;
    if let Some(hessian) = system.hessian() {
        let is_kept = |column: &usize| is_long(column) || hessian.is_coupled(*column);
        return vec![Form::Augmented((0..matrix.columns()).filter(is_kept).collect())];
    }
    let long: Vec<usize> = (0..matrix.columns()).filter(is_long).collect();
    let products = |column: usize| length(column).pow(2);
    let long_ones_dominate = 2 * long.iter().copied().map(products).sum::<usize>()
        > (0..matrix.columns()).map(products).sum();
    let mut dense = dense_columns::find(matrix);
    dense.sort_unstable();
    match (wanted, dense.is_empty()) {
        (Wanted::Augmented, _) | (Wanted::Cheaper | Wanted::Likely, false) => {
            vec![Form::Augmented(long)]
        }
        (Wanted::Likely, true) if long_ones_dominate => vec![Form::Augmented(long)],
        (Wanted::Normal, false) => vec![Form::Augmented(dense)],
        (Wanted::Cheaper, true) if long_ones_dominate => vec![Form::Normal, Form::Augmented(long)],
        (Wanted::Cheaper, true) if !long.is_empty() => vec![Form::Normal, Form::Unlikely(long)],
        _ => vec![Form::Normal],
    }
}

impl Form {
    /// Gives up past `budget`. If there is an alternative, AΘAᵀ also gives up when it is much larger than A.
    fn order(
        &self,
        system: &NormalEquations<'_>,
        budget: f64,
        has_alternative: bool,
    ) -> Result<Draft, Error> {
        use sparse_kernels::Error::{Fill, Work};
        let (matrix, should_stop) = (system.matrix(), system.should_stop());
        let allowed = system.memory_limit();
        let (fitting, max_work) = (
            allowed.saturating_sub(room::of_rows(system)) / BYTES_A_NORMAL_ENTRY,
            (budget / ORDERING_ENTRY_COST) as usize,
        );
        if let Self::Augmented(kept) | Self::Unlikely(kept) = self {
            system.admit(LDL, room::of_augmented_ordering(system))?;
            let limits = (fitting, max_work);
            return match LdlDraft::with_hessian(matrix, system.hessian(), kept, limits, should_stop)
            {
                // How far it would have filled in is unknown; this guesses at twice the limit.
                Err(Fill { .. }) => {
                    Err(Error::Memory { name: LDL, needed: allowed.saturating_mul(2), allowed })
                }
                draft => Ok(Draft::Augmented(draft?)),
            };
        }
        let worthwhile = MAX_NORMAL_ENTRIES * matrix.by_rows().nonzeros();
        let max_entries = if has_alternative { fitting.min(worthwhile) } else { fitting };
        match CholeskyDraft::within(matrix, &[], (max_entries, max_work), should_stop) {
            Err(Fill { .. }) if max_entries < fitting => Err(Work { limit: max_work }.into()),
            Err(Fill { .. }) => {
                let needed = BYTES_A_NORMAL_ENTRY
                    * Graph::count_normal_edges(matrix, &[], should_stop)?
                    + room::of_rows(system);
                Err(Error::Memory { name: CHOLESKY, needed, allowed })
            }
            draft => Ok(Draft::Normal(draft?)),
        }
    }
}

impl Draft {
    fn dissect(self, system: &NormalEquations<'_>) -> Result<Self, Error> {
        Ok(match self {
            Self::Normal(draft) => {
                Self::Normal(draft.dissect(system.matrix(), system.should_stop())?)
            }
            Self::Augmented(draft) => Self::Augmented(draft.dissect(system.should_stop())?),
        })
    }

    /// `allocate` would try all its dissections side by side.
    fn settle(self, system: &NormalEquations<'_>) -> Result<Self, Error> {
        if room::is_cramped(system) {
            in_turn_if_cramped(system, || self.dissect(system))
        } else {
            Ok(self)
        }
    }

    fn without_dissection(self) -> Self {
        match self {
            Self::Normal(draft) => Self::Normal(draft.without_dissection()),
            Self::Augmented(draft) => Self::Augmented(draft.without_dissection()),
        }
    }

    fn bytes(&self) -> usize {
        match self {
            Self::Normal(draft) => draft.bytes(),
            Self::Augmented(draft) => draft.bytes(),
        }
    }

    /// Of an iteration.
    fn cost(&self, system: &NormalEquations<'_>) -> f64 {
        match self {
            Self::Normal(draft) => cost::of_complete_iteration(draft.flops(), draft.nonzeros()),
            Self::Augmented(draft) => {
                cost::ldl_surcharge(system)
                    + cost::of_complete_iteration(draft.flops(), draft.nonzeros())
            }
        }
    }
}
