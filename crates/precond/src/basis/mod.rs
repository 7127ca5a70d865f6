//! The basis B of the splitting family: m independent columns of A that are heavy under Θ.
//!
//! With N the other columns, W = Θ_B^(−1/2)·B⁻¹·N·Θ_N^(1/2) measures the choice: the smaller W,
//! the closer BΘ_BBᵀ is to AΘAᵀ.

mod newton;
mod probe;
mod volume;

use sparse_kernels::vector::dot;
use sparse_kernels::{Lu, SparseMatrix, independent_columns_within};

use crate::tuning::BASIS_FALL_BACKS;
use crate::{Error, NormalEquations, active_cg};

const NONBASIC: u32 = u32::MAX;
/// What an entry of the LU takes: stored both ways, laid out for dense solves, and in the making.
const BYTES_PER_ENTRY: usize = 64;
const BYTES_PER_ROW: usize = 320;
const BYTES_PER_COLUMN: usize = 24;

/// Where A has dependent rows, B is filled up with *artificial* unit columns. Column n + i is that
/// of row i. They weigh as much as a free variable would, which deletes their rows.
pub(crate) struct Basis {
    /// Whether it is improved by swaps, or else chosen afresh for each Θ.
    is_kept: bool,
    fall_backs: usize,
    /// Whether the next update must choose afresh.
    stale: bool,
    /// The column in each position.
    columns: Vec<u32>,
    /// The position of each column of A.
    positions: Vec<u32>,
    /// θ^(−1/2) by position; zero for an artificial column.
    inverse_scales: Vec<f64>,
    /// The rows whose artificial column no column of A can replace.
    dependent: Vec<bool>,
    lu: Lu,
    /// The work outside the LU so far, and the limit on [`work`](Self::work).
    search_work: usize,
    work_limit: usize,
    random: fastrand::Rng,
    by_position: Vec<f64>,
}

impl Basis {
    /// A basis that is kept from one Θ to the next and improved by swaps.
    pub fn new() -> Self {
        Self {
            is_kept: true,
            fall_backs: 0,
            stale: true,
            columns: Vec::new(),
            positions: Vec::new(),
            inverse_scales: Vec::new(),
            dependent: Vec::new(),
            lu: Lu::new(),
            search_work: 0,
            work_limit: usize::MAX,
            random: fastrand::Rng::with_seed(0),
            by_position: Vec::new(),
        }
    }

    /// The first independent columns in falling order of ‖aⱼ‖·√θⱼ, chosen afresh for each Θ.
    pub fn paper() -> Self {
        Self { is_kept: false, ..Self::new() }
    }

    /// Fits the basis to a new Θ.
    pub fn update(&mut self, system: &NormalEquations<'_>) -> Result<(), Error> {
        let afresh = std::mem::replace(&mut self.stale, true) || !self.is_kept;
        if afresh {
            self.choose(system)?;
        }
        self.update_scales(system.theta());
        self.replace_artificials(system)?;
        if self.is_kept {
            self.raise_volume(system)?;
        }
        self.stale = false;
        Ok(())
    }

    fn choose(&mut self, system: &NormalEquations<'_>) -> Result<(), Error> {
        let matrix = system.matrix().by_columns();
        let (rows, columns) = (matrix.rows(), matrix.columns());
        self.positions = vec![NONBASIC; columns];
        self.dependent.resize(rows, false);
        let fill_limit = fill_limit(system, rows)?;
        let weight = |(column, theta): (usize, &f64)| {
            let values = matrix.column(column).1;
            if !self.is_kept {
                return (theta * dot(values, values)).sqrt();
            }
            // √θ is rounded down to a power of two, and within one power sparse columns go first.
            // Ties are broken at random: in their own order, a network's tree would be one long path.
            let order = f64::from_bits(theta.sqrt().to_bits() & f64::INFINITY.to_bits());
            order * (1.0 + 1.0 / (1.0 + values.len() as f64 + self.random.f64()))
        };
        let weights: Vec<f64> = system.theta().iter().enumerate().map(weight).collect();
        let fill = if self.is_kept {
            // Past this fill, swaps complete a basis faster than elimination does.
            fill_limit.min(2 * matrix.nonzeros())
        } else {
            fill_limit
        };
        let limits = (fill, self.work_left());
        let (chosen, work) =
            independent_columns_within(matrix, &weights, limits, system.should_stop())?;
        self.search_work += work;
        let column = |(row, chosen): (usize, Option<usize>)| chosen.unwrap_or(columns + row) as u32;
        self.columns = chosen.into_iter().enumerate().map(column).collect();
        for (position, &column) in (0..).zip(&self.columns) {
            if let Some(place) = self.positions.get_mut(column as usize) {
                *place = position;
            }
        }
        self.inverse_scales.resize(rows, 0.0);
        self.factor(system)
    }

    /// Factors B. A column that proves dependent gives way to an artificial one.
    fn factor(&mut self, system: &NormalEquations<'_>) -> Result<(), Error> {
        let matrix = gather(system, &self.columns)?;
        self.lu.limit_fill(fill_limit(system, matrix.nonzeros())?);
        self.lu.limit_work(self.work_left());
        self.lu.clear();
        let replaced = match self.lu.factor(&matrix, system.should_stop()) {
            // How far it would have filled in is unknown; this guesses at twice the limit.
            Err(sparse_kernels::Error::Fill { limit }) => {
                return Err(memory_error(system, 2 * limit));
            }
            result => result?,
        };
        for (position, row) in replaced {
            self.place(position, self.positions.len() + row, 0.0);
        }
        Ok(())
    }

