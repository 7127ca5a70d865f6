//! A separator in the graph of AAᵀ, improved row by row.
//!
//! In the hypergraph, taking a row out of the cut needs a move of each of its cells, most of them
//! without gain. In the graph it is a single move (Ashcraft and Liu).

use std::collections::BinaryHeap;

use super::bisection::cost;
use crate::Graph;
use crate::tuning::LIGHTEST_SIDE;

/// The place of a row of the separator; the sides are 0 and 1.
pub(super) const BETWEEN: u8 = 2;
/// The place of a row that is not being divided.
pub(super) const ELSEWHERE: u8 = 3;

pub(super) struct Separator<'a> {
    graph: &'a Graph,
    rows: &'a [u32],
    places: Vec<u8>,
    /// The rows in each place.
    sizes: [u32; 4],
}

impl<'a> Separator<'a> {
    /// `places` has one entry for each of `rows`, and no edge joins the sides.
    pub fn new(graph: &'a Graph, rows: &'a [u32], places: impl Iterator<Item = u8>) -> Self {
        let mut separator =
            Self { graph, rows, places: vec![ELSEWHERE; graph.nodes()], sizes: [0; 4] };
        separator.sizes[ELSEWHERE as usize] = graph.nodes() as u32;
        rows.iter().zip(places).for_each(|(&row, place)| separator.put(row, place));
        separator
    }

    /// The best level set of a breadth-first search from a pseudo-peripheral row. That cuts a long
    /// or grid-like graph across, where multilevel bisection may cut along it.
    pub fn of_layers(graph: &'a Graph, rows: &'a [u32]) -> Self {
        let mut separator = Self::new(graph, rows, std::iter::repeat(1));
        let busiest = rows.iter().copied().max_by_key(|&row| graph.neighbours(row as usize).len());
        let (mut reached, mut ends) = separator.search(busiest);
        for _ in 0..2 {
            (reached, ends) = separator.search(reached.last().copied());
        }
        let layer_cost = |layer: &&[usize]| {
            let sides = [layer[0], rows.len() - layer[1]].map(|size| size as f32);
            cost((layer[1] - layer[0]) as f32, sides)
        };
        if let Some(best) = ends.windows(2).min_by(|a, b| layer_cost(a).total_cmp(&layer_cost(b))) {
            reached[..best[0]].iter().for_each(|&row| separator.put(row, 0));
            reached[best[0]..best[1]].iter().for_each(|&row| separator.put(row, BETWEEN));
        }
        separator
    }

    /// Breadth-first search of side 1 from `start`: the rows in order, and the end of each level.
    fn search(&self, start: Option<u32>) -> (Vec<u32>, Vec<usize>) {
        let mut is_open: Vec<bool> = self.places.iter().map(|&place| place == 1).collect();
        let (mut reached, mut ends, mut done) = (Vec::from_iter(start), Vec::new(), 0);
        reached.iter().for_each(|&row| is_open[row as usize] = false);
        while done < reached.len() {
            ends.push(reached.len());
            for at in std::mem::replace(&mut done, reached.len())..done {
                let neighbours = self.graph.neighbours(reached[at] as usize).iter();
                reached
                    .extend(neighbours.filter(|&&row| std::mem::take(&mut is_open[row as usize])));
            }
        }
        (reached, ends)
    }

    pub fn rows_in(&self, place: u8) -> impl Iterator<Item = u32> {
        self.rows.iter().copied().filter(move |&row| self.places[row as usize] == place)
    }

    pub fn cost(&self) -> f32 {
        cost(self.sizes[BETWEEN as usize] as f32, [self.sizes[0] as f32, self.sizes[1] as f32])
    }

    pub fn improve(&mut self) {
        let (mut gains, mut failures) = (vec![0; self.places.len()], 0);
        let smaller = usize::from(self.sizes[1] < self.sizes[0]);
        for pass in smaller..smaller + 20 {
            let before = self.cost();
            self.grow(pass as u8 % 2, &mut gains);
            failures = if self.cost() < 0.999 * before { 0 } else { failures + 1 };
            if failures == 2 {
                break;
            }
        }
    }

    fn put(&mut self, row: u32, place: u8) {
        self.sizes[std::mem::replace(&mut self.places[row as usize], place) as usize] -= 1;
        self.sizes[place as usize] += 1;
    }

    /// Moves rows from the separator to `side`, which draws their neighbours on the other side into
    /// it, and goes back to the best separator seen.
    fn grow(&mut self, side: u8, gains: &mut [i32]) {
        let (graph, other) = (self.graph, 1 - side);
        let mut heap = BinaryHeap::new();
        for row in self.rows_in(BETWEEN) {
            let places = graph.neighbours(row as usize).iter().map(|&at| self.places[at as usize]);
            gains[row as usize] = 1 - places.filter(|&place| place == other).count() as i32;
            heap.push((gains[row as usize], 0, row));
        }
        let threshold = (LIGHTEST_SIDE * (self.sizes[0] + self.sizes[1]) as f32) as u32;
        let patience = 3 * heap.len() + 50;
        let (mut best, mut since_best, mut time) = (self.cost(), Vec::new(), 0u32);
        while let Some((_, _, row)) = heap.pop() {
            // Gains only rise, so a row's latest entry comes out first.
            if self.places[row as usize] != BETWEEN {
                continue;
            }
            self.put(row, side);
            since_best.push((row, BETWEEN));
            for &drawn in graph.neighbours(row as usize) {
                if self.places[drawn as usize] != other {
                    continue;
                }
                self.put(drawn, BETWEEN);
                since_best.push((drawn, other));
                let mut gain = 1;
                time += 1;
                for &next in graph.neighbours(drawn as usize) {
                    gain -= i32::from(self.places[next as usize] == other);
                    if self.places[next as usize] == BETWEEN {
                        gains[next as usize] += 1;
                        // A gain far below zero is seldom taken, so the heap hears of it less often.
                        if gains[next as usize] > -8 || gains[next as usize] % 8 == 0 {
                            heap.push((gains[next as usize], time, next));
                        }
                    }
                }
                gains[drawn as usize] = gain;
                heap.push((gain, time, drawn));
            }
            if self.sizes[other as usize] < threshold || since_best.len() > patience {
                break;
            } else if self.cost() < best {
                best = self.cost();
                since_best.clear();
            }
        }
        since_best.into_iter().rev().for_each(|(row, place)| self.put(row, place));
    }
}
