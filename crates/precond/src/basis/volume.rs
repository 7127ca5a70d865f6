//! The maximum-volume heuristic: swaps that raise |det(BΘ_B^(1/2))|. A pivot on an entry of W
//! multiplies that volume by the entry, so at the end no entry of W is large.

use std::collections::BinaryHeap;

use sparse_kernels::SparseVector;

use super::Basis;
use super::probe::Probe;
use crate::tuning::{COLUMN_PROBES, MAX_REFUSALS, MIN_PIVOT, MIN_VOLUME_GAIN};
use crate::{Error, NormalEquations};

/// A column of W with a smaller squared norm seldom has an entry that is worth a swap.
const MIN_SIZE: f64 = 2.0 * MIN_VOLUME_GAIN * MIN_VOLUME_GAIN;

/// A column of B⁻¹A and a row of B⁻¹.
struct PivotVectors {
    column: SparseVector,
    row: SparseVector,
}

impl PivotVectors {
    fn new(rows: usize) -> Self {
        Self { column: SparseVector::new(rows), row: SparseVector::new(rows) }
    }
}

impl Basis {
    /// Swaps each artificial column for the heaviest column of A that can take its place.
    pub(super) fn replace_artificials(
        &mut self,
        system: &NormalEquations<'_>,
    ) -> Result<(), Error> {
        let (rows, columns) = (self.columns.len(), self.positions.len());
        let mut work = None;
        for position in 0..rows {
            let artificial = (self.columns[position] as usize).checked_sub(columns);
            let Some(row) = artificial.filter(|&row| !self.dependent[row]) else { continue };
            self.check_limits(system)?;
            let (pivot_vectors, pivots) =
                work.get_or_insert_with(|| (PivotVectors::new(rows), SparseVector::new(columns)));
            self.lu.solve_leaving(position, &mut pivot_vectors.row);
            pivots.clear();
            for (row, weight) in pivot_vectors.row.entries() {
                let entries = system.matrix().by_rows().entries(row);
                entries.for_each(|(column, value)| pivots.add(column, weight * value));
            }
            self.search_work += 2 * pivots.entries().len();
            let pivots = pivots.entries().filter(|entry| !self.is_basic(entry.0));
            let threshold = MIN_PIVOT.max(1e-4 * largest(pivots.clone()));
            let usable = pivots.filter(|entry| entry.1.abs() > threshold);
            match heaviest(usable, |column| system.theta()[column].sqrt()) {
                Some((column, _)) => {
                    self.solve_column(system, column, pivot_vectors);
                    self.swap(system, position, column, pivot_vectors)?;
                }
                None => self.dependent[row] = true,
            }
        }
        Ok(())
    }

    /// Tries the largest columns of W, pass after pass, while enough of them enter.
    pub(super) fn raise_volume(&mut self, system: &NormalEquations<'_>) -> Result<(), Error> {
        let mut pivot_vectors = PivotVectors::new(self.columns.len());
        let mut refused = vec![false; self.positions.len()];
        let mut total = 0;
        loop {
            let swaps = self.pass(system, &mut refused, &mut pivot_vectors)?;
            total += swaps;
            if swaps <= 3.max(total / 3) {
                break;
            }
        }
        self.replace_artificials(system)
    }

    /// Tries columns in falling order of their size under a new probe, and counts the swaps.
    fn pass(
        &mut self,
        system: &NormalEquations<'_>,
        refused: &mut [bool],
        pivot_vectors: &mut PivotVectors,
    ) -> Result<usize, Error> {
        let mut probe = self.probe();
        // The bits of numbers above zero sort as the numbers do.
        let priority = |probe: &Probe, column: usize| {
            let size = probe.size(system, column);
            (size > MIN_SIZE).then_some(((size as f32).to_bits(), column as u32))
        };
        let open = (0..refused.len()).filter(|&j| !refused[j] && !self.is_basic(j));
        let mut queue: BinaryHeap<_> = open.filter_map(|column| priority(&probe, column)).collect();
        let (mut swaps, mut credit) = (0, MAX_REFUSALS);
        while let Some((listed, column)) = queue.pop().filter(|_| credit > 0) {
            // Swaps since the column was listed may have made it smaller.
            let Some(now) = priority(&probe, column as usize) else { continue };
            if 4.0 * f32::from_bits(now.0) < f32::from_bits(listed) {
                queue.push(now);
                continue;
            }
            self.check_limits(system)?;
            if self.try_column(system, column as usize, &mut probe, pivot_vectors)? {
                (swaps, credit) = (swaps + 1, (credit + 1).min(100));
            } else {
                refused[column as usize] = true;
                credit -= 1;
            }
        }
        Ok(swaps)
    }

