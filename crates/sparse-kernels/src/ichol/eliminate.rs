//! Left-looking elimination: each column gathers the updates of earlier ones, then drops entries.

use super::column::Column;
use super::factor::Factor;
use super::options::{DropRule, IcholOptions};
use super::tail::triangle;
use crate::matrix::NONE;
use crate::tuning::{PIVOT_NOISE, POLL_INTERVAL, TAIL_DENSITY, TAIL_SPEED, VISIT_COST};
use crate::{Error, ShouldStop, SparseMatrix};

/// A finished column, linked in the list of its next entry's row: the next column it updates.
#[derive(Clone, Copy, Debug)]
struct Waiting {
    /// The position of that entry in the factor.
    position: u32,
    /// The next column in the same list.
    next: u32,
    pivot: f64,
}

/// One entry of the diagonal.
#[derive(Clone, Copy, Debug)]
struct Diagonal {
    /// In the shifted matrix.
    given: f64,
    /// In the Schur complement of the columns that are finished.
    left: f64,
}

impl Diagonal {
    #[inline]
    fn above_noise(self) -> f64 {
        let noise = PIVOT_NOISE * self.given;
        if self.left > noise { self.left } else { noise }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Elimination {
    column: Column,
    diagonal: Vec<Diagonal>,
    /// Each row's weight in the threshold rules.
    scales: Vec<f64>,
    /// For each row, the head of its list in `waiting`.
    first_waiting: Vec<u32>,
    waiting: Vec<Waiting>,
    pub(super) operations: usize,
    /// Whether a cap has dropped an entry that the tolerance would have kept.
    pub(super) was_capped: bool,
}

impl Elimination {
    pub(super) fn run(
        &mut self,
        matrix: &SparseMatrix,
        options: &IcholOptions,
        factor: &mut Factor,
        should_stop: ShouldStop<'_>,
    ) -> Result<(), Error> {
        self.reset(matrix, options);
        factor.clear();
        let limit = options.max_nonzeros.min(i32::MAX as usize);
        let (mut next_poll, mut own_left) = (0, below_diagonal(matrix));
        for column in 0..matrix.columns() {
            if self.operations >= next_poll {
                Error::if_stopped(should_stop)?;
                next_poll = self.operations + POLL_INTERVAL;
            }
            self.column.load(column, matrix.entries(column));
            let (own, rest) = (self.column.rows().len(), matrix.columns() - column - 1);
            let mut cap = options.fill.map_or(usize::MAX, |fill| own.saturating_add_signed(fill));
            if options.shares_room && factor.tail.size() == 0 {
                let room = limit.saturating_sub(factor.nonzeros() + rest + 1);
                cap = cap.min(share_of(room, (own, own_left), rest + 1));
            }
            own_left -= own;
            let pivot = self.compute_column(column, cap, options, factor);
            if !(pivot >= PIVOT_NOISE * self.diagonal[column].given.abs() && pivot.is_normal()) {
                return Err(Error::Breakdown { column });
            } else if factor.nonzeros() + self.column.rows().len() >= limit {
                return Err(Error::Fill { limit });
            }
            self.store(column, pivot, factor);
            let may_be_dense = options.rule != DropRule::Pattern && options.fill.is_none();
            if may_be_dense && self.has_filled_in(rest, factor, limit) {
                factor.tail.open(rest);
            }
        }
        factor.finish();
        Ok(())
    }

    /// Whether the remaining `rest` columns should be stored dense. One full column may mislead, so the tail
    /// holds at most eight times the entries so far.
    fn has_filled_in(&self, rest: usize, factor: &Factor, limit: usize) -> bool {
        self.column.rows().len() as f64 >= TAIL_DENSITY * rest as f64
            && factor.tail.size() == 0
            && rest >= 24
            && triangle(rest) / 8 <= factor.nonzeros()
            && factor.nonzeros() + triangle(rest + 1) <= limit
    }

    fn reset(&mut self, matrix: &SparseMatrix, options: &IcholOptions) {
        let size = matrix.columns();
        self.column.reset(size);
        self.first_waiting.clear();
        self.first_waiting.resize(size, NONE);
        self.waiting.clear();
        self.was_capped = false;
        self.diagonal.clear();
        self.diagonal.extend((0..size).map(|column| {
            let entry = matrix.entries(column).find(|entry| entry.0 == column);
            let given = entry.map_or(0.0, |(_, value)| value + options.shift * value);
            Diagonal { given, left: given }
        }));
        self.scales.clear();
        match options.rule {
            DropRule::ColumnNorm => self.scales.resize(size, 1.0),
            DropRule::ScaledColumnNorm => {
                self.scales.extend(self.diagonal.iter().map(|entry| entry.given.sqrt().recip()));
            }
            DropRule::Pattern | DropRule::Compensated => {}
        }
    }

    /// Updates the loaded column, keeps at most `cap` entries by the rule, and returns the pivot.
    fn compute_column(
        &mut self,
        column: usize,
        cap: usize,
        options: &IcholOptions,
        factor: &Factor,
    ) -> f64 {
        match options.rule {
            DropRule::Pattern => {
                let (loaded, mut seen) = (self.column.rows().len(), 0);
                self.column.track_all();
                self.apply_updates(column, factor);
                self.column.retain(|_, _| {
                    seen += 1;
                    seen <= loaded
                });
            }
            DropRule::ColumnNorm | DropRule::ScaledColumnNorm => {
                let entries = self.column.entries().chain([(column, self.diagonal[column].given)]);
                let norm: f64 = entries.map(|(row, value)| value.abs() * self.scales[row]).sum();
                self.apply_updates(column, factor);
                let size = |row: usize, value: f64| value.abs() * self.scales[row];
                let threshold = self.column.cutoff(cap, options.drop_tolerance * norm, size);
                self.was_capped |= threshold > options.drop_tolerance * norm;
                // NaN is kept, so that a later pivot reports the breakdown.
                self.column.retain(|row, value| (size(row, value) >= threshold) | value.is_nan());
            }
            DropRule::Compensated => {
                self.apply_updates(column, factor);
                let tolerance = if factor.tail.size() > 0 { 0.0 } else { options.drop_tolerance };
                return self.drop_and_compensate(column, (cap, tolerance), options.relaxation);
            }
        }
        self.diagonal[column].left
    }

    fn apply_updates(&mut self, column: usize, factor: &Factor) {
        let mut work = VISIT_COST * (1 + self.column.rows().len());
        let mut source = self.first_waiting[column];
        while source != NONE {
            let waiting = &mut self.waiting[source as usize];
            let (rows, values) = factor.rest_of(source as usize, waiting.position as usize);
            let next = waiting.next;
            if let Some(&row) = rows.get(1) {
                waiting.position += 1;
                waiting.next = std::mem::replace(&mut self.first_waiting[row as usize], source);
                self.column.add(&rows[1..], &values[1..], -values[0] * waiting.pivot);
            }
            work += VISIT_COST + rows.len();
            source = next;
        }
        if factor.tail.size() > 0 {
            self.column.add_everywhere(factor.tail.next_updates());
            let rest = self.diagonal.len() - column;
            work += rest * (factor.tail.size() - rest) / TAIL_SPEED;
        }
        self.operations += work;
    }

    /// Dropping sᵢⱼ = ρ·√(sᵢᵢsⱼⱼ) and multiplying sᵢᵢ and sⱼⱼ by 1 + |ρ| adds a semidefinite
    /// matrix.
    fn drop_and_compensate(
        &mut self,
        column: usize,
        (cap, tolerance): (usize, f64),
        relaxation: f64,
    ) -> f64 {
        let own = self.diagonal[column];
        // A pivot this far below zero comes of dropping, not of rounding.
        let is_broken = |left: f64| relaxation < 1.0 && left < -1e-11 * own.given;
        if own.given == 0.0 && self.column.entries().all(|entry| entry.1 == 0.0) {
            self.column.retain(|_, _| false);
            return 1.0;
        } else if own.left.is_nan() || is_broken(own.left) {
            return f64::NAN;
        }
        let pivot = own.above_noise();
        let inverse = 1.0 / pivot;
        let square_of = |value: f64, left: f64| (value * inverse) * (value / left);
        let threshold = self.column.cutoff(cap, tolerance * tolerance, |row, value| {
            square_of(value, self.diagonal[row].above_noise())
        });
        self.was_capped |= threshold > tolerance * tolerance;
        let (mut growth, mut largest) = (1.0, 0.0);
        self.column.retain(|row, value| {
            let diagonal = &mut self.diagonal[row];
            let left = diagonal.above_noise();
            let square = square_of(value, left);
            largest = if square > largest { square } else { largest };
            let dropped = square < threshold;
            let share = if dropped { relaxation * square.sqrt() } else { 0.0 };
            diagonal.left += share * left;
            growth += share;
            !dropped
        });
        // A ρ² far above 1 comes from a diagonal entry that rounding has wiped out.
        if largest < 1e6 && is_broken(pivot * (growth - largest)) {
            return f64::NAN;
        }
        // In a semidefinite matrix ρ² ≤ 1. Enforcing that keeps rounding errors from growing.
        pivot * f64::max(growth, largest)
    }

    fn store(&mut self, column: usize, pivot: f64, factor: &mut Factor) {
        let inverse = 1.0 / pivot;
        for (row, value) in self.column.entries() {
            self.diagonal[row].left -= value * inverse * value;
        }
        let (rows, dense) = self.column.drain();
        if factor.tail.size() > 0 {
            return factor.push_to_tail(pivot, rows.len(), &mut dense[column + 1..]);
        }
        let position = factor.start(column) as u32;
        factor.push_column(inverse, rows, dense);
        let next = match rows {
            [row, _, ..] => {
                std::mem::replace(&mut self.first_waiting[*row as usize], column as u32)
            }
            _ => NONE,
        };
        self.waiting.push(Waiting { position, next, pivot });
    }
}

fn below_diagonal(matrix: &SparseMatrix) -> usize {
    let below = |column| matrix.entries(column).filter(|entry| entry.0 > column).count();
    (0..matrix.columns()).map(below).sum()
}

/// A column's part of the `room` that is left for so many `columns`. It has `own` entries in the matrix, and all
/// of them have `own_left`. Fill is shared equally, and a lack of room in proportion.
fn share_of(room: usize, (own, own_left): (usize, usize), columns: usize) -> usize {
    match room.checked_sub(own_left) {
        Some(fill) => own + fill / columns,
        None => own * room / own_left,
    }
}
