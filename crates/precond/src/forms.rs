//! Which form of the Newton system to factor completely: AΘAᵀ, or the augmented system.

use sparse_kernels::{AssembledSystem, SparseMatrix};

use crate::cost::{self, Prediction};
use crate::tuning::MOST_NORMAL_ENTRIES;
use crate::{Error, Ldl, NormalEquations, cholesky, dense_columns};

/// The forms that are worth ordering.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Forms {
    Normal,
    Augmented,
    Both,
}

impl Forms {
    pub fn of(matrix: &SparseMatrix) -> Self {
        if !dense_columns::find(matrix).is_empty() {
            Self::Augmented
        } else if Ldl::suits(matrix) {
            Self::Both
        } else {
            Self::Normal
        }
    }
}

/// Where both forms are candidates, AΘAᵀ is ordered only if it has at most so many entries.
pub(crate) fn most_normal_entries(system: &NormalEquations<'_>) -> usize {
    MOST_NORMAL_ENTRIES * system.matrix().by_rows().nonzeros()
}

/// The form that the ladder would take if it had no iterative rung, ordered for so many `processes`.
pub(crate) fn assemble_cheaper(
    system: &NormalEquations<'_>,
    processes: usize,
) -> Result<AssembledSystem, Error> {
    let (matrix, should_stop) = (system.matrix(), system.should_stop());
    let order_normal = |most_entries| cholesky::order(system, f64::INFINITY, most_entries);
    let order_augmented = || Ldl::new().order(system, f64::INFINITY);
    let normal = match Forms::of(matrix.by_columns()) {
        Forms::Normal => {
            return Ok(order_normal(usize::MAX)?.assemble(matrix, processes, should_stop)?);
        }
        Forms::Augmented => None,
        Forms::Both => order_normal(most_normal_entries(system)).ok(),
    };
    let Some(normal) = normal else {
        return Ok(order_augmented()?.assemble(matrix, processes, should_stop)?);
    };
    let rival = cost::of_complete_iteration(Prediction::from(&normal));
    let augmented =
        (rival > cost::of_unordered_ldl(system)).then(order_augmented).and_then(Result::ok);
    Ok(match augmented.filter(|draft| cost::of_ldl_iteration(system, draft.into()) < rival) {
        Some(augmented) => augmented.assemble(matrix, processes, should_stop)?,
        None => normal.assemble(matrix, processes, should_stop)?,
    })
}
