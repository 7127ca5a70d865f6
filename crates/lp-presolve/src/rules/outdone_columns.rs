//! A column stays at its lower bound if a multiple of another, which has no upper bound, costs no
//! more and does at least as well in every row.
//!
//! The better column is in each row that the worse one helps to satisfy, and the worse in each that
//! the better strains. So pairs are sought row by row, from the shortest. That is quadratic, so the
//! search lives on what it finds.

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
const REWARD: usize = 1200;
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
    let grant = BASE_GRANT + GRANT * work.matrix.nonzeros();
    let mut search = Search {
        credit: grant,
        is_cleared: vec![false; work.columns.len()],
        dense: vec![0.0; work.rows.len()],
    };
    let (mut line, mut signatures) = (Vec::new(), vec![Signature::default(); work.columns.len()]);
    for (row, sign) in rows.into_iter().flat_map(|row| [(row, 1.0), (row, -1.0)]) {
        // What short rows have earned is no reason to spend more on long ones.
        search.credit = search.credit.min(grant);
        if search.credit < HANDLING * work.matrix.rows.length(row) {
            break;
        }
        work.spend(work.matrix.rows.length(row))?;
        let entries = work.matrix.rows.get(row).iter().filter(|entry| entry.value * sign > 0.0);
        if entries.clone().any(|entry| !search.is_cleared[entry.index()]) {
            line.clear();
            line.extend(
                entries.filter_map(|entry| {
                    Offer::new(work, row, entry, &mut signatures[entry.index()])
                }),
            );
            search.credit = search.credit.saturating_sub(HANDLING * line.len());
            search.among(work, row, &mut line)?;
        }
    }
    Ok(())
}

/// A column, scaled to give one unit of help in some row.
#[derive(Clone, Copy)]
struct Offer {
    column: u32,
    helped_row: u32,
    help: f64,
    price: f64,
    /// Its share in the row that is being searched.
    load: f64,
    /// Orders offers of one price: those that help in more rows and strain fewer come first.
    demerit: i32,
    signature: Signature,
}

impl Offer {
    /// The help is measured in `row` if the column gives any there. `known` keeps the signature.
    fn new(work: &Work<'_>, row: usize, entry: &Entry, known: &mut Signature) -> Option<Self> {
        let helps = |row: usize, value: f64| is_limited(work, row, -value);
        let (helped_row, help) = if helps(row, entry.value) {
            (row, entry.value.abs())
        } else {
            let entries = work.matrix.columns.get(entry.index()).iter();
            let first = entries.filter(|e| helps(e.index(), e.value)).min_by_key(|e| e.index())?;
            (first.index(), first.value.abs())
        };
        if known.helps == 0 {
            *known = Signature::new(work, entry.index());
        }
        let signature = *known;
        Some(Self {
            column: entry.index() as u32,
            helped_row: helped_row as u32,
            help,
            price: work.columns[entry.index()].cost / help,
            load: entry.value.abs() / help,
            demerit: signature.strains.count_ones() as i32 - signature.helps.count_ones() as i32,
            signature,
        })
    }
}

struct Search {
    credit: usize,
    /// The columns that have met all that could outdo them.
    is_cleared: Vec<bool>,
    /// The column whose turn it is.
    dense: Vec<f64>,
}

impl Search {
    /// Holds each offer against the cheaper ones.
    fn among(&mut self, work: &mut Work<'_>, row: usize, line: &mut [Offer]) -> Result<(), Halt> {
        line.sort_unstable_by(|a, b| {
            a.price.total_cmp(&b.price).then((a.demerit, a.column).cmp(&(b.demerit, b.column)))
        });
        // Those that may outdo later ones gather at the front.
        let mut rivals = 0;
        for place in 0..line.len() {
            let offer = line[place];
            let column = offer.column as usize;
            let bounds = work.columns[column].bounds;
            let is_due = !self.is_cleared[column] && bounds[Side::Lower].is_finite();
            self.is_cleared[column] |= offer.helped_row as usize == row;
            work.spend(0)?;
            if is_due && self.credit > 0 && self.is_outdone(work, &offer, &line[..rivals]) {
                fixed_column::fix_at(work, column, Side::Lower);
                self.credit += REWARD;
            } else if bounds[Side::Upper].is_infinite() {
                line[rivals] = offer;
                rivals += 1;
            }
        }
        Ok(())
    }

    fn is_outdone(&mut self, work: &Work<'_>, offer: &Offer, rivals: &[Offer]) -> bool {
        let mut effort = rivals.len();
        let mut likely = rivals.iter().filter(|rival| {
            rival.signature.may_outdo(offer.signature)
                && (rival.helped_row == offer.helped_row) & (rival.load <= offer.load)
        });
        let found = likely.any(|rival| {
            effort += HANDLING;
            self.outdoes(
                work,
                rival.column as usize,
                offer.help / rival.help,
                offer.column as usize,
            )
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
