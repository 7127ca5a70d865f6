//! The long columns of A. They touch only panels of the factor, so they are stored as panels too and
//! use the same update kernel.

use super::columns::Permuted;
use super::lanes::LANES;
use super::layout::{Layout, Panel};
use crate::tuning::WIDEST;

#[derive(Clone, Debug, Default)]
pub(super) struct LongColumns {
    columns: Vec<u32>,
    /// Their values, one column after another.
    values: Vec<f64>,
    /// Runs of them with the same pattern. Their rows are appended to `Layout::rows`.
    pub panels: Vec<Panel>,
    /// The columns times √θ, in tiles.
    pub weighted: Vec<f64>,
}

impl LongColumns {
    pub fn new(permuted: &Permuted, layout: &mut Layout) -> Self {
        let (mut long, mut end) =
            (Self { columns: permuted.long().to_vec(), ..Self::default() }, 0);
        let runs = permuted.long().chunk_by(|&a, &b| permuted.rows(a) == permuted.rows(b));
        for run in runs.flat_map(|run| run.chunks(WIDEST)) {
            let rows = permuted.rows(run[0]);
            let (width, height) = (run.len(), rows.len());
            let panel = Panel { width, height, rows: layout.rows.len(), group: 0, values: end };
            layout.rows.extend_from_slice(rows);
            layout.rows.resize(panel.rows + panel.padded_height(), layout.size() as u32);
            run.iter().for_each(|&column| long.values.extend_from_slice(permuted.values(column)));
            end = panel.value_range().end;
            long.panels.push(panel);
        }
        long.weighted = vec![0.0; end];
        long
    }

    /// Scales the columns by √θ, and adds their part of the diagonal of AΘAᵀ to `diagonal`.
    pub fn weigh(&mut self, theta: &[f64], layout: &Layout, diagonal: &mut [f64]) {
        let (mut columns, mut at) = (self.columns.iter(), 0);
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
