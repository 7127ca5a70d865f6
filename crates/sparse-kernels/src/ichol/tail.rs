//! The last columns of a factor, stored dense once they have filled in.

use crate::vector::{add_scaled, dot};

/// The columns whose updates are gathered in one pass over the earlier ones.
const TARGETS: usize = 8;
/// The earlier columns that are read side by side in that pass. It divides `TARGETS`.
const SOURCES: usize = 4;

/// The strict lower triangle of L, packed by columns. Rows and columns count from its corner.
#[derive(Clone, Debug, Default)]
pub(super) struct Tail {
    size: usize,
    values: Vec<f64>,
    /// The pivots of the finished columns.
    pivots: Vec<f64>,
    /// By row, what the finished columns add to each column of the present group of targets.
    updates: Vec<[f64; TARGETS]>,
}

/// The entries below the diagonal of a full factor.
pub(super) fn triangle(size: usize) -> usize {
    size * size.saturating_sub(1) / 2
}

impl Tail {
    /// Makes room for `size` columns, and forgets any that it had.
    pub(super) fn open(&mut self, size: usize) {
        self.size = size;
        self.values.clear();
        self.values.shrink_to(triangle(size));
        self.values.reserve_exact(triangle(size));
        self.pivots.clear();
        self.updates.clear();
        self.updates.resize(size, [0.0; TARGETS]);
    }

    /// Forgets the columns but keeps the memory.
    pub(super) fn close(&mut self) {
        self.size = 0;
    }

    pub(super) fn size(&self) -> usize {
        self.size
    }

    #[inline(always)]
    pub(super) fn column(&self, column: usize) -> &[f64] {
        &self.values[triangle(self.size) - triangle(self.size - column)..][..self.size - column - 1]
    }

    /// What the finished columns add to the next one, below its diagonal.
    pub(super) fn next_updates(&self) -> impl Iterator<Item = f64> {
        let next = self.pivots.len();
        self.updates[next + 1..].iter().map(move |row| row[next % TARGETS])
    }

    /// Appends the column `below`/`pivot`, and sets `below` to zero.
    pub(super) fn push(&mut self, pivot: f64, below: &mut [f64]) {
        let inverse = 1.0 / pivot;
        self.values.extend(below.iter_mut().map(|value| std::mem::take(value) * inverse));
        self.pivots.push(pivot);
        let (next, mut updates) = (self.pivots.len(), std::mem::take(&mut self.updates));
        pulp::Arch::new().dispatch(
            #[inline(always)]
            || {
                if next.is_multiple_of(TARGETS) {
                    updates[next..].fill([0.0; TARGETS]);
                    for first in (0..next).step_by(SOURCES) {
                        self.gather::<SOURCES>(first, &mut updates[next..]);
                    }
                } else {
                    self.gather::<1>(next - 1, &mut updates[next..]);
                }
            },
        );
        self.updates = updates;
    }

    /// Adds the updates of `N` columns from `first` on, to the rows that are not finished.
    #[inline(always)]
    fn gather<const N: usize>(&self, first: usize, updates: &mut [[f64; TARGETS]]) {
        let next = self.pivots.len();
        let (mut sources, mut factors) = ([&[][..]; N], [[0.0; TARGETS]; N]);
        for (k, column) in (first..first + N).enumerate() {
            sources[k] = &self.column(column)[next - column - 1..][..updates.len()];
            for (factor, value) in factors[k][next % TARGETS..].iter_mut().zip(sources[k]) {
                *factor = -value * self.pivots[column];
            }
        }
        for (row, sums) in updates.iter_mut().enumerate() {
            let mut total = *sums;
            for (source, factors) in sources.iter().zip(&factors) {
                let value = source[row];
                (0..TARGETS).for_each(|target| total[target] += value * factors[target]);
            }
            *sums = total;
        }
    }

    /// x = L⁻¹x.
    pub(super) fn forward(&self, x: &mut [f64]) {
        pulp::Arch::new().dispatch(
            #[inline(always)]
            || {
                for column in 0..self.size {
                    let factor = -x[column];
                    add_scaled(&mut x[column + 1..], factor, self.column(column));
                }
            },
        );
    }

    /// x = L⁻ᵀx.
    pub(super) fn backward(&self, x: &mut [f64]) {
        pulp::Arch::new().dispatch(
            #[inline(always)]
            || {
                for column in (0..self.size).rev() {
                    x[column] -= dot(&x[column + 1..], self.column(column));
                }
            },
        );
    }
}
