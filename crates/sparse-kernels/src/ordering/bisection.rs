//! Multilevel bisection of a hypergraph, with Fiduccia-Mattheyses refinement.

use std::collections::BinaryHeap;

use super::hypergraph::Hypergraph;
use crate::tuning::{LIGHTEST_SIDE, STARTS};
use crate::{Error, ShouldStop};

/// The side, 0 or 1, of each cell. `evenly` is passed to [`Hypergraph::coarsen`].
pub(super) fn bisect(
    graph: &Hypergraph,
    evenly: bool,
    random: &mut fastrand::Rng,
    should_stop: ShouldStop<'_>,
) -> Result<Vec<u8>, Error> {
    Error::if_stopped(should_stop)?;
    let (count, total) = (graph.cell_count(), graph.cell_weights.iter().sum::<f32>());
    // Coarsening goes on to about a hundred cells, none with more than 3% of the weight.
    if count > 100 {
        let (coarse, clusters) = graph.coarsen(0.03 * total, evenly, random);
        if coarse.cell_count() < count - count / 10 {
            let sides = bisect(&coarse, evenly, random, should_stop)?;
            let sides = clusters.iter().map(|&cluster| sides[cluster as usize]).collect();
            return Ok(Division::new(graph, sides).refined().0);
        }
    }
    let grown = (0..STARTS).map(|_| Division::grown(graph, random).refined());
    Ok(grown.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default().0)
}

/// The size of the cut times a penalty for imbalance, so that a smaller cut can excuse some.
pub(super) fn cost(cut: f32, [a, b]: [f32; 2]) -> f32 {
    let unevenness = (a + b) * (a + b) / (a * b);
    if a.min(b) > 0.0 { (cut + 0.5) * unevenness * unevenness.sqrt() } else { f32::MAX }
}

struct Division<'a> {
    graph: &'a Hypergraph,
    sides: Vec<u8>,
    /// Each net's cells on either side.
    counts: Vec<[u32; 2]>,
    weights: [f32; 2],
    cut: i32,
    /// By how much the cut falls if a cell changes sides.
    gains: Vec<i32>,
    locked: Vec<bool>,
    /// For each side, (gain, time, cell). Entries whose gain is out of date are skipped.
    heaps: [BinaryHeap<(i32, u32, u32)>; 2],
    time: u32,
}

impl<'a> Division<'a> {
    fn new(graph: &'a Hypergraph, sides: Vec<u8>) -> Self {
        let (mut weights, mut gains, mut cut) = ([0.0; 2], vec![0; sides.len()], 0);
        sides.iter().zip(&graph.cell_weights).for_each(|(&side, w)| weights[side as usize] += w);
        let count = |(net, &weight): (u32, &i32)| {
            let cells = graph.cells.of(net);
            let ones: u32 = cells.iter().map(|&cell| u32::from(sides[cell as usize])).sum();
            let counts = [cells.len() as u32 - ones, ones];
            cut += weight * i32::from(!counts.contains(&0));
            let gain = net_gains(counts, weight);
            cells
                .iter()
                .for_each(|&cell| gains[cell as usize] += gain[sides[cell as usize] as usize & 1]);
            counts
        };
        let counts = (0..).zip(&graph.net_weights).map(count).collect();
        let (locked, heaps) = (vec![false; sides.len()], Default::default());
        Self { graph, sides, counts, weights, cut, gains, locked, heaps, time: 0 }
    }

    /// Grows one side greedily from a random cell.
    fn grown(graph: &'a Hypergraph, random: &mut fastrand::Rng) -> Self {
        let count = graph.cell_count();
        let mut division = Self::new(graph, vec![0; count]);
        let first = random.usize(..count.max(1));
        let mut seeds = (first..count).chain(0..first);
        while division.weights[1] < 0.8 * division.weights[0] {
            let next = division.best_of(0).map(|best| best.1 as usize);
            let Some(cell) = next.or_else(|| seeds.find(|&cell| division.sides[cell] == 0)) else {
                break;
            };
            division.flip::<true>(cell as u32);
        }
        division
    }

