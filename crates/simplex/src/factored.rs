//! A basis with its factors, values and reduced costs, and the exchange that every phase uses.

use lp_model::{Basis, BasisStatus, Problem};
use sparse_kernels::{Lu, SparseVector};

use crate::form::Form;
use crate::options::Options;
use crate::rows::{PivotRow, RowMatrix};
use crate::run::{RunResult, Stop};
use crate::tuning::{POLL_INTERVAL, REFRESH_WORK, ZERO_TOLERANCE};

const NONBASIC: u32 = u32::MAX;

/// The directions in which a nonbasic variable can move. A basic or fixed one has none.
#[derive(Clone, Copy, Default, PartialEq)]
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

    /// 1 if it can only rise, −1 if it can only fall, and else 0.
    pub fn direction(self) -> f64 {
        f64::from(self.0 & 1) - f64::from(self.0 >> 1)
    }
}

/// How [`FactoredBasis::exchange`] went.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Exchange {
    Done,
    /// The update was inaccurate, so the basis was refactored. Choose the pivot again.
    Retry,
}

#[derive(Clone)]
pub(crate) struct FactoredBasis {
    pub form: Form,
    /// The variable in each position of the basis.
    pub basic: Vec<usize>,
    positions: Vec<u32>,
    pub moves: Vec<NonbasicMove>,
    pub x: Vec<f64>,
    /// The reduced costs. Pivots do not keep those of fixed variables up to date.
    pub z: Vec<f64>,
    /// The duals as of the last [`compute_duals`](Self::compute_duals).
    pub y: Vec<f64>,
    /// The form's costs and bounds, as the simplex method has shifted them.
    pub cost: Vec<f64>,
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    /// B⁻¹ times the entering column, by position.
    pub column: SparseVector,
    /// The leaving position's row of B⁻¹, and of B⁻¹A for the variables that can move.
    pub inverse_row: SparseVector,
    pub row: PivotRow,
    pub lu: Lu,
    /// False after a factorization was interrupted.
    pub is_factored: bool,
    pub pivots: usize,
    /// Whether a factorization has replaced dependent columns, which leaves `x` and `z` stale.
    pub repaired: bool,
    /// Made for the first row of the tableau.
    by_rows: Option<RowMatrix>,
    work: usize,
    next_stop_check: usize,
    /// The work at the last factorization, and from which another makes `x` and `z` due for a refresh.
    factored_at: usize,
    refresh_at: usize,
}

impl FactoredBasis {
    /// The basis of `basic`, one distinct variable for each row. It is not factored yet.
    pub fn new(form: Form, basic: Vec<usize>, x: Vec<f64>, z: Vec<f64>) -> Self {
        let mut positions = vec![NONBASIC; form.variables()];
        (0..).zip(&basic).for_each(|(position, &variable)| positions[variable] = position);
        let mut basis = Self {
            basic,
            positions,
            moves: vec![NonbasicMove::default(); form.variables()],
            x,
            z,
            y: vec![0.0; form.rows()],
            cost: form.cost.clone(),
            lower: form.lower.clone(),
            upper: form.upper.clone(),
            column: SparseVector::new(form.rows()),
            inverse_row: SparseVector::new(form.rows()),
            row: PivotRow::default(),
            lu: Lu::new(),
            is_factored: false,
            pivots: 0,
            repaired: false,
            by_rows: None,
            work: 0,
            next_stop_check: 0,
            factored_at: 0,
            refresh_at: 0,
            form,
        };
        (0..basis.x.len()).for_each(|variable| basis.update_moves(variable));
        basis
    }

    /// `old` must have the same columns in the same positions.
    pub fn with_factors_of(self, old: Self) -> Self {
        Self { lu: old.lu, is_factored: old.is_factored, ..self }
    }

