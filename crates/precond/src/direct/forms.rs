//! The one place that chooses which form of the Newton system is factored: AΘAᵀ or the augmented system.

use rayon::prelude::*;
use sparse_kernels::{CholeskyDraft, Graph, LdlDraft, SparseMatrix};

use crate::tuning::{LONGEST_ELIMINATED, MAX_NORMAL_ENTRIES, ORDERING_ENTRY_COST, OVERRUN};
use crate::{Error, NormalEquations, cost, dense_columns};

pub(super) const CHOLESKY: &str = "cholesky";
pub(super) const LDL: &str = "ldl";

/// The least memory that an entry of AΘAᵀ takes, in the graph and in the factor.
const BYTES_AN_ENTRY: usize = 19;
/// From this many entries of A, an ordering is worth a thread.
const PARALLEL_ENTRIES: usize = 20_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Wanted {
    /// AΘAᵀ, but for the dense columns of A.
    Normal,
    Augmented,
    Cheaper,
}

#[derive(Debug)]
enum Form {
    Normal,
    /// With these columns as unknowns.
    Augmented(Vec<usize>),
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

    /// Orders each form for at most `budget`, and gives the cost of an iteration with the cheapest.
    ///
    /// # Errors
    /// If no form is ordered. After [`sparse_kernels::Error::Work`], a larger budget may do.
    pub fn order(&mut self, system: &NormalEquations<'_>, budget: f64) -> Result<f64, Error> {
        let matrix = system.matrix().by_columns();
        let forms = self.unordered.take().unwrap_or_else(|| candidates(matrix, self.wanted));
        let has_alternative = forms.len() + self.drafts.len() > 1;
        let order = |form: &Form| form.order(system, budget, has_alternative);
        let results: Vec<_> = if matrix.nonzeros() >= PARALLEL_ENTRIES {
            forms.par_iter().map(order).collect()
        } else {
            // On a small matrix, the second ordering would cost more than it could save on a cheap first.
            let is_cheap = |draft: &Draft| draft.cost(system) <= cost::of_unordered_ldl(system);
            let mut results: Vec<_> = forms.iter().take(1).map(order).collect();
            if !results.iter().flatten().any(is_cheap) {
                results.extend(forms.iter().skip(1).map(order));
            }
            results
        };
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
            let Some((_, draft)) = self.drafts.pop() else {
                *self = Self::new(self.wanted);
                return Err(failure.unwrap_or_else(Error::no_update));
            };
            self.name = if matches!(draft, Draft::Normal(_)) { CHOLESKY } else { LDL };
            match allocate(draft) {
                Ok(allocated) => {
                    self.drafts.clear();
                    return Ok(allocated);
                }
                Err(error) => failure = failure.or(Some(error)),
            }
        }
    }
}

/// Both forms are candidates only if the long columns make most of the products in AΘAᵀ.
fn candidates(matrix: &SparseMatrix, wanted: Wanted) -> Vec<Form> {
    let length = |column: usize| matrix.column(column).0.len();
    let long: Vec<usize> =
        (0..matrix.columns()).filter(|&column| length(column) > LONGEST_ELIMINATED).collect();
    let products = |column: usize| length(column).pow(2);
    let long_ones_dominate = 2 * long.iter().copied().map(products).sum::<usize>()
        > (0..matrix.columns()).map(products).sum();
    let dense = dense_columns::find(matrix);
    match (wanted, dense.is_empty()) {
        (Wanted::Augmented, _) | (Wanted::Cheaper, false) => vec![Form::Augmented(long)],
        (Wanted::Normal, false) => vec![Form::Augmented(dense)],
        (Wanted::Cheaper, true) if long_ones_dominate => vec![Form::Normal, Form::Augmented(long)],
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
        let (fitting, max_work) =
            (allowed / BYTES_AN_ENTRY, (budget / ORDERING_ENTRY_COST) as usize);
        if let Self::Augmented(kept) = self {
            return match LdlDraft::within(matrix, kept, (fitting, max_work), should_stop) {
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
                let needed = BYTES_AN_ENTRY * Graph::count_normal_edges(matrix, &[], should_stop)?;
                Err(Error::Memory { name: CHOLESKY, needed, allowed })
            }
            draft => Ok(Draft::Normal(draft?)),
        }
    }
}

impl Draft {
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
