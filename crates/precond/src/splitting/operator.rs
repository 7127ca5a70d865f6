//! I + WWᵀ on chosen rows and columns of W, laid out to be applied many times.

use sparse_kernels::vector::max_norm;
use sparse_kernels::{CgSystem, LuStream};

use crate::NormalEquations;
use crate::basis::Basis;

/// Columns up to this long are grouped by length, so that their loops unroll.
const SHORT: usize = 4;

#[derive(Clone, Copy)]
#[repr(C, packed(4))]
struct Entry {
    slot: u32,
    value: f64,
}

#[derive(Default)]
pub(super) struct Operator {
    /// The positions in B of the chosen rows.
    positions: Vec<u32>,
    /// Their slots in the stream, and what turns the value there into an entry of Θ_B^(−1/2)·B⁻¹v.
    rows: Vec<Entry>,
    /// The reciprocal of an estimate of the diagonal.
    inverse_diagonal: Vec<f64>,
    stream: LuStream,
    /// N·Θ_N^(1/2), by slot.
    short_columns: [Vec<Entry>; SHORT],
    long_columns: Vec<Entry>,
    long_lengths: Vec<u32>,
    prices: Vec<f64>,
    sums: Vec<f64>,
    /// The largest entry that a residual may have.
    pub tolerance: f64,
}

impl Operator {
    /// Keeps `columns`, and the positions for which `diagonal` gives the diagonal entry.
    pub fn lay_out(
        &mut self,
        basis: &Basis,
        system: &NormalEquations<'_>,
        columns: &[u32],
        diagonal: impl Fn(usize) -> Option<f64>,
    ) {
        self.stream = LuStream::default();
        self.stream = basis.lu().stream(|position| diagonal(position).is_some());
        self.positions.clear();
        self.rows.clear();
        self.inverse_diagonal.clear();
        for (position, scale) in basis.inverse_scales().iter().enumerate() {
            let Some(diagonal) = diagonal(position) else { continue };
            let (slot, factor) = self.stream.position_slot(position);
            self.positions.push(position as u32);
            self.rows.push(Entry { slot: slot as u32, value: factor * scale });
            self.inverse_diagonal.push(diagonal.recip());
        }
        self.short_columns.iter_mut().for_each(Vec::clear);
        self.long_columns.clear();
        self.long_lengths.clear();
        columns.iter().for_each(|&column| self.push_column(system, column as usize));
        self.prices.resize(self.stream.slots(), 0.0);
        self.sums.resize(self.stream.slots(), 0.0);
    }

    fn push_column(&mut self, system: &NormalEquations<'_>, column: usize) {
        let (start, scale) = (self.long_columns.len(), system.theta()[column].sqrt());
        for (row, value) in system.matrix().by_columns().entries(column) {
            if let Some(slot) = self.stream.row_slot(row) {
                self.long_columns.push(Entry { slot: slot as u32, value: scale * value });
            }
        }
        match self.long_columns.len() - start {
            0 => {}
            length @ 1..=SHORT => {
                self.short_columns[length - 1].extend(self.long_columns.drain(start..))
            }
            length => self.long_lengths.push(length as u32),
        }
    }

    pub fn positions(&self) -> &[u32] {
        &self.positions
    }

    /// The entries that one product reads.
    pub fn work(&self) -> usize {
        let columns =
            self.short_columns.iter().map(Vec::len).sum::<usize>() + self.long_columns.len();
        2 * self.stream.nonzeros() + columns + 4 * self.rows.len() + self.stream.slots()
    }

    pub fn describe(&self) -> String {
        format!(
            "rows {} slots {} stream {} N {}",
            self.rows.len(),
            self.stream.slots(),
            self.stream.nonzeros(),
            self.short_columns.iter().map(Vec::len).sum::<usize>() + self.long_columns.len()
        )
    }

    /// sums = N·Θ_N·Nᵀ·prices.
    fn multiply_columns(&mut self) {
        let (prices, sums) = (&self.prices[..], &mut self.sums[..]);
        sums.fill(0.0);
        let [ones, twos, threes, fours] = &self.short_columns;
        add_short_columns::<1>(ones, prices, sums);
        add_short_columns::<2>(twos, prices, sums);
        add_short_columns::<3>(threes, prices, sums);
        add_short_columns::<4>(fours, prices, sums);
        let mut rest = &self.long_columns[..];
        for &length in &self.long_lengths {
            let column;
            (column, rest) = rest.split_at(length as usize);
            add_column(column, prices, sums);
        }
    }
}

fn add_short_columns<const LENGTH: usize>(entries: &[Entry], prices: &[f64], sums: &mut [f64]) {
    entries.as_chunks::<LENGTH>().0.iter().for_each(|column| add_column(column, prices, sums));
}

/// sums += a·aᵀ·prices.
#[inline(always)]
fn add_column(column: &[Entry], prices: &[f64], sums: &mut [f64]) {
    let sums = &mut sums[..prices.len()];
    let price: f64 = column.iter().map(|entry| entry.value * prices[entry.slot as usize]).sum();
    column.iter().for_each(|entry| sums[entry.slot as usize] += price * entry.value);
}

impl CgSystem for Operator {
    fn multiply(&mut self, v: &[f64], out: &mut [f64]) {
        self.prices.fill(0.0);
        self.rows.iter().zip(v).for_each(|(row, v)| self.prices[row.slot as usize] = row.value * v);
        self.stream.solve_transposed::<1>(self.prices.as_chunks_mut().0);
        self.multiply_columns();
        self.stream.solve::<1>(self.sums.as_chunks_mut().0);
        for ((out, v), row) in out.iter_mut().zip(v).zip(&self.rows) {
            *out = v + row.value * self.sums[row.slot as usize];
        }
    }

    fn precondition(&mut self, residual: &[f64], out: &mut [f64]) {
        for ((out, residual), factor) in out.iter_mut().zip(residual).zip(&self.inverse_diagonal) {
            *out = residual * factor;
        }
    }

    fn converged(&mut self, residual: &[f64]) -> bool {
        max_norm(residual) <= self.tolerance
    }
}
