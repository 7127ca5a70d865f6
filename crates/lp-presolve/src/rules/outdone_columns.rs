//! A column stays at its lower bound if a multiple of another, which has no upper bound, costs no
//! more and does at least as well in every row.
//!
//! The better column must be in each row that the worse one helps to satisfy, so only the shortest
//! such row is searched. Even that is quadratic, so the search lives on what it finds.

use super::fixed_column;
use crate::bounds::{Side, difference};
use crate::matrix::Entry;
use crate::multiples::scramble;
use crate::substitution::LARGEST_MULTIPLIER;
use crate::work::{Halt, Work};

/// Effort is counted in comparisons of two signatures. This much is granted at first,
const BASE_GRANT: usize = 5000;
/// and this much for each nonzero;
const GRANT: usize = 3;
/// this much is earned by a column that goes, about what it would cost the solver,
const REWARD: usize = 2000;
/// and this much is spent on lining a column up, or on comparing two in full.
const HANDLING: usize = 50;

/// The rows that a rising column helps to satisfy and those that it strains, hashed into bits.
#[derive(Clone, Copy, Default)]
struct Signature {
    helps: u64,
    strains: u64,
}

impl Signature {
    fn new(work: &Work<'_>, column: usize) -> Self {
        let mut signature = Self::default();
        for entry in work.matrix.columns.get(column) {
            let bit = scramble(entry.index() as u64) % 64;
            signature.helps |= u64::from(is_limited(work, entry.index(), -entry.value)) << bit;
            signature.strains |= u64::from(is_limited(work, entry.index(), entry.value)) << bit;
        }
        signature
    }

    #[inline]
    fn may_outdo(self, other: Self) -> bool {
        (other.helps & !self.helps) | (self.strains & !other.strains) == 0
    }
}

/// Whether the row has a bound in the direction of this change.
#[inline]
fn is_limited(work: &Work<'_>, row: usize, change: f64) -> bool {
    work.rows[row].bounds[Side::of(-change)].is_finite()
}

pub(crate) fn apply(work: &mut Work<'_>) -> Result<(), Halt> {
    if !work.columns.iter().any(|c| c.alive && c.bounds[Side::Upper].is_infinite()) {
        return Ok(());
    }
    let mut rows: Vec<_> = (0..work.rows.len()).filter(|&row| work.rows[row].alive).collect();
    rows.sort_by_key(|&row| work.matrix.rows.length(row));
    let mut search = Search {
        credit: BASE_GRANT + GRANT * work.matrix.nonzeros(),
        signatures: vec![None; work.columns.len()],
        dense: vec![0.0; work.rows.len()],
    };
    for row in rows {
        for sign in [1.0, -1.0] {
            if search.credit > 0 && is_limited(work, row, -sign) {
                search.among(work, row, sign)?;
            }
        }
    }
    Ok(())
}

struct Search {
    credit: usize,
    /// Known for each column that has had its turn.
    signatures: Vec<Option<Signature>>,
    /// The column whose turn it is.
    dense: Vec<f64>,
}

impl Search {
    /// Compares the columns whose coefficient in the row has this sign, the cheapest first.
    fn among(&mut self, work: &mut Work<'_>, row: usize, sign: f64) -> Result<(), Halt> {
        let entries = work.matrix.rows.get(row).iter().filter(|entry| entry.value * sign > 0.0);
        if entries.clone().all(|entry| self.signatures[entry.index()].is_some()) {
            return Ok(());
        }
        self.credit = self.credit.saturating_sub(HANDLING * work.matrix.rows.length(row));
        if self.credit == 0 {
            return Ok(());
        }
        // At one price, longer columns are likely to do more, or in an equation to need more.
        let order = if work.rows[row].bounds.is_point() { 1 } else { -1 };
        let rank = |&entry: &Entry| {
            let price = work.columns[entry.index()].cost / entry.value.abs();
            (price, order * work.matrix.columns.length(entry.index()) as i32, entry)
        };
        let mut line: Vec<_> = entries.map(rank).collect();
        line.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        let mut rivals = Vec::with_capacity(line.len());
        for (_, _, entry) in line {
            let column = entry.index();
            let (bounds, known) = (work.columns[column].bounds, self.signatures[column]);
            let signature = known.unwrap_or_else(|| Signature::new(work, column));
            self.signatures[column] = Some(signature);
            work.spend(0)?;
            let is_due = known.is_none() && bounds[Side::Lower].is_finite() && self.credit > 0;
            if is_due && self.is_outdone(work, entry, signature, &rivals) {
                fixed_column::fix_at(work, column, Side::Lower);
                self.credit += REWARD;
            } else if bounds[Side::Upper].is_infinite() {
                rivals.push((signature, entry));
            }
        }
        Ok(())
    }

    fn is_outdone(
        &mut self,
        work: &Work<'_>,
        entry: Entry,
        signature: Signature,
        rivals: &[(Signature, Entry)],
    ) -> bool {
        let mut effort = rivals.len();
        let mut likely = rivals.iter().filter(|rival| rival.0.may_outdo(signature));
        let found = likely.any(|(_, rival)| {
            effort += HANDLING;
            self.outdoes(work, rival.index(), entry.value / rival.value, entry.index())
        });
        self.credit = self.credit.saturating_sub(effort);
        found
    }

    /// Whether `factor` units of `rival` can always take the place of one of `column`.
    fn outdoes(&mut self, work: &Work<'_>, rival: usize, factor: f64, column: usize) -> bool {
        let (gained, lost) = (work.matrix.columns.get(rival), work.matrix.columns.get(column));
        let is_harmless = |row, change: f64| change == 0.0 || !is_limited(work, row, change);
        lost.iter().for_each(|entry| self.dense[entry.index()] = entry.value);
        let mut outdoes = factor <= LARGEST_MULTIPLIER
            && gained.iter().all(|entry| {
                let own = std::mem::take(&mut self.dense[entry.index()]);
                is_harmless(entry.index(), difference(factor * entry.value, own))
            });
        for entry in lost {
            let unmatched = std::mem::take(&mut self.dense[entry.index()]);
            outdoes &= is_harmless(entry.index(), -unmatched);
        }
        outdoes
    }
}
