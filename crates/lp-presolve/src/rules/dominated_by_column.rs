//! Pairwise dominance: column k is fixed at its lower bound if a multiple of column j, which has no
//! upper bound, costs no more and does at least as well in every row.
//!
//! A row is an *up-lock* of a column if raising the column may violate it, and a *down-lock* if
//! lowering may. Each down-lock of k must be one of j, and each up-lock of j one of k. So pairs are
//! sought within each row, shortest row first. That takes quadratic time, so the search has a work
//! budget, which grows with each column removed.
//!
//! Quadratic objectives: it holds if both columns are linear.

use crate::bounds::{Side, difference};
use crate::hash::hash;
use crate::state::{Entry, PresolveResult, State};
use crate::tuning::{DOMINANCE_BUDGET, DOMINANCE_COLUMN_WORK, DOMINANCE_REWARD, MAX_MULTIPLIER};

/// A column's down-locks and up-locks, hashed into bits.
#[derive(Clone, Copy, Default)]
struct Signature {
    down_locks: u64,
    up_locks: u64,
}

impl Signature {
    fn new(state: &State<'_>, column: usize) -> Self {
        let mut signature = Self::default();
        for entry in state.matrix.columns.get(column) {
            let bit = hash(entry.index() as u64) % 64;
            signature.down_locks |= u64::from(is_locked(state, entry.index(), -entry.value)) << bit;
            signature.up_locks |= u64::from(is_locked(state, entry.index(), entry.value)) << bit;
        }
        signature
    }

    #[inline]
    fn may_dominate(self, other: Self) -> bool {
        (other.down_locks & !self.down_locks) | (self.up_locks & !other.up_locks) == 0
    }
}

/// Whether a change of its activity with this sign may violate the row.
#[inline]
fn is_locked(state: &State<'_>, row: usize, change: f64) -> bool {
    state.rows[row].bounds[Side::of(-change)].is_finite()
}

pub(crate) fn apply(state: &mut State<'_>) -> PresolveResult<()> {
    if !state.columns.iter().any(|c| c.alive && c.bounds[Side::Upper].is_infinite()) {
        return Ok(());
    }
    let mut rows: Vec<_> = (0..state.rows.len()).filter(|&row| state.rows[row].alive).collect();
    rows.sort_by_key(|&row| state.matrix.rows.length(row));
    let initial_budget = 5000 + DOMINANCE_BUDGET * state.matrix.nonzeros();
    let mut search = Search {
        budget: initial_budget,
        is_done: vec![false; state.columns.len()],
        dense: vec![0.0; state.rows.len()],
    };
    let (mut list, mut signatures) = (Vec::new(), vec![Signature::default(); state.columns.len()]);
    for (row, sign) in rows.into_iter().flat_map(|row| [(row, 1.0), (row, -1.0)]) {
        // Rewards from short rows must not pile up and pay for long ones.
        search.budget = search.budget.min(initial_budget);
        if search.budget < DOMINANCE_COLUMN_WORK * state.matrix.rows.length(row) {
            break;
        }
        state.add_work(state.matrix.rows.length(row))?;
        let entries = state.matrix.rows.get(row).iter().filter(|entry| entry.value * sign > 0.0);
        if entries.clone().any(|entry| !search.is_done[entry.index()]) {
            list.clear();
            let linear = entries.filter(|entry| state.columns[entry.index()].is_linear);
            list.extend(linear.filter_map(|entry| {
                Candidate::new(state, row, entry, &mut signatures[entry.index()])
            }));
            search.budget = search.budget.saturating_sub(DOMINANCE_COLUMN_WORK * list.len());
            search.compare(state, row, &mut list)?;
        }
    }
    Ok(())
}

/// A column, scaled so that its coefficient in one down-lock, `unit_row`, has magnitude 1.
#[derive(Clone, Copy)]
struct Candidate {
    column: u32,
    unit_row: u32,
    /// The magnitude that the column is divided by.
    scale: f64,
    cost: f64,
    /// The magnitude of its scaled coefficient in the row that is being searched.
    coefficient: f64,
    /// Up-locks minus down-locks. Among equal costs, the likelier to dominate then come first.
    net_locks: i32,
    signature: Signature,
}