    /// Factors B again if fresh factors would save more than they cost in this many dense solves.
    pub fn refactor_before(
        &mut self,
        system: &NormalEquations<'_>,
        solves: usize,
    ) -> Result<(), Error> {
        if self.lu.should_refactor_before(solves) {
            self.stale = true;
            self.factor(system)?;
            self.replace_artificials(system)?;
            self.stale = false;
        }
        Ok(())
    }

    /// Notes that `column` has taken `position`.
    fn place(&mut self, position: usize, column: usize, inverse_scale: f64) {
        let old = std::mem::replace(&mut self.columns[position], column as u32);
        for (column, position) in [(old as usize, NONBASIC), (column, position as u32)] {
            if let Some(place) = self.positions.get_mut(column) {
                *place = position;
            }
        }
        self.inverse_scales[position] = inverse_scale;
    }

    fn update_scales(&mut self, theta: &[f64]) {
        for (scale, &column) in self.inverse_scales.iter_mut().zip(&self.columns) {
            *scale = theta.get(column as usize).map_or(0.0, |theta| theta.sqrt().recip());
        }
    }

    /// The column in each position, artificial ones too.
    pub fn columns(&self) -> &[u32] {
        &self.columns
    }

    pub fn is_kept(&self) -> bool {
        self.is_kept
    }

    /// The entries that its updates have touched so far, roughly.
    pub fn work(&self) -> usize {
        self.lu.work() + self.search_work
    }

    /// Makes an update fail rather than take [`work`](Self::work) past `limit`.
    pub fn limit_work(&mut self, limit: usize) {
        self.work_limit = limit;
    }

    fn work_left(&self) -> usize {
        self.work_limit.saturating_sub(self.work())
    }

    /// The columns of A in B.
    pub fn basic_columns(&self) -> Vec<usize> {
        let columns = self.columns.iter().map(|&column| column as usize);
        columns.filter(|&column| column < self.positions.len()).collect()
    }

    pub fn is_basic(&self, column: usize) -> bool {
        self.positions[column] != NONBASIC
    }

    pub fn inverse_scales(&self) -> &[f64] {
        &self.inverse_scales
    }

    pub fn lu(&self) -> &Lu {
        &self.lu
    }

    /// The memory held, roughly.
    pub fn bytes(&self) -> usize {
        bytes(self.columns.len(), self.positions.len(), self.lu.nonzeros())
    }

    /// v ← Θ_B^(−1/2)·B⁻¹v.
    pub fn solve_scaled(&mut self, v: &mut [f64]) {
        self.lu.solve(v);
        v.iter_mut().zip(&self.inverse_scales).for_each(|(value, scale)| *value *= scale);
    }

    /// v ← B⁻ᵀ·Θ_B^(−1/2)v.
    pub fn solve_scaled_transposed(&mut self, v: &mut [f64]) {
        v.iter_mut().zip(&self.inverse_scales).for_each(|(value, scale)| *value *= scale);
        self.lu.solve_transposed(v);
    }

    /// Makes the next update start again, with swaps and stricter pivoting, and later solves more
    /// accurate. `false` once that has been tried enough.
    pub fn fall_back(&mut self) -> bool {
        if self.fall_backs == BASIS_FALL_BACKS {
            return false;
        }
        self.fall_backs += 1;
        self.lu.tighten();
        self.dependent.fill(false);
        (self.is_kept, self.stale) = (true, true);
        true
    }

    /// Whether it is the paper's or has fallen back, so that CG must run on all of I + WWᵀ.
    pub fn needs_whole_operator(&self) -> bool {
        !self.is_kept || self.fall_backs > 0
    }
}

/// The matrix of these columns, which may be artificial.
pub(crate) fn gather(system: &NormalEquations<'_>, columns: &[u32]) -> Result<SparseMatrix, Error> {
    let matrix = system.matrix().by_columns();
    let mut gathered =
        SparseMatrix::with_capacity(matrix.rows(), columns.len(), 3 * columns.len())?;
    for &column in columns {
        match (column as usize).checked_sub(matrix.columns()) {
            Some(row) => gathered.push_column([(row, 1.0)])?,
            None => gathered.push_column(matrix.entries(column as usize))?,
        }
    }
    Ok(gathered)
}

fn bytes(rows: usize, columns: usize, entries: usize) -> usize {
    BYTES_PER_ROW * rows + BYTES_PER_COLUMN * columns + BYTES_PER_ENTRY * entries
}

/// With the copy of N that CG's product takes.
fn needed(system: &NormalEquations<'_>, entries: usize) -> usize {
    let matrix = system.matrix().by_columns();
    bytes(matrix.rows(), matrix.columns(), entries) + active_cg::BYTES_AN_ENTRY * matrix.nonzeros()
}

/// The entries that the LU may have, if that is at least `entries`.
fn fill_limit(system: &NormalEquations<'_>, entries: usize) -> Result<usize, Error> {
    let fixed = needed(system, 0);
    let fill_limit = system.memory_limit().checked_sub(fixed).map(|left| left / BYTES_PER_ENTRY);
    fill_limit
        .filter(|&fill_limit| fill_limit >= entries)
        .ok_or_else(|| memory_error(system, entries))
}

fn memory_error(system: &NormalEquations<'_>, entries: usize) -> Error {
    Error::Memory {
        name: "the basis",
        needed: needed(system, entries),
        allowed: system.memory_limit(),
    }
}
