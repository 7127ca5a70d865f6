//! Which form of the Newton system to factor completely, AΘAᵀ or the augmented system, and its ordering.

use sparse_kernels::{AssembledSystem, CholeskyDraft, Graph, LdlDraft, SparseMatrix};

use crate::tuning::{LONGEST_ELIMINATED, MAX_NORMAL_ENTRIES, ORDERING_ENTRY_COST};
use crate::{Error, NormalEquations, cost, dense_columns};

pub(crate) const CHOLESKY: &str = "cholesky";
pub(crate) const LDL: &str = "ldl";

/// The least memory that an entry of AΘAᵀ takes, in the graph and in the factor.
const BYTES_AN_ENTRY: usize = 19;

/// The forms that are worth ordering.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Forms {
    Normal,
    Augmented,
    Both,
}

impl Forms {
    /// Both are candidates if the long columns make most of the products in AΘAᵀ.
    pub fn of(matrix: &SparseMatrix) -> Self {
        if !dense_columns::find(matrix).is_empty() {
            return Self::Augmented;
        }
        let products = |column: usize| matrix.column(column).0.len().pow(2);
        let long: usize = long_columns(matrix).into_iter().map(products).sum();
        if 2 * long > (0..matrix.columns()).map(products).sum() { Self::Both } else { Self::Normal }
    }
}

/// The columns that stay unknowns of the augmented system.
pub(crate) fn long_columns(matrix: &SparseMatrix) -> Vec<usize> {
    (0..matrix.columns()).filter(|&j| matrix.column(j).0.len() > LONGEST_ELIMINATED).collect()
}

/// A system that is ordered, so that the cost of its factor is known.
#[derive(Debug)]
pub(crate) enum Draft {
    Normal(CholeskyDraft),
    Augmented(LdlDraft),
}

impl Draft {
    /// Orders AΘAᵀ. It gives up past `budget`, and also on a matrix much larger than A if the augmented
    /// system is an alternative.
    pub fn normal(
        system: &NormalEquations<'_>,
        budget: f64,
        has_alternative: bool,
    ) -> Result<Self, Error> {
        let (matrix, should_stop) = (system.matrix(), system.should_stop());
        let (fitting, max_work) = ordering_limits(system, budget);
        let worthwhile = MAX_NORMAL_ENTRIES * matrix.by_rows().nonzeros();
        let max_entries = if has_alternative { fitting.min(worthwhile) } else { fitting };
        match CholeskyDraft::within(matrix, &[], (max_entries, max_work), should_stop) {
            Err(sparse_kernels::Error::Fill { .. }) if max_entries < fitting => {
                Err(sparse_kernels::Error::Work { limit: max_work }.into())
            }
            Err(sparse_kernels::Error::Fill { .. }) => {
                let needed = BYTES_AN_ENTRY * Graph::count_normal_edges(matrix, &[], should_stop)?;
                Err(Error::Memory { name: CHOLESKY, needed, allowed: system.memory_limit() })
            }
            draft => Ok(Self::Normal(draft?)),
        }
    }

    /// Orders the augmented system in which the `kept` columns are unknowns. It gives up past `budget`.
    pub fn keeping(
        system: &NormalEquations<'_>,
        kept: &[usize],
        budget: f64,
    ) -> Result<Self, Error> {
        let (limits, allowed) = (ordering_limits(system, budget), system.memory_limit());
        match LdlDraft::within(system.matrix(), kept, limits, system.should_stop()) {
            // How far it would have filled in is unknown; this guesses at twice the limit.
            Err(sparse_kernels::Error::Fill { .. }) => {
                Err(Error::Memory { name: LDL, needed: allowed.saturating_mul(2), allowed })
            }
            draft => Ok(Self::Augmented(draft?)),
        }
    }

    /// As [`keeping`](Self::keeping), with all long columns.
    pub fn augmented(system: &NormalEquations<'_>, budget: f64) -> Result<Self, Error> {
        Self::keeping(system, &long_columns(system.matrix().by_columns()), budget)
    }

    /// The form whose iterations cost less, whatever the orderings cost.
    pub fn cheaper(system: &NormalEquations<'_>) -> Result<Self, Error> {
        let normal = match Forms::of(system.matrix().by_columns()) {
            Forms::Normal => return Self::normal(system, f64::INFINITY, false),
            Forms::Augmented => None,
            Forms::Both => Self::normal(system, f64::INFINITY, true).ok(),
        };
        let Some(normal) = normal else { return Self::augmented(system, f64::INFINITY) };
        let rival = normal.iteration_cost(system);
        if rival > cost::of_unordered_ldl(system)
            && let Ok(augmented) = Self::augmented(system, f64::INFINITY)
            && augmented.iteration_cost(system) < rival
        {
            return Ok(augmented);
        }
        Ok(normal)
    }

    pub fn iteration_cost(&self, system: &NormalEquations<'_>) -> f64 {
        match self {
            Self::Normal(draft) => cost::of_complete_iteration(draft.flops(), draft.nonzeros()),
            Self::Augmented(draft) => {
                cost::ldl_surcharge(system)
                    + cost::of_complete_iteration(draft.flops(), draft.nonzeros())
            }
        }
    }

    /// The matrix for another library to factor, ordered for so many `processes`.
    pub fn assemble(
        self,
        system: &NormalEquations<'_>,
        processes: usize,
    ) -> Result<AssembledSystem, Error> {
        Ok(match self {
            Self::Normal(draft) => {
                draft.assemble(system.matrix(), processes, system.should_stop())?
            }
            Self::Augmented(draft) => {
                draft.assemble(system.matrix(), processes, system.should_stop())?
            }
        })
    }
}

/// The entries that the graph of an ordering may have, and those that it may read for `budget`.
fn ordering_limits(system: &NormalEquations<'_>, budget: f64) -> (usize, usize) {
    (system.memory_limit() / BYTES_AN_ENTRY, (budget / ORDERING_ENTRY_COST) as usize)
}
