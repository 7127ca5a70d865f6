//! The complete Cholesky factor of AΘAᵀ.

mod cliques;
mod columns;
mod lanes;
mod layout;
mod schedule;
mod solve;
mod supernodes;
#[cfg(test)]
mod tests;
mod tiles;

use crate::ordering::Elimination;
use crate::{Error, Graph, Permutation, ShouldStop, TwoWayMatrix};
use cliques::with_length;
use columns::Columns;
use lanes::{LANES, dispatch};
use layout::Layout;
use schedule::Schedule;
use supernodes::{SHORT, Supernodes};

/// The share of its diagonal entry that is added to every pivot, to outweigh rounding errors.
const PIVOT_SHIFT: f64 = 1e-15;
/// A pivot below this share of its diagonal entry is noise.
const SMALLEST_PIVOT: f64 = 1e-15;

/// LLᵀ = P·AΘAᵀ·Pᵀ for one A and any number of Θ.
///
/// AΘAᵀ is formed in the storage of L. Each pivot is judged against its own diagonal entry, as if
/// the matrix had a unit diagonal. One that rounding has wiped out, as that of a dependent row, is
/// replaced by the diagonal entry, so the factor always exists and is positive definite.
#[derive(Debug)]
pub struct NormalCholesky {
    layout: Layout,
    columns: Columns,
    schedule: Schedule,
    /// Where the outer products of the short columns of L go.
    destinations: Vec<u32>,
    /// The values, from `aligned` on.
    storage: Vec<f64>,
    aligned: usize,
    diagonal: Vec<f64>,
    work: Vec<f64>,
}

impl NormalCholesky {
    /// Lays out the factor without the columns `left_out` of A. `graph` is [`Graph::of_normal`] for
    /// the same matrix and columns, and `elimination` is of that graph.
    ///
    /// # Errors
    /// If the sizes disagree, a column does not exist, or the factor needs more than 31 bits.
    ///
    /// # Panics
    /// It may, if `graph` or `elimination` belong to another matrix of the same size.
    pub fn new(
        matrix: &TwoWayMatrix,
        left_out: &[usize],
        graph: &Graph,
        elimination: &Elimination,
    ) -> Result<Self, Error> {
        graph.check_sizes(matrix.rows(), elimination.permutation())?;
        let mut layout = Layout::new(graph, Supernodes::new(elimination)?)?;
        let columns = Columns::new(matrix, left_out, &mut layout)?;
        let below = |ends: &[u32]| &layout.rows[ends[0] as usize + 1..ends[1] as usize];
        let destinations =
            cliques::destinations(&layout, layout.short_starts.windows(2).map(below))?;
        let schedule = Schedule::new(&layout, &columns);
        let storage = vec![0.0; layout.values + LANES];
        let aligned = storage.as_ptr().align_offset(size_of::<lanes::Lane>()).min(LANES);
        let (diagonal, work) = (vec![0.0; layout.size()], vec![0.0; layout.size() + 1]);
        Ok(Self { layout, columns, schedule, destinations, storage, aligned, diagonal, work })
    }

    /// P.
    pub fn permutation(&self) -> &Permutation {
        &self.layout.supernodes.permutation
    }

    /// Forms and factors P·AΘAᵀ·Pᵀ + diag(`extra`). `extra` may be empty.
    ///
    /// # Errors
    /// On interruption, which leaves no usable factor.
    ///
    /// # Panics
    /// If `theta` is too short.
    pub fn factor(
        &mut self,
        theta: &[f64],
        extra: &[f64],
        should_stop: ShouldStop<'_>,
    ) -> Result<(), Error> {
        let Self { layout, columns, diagonal, .. } = self;
        let values = &mut self.storage[self.aligned..][..layout.values];
        values.fill(0.0);
        columns.add_short(theta, values);
        let short = layout.short_starts[..layout.supernodes.short].iter().map(|&at| at as usize);
        let in_panels = layout.panels.iter().flat_map(|panel| {
            (0..panel.width).map(|j| panel.values + panel.row_offset(j) + j * LANES)
        });
        short.chain(in_panels).enumerate().for_each(|(column, at)| {
            values[at] += extra.get(column).unwrap_or(&0.0);
            diagonal[column] = values[at];
        });
        columns.weigh_long(theta, layout, diagonal);
        factor_short(layout, &self.destinations, diagonal, values);
        self.schedule.factor(layout, columns, diagonal, values, should_stop)
    }

