//! The triangular solves of an LU factorization as one list of operations, for dense vectors.

use super::lists::{Entry, Lists};
use crate::matrix::NONE;
use crate::tuning::STREAM_LONG_COLUMN;

/// `v[row] −= value·v[column]`. A transposed solve exchanges row and column.
#[derive(Clone, Copy, Debug)]
struct Operation {
    row: u32,
    column: u32,
    value: f64,
}

/// A column with a loop of its own. The end of a short loop would be a mispredicted branch.
#[derive(Clone, Copy, Debug)]
struct LongColumn {
    column: usize,
    /// The number of operations that come before it in a transposed solve.
    operations: usize,
}

/// Chosen rows of B⁻¹, laid out to be applied many times.
/// [`Lu::stream`](super::Lu::stream) makes one.
///
/// It works in place on a vector of [`slots`](Self::slots) entries in an order of its own, so a
/// caller that keeps its data in that order permutes nothing.
///
/// # Panics
/// Methods panic on an index outside B or a vector of another length.
#[derive(Clone, Debug, Default)]
pub struct LuStream {
    operations: Vec<Operation>,
    long_columns: Vec<LongColumn>,
    long_entries: Lists<Entry>,
    row_slots: Vec<u32>,
    /// The slot of each position, and the reciprocal of its pivot.
    positions: Vec<Entry>,
    slots: usize,
}

impl LuStream {
    /// From the columns of L and U, and the slot of each row and position. `needed` marks the
    /// slots of the chosen positions.
    pub(super) fn new(
        [lower, upper]: [&Lists<Entry>; 2],
        pivots: &[f64],
        [row_slots, position_slots]: [&[u32]; 2],
        mut needed: Vec<bool>,
    ) -> Self {
        let (mut stream, count) = (Self::default(), pivots.len());
        (0..count).for_each(|slot| stream.push(slot, upper.list(slot), &mut needed));
        (0..count).rev().for_each(|slot| stream.push(slot, lower.list(slot), &mut needed));
        let mut numbers = vec![NONE; count];
        // Slots follow the rows, so that a caller's data keeps its locality.
        let slots = row_slots.iter().map(|&slot| slot as usize).chain(row_slots.len()..count);
        for slot in slots.filter(|&slot| needed[slot]) {
            numbers[slot] = stream.slots as u32;
            stream.slots += 1;
        }
        stream.renumber(&numbers);
        stream.row_slots = row_slots.iter().map(|&slot| numbers[slot as usize]).collect();
        let place = |slot: usize| Entry { index: numbers[slot], value: pivots[slot].recip() };
        stream.positions = position_slots.iter().map(|&slot| place(slot as usize)).collect();
        stream
    }

    /// Adds those entries of a column that change a needed slot. If there is one, the column's own
    /// slot is needed too.
    #[inline]
    fn push(&mut self, column: usize, entries: &[Entry], needed: &mut [bool]) {
        let start = self.operations.len();
        for entry in entries.iter().filter(|entry| needed[entry.index()]) {
            let Entry { index: row, value } = *entry;
            self.operations.push(Operation { row, column: column as u32, value });
        }
        needed[column] |= self.operations.len() > start;
        if self.operations.len() - start >= STREAM_LONG_COLUMN {
            let entries = self.operations.drain(start..);
            self.long_entries.push_list(entries.map(|op| Entry { index: op.row, value: op.value }));
            self.long_columns.push(LongColumn { column, operations: start });
        }
    }

    fn renumber(&mut self, numbers: &[u32]) {
        for op in &mut self.operations {
            (op.row, op.column) = (numbers[op.row as usize], numbers[op.column as usize]);
        }
        for (list, long) in self.long_columns.iter_mut().enumerate() {
            long.column = numbers[long.column] as usize;
            self.long_entries.list_mut(list).iter_mut().for_each(|e| e.index = numbers[e.index()]);
        }
    }

    /// The length of its vectors.
    pub fn slots(&self) -> usize {
        self.slots
    }

    /// The entries that a solve reads.
    pub fn nonzeros(&self) -> usize {
        self.operations.len() + self.long_entries.size()
    }

