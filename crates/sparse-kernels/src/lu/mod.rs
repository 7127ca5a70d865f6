//! Sparse LU factorization with Forrest-Tomlin updates.
//!
//! B = L·U·D with unit triangles, numbered by *slot*: the order of elimination. Replacing a column
//! retires its slot and opens a new last one, whose row of L is the Forrest-Tomlin row
//! transformation and whose column of U is the spike. So both factors stay triangular and only
//! grow, and what a solve with U leaves in a retired slot is ignored.

mod border;
mod buckets;
mod dense;
mod dependent;
mod elimination;
mod filling;
mod iterative;
mod lists;
mod markowitz;
mod rank;
mod rank_probe;
mod select;
mod span;
mod stream;
mod sweep;
#[cfg(test)]
mod tests;

pub use dependent::{DependentRow, dependent_rows};
pub use rank::{sparse_pivots, sparse_pivots_and_work};
pub use select::{independent_columns, independent_columns_within};
pub use stream::LuStream;

use crate::matrix::NONE;
use crate::permutation::inverse;
use crate::tuning::{LU_RANK_TOLERANCE, PIVOT_THRESHOLD};
use crate::{Error, ShouldStop, SparseMatrix, SparseVector};
use elimination::{Elimination, Rules};
use iterative::Iterative;
use lists::{Entry, Lists};
use sweep::Sweeper;

/// A unit triangular matrix without its diagonal, stored both ways.
#[derive(Clone, Debug, Default)]
struct Triangle {
    columns: Lists<Entry>,
    rows: Lists<Entry>,
}

/// The settings that last from one factorization to the next, as in [`Rules`].
#[derive(Clone, Copy, Debug)]
struct Settings {
    threshold: f64,
    max_nonzeros: usize,
    work_limit: usize,
    patience: usize,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            threshold: PIVOT_THRESHOLD,
            max_nonzeros: usize::MAX,
            work_limit: usize::MAX,
            patience: 0,
        }
    }
}

/// The LU factorization of a square sparse matrix B whose columns can be replaced one by one.
///
/// The columns of B are called *positions*. A solve takes a vector by row and leaves one by
/// position; a transposed solve does the reverse. Sparse solves drop entries below 10⁻¹⁴ of the
/// right-hand side's largest.
///
/// ```
/// use sparse_kernels::{Lu, SparseMatrix, SparseVector};
///
/// let mut matrix = SparseMatrix::with_capacity(2, 2, 3)?;
/// matrix.push_column([(0, 2.0), (1, 1.0)])?;
/// matrix.push_column([(1, 4.0)])?;
/// let mut lu = Lu::new();
/// assert!(lu.factor(&matrix, &|| false)?.is_empty());
///
/// // Put the column (2, 3) in position 1.
/// let mut column = SparseVector::new(2);
/// column.assign([(0, 2.0), (1, 3.0)]);
/// lu.solve_entering(&mut column);
/// lu.replace(1, column.values()[1])?;
///
/// let mut x = [4.0, 4.0];
/// lu.solve(&mut x);
/// assert_eq!(x, [1.0, 1.0]);
/// # Ok::<(), sparse_kernels::Error>(())
/// ```
///
/// # Panics
/// Solves panic if a vector's length or a position disagrees with B.
#[derive(Clone, Debug, Default)]
pub struct Lu {
    settings: Settings,
    /// If there is one, it solves with the matrix B₀ that was factored, and the triangles are those of B₀⁻¹B.
    iterative: Option<Iterative>,
    lower: Triangle,
    upper: Triangle,
    pivots: Vec<f64>,
    row_slots: Vec<u32>,
    slot_rows: Vec<u32>,
    position_slots: Vec<u32>,
    /// `NONE` for a retired slot.
    slot_positions: Vec<u32>,
    sweeper: Sweeper,
    /// L⁻¹ times the entering column.
    spike: Vec<Entry>,
    /// The row of U⁻¹ for the position `leaving`.
    leaving_row: Vec<Entry>,
    leaving: Option<usize>,
    /// All of B⁻¹, laid out by the first dense solve after a change.
    whole: Option<LuStream>,
    dense: Vec<f64>,
    factor_nonzeros: usize,
    update_nonzeros: usize,
    factor_work: usize,
    solve_work: usize,
    work: usize,
}

impl Lu {
    /// The factorization of a matrix with no rows.
    pub fn new() -> Self {
        Self::default()
    }

    /// Raises the pivot threshold, which makes later factorizations more stable and less sparse.
    /// Returns `false` if it is already at its maximum.
    pub fn tighten(&mut self) -> bool {
        let before = self.settings.threshold;
        self.settings.threshold = (3.0 * before).min(0.9);
        self.settings.threshold > before
    }