    /// Brings `column` in if that multiplies the volume enough.
    fn try_column(
        &mut self,
        system: &NormalEquations<'_>,
        column: usize,
        probe: &mut Probe,
        pivot_vectors: &mut PivotVectors,
    ) -> Result<bool, Error> {
        self.solve_column(system, column, pivot_vectors);
        let scale = system.theta()[column].sqrt();
        let threshold = MIN_PIVOT.max(1e-9 * largest(pivot_vectors.column.entries()));
        let usable = pivot_vectors.column.entries().filter(|entry| entry.1.abs() > threshold);
        let best = heaviest(usable, |position| scale * self.inverse_scales[position]);
        let Some((position, _)) = best.filter(|best| best.1 > MIN_VOLUME_GAIN) else {
            return Ok(false);
        };
        self.lu.solve_leaving(position, &mut pivot_vectors.row);
        if !self.swap(system, position, column, pivot_vectors)? {
            return Ok(false);
        }
        // Update the probe for the new basis. Adding a multiple of the old row of B⁻¹ sets its
        // product with the entering column, and changes that with no other basic column.
        let wanted: [f64; COLUMN_PROBES] = self.draw(scale.recip());
        let found = probe.price(system.matrix().by_columns(), column);
        let pivot = pivot_vectors.column.values()[position];
        let steps: [f64; COLUMN_PROBES] =
            std::array::from_fn(|side| (wanted[side] - found[side]) / pivot);
        for (row, value) in pivot_vectors.row.entries() {
            probe.0[row].iter_mut().zip(steps).for_each(|(probe, step)| *probe += step * value);
        }
        Ok(true)
    }

    fn solve_column(
        &mut self,
        system: &NormalEquations<'_>,
        column: usize,
        pivot_vectors: &mut PivotVectors,
    ) {
        pivot_vectors.column.assign(system.matrix().by_columns().entries(column));
        self.lu.solve_entering(&mut pivot_vectors.column);
    }

    /// Puts the column last solved for in `position`, unless the pivot cannot be trusted.
    fn swap(
        &mut self,
        system: &NormalEquations<'_>,
        position: usize,
        column: usize,
        pivot_vectors: &PivotVectors,
    ) -> Result<bool, Error> {
        let swapped = self.lu.replace(position, pivot_vectors.column.values()[position]).is_ok();
        if swapped {
            self.place(position, column, system.theta()[column].sqrt().recip());
        }
        if self.lu.should_refactor() || (!swapped && self.lu.updates() > 0) {
            self.factor(system)?;
        }
        Ok(swapped)
    }

    fn check_limits(&self, system: &NormalEquations<'_>) -> Result<(), Error> {
        if system.should_stop()() {
            Err(sparse_kernels::Error::Interrupted.into())
        } else if self.work_left() == 0 {
            Err(sparse_kernels::Error::Work { limit: self.work_limit }.into())
        } else {
            Ok(())
        }
    }
}

fn largest(entries: impl Iterator<Item = (usize, f64)>) -> f64 {
    entries
        .fold(0.0, |largest, (_, value)| if value.abs() > largest { value.abs() } else { largest })
}

/// The index whose |value|·weight is largest, and that product.
fn heaviest(
    entries: impl Iterator<Item = (usize, f64)>,
    weight: impl Fn(usize) -> f64,
) -> Option<(usize, f64)> {
    let weighed = entries.map(|(index, value)| (index, value.abs() * weight(index)));
    weighed.reduce(|best, entry| if entry.1 > best.1 { entry } else { best })
}
