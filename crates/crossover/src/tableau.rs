//! A basis with its factors, values and reduced costs, and the exchange that every phase uses.

use lp_model::Status;
use sparse_kernels::{Lu, ShouldStop, SparseVector};

use crate::form::Form;
use crate::rows::RowPricer;
use crate::tuning::{FEW_UPDATES, POLL_INTERVAL};

const NONBASIC: u32 = u32::MAX;

/// The error is the status to report: a limit was reached, or the method stalled.
pub(crate) type RunResult<T> = Result<T, Status>;

/// The interrupt callback, and the work allowed in matrix entries visited.
#[derive(Clone, Copy)]
pub(crate) struct Limits<'a> {
    pub should_stop: ShouldStop<'a>,
    pub work: usize,
}

/// The directions in which a nonbasic variable can move. A basic or fixed one has none.
#[derive(Clone, Copy, Default)]
pub(crate) struct NonbasicMove(u8);

impl NonbasicMove {
    fn new(can_rise: bool, can_fall: bool) -> Self {
        Self(u8::from(can_rise) | u8::from(can_fall) << 1)
    }

    /// Whether it can move in the direction of this sign.
    #[inline]
    pub fn allows(self, direction: f64) -> bool {
        self.0 & (1 << u8::from(direction < 0.0)) != 0
    }

    #[inline]
    pub fn is_any(self) -> bool {
        self.0 != 0
    }

    pub fn is_both_ways(self) -> bool {
        self.0 == 3
    }
}

/// How [`Tableau::exchange`] went.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Exchange {
    Done,
    /// The update was inaccurate, so the basis was refactored. Choose the pivot again.
    Retry,
}

pub(crate) struct Tableau<'a> {
    pub form: &'a Form<'a>,
    /// The variable in each position of the basis.
    pub basic: Vec<usize>,
    positions: Vec<u32>,
    pub moves: Vec<NonbasicMove>,
    pub x: Vec<f64>,
    /// The reduced costs. Pivots do not keep those of fixed variables up to date.
    pub z: Vec<f64>,
    /// The duals as of the last [`compute_duals`](Self::compute_duals).
    pub y: Vec<f64>,
    /// The form's bounds, as the simplex method has shifted them.
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    /// B⁻¹ times the entering column, by position.
    pub column: SparseVector,
    /// The leaving position's row of B⁻¹, and of B⁻¹A for the variables that can move.
    pub inverse_row: SparseVector,
    pub row: Vec<(usize, f64)>,
    pub lu: Lu,
    pub exchanges: usize,
    /// Whether a factorization has replaced dependent columns, which leaves `x` and `z` stale.
    pub repaired: bool,
    pricer: Option<RowPricer>,
    limits: Limits<'a>,
    work: usize,
    next_stop_check: usize,
}

impl<'a> Tableau<'a> {
    /// Factors the basis of `basic`, one distinct variable for each row.
    pub fn new(
        form: &'a Form<'a>,
        basic: Vec<usize>,
        x: Vec<f64>,
        z: Vec<f64>,
        limits: Limits<'a>,
    ) -> RunResult<Self> {
        let mut positions = vec![NONBASIC; form.variables()];
        (0..).zip(&basic).for_each(|(position, &variable)| positions[variable] = position);
        let mut tableau = Self {
            form,
            basic,
            positions,
            moves: vec![NonbasicMove::default(); form.variables()],
            x,
            z,
            y: vec![0.0; form.rows()],
            lower: form.lower.clone(),
            upper: form.upper.clone(),
            column: SparseVector::new(form.rows()),
            inverse_row: SparseVector::new(form.rows()),
            row: Vec::new(),
            lu: Lu::new(),
            exchanges: 0,
            repaired: false,
            pricer: None,
            limits,
            work: 0,
            next_stop_check: 0,
        };
        (0..form.variables()).for_each(|variable| tableau.update_moves(variable));
        tableau.factor()?;
        Ok(tableau)
    }

