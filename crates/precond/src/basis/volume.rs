//! Swaps that raise the volume |det(BΘ_B^(1/2))|. Pivoting on an entry of W multiplies it by that
//! entry, so at the end no entry is large.

use std::collections::BinaryHeap;

use sparse_kernels::SparseVector;

use super::Basis;
use super::probe::{COLUMN_PROBES, Probe};
use crate::{Error, NormalEquations};

/// An entry of B⁻¹N below this may be rounding error.
const LEAST_PIVOT: f64 = 1e-7;
/// A swap must multiply the volume by more than this.
const LEAST_GAIN: f64 = 2.0;
/// A column of W with a smaller squared norm seldom has such a pivot.
const LEAST_SIZE: f64 = 2.0 * LEAST_GAIN * LEAST_GAIN;
const MOST_PASSES: usize = 10;
/// A pass starts with the first credit. A swap adds one, up to the second; a refusal takes one.
const CREDITS: (usize, usize) = (6, 100);

/// A column of B⁻¹A and a row of B⁻¹.
struct Cross {
    column: SparseVector,
    row: SparseVector,
}

impl Cross {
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
            check_stop(system)?;
            let (cross, pivots) =
                work.get_or_insert_with(|| (Cross::new(rows), SparseVector::new(columns)));
            self.lu.solve_leaving(position, &mut cross.row);
            pivots.clear();
            for (row, weight) in cross.row.entries() {
                let entries = system.matrix().by_rows().entries(row);
                entries.for_each(|(column, value)| pivots.add(column, weight * value));
            }
            let pivots = pivots.entries().filter(|entry| !self.is_basic(entry.0));
            let least = LEAST_PIVOT.max(1e-4 * largest(pivots.clone()));
            let usable = pivots.filter(|entry| entry.1.abs() > least);
            match heaviest(usable, |column| system.theta()[column].sqrt()) {
                Some((column, _)) => {
                    self.solve_column(system, column, cross);
                    self.swap(system, position, column, cross)?;
                }
                None => self.dependent[row] = true,
            }
        }
        Ok(())
    }

    /// Tries the largest columns of W, pass after pass, while enough of them enter.
    pub(super) fn raise_volume(&mut self, system: &NormalEquations<'_>) -> Result<(), Error> {
        let mut cross = Cross::new(self.columns.len());
        let mut refused = vec![false; self.positions.len()];
        let mut total = 0;
        for _ in 0..MOST_PASSES {
            let swaps = self.pass(system, &mut refused, &mut cross)?;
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
        cross: &mut Cross,
    ) -> Result<usize, Error> {
        let mut probe = self.probe();
        // The bits of numbers above zero sort as the numbers do.
        let turn = |probe: &Probe, column: usize| {
            let size = probe.size(system, column);
            (size > LEAST_SIZE).then_some(((size as f32).to_bits(), column as u32))
        };
        let open = (0..refused.len()).filter(|&j| !refused[j] && !self.is_basic(j));
        let mut queue: BinaryHeap<_> = open.filter_map(|column| turn(&probe, column)).collect();
        let (mut swaps, mut credit) = (0, CREDITS.0);
        while let Some((listed, column)) = queue.pop().filter(|_| credit > 0) {
            // Swaps since the column was listed may have made it smaller.
            let Some(now) = turn(&probe, column as usize) else { continue };
            if 4.0 * f32::from_bits(now.0) < f32::from_bits(listed) {
                queue.push(now);
                continue;
            }
            check_stop(system)?;
            if self.try_column(system, column as usize, &mut probe, cross)? {
                (swaps, credit) = (swaps + 1, CREDITS.1.min(credit + 1));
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
        cross: &mut Cross,
    ) -> Result<bool, Error> {
        self.solve_column(system, column, cross);
        let scale = system.theta()[column].sqrt();
        let least = LEAST_PIVOT.max(1e-9 * largest(cross.column.entries()));
        let usable = cross.column.entries().filter(|entry| entry.1.abs() > least);
        let best = heaviest(usable, |position| scale * self.inverse_scales[position]);
        let Some((position, _)) = best.filter(|best| best.1 > LEAST_GAIN) else { return Ok(false) };
        self.lu.solve_leaving(position, &mut cross.row);
        if !self.swap(system, position, column, cross)? {
            return Ok(false);
        }
        // The row of B⁻¹ changes the probe's product with the new column and with no other.
        let wanted: [f64; COLUMN_PROBES] = self.draw(scale.recip());
        let found = probe.price(system.matrix().by_columns(), column);
        let pivot = cross.column.values()[position];
        let steps: [f64; COLUMN_PROBES] =
            std::array::from_fn(|side| (wanted[side] - found[side]) / pivot);
        for (row, value) in cross.row.entries() {
            probe.0[row].iter_mut().zip(steps).for_each(|(probe, step)| *probe += step * value);
        }
        Ok(true)
    }

    fn solve_column(&mut self, system: &NormalEquations<'_>, column: usize, cross: &mut Cross) {
        cross.column.assign(system.matrix().by_columns().entries(column));
        self.lu.solve_entering(&mut cross.column);
    }

    /// Puts the column last solved for in `position`, unless the pivot cannot be trusted.
    fn swap(
        &mut self,
        system: &NormalEquations<'_>,
        position: usize,
        column: usize,
        cross: &Cross,
    ) -> Result<bool, Error> {
        let swapped = self.lu.replace(position, cross.column.values()[position]).is_ok();
        if swapped {
            self.place(position, column, system.theta()[column].sqrt().recip());
        }
        if self.lu.should_refactor() || (!swapped && self.lu.updates() > 0) {
            self.factor(system)?;
        }
        Ok(swapped)
    }
}

fn check_stop(system: &NormalEquations<'_>) -> Result<(), Error> {
    if system.should_stop()() { Err(sparse_kernels::Error::Interrupted.into()) } else { Ok(()) }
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
