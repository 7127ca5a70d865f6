//! I + WWᵀ on chosen rows and columns of W, laid out to be applied many times.
//!
//! Its vectors are by slot of the stream, with zeros in the slots of no chosen row.

use sparse_kernels::{CgReport, CgSystem, LuStream, OuterProducts, Pcg, ShouldStop};

use super::smoothing::Smoothing;
use crate::NormalEquations;
use crate::basis::Basis;
use crate::tuning::{PRODUCT_ENTRY_COST, STEP_ROW_COST};

#[derive(Default)]
pub(super) struct Operator {
    /// The position in B and the slot of each chosen row.
    rows: Vec<(u32, u32)>,
    /// What turns the stream's answer into Θ_B^(−1/2)·B⁻¹v.
    scales: Vec<f64>,
    /// The diagonal preconditioner.
    dampings: Vec<f64>,
    stream: LuStream,
    columns: OuterProducts,
    entries: usize,
    smoothing: Smoothing,
    tolerance: f64,
    prices: Vec<f64>,
    step: Vec<f64>,
    residual: Vec<f64>,
}

impl Operator {
    /// Keeps `columns`, and the positions that have a `damping`.
    pub fn lay_out(
        &mut self,
        basis: &Basis,
        system: &NormalEquations<'_>,
        columns: &[u32],
        damping: impl Fn(usize) -> Option<f64>,
    ) {
        self.free_stream();
        self.stream = basis.lu().stream(|position| damping(position).is_some());
        let (matrix, stream) = (system.matrix().by_columns(), &self.stream);
        self.rows.clear();
        for vector in [&mut self.scales, &mut self.dampings, &mut self.prices] {
            zero(vector, stream.slots());
        }
        for (position, scale) in basis.inverse_scales().iter().enumerate() {
            let Some(damping) = damping(position) else { continue };
            let (slot, factor) = stream.position_slot(position);
            self.rows.push((position as u32, slot as u32));
            (self.scales[slot], self.dampings[slot]) = (factor * scale, damping);
        }
        let entries = |column: usize| {
            let scale = system.theta()[column].sqrt();
            matrix
                .entries(column)
                .filter_map(move |(row, value)| Some((stream.row_slot(row)?, scale * value)))
        };
        self.entries = columns.iter().map(|&column| matrix.column(column as usize).0.len()).sum();
        self.columns.assign(columns, entries, (stream.slots(), self.entries));
    }

    /// The cost of a CG step, but for the solves with B.
    pub fn step_cost(&self) -> f64 {
        PRODUCT_ENTRY_COST * self.entries as f64 + 2.0 * STEP_ROW_COST * self.scales.len() as f64
    }

    /// Frees its copy of the factors, which it needs again only after the next layout.
    pub fn free_stream(&mut self) {
        self.stream = LuStream::default();
    }

    /// The positions in B of the chosen rows.
    pub fn positions(&self) -> impl Iterator<Item = usize> {
        self.rows.iter().map(|&(position, _)| position as usize)
    }

    /// v ← (I + WWᵀ)⁻¹v on the chosen positions, to a residual with no entry above `tolerance`.
    pub fn solve(
        &mut self,
        v: &mut [f64],
        pcg: &mut Pcg,
        (tolerance, max_iterations): (f64, usize),
        should_stop: ShouldStop<'_>,
    ) -> CgReport {
        let mut step = std::mem::take(&mut self.step);
        let mut residual = std::mem::take(&mut self.residual);
        zero(&mut step, self.stream.slots());
        zero(&mut residual, self.stream.slots());
        for &(position, slot) in &self.rows {
            residual[slot as usize] = v[position as usize];
        }
        self.tolerance = tolerance;
        self.smoothing.restart();
        let report = pcg.solve(self, &mut step, &mut residual, max_iterations, should_stop);
        for &(position, slot) in &self.rows {
            v[position as usize] = self.smoothing.x()[slot as usize];
        }
        (self.step, self.residual) = (step, residual);
        report
    }
}

fn zero(vector: &mut Vec<f64>, length: usize) {
    vector.clear();
    vector.resize(length, 0.0);
}

fn multiply_entries(a: &[f64], b: &[f64], out: &mut [f64]) {
    out.iter_mut().zip(a).zip(b).for_each(|((out, a), b)| *out = a * b);
}

impl CgSystem for Operator {
    fn multiply(&mut self, v: &[f64], out: &mut [f64]) {
        multiply_entries(&self.scales, v, &mut self.prices);
        self.stream.solve_transposed::<1>(self.prices.as_chunks_mut().0);
        self.columns.multiply(&self.prices, out);
        self.stream.solve::<1>(out.as_chunks_mut().0);
        out.iter_mut()
            .zip(v)
            .zip(&self.scales)
            .for_each(|((out, v), scale)| *out = v + scale * *out);
    }

    fn precondition(&mut self, residual: &[f64], out: &mut [f64]) {
        multiply_entries(&self.dampings, residual, out);
    }

    fn observe(&mut self, x: &[f64], residual: &[f64]) {
        self.smoothing.include(x, residual);
    }

    fn converged(&mut self, _: &[f64]) -> bool {
        self.smoothing.is_within(self.tolerance)
    }
}
