//! The columns of A, permuted and arranged so that AΘAᵀ is formed straight in the factor.

use std::ops::Range;

use super::cliques::{self, with_length};
use super::lanes::LANES;
use super::layout::{Layout, Panel};
use crate::permutation::sort_by_small_key;
use crate::tuning::{DESTINATIONS_AN_ENTRY, LONGEST_LISTED, SHORT, TASK_PRODUCTS, WIDEST};
use crate::{Error, TwoWayMatrix};

/// Short columns of one length. `starts` indexes `order`, `values` and `destinations`.
#[derive(Clone, Copy, Debug)]
struct Group {
    length: usize,
    count: usize,
    starts: [usize; 3],
}

/// Short columns add their outer products entry by entry. Long ones touch only panels of the
/// factor, so they are stored as panels too and use the same update kernel.
#[derive(Clone, Debug)]
pub(super) struct Columns {
    /// The number of columns of A, including those left out.
    pub count: usize,
    /// The columns of A by rising length; the first `short` are short.
    order: Vec<u32>,
    short: usize,
    groups: Vec<Group>,
    /// The values of the columns in that order, each column sorted by permuted row.
    values: Vec<f64>,
    short_values: usize,
    destinations: Vec<u32>,
    /// If A is far larger than the factor, a second thread sums half of the columns here.
    second_sum: Vec<f64>,
    /// Runs of long columns with the same pattern. Their rows are appended to `Layout::rows`.
    pub panels: Vec<Panel>,
    /// The long columns times √θ, in tiles.
    pub weighted: Vec<f64>,
}

impl Columns {
    /// An estimate of the memory needed, for a factor that stores `values` numbers.
    pub fn bytes(matrix: &TwoWayMatrix, skipped: &[bool], values: usize) -> usize {
        let kept = (0..matrix.columns()).filter(|&column| !skipped[column]);
        let lengths = kept.map(|column| matrix.by_columns().column(column).0.len());
        let places: usize = lengths.filter(|&n| n <= LONGEST_LISTED).map(|n| n * (n + 1) / 2).sum();
        let entries = matrix.by_rows().nonzeros();
        4 * places.min(DESTINATIONS_AN_ENTRY * (entries + values))
            + 28 * entries
            + 8 * matrix.columns()
    }

    pub fn new(
        matrix: &TwoWayMatrix,
        skipped: &[bool],
        layout: &mut Layout,
    ) -> Result<Self, Error> {
        let length = |column: u32| matrix.by_columns().column(column as usize).0.len();
        let mut order: Vec<u32> = (0..matrix.columns() as u32).collect();
        order.retain(|&column| !skipped[column as usize] && length(column) > 0);
        let order = sort_by_small_key(&order, |column| length(column) as u32);
        let (mut next, mut total) = (vec![0; matrix.columns()], 0);
        for &column in &order {
            next[column as usize] = total as u32;
            total += length(column);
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
        let range_of = |&column: &u32| {
            let end = next[column as usize] as usize;
            end - length(column)..end
        };
        let rows_of = |column: &u32| &rows[range_of(column)];
        let (mut groups, mut starts) = (Vec::new(), [0; 3]);
        for run in order.chunk_by(|&a, &b| length(a) == length(b)) {
            let (length, count) = (length(run[0]), run.len());
            let sizes = [count, count * length, count * length * (length + 1) / 2];
            let fits = starts[2] + sizes[2] <= DESTINATIONS_AN_ENTRY * (total + layout.values);
            if length > SHORT && (length > LONGEST_LISTED || !fits) {
                break;
            }
            groups.push(Group { length, count, starts });
            starts = [0, 1, 2].map(|k| starts[k] + sizes[k]);
        }
        let [short, short_values, products] = starts;
        let destinations =
            cliques::destinations(layout, &rows, order[..short].iter().map(range_of))?;
        let is_wide = products >= 2 * TASK_PRODUCTS.max(2 * layout.values);
        let second_sum = vec![0.0; if is_wide { layout.values } else { 0 }];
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
        let weighted = vec![0.0; end];
        Ok(Self {
            count: matrix.columns(),
            order,
            short,
            groups,
            values,
            short_values,
            destinations,
            second_sum,
            panels,
            weighted,
        })
    }

    /// The number of products that the short columns add.
    pub fn products(&self) -> usize {
        self.destinations.len()
    }

    /// Adds the short columns' part of AΘAᵀ to `factor`.
    pub fn add_short(&mut self, theta: &[f64], factor: &mut [f64]) {
        if self.second_sum.is_empty() {
            return self.add_some(theta, |count| 0..count, factor);
        }
        let mut second = std::mem::take(&mut self.second_sum);
        rayon::join(
            || self.add_some(theta, |count| 0..count / 2, factor),
            || self.add_some(theta, |count| count / 2..count, &mut second),
        );
        factor.iter_mut().zip(&mut second).for_each(|(sum, more)| *sum += std::mem::take(more));
        self.second_sum = second;
    }

    /// Adds the columns that `choose` picks from each group.
    fn add_some(&self, theta: &[f64], choose: fn(usize) -> Range<usize>, sum: &mut [f64]) {
        for &Group { length, count, starts } in &self.groups {
            let chosen = choose(count);
            let values = &self.values[starts[1] + chosen.start * length..];
            let skipped = chosen.start * length * (length + 1) / 2;
            let mut destinations = &self.destinations[starts[2] + skipped..];
            let columns = &self.order[starts[0]..][chosen];
            with_length!(length, |length| {
                for (&column, v) in columns.iter().zip(values.chunks_exact(length)) {
                    destinations = cliques::add(v, theta[column as usize], destinations, sum);
                }
            });
        }
    }

    /// Scales the long columns by √θ, and adds their part of the diagonal of AΘAᵀ to `diagonal`.
    pub fn weigh_long(&mut self, theta: &[f64], layout: &Layout, diagonal: &mut [f64]) {
        let mut columns = self.order[self.short..].iter();
        let mut at = self.short_values;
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