    /// Takes other basic variables, with their factors if there are any. Values and moves are left to the caller.
    pub fn set_basic(&mut self, basic: &[usize], lu: Option<&Lu>) {
        self.basic.iter().for_each(|&variable| self.positions[variable] = NONBASIC);
        self.basic.copy_from_slice(basic);
        (0..).zip(basic).for_each(|(position, &variable)| self.positions[variable] = position);
        self.is_factored = lu.is_some();
        if let Some(lu) = lu {
            self.work = self.work().saturating_sub(lu.work());
            self.lu.clone_from(lu);
        }
    }

    /// Goes on counting from the pivots and the work of the basis that this one replaces.
    pub fn after(mut self, old: &Self) -> Self {
        self.pivots += old.pivots;
        self.work += old.work();
        self
    }

    /// Takes the costs and bounds that `problem` has now. Each nonbasic variable keeps its side.
    ///
    /// One that was fixed goes to the bound that its reduced cost calls for, which suits the dual
    /// method. But where most reduced costs are zero, that method has little to steer by, and takes
    /// thousands of pivots to undo such a jump. The variable then stays, for the primal method.
    pub fn reload(&mut self, problem: &Problem) {
        self.form.load_costs_and_bounds(problem);
        self.restore_bounds();
        let is_degenerate = self.is_mostly_dual_degenerate();
        for variable in (0..self.x.len()).filter(|&j| self.positions[j] == NONBASIC) {
            let bound = match self.moves[variable] {
                moves if moves.is_any() => self.bound_towards(variable, -moves.direction()),
                _ if is_degenerate => self.nearest_bound(variable),
                _ => self.bound_towards(variable, -self.z[variable]),
            };
            self.x[variable] = if bound.is_finite() { bound } else { 0.0 };
        }
    }

