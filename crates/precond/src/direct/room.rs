//! The memory of the orderings, which may be more than that of the factor.

use sparse_kernels::parallel::in_own_pool;

use crate::NormalEquations;
use crate::tuning::MAX_NORMAL_ENTRIES;

/// The peak of an ordering of AΘAᵀ, for each of its entries.
pub(super) const BYTES_A_NORMAL_ENTRY: usize = 24;
/// That of the augmented system, for each entry of A.
const AUGMENTED_BYTES_AN_ENTRY: usize = 90;
/// Either ordering's lists and elimination tree.
const BYTES_A_ROW: usize = 150;
/// Both forms and several dissections side by side, for each entry of A.
const PARALLEL_BYTES_AN_ENTRY: usize = 500;

/// That of an ordering, but for the entries of its graph.
pub(super) fn of_rows(system: &NormalEquations<'_>) -> usize {
    BYTES_A_ROW * system.matrix().rows()
}

pub(super) fn of_augmented_ordering(system: &NormalEquations<'_>) -> usize {
    let coupled = system.hessian().map_or(0, |hessian| hessian.entries().nonzeros());
    AUGMENTED_BYTES_AN_ENTRY * (system.matrix().by_rows().nonzeros() + coupled) + of_rows(system)
}

/// What the ordered AΘAᵀ may hold while the augmented system has its turn.
pub(super) fn of_normal_draft(system: &NormalEquations<'_>) -> usize {
    let matrix = system.matrix();
    8 * MAX_NORMAL_ENTRIES * matrix.by_rows().nonzeros() + 40 * matrix.rows()
}

/// Whether the orderings must have the memory to themselves, and take it one after the other.
pub(crate) fn is_cramped(system: &NormalEquations<'_>) -> bool {
    system.memory_limit() / PARALLEL_BYTES_AN_ENTRY < system.matrix().by_rows().nonzeros()
}

/// Runs `work` on one thread if memory is short. That changes no result.
pub(super) fn in_turn_if_cramped<T: Send>(
    system: &NormalEquations<'_>,
    work: impl FnOnce() -> T + Send,
) -> T {
    if is_cramped(system) && rayon::current_num_threads() > 1 {
        in_own_pool(1, work).unwrap_or_else(|(_, work)| work())
    } else {
        work()
    }
}