    fn cost(&self) -> f32 {
        cost(self.cut as f32, self.weights)
    }

    fn refined(mut self) -> (Vec<u8>, f32) {
        for _ in 0..4 {
            let before = self.cost();
            self.pass();
            if self.cost() > 0.995 * before {
                break;
            }
        }
        let cost = self.cost();
        (self.sides, cost)
    }

    /// Moves each cell at most once, best gain first, and goes back to the best division seen.
    fn pass(&mut self) {
        self.heaps.iter_mut().for_each(BinaryHeap::clear);
        self.locked.fill(true);
        for (net, counts) in (0..).zip(&self.counts) {
            for &cell in if counts.contains(&0) { &[] } else { self.graph.cells.of(net) } {
                if std::mem::take(&mut self.locked[cell as usize]) {
                    let entry = (self.gains[cell as usize], 0, cell);
                    self.heaps[self.sides[cell as usize] as usize].push(entry);
                }
            }
        }
        self.locked.fill(false);
        let threshold = LIGHTEST_SIDE * (self.weights[0] + self.weights[1]);
        let patience = (self.sides.len() / 8).clamp(15, 400);
        let (mut best, mut since_best) = (self.cost(), Vec::new());
        while since_best.len() < patience {
            let offers = [0, 1].map(|side| {
                let (gain, cell) = self.best_of(side)?;
                let stays = self.weights[side] - self.graph.cell_weights[cell as usize];
                (stays >= threshold).then_some((
                    gain,
                    self.weights[side] > self.weights[1 - side],
                    cell,
                ))
            });
            let Some((_, _, cell)) = offers[0].max(offers[1]) else { break };
            self.flip::<true>(cell);
            since_best.push(cell);
            if self.cost() < best {
                best = self.cost();
                since_best.clear();
            }
        }
        since_best.into_iter().for_each(|cell| self.flip::<false>(cell));
    }

    /// The gain and index of the best unlocked cell on `side`.
    fn best_of(&mut self, side: usize) -> Option<(i32, u32)> {
        loop {
            let &(gain, _, cell) = self.heaps[side].peek()?;
            let now = self.gains[cell as usize];
            if !self.locked[cell as usize] && now == gain {
                return Some((gain, cell));
            }
            self.heaps[side].pop();
            if !self.locked[cell as usize] && now < gain {
                self.heaps[side].push((now, 0, cell));
            }
        }
    }

    /// Moves and locks `cell`. If `OFFER`, the cells whose gain rises go on the heaps.
    fn flip<const OFFER: bool>(&mut self, cell: u32) {
        let (graph, from) = (self.graph, self.sides[cell as usize] as usize & 1);
        let gain = self.gains[cell as usize];
        self.sides[cell as usize] ^= 1;
        self.locked[cell as usize] = true;
        self.weights[from] -= graph.cell_weights[cell as usize];
        self.weights[1 - from] += graph.cell_weights[cell as usize];
        self.cut -= gain;
        self.time += 1;
        for &net in graph.nets.of(cell) {
            let (counts, weight) =
                (&mut self.counts[net as usize], graph.net_weights[net as usize]);
            let before = net_gains(*counts, weight);
            counts[from] -= 1;
            counts[1 - from] += 1;
            if counts[from] > 1 && counts[1 - from] > 2 {
                continue;
            }
            let after = net_gains(*counts, weight);
            let changes = [after[0] - before[0], after[1] - before[1]];
            for &other in graph.cells.of(net) {
                let side = self.sides[other as usize] as usize & 1;
                self.gains[other as usize] += changes[side];
                if OFFER && changes[side] > 0 && !self.locked[other as usize] {
                    self.heaps[side].push((self.gains[other as usize], self.time, other));
                }
            }
        }
        self.gains[cell as usize] = -gain;
    }
}

/// What a net with these `counts` adds to the gain of a cell on either side.
#[inline]
fn net_gains(counts: [u32; 2], weight: i32) -> [i32; 2] {
    [0, 1].map(|side| weight * (i32::from(counts[side] == 1) - i32::from(counts[1 - side] == 0)))
}
