//! Smaller searches of their own, with most integer columns fixed.
//!
//! RENS (Berthold) leaves free the columns that are fractional in the relaxation. RINS (Danna, Rothberg and Le Pape)
//! leaves those in which it differs from the incumbent. Each neighbourhood grows after a search that exhausts it, and
//! shrinks after one that runs out of work.

use lp_model::{Problem, Status};

use super::fixing::fix_near;
use super::heuristic::Heuristic;
use crate::branching::History;
use crate::domain::{Change, Side};
use crate::effort::Effort;
use crate::incumbent::{Gap, Incumbent};
use crate::limits::Limited;
use crate::part::{Part, Parts};
use crate::subproblem::{Subproblem, Vertex};
use crate::tuning::{
    FEW_NODES, INTEGRALITY, MAX_NEIGHBOURHOOD_SHARE, MIN_NEIGHBOURHOOD, MIN_NEIGHBOURHOOD_WORK,
    NEIGHBOURHOOD_CUT_ROUNDS, NEIGHBOURHOOD_GAP, NEIGHBOURHOOD_GROWTH, NEIGHBOURHOOD_NODES,
    NEIGHBOURHOOD_PARTS, NEIGHBOURHOOD_REWARD, NEIGHBOURHOOD_SHARE, NEIGHBOURHOOD_TRIES,
};

#[derive(Clone, Default)]
pub(crate) struct Neighbourhoods {
    /// The work that the next search may take, once one is due.
    budget: Option<usize>,
    searches: usize,
    /// The calls of [`search`](Self::search), those that found a better point, and their work.
    calls: usize,
    successes: usize,
    work: usize,
    /// How often each neighbourhood, RENS first, has grown more than it has shrunk.
    growth: [i32; 2],
}

impl Neighbourhoods {
    /// Orders a search if their share of the `total` work allows, which grows with their success. Gives its work.
    pub fn plan(&mut self, node: &Subproblem<'_>, root_work: usize, total: usize) -> usize {
        let success = (self.successes + 1) as f64 / (self.calls + 1) as f64;
        let share = NEIGHBOURHOOD_SHARE * (1.0 + NEIGHBOURHOOD_REWARD * success);
        let budget = (root_work / 2).max(MIN_NEIGHBOURHOOD_WORK).max(total / NEIGHBOURHOOD_PARTS);
        let is_on = self.choose(node).is_some();
        if !is_on || self.budget.is_some() || (self.work + budget / 2) as f64 > share * total as f64
        {
            return 0;
        }
        self.budget = Some(budget);
        budget
    }

    /// Searches around the relaxation's point, until half of this `work` is done or nothing more is to be had.
    pub fn search(&mut self, node: &mut Subproblem<'_>, work: usize) -> Limited<()> {
        let (start, first_cutoff) = (node.work(), node.incumbent.cutoff());
        for _ in 0..NEIGHBOURHOOD_TRIES {
            let Some(part) = self.choose(node).filter(|_| node.work() - start < work / 2) else {
                break;
            };
            let (cutoff, growth) =
                (node.incumbent.cutoff(), &mut self.growth[usize::from(part == Part::Rins)]);
            let problem = restrict(node, part, NEIGHBOURHOOD_GROWTH.powi(*growth), self.searches);
            let (status, nodes) = problem.map_or((None, 0), |problem| {
                search(node, &problem, part, work.saturating_sub(node.work() - start))
            });
            match status {
                Some(Status::NodeLimit) if nodes < FEW_NODES => *growth -= 3,
                _ if node.incumbent.cutoff() < cutoff => {}
                Some(Status::NodeLimit) => *growth -= 1,
                _ => *growth = (*growth + 1).min(20),
            }
            self.searches += 1;
            node.limits.check()?;
        }
        (self.calls, self.successes) =
            (self.calls + 1, self.successes + usize::from(node.incumbent.cutoff() < first_cutoff));
        self.work += node.work() - start;
        Ok(())
    }

