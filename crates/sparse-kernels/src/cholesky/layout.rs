//! Where the entries of the factor are stored.
//!
//! A short column is a run of values, its diagonal first. A panel is a stack of tiles of eight
//! rows, each tile stored by columns. That is the form that the product kernel reads, so nothing
//! is ever packed. A diagonal entry holds its reciprocal.

use super::lanes::LANES;
use super::supernodes::Supernodes;
use crate::matrix::fit;
use crate::{Error, Graph};

/// Columns that share their rows: a panel of the factor, or long columns of A.
#[derive(Clone, Copy, Debug)]
pub(super) struct Panel {
    pub width: usize,
    pub height: usize,
    /// Its start in `Layout::rows`. Rows are padded to whole tiles with the dummy row n.
    pub rows: usize,
    /// Where its values start.
    pub values: usize,
}

impl Panel {
    pub fn padded_height(&self) -> usize {
        self.height.next_multiple_of(LANES)
    }

    pub fn value_range(&self) -> std::ops::Range<usize> {
        self.values..self.values + self.width * self.padded_height()
    }

    /// The offset, among the panel's values, of the first column's entry in its row `index`.
    #[inline(always)]
    pub fn row_offset(&self, index: usize) -> usize {
        index / LANES * LANES * self.width + index % LANES
    }
}

/// Consecutive short columns of one solve group, each with `below` entries below the diagonal.
#[derive(Clone, Copy, Debug)]
pub(super) struct Run {
    pub below: usize,
    pub first: usize,
    pub count: usize,
    /// Where the first starts, in the rows and in the values alike.
    pub start: usize,
}

impl Run {
    /// Each column with its rows and values. `below` must equal `self.below`; passing it as a
    /// constant unrolls the loops.
    #[inline(always)]
    pub fn columns<'a>(
        &self,
        below: usize,
        rows: &'a [u32],
        values: &'a [f64],
    ) -> impl DoubleEndedIterator<Item = (usize, &'a [u32], &'a [f64])> {
        let Self { first, start, .. } = *self;
        (0..self.count).map(move |index| {
            let start = start + index * (below + 1);
            (first + index, &rows[start..][..below + 1], &values[start..][..below + 1])
        })
    }
}

#[derive(Clone, Debug)]
pub(super) struct Layout {
    pub supernodes: Supernodes,
    /// The starts of the short columns, in `rows` and in the values alike.
    pub short_starts: Vec<u32>,
    pub short_runs: Vec<Run>,
    pub panels: Vec<Panel>,
    pub rows: Vec<u32>,
    pub values: usize,
}

impl Layout {
    pub fn new(graph: &Graph, supernodes: Supernodes) -> Result<Self, Error> {
        let (short, mut rows) = (supernodes.short, 0);
        let mut starts = Vec::with_capacity(supernodes.heights.len() + 1);
        let mut short_runs = Vec::new();
        let kinds: Vec<_> = supernodes.heights[..short].iter().zip(&supernodes.groups).collect();
        for run in kinds.chunk_by(|a, b| a == b) {
            let below = *run[0].0 as usize - 1;
            short_runs.push(Run { below, first: starts.len(), count: run.len(), start: rows });
            for _ in run {
                starts.push(rows as u32);
                rows += below + 1;
            }
        }
        let short_starts = starts.iter().copied().chain([rows as u32]).collect();
        let (mut panels, mut values) = (Vec::new(), rows.next_multiple_of(LANES));
        for (block, &height) in supernodes.heights.iter().enumerate().skip(short) {
            let panel =
                Panel { width: supernodes.width(block), height: height as usize, rows, values };
            starts.push(rows as u32);
            (rows, values) = (rows + panel.padded_height(), panel.value_range().end);
            panels.push(panel);
        }
        fit("the Cholesky factor", values)?;
        let mut rows = vec![graph.nodes() as u32; rows];
        fill_rows(graph, &supernodes, starts, &mut rows);
        Ok(Self { supernodes, short_starts, short_runs, panels, rows, values })
    }

    pub fn size(&self) -> usize {
        self.supernodes.blocks.len()
    }

    /// The panel's rows with their padding.
    #[inline(always)]
    pub fn rows_of(&self, panel: &Panel) -> &[u32] {
        &self.rows[panel.rows..panel.rows + panel.padded_height()]
    }

    /// Where each column stores its diagonal entry.
    pub fn diagonal_places(&self) -> Vec<u32> {
        let mut places = self.short_starts[..self.supernodes.short].to_vec();
        for panel in &self.panels {
            let place = |j: usize| (panel.values + panel.row_offset(j) + j * LANES) as u32;
            places.extend((0..panel.width).map(place));
        }
        places
    }

    /// The panel that holds `column`, which is not short.
    pub fn panel_of(&self, column: u32) -> usize {
        self.supernodes.blocks[column as usize] as usize - self.supernodes.short
    }
}

/// Fills in the pattern. Row i belongs to each block on the paths of the elimination tree from its
/// earlier neighbours up to i. Taking the rows in order leaves every list sorted.
fn fill_rows(graph: &Graph, supernodes: &Supernodes, mut next: Vec<u32>, rows: &mut [u32]) {
    let Supernodes { permutation, blocks, leaders, parents, .. } = supernodes;
    let block_of_node: Vec<u32> =
        permutation.positions().iter().map(|&at| leaders[at as usize]).collect();
    let mut last_rows = vec![u32::MAX; next.len()];
    for (row, (&node, &own)) in (0..).zip(permutation.order().iter().zip(blocks)) {
        let mut climb = |mut block: u32| {
            while block <= own && last_rows[block as usize] != row {
                last_rows[block as usize] = row;
                rows[next[block as usize] as usize] = row;
                next[block as usize] += 1;
                block = parents[block as usize];
            }
        };
        climb(block_of_node[node as usize]);
        for &neighbour in graph.neighbours(node as usize) {
            climb(block_of_node[neighbour as usize]);
        }
    }
}
