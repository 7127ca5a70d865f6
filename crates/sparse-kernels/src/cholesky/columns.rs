//! The columns of A, permuted and arranged so that AΘAᵀ is formed straight in the factor.

use super::cliques::{self, with_length};
use super::lanes::LANES;
use super::layout::{Layout, Panel};
use super::supernodes::{SHORT, WIDEST};
use crate::graph::flags;
use crate::{Error, TwoWayMatrix};

/// Short columns add their outer products entry by entry. Long ones, which only meet panels, are
/// panels themselves and go through the same kernel as those of the factor.
#[derive(Clone, Debug)]
pub(super) struct Columns {
    /// The columns of A by rising length; the first `short` are short.
    order: Vec<u32>,
    short: usize,
    /// How many short columns have each length.
    counts: [usize; SHORT + 1],
    /// The values of the columns in that order, each sorted by position.
    values: Vec<f64>,
    destinations: Vec<u32>,
    /// Runs of long columns with the same rows, which are appended to those of the layout.
    pub panels: Vec<Panel>,
    /// The long columns times √θ, in tiles.
    pub weighted: Vec<f64>,
}

impl Columns {
    pub fn new(
        matrix: &TwoWayMatrix,
        left_out: &[usize],
        layout: &mut Layout,
    ) -> Result<Self, Error> {
        let skipped = flags(matrix.columns(), left_out)?;
        let length = |column: u32| matrix.by_columns().column(column as usize).0.len();
        let mut order: Vec<u32> = (0..matrix.columns() as u32).collect();
        order.retain(|&column| !skipped[column as usize] && length(column) > 0);
        let order = super::sort_by_small_key(&order, |column| length(column) as u32);
        let (mut next, mut total) = (vec![0; matrix.columns()], 0);
        let mut counts = [0; SHORT + 1];
        for &column in &order {
            next[column as usize] = total as u32;
            total += length(column);
            if let Some(count) = counts.get_mut(length(column)) {
                *count += 1;
            }
        }
        let (mut rows, mut values) = (vec![0; total], vec![0.0; total]);
        for (position, &row) in (0..).zip(layout.supernodes.permutation.order()) {
            for (column, value) in matrix.by_rows().entries(row as usize) {
                if !skipped[column] {
                    let at = next[column] as usize;
                    (rows[at], values[at]) = (position, value);
                    next[column] += 1;
                }
            }
        }
        let rows_of = |&column: &u32| {
            let end = next[column as usize] as usize;
            &rows[end - length(column)..end]
        };
        let short = counts.iter().sum();
        let destinations = cliques::destinations(layout, order[..short].iter().map(rows_of))?;
        let (mut panels, mut end) = (Vec::new(), 0);
        let runs = order[short..].chunk_by(|a, b| rows_of(a) == rows_of(b));
        for run in runs.flat_map(|run| run.chunks(WIDEST)) {
            let (width, height) = (run.len(), length(run[0]));
            let panel = Panel { width, height, rows: layout.rows.len(), values: end };
            layout.rows.extend_from_slice(rows_of(&run[0]));
            layout.rows.resize(panel.rows + panel.padded_height(), layout.size() as u32);
            end = panel.value_range().end;
            panels.push(panel);
        }
        Ok(Self { order, short, counts, values, destinations, panels, weighted: vec![0.0; end] })
    }

    /// The entries that the short columns add.
    pub fn products(&self) -> usize {
        self.destinations.len()
    }

    /// Adds the short columns' part of AΘAᵀ to `factor`.
    pub fn add_short(&self, theta: &[f64], factor: &mut [f64]) {
        let (mut order, mut values) = (&self.order[..], &self.values[..]);
        let mut destinations = &self.destinations[..];
        for (length, &count) in self.counts.iter().enumerate().skip(1) {
            let (columns, run);
            ((columns, order), (run, values)) =
                (order.split_at(count), values.split_at(count * length));
            with_length!(length, |length| {
                for (&column, v) in columns.iter().zip(run.chunks_exact(length)) {
                    destinations = cliques::add(v, theta[column as usize], destinations, factor);
                }
            });
        }
    }

    /// Weighs the long columns, and adds their part of the diagonal of AΘAᵀ to `diagonal`.
    pub fn weigh_long(&mut self, theta: &[f64], layout: &Layout, diagonal: &mut [f64]) {
        let mut columns = self.order[self.short..].iter();
        let mut at: usize = self.counts.iter().enumerate().map(|(length, n)| length * n).sum();
        for panel in &self.panels {
            for (j, &column) in (0..panel.width).zip(&mut columns) {
                let root = theta[column as usize].sqrt();
                let entries = layout.rows_of(panel).iter().zip(&self.values[at..][..panel.height]);
                for (index, (&row, value)) in entries.enumerate() {
                    let value = root * value;
                    self.weighted[panel.values + panel.row_offset(index) + j * LANES] = value;
                    diagonal[row as usize] += value * value;
                }
                at += panel.height;
            }
        }
    }
}
