//! Where the entries of the factor are stored.
//!
//! A short column is a run of values, its diagonal first. A panel is a stack of tiles of eight
//! rows, each tile stored by columns. That is the form that the product kernel reads, so nothing
//! is ever packed. A diagonal entry holds its reciprocal.
//!
//! Each group has its own run of values, and its own *local* numbers for the rows: first those of its columns,
//! then its *boundary*, which are the later rows that those columns touch.

use std::ops::Range;

use super::lanes::LANES;
use super::supernodes::{GroupBlocks, Supernodes};
use crate::matrix::{NONE, fit};
use crate::parallel::map_with;
use crate::{Error, Graph};

/// Columns that share their rows: a panel of the factor, or long columns of A.
#[derive(Clone, Copy, Debug)]
pub(super) struct Panel {
    pub width: usize,
    pub height: usize,
    /// Its start in `Layout::rows`. Rows are padded to whole tiles with the dummy row n.
    pub rows: usize,
    /// The group that stores it, and where its values start there.
    pub group: usize,
    pub values: usize,
}

impl Panel {
    pub fn padded_height(&self) -> usize {
        self.height.next_multiple_of(LANES)
    }

    pub fn value_range(&self) -> Range<usize> {
        self.values..self.values + self.width * self.padded_height()
    }

    /// The offset, among the panel's values, of the first column's entry in its row `index`.
    #[inline(always)]
    pub fn row_offset(&self, index: usize) -> usize {
        index / LANES * LANES * self.width + index % LANES
    }
}

/// Consecutive short columns of one group, each with `below` entries below the diagonal.
#[derive(Clone, Copy, Debug)]
pub(super) struct Run {
    pub below: usize,
    /// The local number of the first.
    pub first: usize,
    pub count: usize,
    /// Where the first starts, in the group's rows and in its values alike.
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

#[derive(Clone, Debug, Default)]
pub(super) struct Group {
    pub columns: Range<usize>,
    pub short_runs: Vec<Run>,
    /// Its part of `Layout::panels`.
    pub panels: Range<usize>,
    /// Its part of `Layout::rows`, and those rows by their local numbers. The dummy row comes after the boundary.
    pub rows: Range<usize>,
    pub local_rows: Vec<u32>,
    /// In rising order.
    pub boundary: Vec<u32>,
    /// How many values it stores.
    pub values: usize,
}

impl Group {
    /// The number of local rows, without the dummy one.
    pub fn size(&self) -> usize {
        self.columns.len() + self.boundary.len()
    }

    /// The local rows of one of its panels, with their padding.
    #[inline(always)]
    pub fn rows_of(&self, panel: &Panel) -> &[u32] {
        &self.local_rows[panel.rows - self.rows.start..][..panel.padded_height()]
    }

    /// Gives `rows` their local numbers. `numbers` is scratch space, with an entry for each row and the dummy one.
    pub fn localise(&self, rows: &mut [u32], numbers: &mut [u32]) {
        let later = self.boundary.iter().map(|&row| row as usize).chain([numbers.len() - 1]);
        self.columns.clone().chain(later).zip(0..).for_each(|(row, local)| numbers[row] = local);
        rows.iter_mut().for_each(|row| *row = numbers[*row as usize]);
    }