    /// RINS gets two turns of three, once there is an incumbent.
    fn choose(&self, node: &Subproblem<'_>) -> Option<Part> {
        let can_rins = node.parts.has(Part::Rins) && node.incumbent.point().is_some();
        match node.parts.has(Part::Rens) {
            true if !can_rins || self.searches.is_multiple_of(3) => Some(Part::Rens),
            _ => can_rins.then_some(Part::Rins),
        }
    }
}

impl Heuristic for Neighbourhoods {
    fn run(&mut self, node: &mut Subproblem<'_>, _: &Vertex, _: &History) -> Limited<()> {
        self.budget.take().map_or(Ok(()), |work| self.search(node, work))
    }
}

/// The whole problem with so many columns fixed that `scale` times the natural number stay free. Those that are
/// nearest to their targets go first, and of those the ones with the largest reduced costs.
fn restrict(node: &mut Subproblem<'_>, part: Part, scale: f64, seed: usize) -> Option<Problem> {
    let mut domain = node.domain.clone();
    domain.backtrack(0);
    let (x, reduced_costs, mut random) = (
        node.relaxation.x(),
        node.relaxation.reduced_costs().1,
        fastrand::Rng::with_seed(seed as u64),
    );
    let guide = node.incumbent.guide().filter(|_| part == Part::Rins).unwrap_or(x);
    let rank = |column: usize| match (guide[column].round() - x[column]).abs() {
        distance if distance > INTEGRALITY => distance,
        _ => -(reduced_costs[column].abs() + 1e-6) * (0.2 + random.f64()),
    };
    let free: Vec<_> =
        node.integers.iter().copied().filter(|&column| !domain.is_fixed(column)).collect();
    let mut order: Vec<_> = free.iter().copied().map(rank).zip(free.iter().copied()).collect();
    order.sort_by(|a, b| a.0.total_cmp(&b.0));
    let natural = order.iter().filter(|it| it.0 > 0.0).count().max(MIN_NEIGHBOURHOOD);
    let most = (MAX_NEIGHBOURHOOD_SHARE * free.len() as f64) as usize;
    let mut surplus = free
        .len()
        .saturating_sub(((scale * natural.min(most) as f64) as usize).min(free.len() * 4 / 5));
    for (_, column) in order {
        let mark = domain.mark();
        if surplus > 0 {
            fix_near(&mut domain, column, guide[column].round());
        } else if part == Part::Rens && !domain.is_binary(column) {
            let near = |side: Side| Change::new(column, side, x[column].round() - side.inward());
            domain.try_tighten(Side::BOTH.map(near));
        }
        let fixed = domain
            .changes_since(mark)
            .filter(|it| domain.is_integer(it.column()) && domain.is_fixed(it.column()));
        let mut fixed: Vec<_> = fixed.map(Change::column).collect();
        fixed.dedup();
        surplus = surplus.saturating_sub(fixed.len());
    }
    node.other_work += domain.work() - node.domain.work() + 20 * node.locks.len();
    node.relaxation.problem_in(domain.bounds())
}

/// Gives the status and the nodes.
fn search(
    node: &mut Subproblem<'_>,
    problem: &Problem,
    part: Part,
    work: usize,
) -> (Option<Status>, usize) {
    let off = [Part::Rens, Part::Rins, Part::FeasibilityJump, Part::ZeroHalf];
    let effort = Effort {
        parts: off.into_iter().fold(node.parts, Parts::without),
        presolves: true,
        has_two_workers: false,
        cut_rounds: NEIGHBOURHOOD_CUT_ROUNDS,
        is_patient: false,
        nodes: NEIGHBOURHOOD_NODES,
        work,
        memory: usize::MAX,
    };
    let gap =
        Gap { relative: node.incumbent.gap.relative.max(NEIGHBOURHOOD_GAP), ..node.incumbent.gap };
    let incumbent = Incumbent::rough(problem, gap, node.incumbent.cutoff(), node.limits);
    let result = (node.sub_search)(problem, effort, incumbent, node.limits);
    node.other_work += result.work.max(100 * problem.nonzeros());
    if let Some(x) = result.x {
        node.incumbent.offer(x, part.name());
    }
    (result.status, result.nodes)
}
