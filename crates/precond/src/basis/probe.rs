//! The norms of W's rows and columns, estimated from its products with a few random vectors.

use sparse_kernels::SparseMatrix;

use super::Basis;
use crate::NormalEquations;
use crate::tuning::{COLUMN_PROBES, ROW_PROBES};

/// B⁻ᵀ·Θ_B^(−1/2)·G for a random G, by row.
pub(super) struct Probe(pub Vec<[f64; COLUMN_PROBES]>);

impl Probe {
    #[inline]
    pub fn price(&self, matrix: &SparseMatrix, column: usize) -> [f64; COLUMN_PROBES] {
        matrix.entries(column).fold([0.0; COLUMN_PROBES], |sums, (row, value)| {
            let probes = self.0[row];
            std::array::from_fn(|side| sums[side] + value * probes[side])
        })
    }

    /// About the squared norm of a nonbasic column of W.
    #[inline]
    pub fn size(&self, system: &NormalEquations<'_>, column: usize) -> f64 {
        system.theta()[column] * mean_square(self.price(system.matrix().by_columns(), column))
    }
}

impl Basis {
    /// Random signs on magnitudes near `scale`, which differ so that equal terms do not cancel.
    #[inline]
    pub(super) fn draw<const N: usize>(&mut self, scale: f64) -> [f64; N] {
        let bytes = self.random.u64(..).to_le_bytes();
        std::array::from_fn(|side| scale * DRAWS[usize::from(bytes[side])])
    }

    pub(super) fn probe(&mut self) -> Probe {
        let mut probe: Vec<_> = (0..self.columns.len())
            .map(|position| self.draw(self.inverse_scales[position]))
            .collect();
        self.lu.solve_many_transposed(&mut probe);
        Probe(probe)
    }

    /// About the squared norm of each column of W; zero for a basic column.
    pub fn column_sizes(&mut self, system: &NormalEquations<'_>) -> Vec<f32> {
        let probe = self.probe();
        let size = |column| if self.is_basic(column) { 0.0 } else { probe.size(system, column) };
        (0..self.positions.len()).map(|column| size(column) as f32).collect()
    }

    /// About the squared norm of each row of W, counting only `columns`.
    pub fn row_sizes(&mut self, system: &NormalEquations<'_>, columns: &[u32]) -> Vec<f64> {
        let mut sums = vec![[0.0; ROW_PROBES]; self.columns.len()];
        for &column in columns {
            let draws: [f64; ROW_PROBES] = self.draw(system.theta()[column as usize].sqrt());
            for (row, value) in system.matrix().by_columns().entries(column as usize) {
                sums[row].iter_mut().zip(draws).for_each(|(sum, draw)| *sum += value * draw);
            }
        }
        self.lu.solve_many(&mut sums);
        let size = |(&sums, scale): (&[f64; ROW_PROBES], &f64)| scale * scale * mean_square(sums);
        sums.iter().zip(&self.inverse_scales).map(size).collect()
    }
}

/// ±0.75 to ±1.25.
static DRAWS: [f64; 256] = {
    let (mut draws, mut index) = ([0.0; 256], 0);
    while index < 128 {
        draws[index] = 0.75 + index as f64 / 256.0;
        draws[index + 128] = -draws[index];
        index += 1;
    }
    draws
};

#[inline]
fn mean_square<const N: usize>(values: [f64; N]) -> f64 {
    values.iter().map(|value| value * value).sum::<f64>() / N as f64
}
