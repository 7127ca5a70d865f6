//! Orderings that keep a Cholesky factor sparse.

mod bisection;
mod dissection;
mod elimination;
mod greedy;
mod hypergraph;
mod queue;
#[cfg(test)]
mod tests;

use crate::{Error, Graph, Permutation, ShouldStop, SparseMatrix};
use dissection::Dissection;
pub(crate) use elimination::{Elimination, NONE};
use greedy::Score;

/// What dissection costs for each entry of A, and the greedy ordering for each entry that it reads.
/// The unit is a flop of the factor: about a nanosecond, over the thirty factorizations of a solve.
const DISSECTION_COST: f64 = 700.0;
const GREEDY_COST: f64 = 4.0;
/// Dissection saves about a quarter, so the factor must cost this many times as much.
const REPAYING: f64 = 4.0;
/// A further try at a separator saves about a twentieth.
const REPAYING_AGAIN: f64 = 16.0;
const MOST_TRIES: usize = 12;

/// An approximate minimum degree ordering.
///
/// # Errors
/// On interruption.
pub fn minimum_degree(graph: &Graph, should_stop: ShouldStop<'_>) -> Result<Permutation, Error> {
    Ok(greedy::order(graph, Score::Degree, &[], should_stop)?.0)
}

/// The ordering with the fewest flops among those that repay their search. `graph` is that of AAᵀ
/// without the `skipped` columns, and `by_rows` is Aᵀ.
pub(crate) fn cheapest(
    by_rows: &SparseMatrix,
    skipped: &[bool],
    graph: &Graph,
    should_stop: ShouldStop<'_>,
) -> Result<Elimination, Error> {
    let in_stages = |stages: &[u32]| -> Result<_, Error> {
        let (permutation, work) = greedy::order(graph, Score::Fill, stages, should_stop)?;
        Ok((Elimination::new(graph, &permutation)?, work))
    };
    let (plain, work) = in_stages(&[])?;
    let dissection_cost = DISSECTION_COST * by_rows.nonzeros() as f64;
    if knob("V", 0.0) > 0.0 {
        eprintln!(
            "plain {:.0} work {work} {:.1}",
            plain.flops() / 1e6,
            plain.flops() / (dissection_cost + GREEDY_COST * work as f64)
        );
    }
    if plain.flops() <= REPAYING * (dissection_cost + GREEDY_COST * work as f64) {
        return Ok(plain);
    }
    // Tries come in pairs, since a second thread makes one of them free.
    let pairs = (plain.flops() / (REPAYING_AGAIN * dissection_cost)) as usize;
    let tries = (2 * pairs).clamp(1, MOST_TRIES);
    let nested = Dissection { by_rows, skipped, should_stop }.stages(tries)?;
    // Multisection (Ashcraft and Liu): all separators last, in the order of their fill.
    let flat: Vec<u32> = nested.iter().map(|&stage| stage.min(1)).collect();
    let (nested, flat) = rayon::join(|| in_stages(&nested), || in_stages(&flat));
    let cheaper = |a: Elimination, b: Elimination| if b.flops() < a.flops() { b } else { a };
    Ok(cheaper(plain, cheaper(nested?.0, flat?.0)))
}
pub fn knob(name: &str, default: f64) -> f64 {
    static ALL: std::sync::OnceLock<Vec<(String, f64)>> = std::sync::OnceLock::new();
    let all = ALL.get_or_init(|| {
        std::env::vars()
            .filter_map(|(k, v)| Some((k.strip_prefix("K_")?.to_owned(), v.parse().ok()?)))
            .collect()
    });
    all.iter().find(|k| k.0 == name).map_or(default, |k| k.1)
}