    fn is_mostly_dual_degenerate(&self) -> bool {
        let movable = self.moves.iter().zip(&self.z).filter(|(moves, _)| moves.is_any());
        movable.map(|(_, z)| if z.abs() < ZERO_TOLERANCE { 1 } else { -1 }).sum::<isize>() > 0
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

    fn moves_of(&self, variable: usize) -> NonbasicMove {
        let (value, nonbasic) = (self.x[variable], self.positions[variable] == NONBASIC);
        let (lower, upper) = (self.lower[variable], self.upper[variable]);
        let movable = nonbasic && lower != upper;
        NonbasicMove::new(movable && value < upper, movable && value > lower)
    }

    fn update_moves(&mut self, variable: usize) {
        self.set_moves(variable, self.moves_of(variable));
    }

    pub fn set_moves(&mut self, variable: usize, moves: NonbasicMove) {
        let before = std::mem::replace(&mut self.moves[variable], moves);
        if let Some(by_rows) = self.by_rows.as_mut().filter(|_| before.is_any() != moves.is_any()) {
            by_rows.set_movable(&self.form.matrix, variable, moves.is_any());
        }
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

    /// The entries visited so far.
    pub fn work(&self) -> usize {
        self.work + self.lu.work()
    }

    /// Counts work done outside the factors.
    pub fn add_work(&mut self, work: usize) {
        self.work += work + 16;
    }

    /// Ends the run if a limit is reached.
    pub fn check_limits(&mut self, options: &Options<'_>) -> RunResult<()> {
        if self.work() >= self.next_stop_check {
            if (options.should_stop)() {
                return Err(Stop::Interrupted);
            }
            self.next_stop_check = self.work() + POLL_INTERVAL;
        }
        if self.work() > options.work { Err(Stop::WorkLimit) } else { Ok(()) }
    }

    /// Factors the basis anew. Logicals take the place of columns that depend on the others.
    pub fn factor(&mut self, options: &Options<'_>) -> RunResult<()> {
        self.is_factored = false;
        let matrix = self.form.gather(&self.basic)?;
        self.lu.limit_fill(self.form.max_factor_entries(options));
        let replaced = self
            .lu
            .factor_or_iterate(&matrix, options.should_stop)
            .map_err(|error| self.form.stop_for(error))?;
        self.factored_at = self.work();
        if replaced.is_empty() {
            self.is_factored = true;
            return Ok(());
        }
        for &(position, _) in &replaced {
            self.positions[self.basic[position]] = NONBASIC;
            self.update_moves(self.basic[position]);
        }
        for (position, row) in replaced {
            let logical = self.form.logical(row);
            if self.position(logical).is_some() {
                return Err(Stop::Stalled);
            }
            (self.basic[position], self.positions[logical]) = (logical, position as u32);
            self.update_moves(logical);
        }
        self.repaired = true;
        self.check_limits(options)?;
        // The LU put +1 in the replaced columns, but a logical's entry is −1.
        self.factor(options)
    }

    /// Factors the basis because rounding error has shown, which makes a refresh due.
    pub fn factor_again(&mut self, options: &Options<'_>) -> RunResult<()> {
        self.refresh_at = 0;
        self.factor(options)
    }

    /// Fills [`column`](Self::column).
    pub fn compute_column(&mut self, variable: usize) {
        self.column.assign(self.form.matrix.entries(variable));
        self.lu.solve_entering(&mut self.column);
        let found = self.column.entries().len();
        self.add_work(found);
    }

    /// As [`compute_column`](Self::compute_column), unless that takes `max_work` or more.
    pub fn try_column(&mut self, variable: usize, max_work: usize) -> bool {
        self.column.assign(self.form.matrix.entries(variable));
        let left = self.lu.within(max_work, |lu| lu.solve_entering(&mut self.column));
        let found = self.column.entries().len();
        self.add_work(found);
        left > 0
    }

    /// Prepares an exchange whose `pivot` is known from its row. [`column`](Self::column) gets only that
    /// entry, so the exchange checks less of the factors' accuracy.
    pub fn prepare_column(&mut self, variable: usize, position: usize, pivot: f64) {
        self.column.assign(self.form.matrix.entries(variable));
        self.lu.prepare_entering(&self.column);
        self.column.assign([(position, pivot)]);
    }

    /// Fills [`inverse_row`](Self::inverse_row).
    pub fn compute_inverse_row(&mut self, position: usize) {
        self.lu.solve_leaving(position, &mut self.inverse_row);
    }

    /// Fills [`row`](Self::row) from [`inverse_row`](Self::inverse_row).
    pub fn compute_row(&mut self) {
        let new = || RowMatrix::new(&self.form.matrix, |variable| self.moves[variable].is_any());
        let work = self.by_rows.get_or_insert_with(new).combine(&self.inverse_row, &mut self.row);
        self.add_work(work);
    }

    /// Fills [`inverse_row`](Self::inverse_row) and [`row`](Self::row), unless that takes `max_work` or more.
    pub fn try_row(&mut self, position: usize, max_work: usize) -> bool {
        let left = self.lu.within(max_work, |lu| lu.solve_leaving(position, &mut self.inverse_row));
        let fits = left > self.by_rows.as_ref().map_or(0, |rows| rows.length(&self.inverse_row));
        if fits {
            self.compute_row();
        }
        fits
    }

    /// Makes `entering` basic at `position`. Its column must be computed. No value changes.
    pub fn exchange(
        &mut self,
        position: usize,
        entering: usize,
        options: &Options<'_>,
    ) -> RunResult<Exchange> {
        debug_assert!(self.position(entering).is_none(), "variable {entering} is basic already");
        let updated = self.lu.replace(position, self.column.values()[position]).is_ok();
        if !updated && self.lu.updates() > 0 {
            // A failure so soon after a factorization shows that its pivots were too small.
            if self.lu.updates() < 10 {
                self.lu.tighten();
            }
            return self.factor_again(options).map(|()| Exchange::Retry);
        }
        let leaving = std::mem::replace(&mut self.basic[position], entering);
        (self.positions[leaving], self.positions[entering]) = (NONBASIC, position as u32);
        self.update_moves(leaving);
        self.update_moves(entering);
        self.pivots += 1;
        if !updated || self.lu.should_refactor() {
            self.factor(options)?;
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
            self.row
                .entries()
                .iter()
                .for_each(|&(variable, entry)| self.z[variable] -= step * entry);
        }
    }

    /// Shifts a nonbasic variable's cost so that its reduced cost is `z`.
    pub fn shift_reduced_cost(&mut self, variable: usize, z: f64) {
        self.cost[variable] += z - std::mem::replace(&mut self.z[variable], z);
    }

    pub fn restore_bounds(&mut self) {
        self.lower.copy_from_slice(&self.form.lower);
        self.upper.copy_from_slice(&self.form.upper);
    }

    /// Goes back to the form's costs and bounds, and refreshes.
    pub fn remove_shifts(&mut self) -> RunResult<()> {
        self.cost.copy_from_slice(&self.form.cost);
        self.restore_bounds();
        self.refresh()
    }

    /// Refreshes after a factorization, unless that would be much of the work since the last time.
    pub fn refresh_if_due(&mut self) -> RunResult<bool> {
        let is_due = self.repaired || self.factored_at > self.refresh_at;
        if is_due { self.refresh().map(|()| true) } else { Ok(false) }
    }

    /// Puts every nonbasic variable at a bound, and solves for the other values and the duals.
    fn refresh(&mut self) -> RunResult<()> {
        self.place_at_nearest_bounds();
        self.compute_values();
        self.compute_duals();
        self.repaired = false;
        self.add_work(self.x.len());
        let is_finite = self.x.iter().chain(&self.z).all(|value| value.is_finite());
        self.debug_check();
        if is_finite { Ok(()) } else { Err(Stop::Stalled) }
    }

    pub fn place_at_nearest_bounds(&mut self) {
        for variable in 0..self.x.len() {
            if self.position(variable).is_none() {
                self.place(variable, self.nearest_bound(variable));
            }
        }
    }

    /// In a debug build, checks what must hold between two pivots of the simplex method.
    pub fn debug_check(&self) {
        if !cfg!(debug_assertions) || self.repaired {
            return;
        }
        assert!(self.is_factored);
        assert_eq!(self.positions.iter().filter(|&&p| p != NONBASIC).count(), self.form.rows());
        for (j, &x) in self.x.iter().enumerate() {
            assert!(self.moves[j] == self.moves_of(j), "the moves of variable {j} are stale");
            match self.position(j) {
                Some(position) => assert!(self.basic[position] == j && self.z[j] == 0.0),
                None => assert!(x == self.nearest_bound(j), "nonbasic variable {j} is at no bound"),
            }
        }
        if let Some(by_rows) = &self.by_rows {
            assert!(by_rows.is_partitioned_by(|variable| self.moves[variable].is_any()));
        }
    }

    pub fn statuses(&self) -> Basis {
        let form = &self.form;
        let status = |variable: usize| match self.x[variable] {
            _ if self.position(variable).is_some() => BasisStatus::Basic,
            _ if form.is_fixed(variable) && self.z[variable] < 0.0 => BasisStatus::Upper,
            value if value == form.lower[variable] => BasisStatus::Lower,
            value if value == form.upper[variable] => BasisStatus::Upper,
            _ => BasisStatus::Free,
        };
        let logicals = form.columns()..form.variables();
        Basis::new((0..form.columns()).map(status).collect(), logicals.map(status).collect())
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
            let residuals = self.basic.iter().map(|&j| self.cost[j] - self.form.price(j, &self.y));
            self.inverse_row.assign(residuals.enumerate().filter(|entry| entry.1 != 0.0));
            self.lu.solve_transposed_sparse(&mut self.inverse_row);
            self.inverse_row.entries().for_each(|(row, change)| self.y[row] += change);
        }
        for variable in 0..self.form.variables() {
            self.z[variable] = match self.position(variable) {
                Some(_) => 0.0,
                None => self.cost[variable] - self.form.price(variable, &self.y),
            };
        }
        self.work += self.form.matrix.nonzeros();
        self.refresh_at = self.work() + REFRESH_WORK * self.form.matrix.nonzeros();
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
