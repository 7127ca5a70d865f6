//! Orderings that keep a Cholesky factor sparse.

mod bisection;
mod dissection;
mod elimination;
mod greedy;
mod hypergraph;
mod queue;
mod separator;
#[cfg(test)]
mod tests;

use crate::permutation::sort_by_small_key;
use crate::tuning::{DISSECTION_COST, DISSECTION_PAYBACK};
use crate::{Error, Graph, Permutation, ShouldStop, SparseMatrix};
use dissection::Dissection;
pub(crate) use elimination::Elimination;
use greedy::Score;

/// An approximate minimum degree ordering.
///
/// # Errors
/// On interruption.
pub fn minimum_degree(graph: &Graph, should_stop: ShouldStop<'_>) -> Result<Permutation, Error> {
    Ok(greedy::order(graph, Score::Degree, &[], usize::MAX, should_stop)?.0)
}

/// An approximate minimum fill ordering by rising `stages`, and the entries that it read.
pub(crate) fn minimum_fill(
    graph: &Graph,
    stages: &[u32],
    max_work: usize,
    should_stop: ShouldStop<'_>,
) -> Result<(Elimination, usize), Error> {
    let (permutation, work) = greedy::order(graph, Score::Fill, stages, max_work, should_stop)?;
    Ok((Elimination::new(graph, &permutation)?, work))
}

/// The ordering that costs so many `processes` least, among those worth finding. `graph` is that of AAᵀ without
/// the `skipped` columns, `by_rows` is Aᵀ, and `plain` comes from [`minimum_fill`].
pub(crate) fn cheapest(
    by_rows: &SparseMatrix,
    skipped: &[bool],
    graph: &Graph,
    (plain, work): (Elimination, usize),
    processes: usize,
    should_stop: ShouldStop<'_>,
) -> Result<Elimination, Error> {
    let in_stages = |stages: &[u32]| minimum_fill(graph, stages, usize::MAX, should_stop);
    let dissection_cost = DISSECTION_COST * by_rows.nonzeros() as f64;
    // A dissection also needs greedy orderings, at about 12 flops for each entry read.
    if plain.cost(processes) <= DISSECTION_PAYBACK * (dissection_cost + 12.0 * work as f64) {
        return Ok(plain);
    }
    // Tries come in pairs, since a second thread makes one of them free. The k-th pair is made if
    // the factor costs 40·(k − ½)² dissections.
    let pairs = (plain.flops() / (40.0 * dissection_cost)).sqrt().round() as usize;
    let tries = (2 * pairs).clamp(1, 8);
    let stages = Dissection { by_rows, skipped, graph, processes, should_stop }.stages(tries)?;
    // Multisection (Ashcraft and Liu): all separators last, in the order of their fill.
    let flat: Vec<u32> = stages.iter().map(|&stage| stage.min(1)).collect();
    let (nested, flat) = rayon::join(|| in_stages(&stages), || in_stages(&flat));
    let nested = nested?.0;
    let strict = (processes > 1).then(|| strictly(graph, &nested, &stages)).transpose()?;
    let all = [plain, nested, flat?.0].into_iter().chain(strict);
    let costed = all.map(|elimination| (elimination.cost(processes), elimination));
    Ok(costed.min_by(|a, b| a.0.total_cmp(&b.0)).expect("there are three at least").1)
}

/// Puts each separator back in its stage. A greedy ordering takes one early where that makes no fill, and
/// so chains the parts together again.
fn strictly(graph: &Graph, nested: &Elimination, stages: &[u32]) -> Result<Elimination, Error> {
    let order = sort_by_small_key(nested.permutation.order(), |node| stages[node as usize]);
    Elimination::new(graph, &Permutation::new(order)?)
}