    #[inline]
    pub fn position(&self, variable: usize) -> Option<usize> {
        Some(self.positions[variable]).filter(|&p| p != NONBASIC).map(|p| p as usize)
    }

    /// Puts a nonbasic variable at `value`, without moving the basic ones.
    pub fn place(&mut self, variable: usize, value: f64) {
        self.x[variable] = value;
        self.update_moves(variable);
    }

    fn update_moves(&mut self, variable: usize) {
        let (value, nonbasic) = (self.x[variable], self.positions[variable] == NONBASIC);
        let movable = nonbasic && !self.form.is_fixed(variable);
        self.moves[variable] = NonbasicMove::new(
            movable && value < self.upper[variable],
            movable && value > self.lower[variable],
        );
    }

    /// The bound that a variable meets when it moves in the direction of this sign.
    #[inline]
    pub fn bound_towards(&self, variable: usize, direction: f64) -> f64 {
        if direction > 0.0 { self.upper[variable] } else { self.lower[variable] }
    }

    /// The nearer of a variable's bounds, or zero if it has none.
    pub fn nearest_bound(&self, variable: usize) -> f64 {
        let (lower, upper, value) = (self.lower[variable], self.upper[variable], self.x[variable]);
        let nearest = if value - lower <= upper - value { lower } else { upper };
        if nearest.is_finite() { nearest } else { 0.0 }
    }