    /// Makes later factorizations give up when they fill in past `max_nonzeros` entries.
    pub fn limit_fill(&mut self, max_nonzeros: usize) {
        self.settings.max_nonzeros = max_nonzeros;
    }

    /// Makes each later factorization give up when it has touched about `entries`.
    pub fn limit_work(&mut self, entries: usize) {
        self.settings.work_limit = entries;
    }

    /// Frees the factors, so that they and the next ones do not take memory together. What is left
    /// is the factorization of a matrix with no rows.
    pub fn clear(&mut self) {
        *self = Self { settings: self.settings, work: self.work(), ..Self::new() };
    }

    /// Factors `matrix`. If it is singular, each dependent column is replaced by the unit column
    /// of a row that found no pivot; those (position, row) pairs are returned.
    ///
    /// # Errors
    /// If the matrix is not square, it passes a limit on [fill](Self::limit_fill) or
    /// [work](Self::limit_work), or on interruption. The old factors stay then.
    pub fn factor(
        &mut self,
        matrix: &SparseMatrix,
        should_stop: ShouldStop<'_>,
    ) -> Result<Vec<(usize, usize)>, Error> {
        let elimination = self.eliminate(matrix, self.rules(should_stop))?;
        Ok(self.adopt(elimination))
    }

    fn rules<'a>(&self, should_stop: ShouldStop<'a>) -> Rules<'a> {
        let Settings { threshold, max_nonzeros, work_limit, .. } = self.settings;
        let rules = Rules::new(threshold, LU_RANK_TOLERANCE, should_stop);
        Rules { keep_upper: true, max_nonzeros, work_limit, ..rules }
    }

    fn eliminate(&self, matrix: &SparseMatrix, rules: Rules<'_>) -> Result<Elimination, Error> {
        Error::expect_size("a row of the matrix to factor", matrix.columns(), matrix.rows())?;
        let elimination = markowitz::eliminate(matrix, rules)?;
        Error::if_over(elimination.work, rules.work_limit).map(|()| elimination)
    }

    /// Returns the positions and rows that found no pivot.
    fn adopt(&mut self, mut elimination: Elimination) -> Vec<(usize, usize)> {
        (self.lower, self.upper, self.whole, self.iterative) = Default::default();
        let columns = elimination.take_lower();
        self.lower = Triangle { rows: columns.transpose(), columns };
        let Elimination { pivots, upper: mut rows, row_steps, mut column_steps, .. } = elimination;
        self.pivots = pivots.iter().map(|pivot| pivot.value).collect();
        for slot in 0..pivots.len() {
            rows.retain(slot, |entry| {
                entry.index = column_steps[entry.index()];
                self.pivots.get(entry.index()).map(|&pivot| entry.value /= pivot).is_some()
            });
        }
        for step in column_steps.iter_mut().filter(|step| **step == NONE) {
            *step = rows.count() as u32;
            rows.push_list([]);
            self.pivots.push(1.0);
        }
        self.upper = Triangle { columns: rows.transpose(), rows };
        (self.slot_rows, self.slot_positions) = (inverse(&row_steps), inverse(&column_steps));
        (self.row_slots, self.position_slots) = (row_steps, column_steps);
        self.sweeper.reserve(self.pivots.len());
        self.factor_nonzeros =
            self.pivots.len() + self.lower.rows.size() + self.upper.columns.size();
        self.factor_work = elimination.work + 4 * self.factor_nonzeros;
        self.work += self.factor_work + self.solve_work;
        (self.update_nonzeros, self.solve_work, self.leaving) = (0, 0, None);
        self.spike.clear();
        let pair = |slot| (self.slot_positions[slot] as usize, self.slot_rows[slot] as usize);
        (pivots.len()..self.pivots.len()).map(pair).collect()
    }

    /// The entries of the factors.
    pub fn nonzeros(&self) -> usize {
        self.factor_nonzeros + self.update_nonzeros
    }

    /// The columns replaced since the last factorization.
    pub fn updates(&self) -> usize {
        self.pivots.len() - self.row_slots.len()
    }

    /// Roughly the entries touched by all factorizations and sparse solves so far: a measure of
    /// time that is the same on every run.
    pub fn work(&self) -> usize {
        self.work + self.solve_work
    }

    /// Whether the updates have slowed the solves by more than a new factorization would cost.
    pub fn should_refactor(&self) -> bool {
        // Estimate the solve work that updates have caused from their present part of the entries.
        let share = self.update_nonzeros as f64 / self.nonzeros() as f64;
        share * self.solve_work as f64 > self.factor_work as f64
            || self.update_nonzeros > self.factor_nonzeros + 20_000
            || self
                .iterative
                .as_ref()
                .is_some_and(|solver| solver.has_failed || solver.work > 4 * self.factor_work)
            || self.updates() >= 100 + self.row_slots.len() / 4
    }

    /// Whether a new factorization would pay for itself within `dense_solves` dense solves.
    pub fn should_refactor_before(&self, dense_solves: usize) -> bool {
        self.update_nonzeros.saturating_mul(dense_solves) > 4 * self.factor_work
    }

    /// Lays out the rows of B⁻¹ whose positions are `wanted`, without the parts of the factors
    /// that they do not need.
    pub fn stream(&self, wanted: impl Fn(usize) -> bool) -> LuStream {
        assert!(self.iterative.is_none(), "the factors are incomplete");
        let is_wanted = |&position: &u32| position != NONE && wanted(position as usize);
        let needed = self.slot_positions.iter().map(is_wanted).collect();
        let triangles = [&self.lower.columns, &self.upper.columns];
        LuStream::new(triangles, &self.pivots, [&self.row_slots, &self.position_slots], needed)
    }

    /// v ← B⁻¹v.
    pub fn solve(&mut self, v: &mut [f64]) {
        self.solve_many::<1>(v.as_chunks_mut().0);
    }

    /// v ← B⁻ᵀv.
    pub fn solve_transposed(&mut self, v: &mut [f64]) {
        self.solve_many_transposed::<1>(v.as_chunks_mut().0);
    }

    /// v ← B⁻¹v, for `N` vectors side by side. A few cost little more than one.
    pub fn solve_many<const N: usize>(&mut self, v: &mut [[f64; N]]) {
        let (stream, dense) = self.prepare_dense(v);
        stream.solve_whole(v, dense);
    }

    /// v ← B⁻ᵀv, for `N` vectors side by side.
    pub fn solve_many_transposed<const N: usize>(&mut self, v: &mut [[f64; N]]) {
        let (stream, dense) = self.prepare_dense(v);
        stream.solve_whole_transposed(v, dense);
    }

    fn prepare_dense<const N: usize>(&mut self, v: &[[f64; N]]) -> (&LuStream, &mut [[f64; N]]) {
        assert_eq!(v.len(), self.row_slots.len());
        let stream = self.whole.take().unwrap_or_else(|| self.stream(|_| true));
        self.dense.clear();
        self.dense.resize(N * stream.slots(), 0.0);
        (self.whole.insert(stream), self.dense.as_chunks_mut().0)
    }

    /// v ← B⁻¹v, by a hypersparse solve: its time depends on the nonzeros, not on the size of B.
    pub fn solve_sparse(&mut self, v: &mut SparseVector) {
        self.solve_lower(v);
        self.solve_upper(v);
    }

    /// Runs the hypersparse solves of `solves`, and gives up once they have touched `max_work`
    /// entries. Returns the part of `max_work` that is left. If that is zero, their answers are void.
    pub fn within(&mut self, max_work: usize, solves: impl FnOnce(&mut Self)) -> usize {
        self.sweeper.allowance = Some(max_work);
        solves(self);
        let left = self.sweeper.allowance.take().unwrap_or(0);
        if left == 0 {
            self.leaving = None;
        }
        left
    }

    /// As [`solve_sparse`](Self::solve_sparse), for the column that the next
    /// [`replace`](Self::replace) brings in.
    pub fn solve_entering(&mut self, column: &mut SparseVector) {
        self.prepare_entering(column);
        self.solve_upper(column);
    }

    /// The first half of [`solve_entering`](Self::solve_entering), which is all that
    /// [`replace`](Self::replace) needs. It is often far sparser than the second.
    pub fn prepare_entering(&mut self, column: &SparseVector) {
        self.solve_lower(column);
        self.drop_retired();
        self.spike.clone_from(&self.sweeper.found);
    }

    fn solve_lower(&mut self, v: &SparseVector) {
        let solved = self.iterate::<false>(v);
        let v = solved.as_ref().unwrap_or(v);
        self.sweeper.load(v.entries().map(|(row, value)| (self.row_slots[row] as usize, value)));
        self.solve_work += self.sweeper.solve::<true>(&self.lower.columns);
    }

    /// B₀⁻¹v or B₀⁻ᵀv, if solves iterate.
    fn iterate<const TRANSPOSED: bool>(&mut self, v: &SparseVector) -> Option<SparseVector> {
        let iterative = self.iterative.as_mut()?;
        let mut solved = SparseVector::new(v.values().len());
        if self.sweeper.spend(iterative.trial_work) {
            let (mut values, before) = (v.values().to_vec(), iterative.work);
            iterative.solve::<TRANSPOSED>(&mut values);
            self.work += iterative.work - before;
            solved.assign(values.into_iter().enumerate().filter(|entry| entry.1 != 0.0));
        }
        Some(solved)
    }

    fn solve_upper(&mut self, out: &mut SparseVector) {
        self.sweeper.reload();
        self.solve_work += self.sweeper.solve::<false>(&self.upper.columns);
        let (positions, pivots) = (&self.slot_positions[..], &self.pivots[..]);
        out.assign_distinct(&self.sweeper.found, |entry| {
            (positions[entry.index()], entry.value / pivots[entry.index()])
        });
    }

    fn drop_retired(&mut self) {
        if self.updates() > 0 {
            self.sweeper.found.retain(|entry| self.slot_positions[entry.index()] != NONE);
        }
    }

    /// v ← B⁻ᵀv, by a hypersparse solve.
    pub fn solve_transposed_sparse(&mut self, v: &mut SparseVector) {
        self.solve_upper_transposed(v.entries());
        self.solve_lower_transposed(v);
    }

    /// out = B⁻ᵀe, a row of B⁻¹. It saves the next [`replace`](Self::replace) of that position
    /// some work.
    pub fn solve_leaving(&mut self, position: usize, out: &mut SparseVector) {
        self.find_leaving_row(position);
        self.solve_lower_transposed(out);
    }

    fn find_leaving_row(&mut self, position: usize) {
        self.solve_upper_transposed([(position, 1.0)].into_iter());
        self.leaving_row.clone_from(&self.sweeper.found);
        self.leaving = Some(position);
    }

    fn solve_upper_transposed(&mut self, entries: impl Iterator<Item = (usize, f64)>) {
        self.sweeper.load(entries.map(|(position, value)| {
            let slot = self.position_slots[position] as usize;
            (slot, value / self.pivots[slot])
        }));
        self.solve_work += self.sweeper.solve::<true>(&self.upper.rows);
        self.drop_retired();
    }

    fn solve_lower_transposed(&mut self, out: &mut SparseVector) {
        self.sweeper.reload();
        self.solve_work += self.sweeper.solve::<false>(&self.lower.rows);
        let row = |entry: &Entry| self.slot_rows.get(entry.index()).copied().unwrap_or(NONE);
        out.assign_distinct(&self.sweeper.found, |entry| (row(entry), entry.value));
        if let Some(solved) = self.iterate::<true>(out) {
            *out = solved;
        }
    }

    /// Puts the column last given to [`solve_entering`](Self::solve_entering) in `position`.
    /// `pivot` is the entry of that solve's answer at `position`.
    ///
    /// # Errors
    /// [`Error::Breakdown`] if the pivot, computed a second way, comes out different or zero.
    /// Nothing has changed then. Factor again; if the factors were fresh, choose another pivot.
    pub fn replace(&mut self, position: usize, pivot: f64) -> Result<(), Error> {
        if self.leaving != Some(position) {
            self.find_leaving_row(position);
        }
        let again = self.sweeper.dot(&self.leaving_row, &self.spike);
        let agreed = (again - pivot).abs() < 1e-8 * pivot.abs();
        if !agreed {
            return Err(Error::Breakdown { column: position });
        }
        let (old, new) = (self.position_slots[position] as usize, self.pivots.len());
        let (old_pivot, new_pivot) = (self.pivots[old], again * self.pivots[old]);
        self.update_nonzeros += self.leaving_row.len() + self.spike.len();
        let row = self.leaving_row.drain(..).map(|e| Entry { value: -e.value * old_pivot, ..e });
        extend(&mut self.lower.rows, &mut self.lower.columns, row);
        let column = self.spike.drain(..).filter(|entry| entry.index() != old);
        let column = column.map(|entry| Entry { value: entry.value / new_pivot, ..entry });
        extend(&mut self.upper.columns, &mut self.upper.rows, column);
        self.upper.columns.truncate(old, 0);
        self.upper.rows.truncate(old, 0);
        self.pivots.push(new_pivot);
        self.slot_positions[old] = NONE;
        self.slot_positions.push(position as u32);
        self.position_slots[position] = new as u32;
        self.sweeper.reserve(new + 1);
        (self.leaving, self.whole) = (None, None);
        Ok(())
    }
}

/// Adds a last list to `lists`, and its entries to their transpose.
fn extend(
    lists: &mut Lists<Entry>,
    transpose: &mut Lists<Entry>,
    list: impl Iterator<Item = Entry>,
) {
    let new = lists.count();
    lists.push_list(list.inspect(|e| transpose.push(e.index(), Entry::new(new, e.value))));
    transpose.push_list([]);
}