    /// The row of the whole factor that has this local number.
    pub fn row(&self, local: u32) -> u32 {
        match (local as usize).checked_sub(self.columns.len()) {
            Some(index) => self.boundary[index],
            None => self.columns.start as u32 + local,
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Layout {
    pub supernodes: Supernodes,
    pub groups: Vec<Group>,
    pub panels: Vec<Panel>,
    pub rows: Vec<u32>,
    /// For each block, its start in `rows`, and its index in `panels` or `NONE`.
    starts: Vec<u32>,
    panel_indices: Vec<u32>,
}

impl Layout {
    pub fn new(graph: &Graph, supernodes: Supernodes) -> Result<Self, Error> {
        let (groups, panels, rows, starts, panel_indices) = Default::default();
        let mut layout = Self { supernodes, groups, panels, rows, starts, panel_indices };
        for blocks in layout.supernodes.groups.clone() {
            layout.push_group(blocks);
        }
        fit("the Cholesky factor", layout.values())?;
        layout.rows = vec![graph.nodes() as u32; layout.groups.last().map_or(0, |g| g.rows.end)];
        fill_rows(graph, &layout.supernodes, layout.starts.clone(), &mut layout.rows);
        let (size, rows) = (graph.nodes(), &layout.rows);
        map_with(
            &mut layout.groups,
            || vec![0; size + 1],
            |numbers, group| {
                group.local_rows = rows[group.rows.clone()].to_vec();
                group.boundary = later_rows(&group.local_rows, group.columns.end..size, numbers);
                let mut local_rows = std::mem::take(&mut group.local_rows);
                group.localise(&mut local_rows, numbers);
                group.local_rows = local_rows;
            },
        );
        Ok(layout)
    }

    fn push_group(&mut self, GroupBlocks { short, panels }: GroupBlocks) {
        let Supernodes { firsts, heights, .. } = &self.supernodes;
        let columns = firsts[short.start] as usize..firsts[panels.end] as usize;
        let first_row = self.groups.last().map_or(0, |group| group.rows.end);
        let (mut short_runs, mut first, mut rows) = (Vec::new(), 0, first_row);
        for run in heights[short].chunk_by(|a, b| a == b) {
            let (height, count) = (run[0] as usize, run.len());
            short_runs.push(Run { below: height - 1, first, count, start: rows - first_row });
            self.starts.extend((0..count).map(|index| (rows + index * height) as u32));
            (first, rows) = (first + count, rows + count * height);
        }
        self.panel_indices.resize(self.starts.len(), NONE);
        let (group, first_panel) = (self.groups.len(), self.panels.len());
        let mut values = (rows - first_row).next_multiple_of(LANES);
        for block in panels {
            let (width, height) = (self.supernodes.width(block), heights[block] as usize);
            let panel = Panel { width, height, rows, group, values };
            self.starts.push(rows as u32);
            self.panel_indices.push(self.panels.len() as u32);
            (rows, values) = (rows + panel.padded_height(), panel.value_range().end);
            self.panels.push(panel);
        }
        let (panels, rows) = (first_panel..self.panels.len(), first_row..rows);
        self.groups.push(Group { columns, short_runs, panels, rows, values, ..Group::default() });
    }

    pub fn size(&self) -> usize {
        self.supernodes.blocks.len()
    }

    /// How many values the factor stores.
    pub fn values(&self) -> usize {
        self.groups.iter().map(|group| group.values).sum()
    }

    /// The panel's rows with their padding.
    #[inline(always)]
    pub fn rows_of(&self, panel: &Panel) -> &[u32] {
        &self.rows[panel.rows..panel.rows + panel.padded_height()]
    }

    pub fn panels_of(&self, group: &Group) -> &[Panel] {
        &self.panels[group.panels.clone()]
    }

    pub fn group_of(&self, column: u32) -> usize {
        self.groups.partition_point(|group| group.columns.end <= column as usize)
    }

    /// The panel that holds `column`, which is not short.
    pub fn panel_of(&self, column: u32) -> usize {
        self.panel_indices[self.supernodes.blocks[column as usize] as usize] as usize
    }

    /// Where `group` stores the entry in `row` of its `column`.
    pub fn place(&self, group: &Group, column: u32, row: u32) -> u32 {
        let block = self.supernodes.blocks[column as usize] as usize;
        let start = self.starts[block] as usize;
        let rows = &self.rows[start..][..self.supernodes.heights[block] as usize];
        let index = rows.partition_point(|&other| other < row);
        match self.panels.get(self.panel_indices[block] as usize) {
            Some(panel) => {
                (panel.values + panel.row_offset(index)) as u32 + (column - rows[0]) * LANES as u32
            }
            None => (start - group.rows.start + index) as u32,
        }
    }

    /// Gives `visit` the row, the column and the stored value of each entry of `group`.
    pub fn visit_entries(
        &self,
        group: &Group,
        values: &[f64],
        mut visit: impl FnMut(usize, usize, f64),
    ) {
        for column in group.columns.clone() {
            let block = self.supernodes.blocks[column] as usize;
            let rows = &self.rows[self.starts[block] as usize..]
                [..self.supernodes.heights[block] as usize];
            for &row in rows.iter().filter(|&&row| row as usize >= column) {
                visit(row as usize, column, values[self.place(group, column as u32, row) as usize]);
            }
        }
    }

    /// Where each column of `group` stores its diagonal entry.
    pub fn diagonal_places(&self, group: &Group) -> impl Iterator<Item = usize> {
        let short = |run: &Run| (run.start..).step_by(run.below + 1).take(run.count);
        let of_panel = |&panel: &Panel| {
            (0..panel.width).map(move |j| panel.values + panel.row_offset(j) + j * LANES)
        };
        let panels = self.panels_of(group).iter().flat_map(of_panel);
        group.short_runs.iter().flat_map(short).chain(panels)
    }
}

/// The distinct ones of `rows` that are in `range`, in rising order. `marks` may hold anything but `NONE`.
fn later_rows(rows: &[u32], range: Range<usize>, marks: &mut [u32]) -> Vec<u32> {
    let mut later = Vec::new();
    for &row in rows.iter().filter(|&&row| range.contains(&(row as usize))) {
        if std::mem::replace(&mut marks[row as usize], NONE) != NONE {
            later.push(row);
        }
    }
    later.sort_unstable();
    later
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