    /// The slot of a row of B, unless the chosen rows of B⁻¹ are all zero there.
    #[inline]
    pub fn row_slot(&self, row: usize) -> Option<usize> {
        Some(self.row_slots[row]).filter(|&slot| slot != NONE).map(|slot| slot as usize)
    }

    /// The slot of a chosen position, and the factor on its entry.
    #[inline]
    pub fn position_slot(&self, position: usize) -> (usize, f64) {
        (self.positions[position].index(), self.positions[position].value)
    }

    /// Takes b in the slots of the rows, and zero elsewhere. Then each chosen entry of B⁻¹b is
    /// its position's slot times its factor. `N` right-hand sides lie side by side.
    pub fn solve<const N: usize>(&self, v: &mut [[f64; N]]) {
        assert_eq!(v.len(), self.slots);
        let run = |operations: &[Operation], v: &mut [[f64; N]]| {
            for op in operations.iter().rev() {
                let source = v[op.column as usize];
                subtract(&mut v[op.row as usize], op.value, source);
            }
        };
        let mut end = self.operations.len();
        for (list, long) in self.long_columns.iter().enumerate().rev() {
            run(&self.operations[long.operations..end], v);
            end = long.operations;
            let source = v[long.column];
            for entry in self.long_entries.list(list) {
                subtract(&mut v[entry.index()], entry.value, source);
            }
        }
        run(&self.operations[..end], v);
    }

    /// Takes c, times the factors, in the slots of the chosen positions, and zero elsewhere. Then
    /// B⁻ᵀc is in the slots of the rows. `N` right-hand sides lie side by side.
    pub fn solve_transposed<const N: usize>(&self, v: &mut [[f64; N]]) {
        assert_eq!(v.len(), self.slots);
        let run = |operations: &[Operation], v: &mut [[f64; N]]| {
            for op in operations {
                let source = v[op.row as usize];
                subtract(&mut v[op.column as usize], op.value, source);
            }
        };
        let mut start = 0;
        for (list, long) in self.long_columns.iter().enumerate() {
            run(&self.operations[start..long.operations], v);
            start = long.operations;
            v[long.column] = subtract_products(v[long.column], self.long_entries.list(list), v);
        }
        run(&self.operations[start..], v);
    }

    /// v ← B⁻¹v, if every position was chosen. `work` has [`slots`](Self::slots) zeros.
    pub(super) fn solve_whole<const N: usize>(&self, v: &mut [[f64; N]], work: &mut [[f64; N]]) {
        for (row, &values) in v.iter().enumerate() {
            if let Some(slot) = self.row_slot(row) {
                work[slot] = values;
            }
        }
        self.solve(work);
        for (position, values) in v.iter_mut().enumerate() {
            let (slot, factor) = self.position_slot(position);
            *values = work[slot].map(|value| factor * value);
        }
    }

    /// The same for v ← B⁻ᵀv.
    pub(super) fn solve_whole_transposed<const N: usize>(
        &self,
        v: &mut [[f64; N]],
        work: &mut [[f64; N]],
    ) {
        for (position, values) in v.iter().enumerate() {
            let (slot, factor) = self.position_slot(position);
            work[slot] = values.map(|value| factor * value);
        }
        self.solve_transposed(work);
        for (row, values) in v.iter_mut().enumerate() {
            *values = self.row_slot(row).map_or([0.0; N], |slot| work[slot]);
        }
    }
}

#[inline(always)]
fn subtract<const N: usize>(target: &mut [f64; N], factor: f64, source: [f64; N]) {
    (0..N).for_each(|side| target[side] -= factor * source[side]);
}

/// `first − Σ value·v[index]`, in four sums that do not wait for each other.
#[inline]
fn subtract_products<const N: usize>(
    first: [f64; N],
    entries: &[Entry],
    v: &[[f64; N]],
) -> [f64; N] {
    let (fours, rest) = entries.as_chunks::<4>();
    let mut sums = [first, [0.0; N], [0.0; N], [0.0; N]];
    for four in fours {
        (0..4).for_each(|lane| subtract(&mut sums[lane], four[lane].value, v[four[lane].index()]));
    }
    rest.iter().for_each(|entry| subtract(&mut sums[0], entry.value, v[entry.index()]));
    std::array::from_fn(|side| (sums[0][side] + sums[1][side]) + (sums[2][side] + sums[3][side]))
}
