//! Nested dissection of AAᵀ, by dividing the columns of A (Çatalyürek, Aykanat and Kayaaslan).

use rayon::prelude::*;

use super::bisection::bisect;
use super::hypergraph::Hypergraph;
use super::separator::{BETWEEN, ELSEWHERE, Separator};
use crate::tuning::{LEVELS, MAX_PARTS, PARTS_A_PROCESS};
use crate::{Error, Graph, ShouldStop, SparseMatrix};

pub(super) struct Dissection<'a> {
    pub by_rows: &'a SparseMatrix,
    /// The columns of A that are left out.
    pub skipped: &'a [bool],
    /// The graph of AAᵀ without them.
    pub graph: &'a Graph,
    /// Those that will share the factor.
    pub processes: usize,
    pub should_stop: ShouldStop<'a>,
}

impl Dissection<'_> {
    /// The stage in which each row is eliminated: 0 if it is in no separator, else later than the
    /// parts that it separates. The first three separators are each the best of `tries`, later ones
    /// of fewer.
    pub fn stages(&self, tries: usize) -> Result<Vec<u32>, Error> {
        let rows: Vec<u32> = (0..self.by_rows.columns() as u32).collect();
        let mut stages = vec![0; rows.len()];
        for (row, stage) in self.separators(&rows, LEVELS, tries)? {
            stages[row as usize] = stage;
        }
        Ok(stages)
    }

    fn separators(&self, rows: &[u32], level: u32, tries: usize) -> Result<Vec<(u32, u32)>, Error> {
        let max_parts = MAX_PARTS.max(PARTS_A_PROCESS * self.processes);
        if level == 0 || rows.len() <= (self.by_rows.columns() / max_parts).max(200) {
            return Ok(Vec::new());
        }
        let Some(best) = self.best_separator(rows, tries)? else { return Ok(Vec::new()) };
        let parts: [Vec<u32>; 2] = [0, 1].map(|side| best.rows_in(side).collect());
        let mut found: Vec<_> = best.rows_in(BETWEEN).map(|row| (row, level)).collect();
        let tries = if level == LEVELS { tries } else { tries.div_ceil(2) };
        let divide = |side: usize| self.separators(&parts[side], level - 1, tries);
        let (first, second) = rayon::join(|| divide(0), || divide(1));
        found.extend(first?.into_iter().chain(second?));
        Ok(found)
    }

    /// The best of one level-set separator and `tries` from bisections of the hypergraph.
    fn best_separator<'a>(
        &'a self,
        rows: &'a [u32],
        tries: usize,
    ) -> Result<Option<Separator<'a>>, Error> {
        let hypergraph = Hypergraph::of_rows(self.by_rows, self.skipped, rows);
        let of_cut = |number: usize| -> Result<_, Error> {
            let mut random = fastrand::Rng::with_seed(number as u64);
            let sides = bisect(&hypergraph, number % 2 == 1, &mut random, self.should_stop)?;
            let place = |net: u32| {
                let met = hypergraph.cells.of(net).iter().map(|&cell| sides[cell as usize]);
                met.reduce(|a, b| if a == b { a } else { BETWEEN }).unwrap_or(ELSEWHERE)
            };
            Ok(Separator::new(self.graph, rows, (0..).map(place)))
        };
        let attempt = |number: usize| {
            let mut separator = if number < tries {
                of_cut(number)?
            } else {
                Separator::of_layers(self.graph, rows)
            };
            separator.improve();
            Ok(separator)
        };
        let tried: Vec<_> =
            (0..tries + 1).into_par_iter().map(attempt).collect::<Result<_, Error>>()?;
        Ok(tried.into_iter().min_by(|a, b| a.cost().total_cmp(&b.cost())))
    }
}
