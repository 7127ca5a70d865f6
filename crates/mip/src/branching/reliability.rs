//! Reliability branching, after Achterberg, Koch and Martin: pseudocosts, and strong branching on a column until its
//! own can be trusted.

use simplex::Reoptimized;

use super::history::History;
use super::{Branching, Choice};
use crate::domain::{Change, Side};
use crate::limits::Limited;
use crate::relaxation::Allowance;
use crate::subproblem::{Fractional, Subproblem, Vertex};
use crate::tuning::{
    INTEGRALITY, LOOKAHEAD, MAX_CANDIDATES, MIN_GAIN, RELIABLE_SAMPLES, STRONG_PIVOTS,
    STRONG_SHARE, STRONG_WORK,
};

#[derive(Default)]
pub(crate) struct Reliability {
    /// The work of strong branching so far, and that of the node when it began.
    work: usize,
    start: Option<usize>,
}

impl Branching for Reliability {
    fn choose(
        &mut self,
        node: &mut Subproblem<'_>,
        vertex: &Vertex,
        history: &mut History,
    ) -> Limited<Choice> {
        let scored =
            vertex.fractional.iter().map(|&it| (history.score(it.column, history.gains(it)), it));
        let mut candidates: Vec<_> = scored.collect();
        candidates.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (mut best, mut misses, mut saved) = ((f64::NEG_INFINITY, candidates[0].1), 0, None);
        for (mut score, candidate) in candidates.into_iter().take(MAX_CANDIDATES) {
            if history.samples(candidate.column) < self.wanted_samples(node) {
                let before = node.work();
                let saved = saved.get_or_insert_with(|| node.save());
                let mut gains = [0.0; 2];
                for side in Side::BOTH {
                    let gain = probe(node, candidate, side, vertex.objective, history)?;
                    node.restore(saved);
                    let Some(gain) = gain else {
                        self.work += node.work() - before;
                        let change =
                            Change::branch(candidate.column, side.opposite(), candidate.value);
                        return Ok(Choice::Tighten(change));
                    };
                    gains[side as usize] = gain;
                }
                score = history.score(candidate.column, gains);
                self.work += node.work() - before;
            }
            (best, misses) =
                if score > best.0 { ((score, candidate), 0) } else { (best, misses + 1) };
            if misses == LOOKAHEAD {
                break;
            }
        }
        Ok(Choice::Branch(best.1))
    }
}

impl Reliability {
    /// Fewer are asked for once strong branching has had its share of the work.
    fn wanted_samples(&mut self, node: &Subproblem<'_>) -> u32 {
        let start = *self.start.get_or_insert(node.work());
        let allowed = STRONG_SHARE * (node.work() - self.work - start / 2) as f64 + STRONG_WORK;
        match self.work as f64 / allowed {
            ..1.0 => RELIABLE_SAMPLES,
            ..2.0 => 1,
            _ => 0,
        }
    }
}

/// The rise of the objective in a child, after a few pivots. There is none if the child is proved not to be needed.
fn probe(
    node: &mut Subproblem<'_>,
    Fractional { column, value }: Fractional,
    side: Side,
    objective: f64,
    history: &mut History,
) -> Limited<Option<f64>> {
    let (change, mark) = (Change::branch(column, side, value), node.domain.mark());
    let is_infeasible = node.domain.tighten([change]).is_err();
    let inferences = node.domain.mark() - mark;
    if is_infeasible {
        history.note_child(change, inferences, true);
        node.learn_from_failure();
        return Ok(None);
    }
    let claim = node.relaxation.attempt(
        &mut node.domain,
        node.incumbent.cutoff(),
        Allowance::Pivots(STRONG_PIVOTS),
    )?;
    // The objective of a dual feasible basis rises with each pivot. The perturbed one would make noise of zero gains.
    let gain = (node.relaxation.objective() - objective).max(0.0);
    let gain = if gain > MIN_GAIN * (1.0 + objective.abs()) { gain } else { 0.0 };
    if claim == Some(Reoptimized::Optimal) && node.fractional(INTEGRALITY).is_empty() {
        node.offer(&[], "relaxation");
    }
    let is_beyond =
        claim == Some(Reoptimized::Infeasible) || objective + gain >= node.incumbent.cutoff();
    let bound = claim.filter(|_| is_beyond).map(|claim| node.relaxation.prove(claim, &node.domain));
    let is_pruned = bound.is_some_and(|bound| node.incumbent.excludes(bound));
    if let Some(bound) = bound.filter(|_| is_pruned) {
        node.learn_from_proof(bound);
    }
    history.note_child(change, inferences, is_pruned);
    if claim != Some(Reoptimized::Infeasible) {
        history.note_gain(change, value, gain);
    }
    Ok((!is_pruned).then_some(gain))
}
