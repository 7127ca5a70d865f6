//! Nested dissection of AAᵀ, by dividing the columns of A (Çatalyürek, Aykanat and Kayaaslan).

use rayon::prelude::*;

use super::bisection::bisect;
use super::hypergraph::Hypergraph;
use crate::{Error, ShouldStop, SparseMatrix};

/// A part of this many rows is left to the greedy ordering.
const SMALLEST_PART: usize = 200;
/// So is a part this many times smaller than the whole: lower separators save next to nothing.
const MOST_PARTS: usize = 12;
/// The depth at which dissection ends, however uneven the parts.
const LEVELS: u32 = 8;

pub(super) struct Dissection<'a> {
    pub by_rows: &'a SparseMatrix,
    /// The columns of A that do not count.
    pub skipped: &'a [bool],
    pub should_stop: ShouldStop<'a>,
}

impl Dissection<'_> {
    /// For each row, 0 if it is in no separator, else a stage above those of the parts that it
    /// separates. The first separator is the best of `tries`, later ones of fewer.
    pub fn stages(&self, tries: usize) -> Result<Vec<u32>, Error> {
        let rows: Vec<u32> = (0..self.by_rows.columns() as u32).collect();
        let mut stages = vec![0; rows.len()];
        for (row, stage) in self.separators(&rows, LEVELS, tries)? {
            stages[row as usize] = stage;
        }
        Ok(stages)
    }

    fn separators(&self, rows: &[u32], level: u32, tries: usize) -> Result<Vec<(u32, u32)>, Error> {
        if level == 0
            || rows.len()
                <= SMALLEST_PART.max(self.by_rows.columns() / super::knob("PARTS", 12.0) as usize)
        {
            return Ok(Vec::new());
        }
        let graph = Hypergraph::of_rows(self.by_rows, self.skipped, rows);
        let attempt = |number: usize| {
            let mut random =
                fastrand::Rng::with_seed(number as u64 + super::knob("SEED", 0.0) as u64);
            bisect(&graph, number % 2 == 1, &mut random, self.should_stop)
        };
        let divisions: Vec<_> =
            (0..tries).into_par_iter().map(attempt).collect::<Result<_, _>>()?;
        let sides = divisions.into_iter().min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default().0;
        let (mut parts, mut found) = ([Vec::new(), Vec::new()], Vec::new());
        for (net, &row) in (0..).zip(rows) {
            let mut met = graph.cells.of(net).iter().map(|&cell| sides[cell as usize]);
            match met.next() {
                Some(side) if met.all(|other| other == side) => parts[side as usize].push(row),
                Some(_) => found.push((row, level)),
                None => {}
            }
        }
        drop(graph);
        let divide = |side: usize| self.separators(&parts[side], level - 1, tries.div_ceil(2));
        let (first, second) = rayon::join(|| divide(0), || divide(1));
        found.extend(first?.into_iter().chain(second?));
        Ok(found)
    }
}
