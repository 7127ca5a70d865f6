//! A separator in the graph of AAᵀ, improved row by row.
//!
//! A row leaves the cut of a hypergraph only when all its cells have moved, most of them for no
//! gain. Here that is one move (Ashcraft and Liu).

use std::collections::BinaryHeap;

use super::bisection::{LEAST_SHARE, cost};
use crate::Graph;

/// The place of a row of the separator; the sides are 0 and 1.
pub(super) const BETWEEN: u8 = 2;
/// The place of a row that is not being divided.
pub(super) const ELSEWHERE: u8 = 3;
const PASSES: usize = 20;
/// By how much a poor gain may rise before the heap learns of it.
const STALE: i32 = 8;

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

    pub fn rows_in(&self, place: u8) -> impl Iterator<Item = u32> {
        self.rows.iter().copied().filter(move |&row| self.places[row as usize] == place)
    }

    pub fn cost(&self) -> f32 {
        cost(self.sizes[BETWEEN as usize] as f32, [self.sizes[0] as f32, self.sizes[1] as f32])
    }

    pub fn improve(&mut self) {
        let (mut gains, mut failures) = (vec![0; self.places.len()], 0);
        let smaller = usize::from(self.sizes[1] < self.sizes[0]);
        for pass in smaller..smaller + PASSES {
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
        let least = (LEAST_SHARE * (self.sizes[0] + self.sizes[1]) as f32) as u32;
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
                        if gains[next as usize] > -STALE || gains[next as usize] % STALE == 0 {
                            heap.push((gains[next as usize], time, next));
                        }
                    }
                }
                gains[drawn as usize] = gain;
                heap.push((gain, time, drawn));
            }
            if self.sizes[other as usize] < least || since_best.len() > patience {
                break;
            } else if self.cost() < best {
                best = self.cost();
                since_best.clear();
            }
        }
        since_best.into_iter().rev().for_each(|(row, place)| self.put(row, place));
    }
}