    /// x ← L⁻¹x, for a permuted x.
    ///
    /// # Panics
    /// If `x` has the wrong length.
    pub fn solve_lower(&mut self, x: &mut [f64]) {
        let size = self.layout.size();
        self.work[..size].copy_from_slice(x);
        let (layout, values) = (&self.layout, &self.storage[self.aligned..]);
        dispatch(solve::Forward { layout, values, x: &mut self.work });
        x.copy_from_slice(&self.work[..size]);
    }

    /// out = PᵀL⁻ᵀ·B·L⁻¹P·rhs, where `between` applies B. If it does nothing, AΘAᵀ·out = rhs.
    ///
    /// # Panics
    /// If a vector has the wrong length.
    pub fn solve(&mut self, rhs: &[f64], out: &mut [f64], between: impl FnOnce(&mut [f64])) {
        let (layout, values, x) = (&self.layout, &self.storage[self.aligned..], &mut self.work);
        let (size, permutation) = (layout.size(), &layout.supernodes.permutation);
        assert_eq!((rhs.len(), out.len()), (size, size));
        x.iter_mut().zip(permutation.order()).for_each(|(x, &row)| *x = rhs[row as usize]);
        dispatch(solve::Forward { layout, values, x });
        between(&mut x[..size]);
        x[size] = 0.0;
        dispatch(solve::Backward { layout, values, x });
        out.iter_mut().zip(permutation.positions()).for_each(|(out, &at)| *out = x[at as usize]);
    }

    /// Rough processor cycles of one [`factor`](Self::factor) and of one [`solve`](Self::solve).
    pub fn cycles(&self) -> (f64, f64) {
        let (size, values) = (self.layout.size() as f64, self.layout.values as f64);
        let products = (self.destinations.len() + self.columns.products()) as f64;
        let factor = 25.0 * size + 2.5 * products + self.schedule.work() / 6.0;
        (factor, 20.0 * size + 4.0 * self.layout.rows.len() as f64 + values)
    }
}

/// Factors the short columns, each of which updates all later ones at once.
fn factor_short(layout: &Layout, mut destinations: &[u32], diagonal: &[f64], values: &mut [f64]) {
    let mut below = [0.0; SHORT];
    for (ends, &diagonal) in layout.short_starts.windows(2).zip(diagonal) {
        let start = ends[0] as usize;
        let scale = reciprocal_root(values[start], diagonal);
        values[start] = scale;
        with_length!(ends[1] as usize - start - 1, |length| {
            for (value, copy) in values[start + 1..][..length].iter_mut().zip(&mut below) {
                *value *= scale;
                *copy = *value;
            }
            destinations = cliques::add(&below[..length], -1.0, destinations, values);
        });
    }
}

/// 1/√pivot, regularised, for a column whose entry in AΘAᵀ is `diagonal`.
#[inline(always)]
fn reciprocal_root(pivot: f64, diagonal: f64) -> f64 {
    if pivot > SMALLEST_PIVOT * diagonal {
        1.0 / (pivot + PIVOT_SHIFT * diagonal).sqrt()
    } else if diagonal > 0.0 {
        1.0 / diagonal.sqrt()
    } else {
        1.0
    }
}

/// A stable counting sort.
fn sort_by_small_key(items: &[u32], key: impl Fn(u32) -> u32) -> Vec<u32> {
    let keys = items.iter().map(|&item| key(item) as usize);
    let mut next = vec![0; keys.clone().max().unwrap_or(0) + 2];
    keys.clone().for_each(|key| next[key + 1] += 1);
    (1..next.len()).for_each(|key| next[key] += next[key - 1]);
    let mut sorted = vec![0; items.len()];
    for (&item, key) in items.iter().zip(keys) {
        sorted[next[key]] = item;
        next[key] += 1;
    }
    sorted
}