impl Candidate {
    /// Scales by `row` if that is a down-lock, else by the first one. `known` caches the signature.
    fn new(state: &State<'_>, row: usize, entry: &Entry, known: &mut Signature) -> Option<Self> {
        let is_down_lock = |row: usize, value: f64| is_locked(state, row, -value);
        let (unit_row, scale) = if is_down_lock(row, entry.value) {
            (row, entry.value.abs())
        } else {
            let entries = state.matrix.columns.get(entry.index()).iter();
            let first =
                entries.filter(|e| is_down_lock(e.index(), e.value)).min_by_key(|e| e.index())?;
            (first.index(), first.value.abs())
        };
        if known.down_locks == 0 {
            *known = Signature::new(state, entry.index());
        }
        Some(Self {
            column: entry.index() as u32,
            unit_row: unit_row as u32,
            scale,
            cost: state.columns[entry.index()].cost / scale,
            coefficient: entry.value.abs() / scale,
            net_locks: known.up_locks.count_ones() as i32 - known.down_locks.count_ones() as i32,
            signature: *known,
        })
    }
}

struct Search {
    budget: usize,
    /// The columns that have been compared with all that could dominate them.
    is_done: Vec<bool>,
    /// The column under comparison, scattered. Zero between comparisons.
    dense: Vec<f64>,
}

impl Search {
    /// Compares each candidate with the cheaper ones.
    fn compare(
        &mut self,
        state: &mut State<'_>,
        row: usize,
        list: &mut [Candidate],
    ) -> PresolveResult<()> {
        list.sort_unstable_by(|a, b| {
            a.cost.total_cmp(&b.cost).then((a.net_locks, a.column).cmp(&(b.net_locks, b.column)))
        });
        // Columns that may dominate later ones are moved to the front.
        let mut rivals = 0;
        for place in 0..list.len() {
            let own = list[place];
            let column = own.column as usize;
            let bounds = state.columns[column].bounds;
            let is_due = !self.is_done[column] && bounds[Side::Lower].is_finite();
            self.is_done[column] |= own.unit_row as usize == row;
            state.add_work(0)?;
            if is_due && self.budget > 0 && self.is_dominated(state, &own, &list[..rivals]) {
                state.fix_at_bound(column, Side::Lower);
                self.budget += DOMINANCE_REWARD;
            } else if bounds[Side::Upper].is_infinite() {
                list[rivals] = own;
                rivals += 1;
            }
        }
        Ok(())
    }

    fn is_dominated(&mut self, state: &State<'_>, own: &Candidate, rivals: &[Candidate]) -> bool {
        let mut work = rivals.len();
        let mut likely = rivals.iter().filter(|rival| {
            rival.signature.may_dominate(own.signature)
                && (rival.unit_row == own.unit_row) & (rival.coefficient <= own.coefficient)
        });
        let found = likely.any(|rival| {
            work += DOMINANCE_COLUMN_WORK;
            self.dominates(state, rival, own)
        });
        self.budget = self.budget.saturating_sub(work);
        found
    }

    /// Whether replacing `own` by `rival` violates no row.
    fn dominates(&mut self, state: &State<'_>, rival: &Candidate, own: &Candidate) -> bool {
        let [gained, lost] = [rival, own].map(|c| state.matrix.columns.get(c.column as usize));
        let factor = own.scale / rival.scale;
        let is_harmless = |row, change: f64| change == 0.0 || !is_locked(state, row, change);
        lost.iter().for_each(|entry| self.dense[entry.index()] = entry.value);
        let mut dominates = factor <= MAX_MULTIPLIER
            && gained.iter().all(|entry| {
                let replaced = std::mem::take(&mut self.dense[entry.index()]);
                is_harmless(entry.index(), difference(factor * entry.value, replaced))
            });
        for entry in lost {
            let unmatched = std::mem::take(&mut self.dense[entry.index()]);
            dominates &= is_harmless(entry.index(), -unmatched);
        }
        dominates
    }
}
