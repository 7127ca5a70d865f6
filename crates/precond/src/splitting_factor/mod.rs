mod solve;

use sparse_kernels::{CgReport, TwoWayMatrix};

use crate::as_preconditioner::AsPreconditioner;
use crate::basis::{Basis, gather};
use crate::cost;
use crate::direct::{Direct, Forms, Supernodal, Wanted};
use crate::drop_control::DropControl;
use crate::preconditioner::plain_cg;
use crate::refactoring::{Attempt, Refactoring};
use crate::tuning::{
    FIRST_BASIS_DROP_TOLERANCE, MIN_EXTRA_SIZE, STEPS_BEFORE_WIDENING, UPDATE_COST_IN_SOLVES,
};
use crate::{
    Direction, Error, IncompleteCholesky, LowerFactor, NewtonRequest, NormalEquations,
    Preconditioner,
};

/// Kikuchi and Oliveira's splitting factor: an incomplete Cholesky factor of BΘ_BBᵀ, where the
/// basis B holds the heaviest independent columns of A. It is at its best near the optimum.
pub struct SplittingFactor {
    basis: Basis,
    /// The columns that are factored, with their indices; those of B come first.
    columns: Option<(TwoWayMatrix, Vec<u32>)>,
    factor: IncompleteCholesky,
    /// What stands for `factor` when dropping saves nothing.
    complete: Option<AsPreconditioner<Direct<Supernodal>>>,
    /// How many columns of N join B in the factor, and the CG steps since the last update.
    extra: usize,
    steps: usize,
    /// Workspace for measuring a residual.
    error: Vec<f64>,
}

impl Default for SplittingFactor {
    fn default() -> Self {
        Self::new()
    }
}

impl SplittingFactor {
    /// Keeps its basis from one update to the next, and drops like [`IncompleteCholesky::new`].
    ///
    /// Where CG is slow, the columns outside B that matter most join it in the factor. That factor is
    /// then complete if this costs less than dropping, unless the drop tolerance has been fixed.
    pub fn new() -> Self {
        let drop_control = DropControl::adaptive(FIRST_BASIS_DROP_TOLERANCE);
        Self::of(Basis::new(), IncompleteCholesky::with_drop_control(drop_control))
    }

    /// Chooses its basis afresh at each update, and drops like [`IncompleteCholesky::paper`].
    pub fn paper() -> Self {
        Self::of(Basis::paper(), IncompleteCholesky::paper())
    }

    fn of(basis: Basis, factor: IncompleteCholesky) -> Self {
        Self { basis, columns: None, factor, complete: None, extra: 0, steps: 0, error: Vec::new() }
    }

    /// Takes B, and as many of the largest columns of W as the last iteration's CG steps call for.
    fn choose_columns(&mut self, system: &NormalEquations<'_>) -> Result<(), Error> {
        let (steps, rows) = (std::mem::take(&mut self.steps), system.matrix().rows());
        if steps > STEPS_BEFORE_WIDENING && self.basis.is_kept() {
            self.extra = (2 * self.extra).max(rows / 2).min(system.matrix().columns());
        }
        let mut chosen = self.basis.columns().to_vec();
        if self.extra > 0 {
            let sizes = self.basis.column_sizes(system);
            let mut large: Vec<u32> =
                (0..).zip(&sizes).filter(|e| *e.1 > MIN_EXTRA_SIZE).map(|e| e.0).collect();
            large.sort_by(|&a, &b| sizes[b as usize].total_cmp(&sizes[a as usize]));
            large.truncate(self.extra);
            large.sort_unstable();
            chosen.extend(large);
        }
        if self.columns.as_ref().is_none_or(|kept| kept.1 != chosen) {
            self.factor.forget_matrix();
            self.complete = None;
            self.columns = Some((TwoWayMatrix::new(gather(system, &chosen)?), chosen));
        }
        Ok(())
    }

    /// As [`IncompleteCholesky::with_drop_tolerance`]. At 0 this is the splitting preconditioner.
    #[must_use]
    pub fn with_drop_tolerance(self, tolerance: f64) -> Self {
        Self { factor: self.factor.with_drop_tolerance(tolerance), ..self }
    }

