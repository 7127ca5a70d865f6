//! Blocked elimination with partial pivoting, for a kernel that has filled in.

use super::elimination::{Elimination, Pivot, Rules};
use super::lists::Entry;
use crate::Error;
use crate::tuning::LU_PANEL;
use crate::vector::{add_scaled, max_norm};

/// The active submatrix by columns, with the original index of each row, and for each column its
/// original index and the size at which it counts as dependent.
pub(super) struct DenseKernel {
    pub values: Vec<f64>,
    pub rows: Vec<u32>,
    pub columns: Vec<(u32, f64)>,
}

impl DenseKernel {
    pub fn eliminate(mut self, done: &mut Elimination, rules: Rules<'_>) -> Result<(), Error> {
        let (height, width) = (self.rows.len(), self.columns.len());
        let (mut rank, mut start) = (0, 0);
        while start < width && rank < height {
            Error::if_stopped(rules.should_stop)?;
            if done.work > rules.work_limit {
                return Ok(());
            }
            let end = width.min(start + LU_PANEL);
            let swaps = self.factor_panel(rank, start, end);
            self.update_rest(rank, start, end, &swaps);
            self.record_panel(rank, start, end, swaps.len(), done);
            // Eight dense multiplications take as long as touching one sparse entry.
            done.work += (height - rank) * (width - start) * swaps.len() / 8;
            (rank, start) = (rank + swaps.len(), end);
        }
        done.vanished_rows.extend(&self.rows[rank..]);
        Ok(())
    }

    /// Factors columns `start..end` below row `rank`, with the independent ones moved to the
    /// front. Returns the row that each step swapped up.
    fn factor_panel(&mut self, rank: usize, start: usize, end: usize) -> Vec<usize> {
        let height = self.rows.len();
        let panel = &mut self.values[start * height..end * height];
        let mut swaps = Vec::new();
        for column in 0..end - start {
            let (step, top) = (swaps.len(), rank + swaps.len());
            let below = &panel[column * height..][top..height];
            let largest = max_norm(below);
            let usable = |_: &usize| largest > self.columns[start + column].1;
            let Some(place) = below.iter().position(|v| v.abs() == largest).filter(usable) else {
                continue;
            };
            if step < column {
                let (front, back) = panel.split_at_mut(column * height);
                front[step * height..][..height].swap_with_slice(&mut back[..height]);
                self.columns.swap(start + step, start + column);
            }
            swaps.push(top + place);
            self.rows.swap(top, top + place);
            panel.chunks_exact_mut(height).for_each(|values| values.swap(top, top + place));
            let (front, back) = panel.split_at_mut((column + 1) * height);
            let pivot = front[step * height + top];
            let multipliers = &mut front[step * height..][top + 1..height];
            multipliers.iter_mut().for_each(|value| *value /= pivot);
            for values in back.chunks_exact_mut(height) {
                let factor = -values[top];
                add_scaled(&mut values[top + 1..], factor, multipliers);
            }
        }
        swaps
    }

    /// Applies a panel's row swaps and elimination steps to the columns after it.
    fn update_rest(&mut self, rank: usize, start: usize, end: usize, swaps: &[usize]) {
        let (height, steps) = (self.rows.len(), swaps.len());
        let (front, rest) = self.values.split_at_mut(end * height);
        let panel = &front[start * height..][..steps * height];
        let simd = pulp::Arch::new();
        for values in rest.chunks_exact_mut(height) {
            swaps.iter().enumerate().for_each(|(step, &row)| values.swap(rank + step, row));
            simd.dispatch(
                #[inline(always)]
                || apply_steps(panel, rank, values),
            );
        }
    }

    fn record_panel(
        &self,
        rank: usize,
        start: usize,
        end: usize,
        steps: usize,
        done: &mut Elimination,
    ) {
        let height = self.rows.len();
        for step in 0..steps {
            let (row, column) = (rank + step, start + step);
            let values = &self.values[column * height..][..height];
            let pivot =
                Pivot { row: self.rows[row], column: self.columns[column].0, value: values[row] };
            let below = (row + 1..height).map(|i| Entry { index: self.rows[i], value: values[i] });
            let right = (column + 1..start + steps).chain(end..self.columns.len());
            let right = right
                .map(|j| Entry { index: self.columns[j].0, value: self.values[j * height + row] });
            let below = below.filter(|entry| entry.value != 0.0);
            done.record(pivot, below, right.filter(|entry| entry.value != 0.0));
        }
    }
}

/// Applies to one column the steps whose multipliers are the columns of `panel`, from row `rank` on.
#[inline(always)]
fn apply_steps(panel: &[f64], rank: usize, values: &mut [f64]) {
    let height = values.len();
    let steps = panel.len() / height;
    let (above, below) = values.split_at_mut(rank + steps);
    let multipliers = |step: usize| &panel[step * height..][rank..height];
    let factors = &mut above[rank..];
    for step in 0..steps {
        let factor = -factors[step];
        add_scaled(&mut factors[step + 1..], factor, &multipliers(step)[step + 1..]);
    }
    // Four steps share each load and store of the column.
    let (fours, rest) = factors.as_chunks::<4>();
    for (group, [f, g, h, k]) in fours.iter().copied().enumerate() {
        let [a, b, c, d] = [0, 1, 2, 3].map(|step| &multipliers(4 * group + step)[steps..]);
        for ((((value, a), b), c), d) in below.iter_mut().zip(a).zip(b).zip(c).zip(d) {
            *value -= (f * a + g * b) + (h * c + k * d);
        }
    }
    for (step, factor) in (4 * fours.len()..).zip(rest) {
        add_scaled(below, -factor, &multipliers(step)[steps..]);
    }
}