    /// What is left of the limits.
    pub fn limits(&self) -> Limits<'a> {
        Limits { work: self.limits.work.saturating_sub(self.work + self.lu.work()), ..self.limits }
    }

    /// Counts work done outside the factors, and ends the run if a limit is reached.
    pub fn add_work(&mut self, work: usize) -> RunResult<()> {
        self.work += work + 16;
        let total = self.work + self.lu.work();
        if total >= self.next_stop_check {
            self.next_stop_check = total + POLL_INTERVAL;
            if (self.limits.should_stop)() {
                return Err(Status::Interrupted);
            }
        }
        if total > self.limits.work { Err(Status::IterationLimit) } else { Ok(()) }
    }

    /// Factors the basis anew. Logicals take the place of columns that depend on the others.
    pub fn factor(&mut self) -> RunResult<()> {
        let matrix = self.form.gather(&self.basic).map_err(status_of)?;
        let replaced = self.lu.factor(&matrix, self.limits.should_stop).map_err(status_of)?;
        if replaced.is_empty() {
            return Ok(());
        }
        for &(position, _) in &replaced {
            self.positions[self.basic[position]] = NONBASIC;
            self.update_moves(self.basic[position]);
        }
        for (position, row) in replaced {
            let logical = self.form.logical(row);
            if self.position(logical).is_some() {
                return Err(Status::Stalled);
            }
            (self.basic[position], self.positions[logical]) = (logical, position as u32);
            self.update_moves(logical);
        }
        self.repaired = true;
        self.add_work(matrix.nonzeros())?;
        // The LU put +1 in the replaced columns, but a logical's entry is −1.
        self.factor()
    }

    /// Fills [`column`](Self::column).
    pub fn compute_column(&mut self, variable: usize) -> RunResult<()> {
        self.column.assign(self.form.matrix.entries(variable));
        self.lu.solve_entering(&mut self.column);
        let found = self.column.entries().len();
        self.add_work(found)
    }

    /// Fills [`inverse_row`](Self::inverse_row) and [`row`](Self::row).
    pub fn compute_row(&mut self, position: usize) -> RunResult<()> {
        self.lu.solve_leaving(position, &mut self.inverse_row);
        let pricer = self.pricer.get_or_insert_with(|| RowPricer::new(self.form));
        let moves = &self.moves[..];
        let work = pricer.combine(&self.inverse_row, |j| moves[j].is_any(), &mut self.row);
        self.add_work(work)
    }

    /// Makes `entering` basic at `position`. Its column must be computed. No value changes.
    pub fn exchange(&mut self, position: usize, entering: usize) -> RunResult<Exchange> {
        let updated = self.lu.replace(position, self.column.values()[position]).is_ok();
        if !updated && self.lu.updates() > 0 {
            if self.lu.updates() < FEW_UPDATES {
                self.lu.tighten();
            }
            return self.factor().map(|()| Exchange::Retry);
        }
        let leaving = std::mem::replace(&mut self.basic[position], entering);
        (self.positions[leaving], self.positions[entering]) = (NONBASIC, position as u32);
        self.update_moves(leaving);
        self.update_moves(entering);
        self.exchanges += 1;
        if !updated || self.lu.should_refactor() {
            self.factor()?;
        }
        Ok(Exchange::Done)
    }

    /// Moves `entering` by `step`, and the basic variables with it along its computed column. If it
    /// has just been exchanged, the caller places the variable that left.
    pub fn move_primal(&mut self, entering: usize, step: f64) {
        let own = self.x[entering];
        if step != 0.0 {
            for (position, entry) in self.column.entries() {
                self.x[self.basic[position]] -= step * entry;
            }
        }
        self.x[entering] = own + step;
    }

    /// z ← z − step·row.
    pub fn move_dual(&mut self, step: f64) {
        if step != 0.0 {
            self.row.iter().for_each(|&(variable, entry)| self.z[variable] -= step * entry);
        }
    }

    /// Solves for the basic values, with one step of refinement.
    pub fn compute_values(&mut self) {
        self.basic.iter().for_each(|&variable| self.x[variable] = 0.0);
        let mut residual = vec![0.0; self.form.rows()];
        for _ in 0..2 {
            residual.fill(0.0);
            for (variable, &value) in self.x.iter().enumerate().filter(|entry| *entry.1 != 0.0) {
                self.form.matrix.entries(variable).for_each(|(row, a)| residual[row] -= a * value);
            }
            self.column.assign(residual.iter().copied().enumerate().filter(|e| e.1 != 0.0));
            self.lu.solve_sparse(&mut self.column);
            for (position, change) in self.column.entries() {
                self.x[self.basic[position]] += change;
            }
        }
        self.work += self.form.matrix.nonzeros();
    }

    /// Solves for the duals, with one step of refinement, and prices every variable.
    pub fn compute_duals(&mut self) {
        self.y.fill(0.0);
        for _ in 0..2 {
            let residuals =
                self.basic.iter().map(|&j| self.form.cost[j] - self.form.price(j, &self.y));
            self.inverse_row.assign(residuals.enumerate().filter(|entry| entry.1 != 0.0));
            self.lu.solve_transposed_sparse(&mut self.inverse_row);
            self.inverse_row.entries().for_each(|(row, change)| self.y[row] += change);
        }
        for variable in 0..self.form.variables() {
            self.z[variable] = match self.position(variable) {
                Some(_) => 0.0,
                None => self.form.cost[variable] - self.form.price(variable, &self.y),
            };
        }
        self.work += self.form.matrix.nonzeros();
    }

    /// How far a variable is above its upper bound (positive) or below its lower one (negative).
    #[inline]
    pub fn violation(&self, variable: usize) -> f64 {
        let value = self.x[variable];
        (value - self.upper[variable]).max(0.0) + (value - self.lower[variable]).min(0.0)
    }

    /// The size of a reduced cost whose sign lets its variable lower the objective, or else zero.
    #[inline]
    pub fn dual_violation(&self, variable: usize) -> f64 {
        let z = self.z[variable];
        if self.moves[variable].allows(-z) { z.abs() } else { 0.0 }
    }
}

/// The status for a failure of the kernels.
pub(crate) fn status_of(error: sparse_kernels::Error) -> Status {
    match error {
        sparse_kernels::Error::Interrupted => Status::Interrupted,
        _ => Status::Stalled,
    }
}