    /// As [`IncompleteCholesky::with_fill`].
    #[must_use]
    pub fn with_fill(self, fill: isize) -> Self {
        Self { factor: self.factor.with_fill(fill), ..self }
    }

    /// As [`IncompleteCholesky::with_shift`].
    #[must_use]
    pub fn with_shift(self, shift: f64) -> Self {
        Self { factor: self.factor.with_shift(shift), ..self }
    }
}

impl Refactoring for SplittingFactor {
    fn drop_control(&mut self) -> &mut DropControl {
        &mut self.factor.drop_control
    }

    fn refactor(&mut self, system: &NormalEquations<'_>) -> Result<(), Error> {
        let name = self.name();
        let (columns, chosen) = self.columns.as_ref().ok_or_else(Error::no_update)?;
        let theta = chosen.iter().map(|&column| system.theta().get(column as usize).copied());
        // An artificial column weighs as much as any.
        let heaviest = theta.clone().flatten().fold(1.0, f64::max);
        let theta: Vec<f64> = theta.map(|theta| theta.unwrap_or(heaviest)).collect();
        let room = system.memory_limit().saturating_sub(self.basis.bytes());
        let basic = NormalEquations::new(columns, &theta).with_limits(room, system.should_stop());
        let dropping_cost = self.factor.cost();
        if self.extra > 0 && !self.factor.drop_control.is_fixed() {
            let complete = self.complete.take().or_else(|| {
                let mut forms = Forms::new(Wanted::Normal);
                let is_cheaper = forms.order(&basic, dropping_cost).ok()? < dropping_cost;
                is_cheaper
                    .then(|| AsPreconditioner(Direct::with_forms(Supernodal::default(), forms)))
            });
            self.complete = complete.and_then(|mut it| it.update(&basic).is_ok().then_some(it));
        }
        match self.complete {
            Some(_) => Ok(()),
            None => self.factor.factor(&basic, name, cost::of_product(system)),
        }
    }

    fn attempt(
        &mut self,
        system: &NormalEquations<'_>,
        request: &NewtonRequest<'_>,
        direction: &mut Direction,
    ) -> Attempt {
        let Self { basis, factor, complete, error, .. } = self;
        let (factor, step_limit): (&mut dyn Preconditioner, _) = match complete {
            Some(complete) => (complete, usize::MAX),
            None => {
                let step_limit = factor.drop_control.step_limit();
                (factor, step_limit)
            }
        };
        solve::attempt((basis, factor, error), step_limit, system, request, direction)
    }
}

impl Preconditioner for SplittingFactor {
    fn name(&self) -> &'static str {
        "splitting-factor"
    }

    fn update(&mut self, system: &NormalEquations<'_>) -> Result<(), Error> {
        self.basis.update(system)?;
        self.choose_columns(system)?;
        self.drop_control().rebalance();
        self.refactor(system)
    }

    fn apply(&mut self, residual: &[f64], out: &mut [f64]) {
        match &mut self.complete {
            Some(complete) => complete.apply(residual, out),
            None => self.factor.apply(residual, out),
        }
    }

    fn nonzeros(&self) -> usize {
        self.complete.as_ref().map_or(self.factor.nonzeros(), Preconditioner::nonzeros)
    }

    fn solve(
        &mut self,
        system: &NormalEquations<'_>,
        request: &NewtonRequest<'_>,
        direction: &mut Direction,
    ) -> Result<CgReport, Error> {
        if request.relative_tolerance.is_some() {
            return Ok(plain_cg(self, system, request, direction));
        }
        let report = self.solve_and_refactor(system, request, direction)?;
        self.steps += report.iterations();
        Ok(report)
    }

    fn lower_factor(&self) -> Option<LowerFactor> {
        self.complete.as_ref().map_or_else(|| self.factor.lower_factor(), |it| it.lower_factor())
    }

    fn basic_columns(&self) -> Option<Vec<usize>> {
        Some(self.basis.basic_columns())
    }

    fn update_cost_in_solves(&self) -> f64 {
        UPDATE_COST_IN_SOLVES
    }

    fn fall_back(&mut self) -> bool {
        self.factor.fall_back() | self.basis.fall_back()
    }
}
