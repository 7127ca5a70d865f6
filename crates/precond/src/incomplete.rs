use sparse_kernels::ordering::minimum_degree;
use sparse_kernels::{CgReport, Graph, Ichol, NormalMatrix, Permutation};

use crate::cost;
use crate::dense_columns::DenseColumns;
use crate::drop_control::DropControl;
use crate::normal_cg::{self, Operators};
use crate::preconditioner::plain_cg;
use crate::refactoring::{Attempt, Refactoring};
use crate::rung::Rung;
use crate::tuning::{self, FIRST_DROP_TOLERANCE, FORMED_GAP_RATIO, UPDATE_COST_IN_SOLVES};
use crate::{Direction, Error, LowerFactor, NewtonRequest, NormalEquations, Preconditioner};

/// The graph and the ordering's workspace, or the formed matrix, for each entry of AΘAᵀ.
const BYTES_PER_NORMAL_ENTRY: usize = 24;
const BYTES_PER_MATRIX_ENTRY: usize = 32;
const BYTES_PER_ROW: usize = 128;

/// An incomplete Cholesky factor of AΘAᵀ in minimum degree order.
///
/// Dense columns of A stay out of the factor, and enter as exact updates of low rank.
#[derive(Clone, Debug)]
pub struct IncompleteCholesky {
    pub(crate) drop_control: DropControl,
    layout: Option<Layout>,
    ichol: Ichol,
    permuted: Vec<f64>,
}

/// What depends on the pattern of A alone.
#[derive(Clone, Debug)]
struct Layout {
    dense: DenseColumns,
    permutation: Permutation,
    normal: NormalMatrix,
    bytes: usize,
}

impl Layout {
    fn new(system: &NormalEquations<'_>, name: &'static str) -> Result<Self, Error> {
        let (matrix, should_stop) = (system.matrix(), system.should_stop());
        let (by_columns, rows) = (matrix.by_columns(), matrix.rows());
        let dense = DenseColumns::of(by_columns);
        let bytes_with = |edges: usize| {
            let per_row = BYTES_PER_ROW + 16 * dense.columns().len();
            let fixed = BYTES_PER_MATRIX_ENTRY * by_columns.nonzeros() + per_row * rows;
            edges.saturating_mul(BYTES_PER_NORMAL_ENTRY).saturating_add(fixed)
        };
        let lengths = (0..matrix.columns()).map(|column| by_columns.column(column).0.len());
        let allowed = system.memory_limit();
        if bytes_with(lengths.map(|length| length * length / 2).sum()) > allowed {
            let needed =
                bytes_with(Graph::count_normal_edges(matrix, dense.columns(), should_stop)?);
            if needed > allowed {
                return Err(Error::Memory { name, needed, allowed });
            }
        }
        let graph = Graph::of_normal(matrix, dense.columns(), should_stop)?;
        let permutation = minimum_degree(&graph, should_stop)?;
        let normal = NormalMatrix::new(matrix, dense.columns(), &graph, &permutation)?;
        Ok(Self { bytes: bytes_with(graph.edges()), dense, permutation, normal })
    }

    /// Whether CG should multiply by the formed matrix. Near the optimum that would lose the light columns to rounding.
    fn is_quicker_formed(&self, system: &NormalEquations<'_>) -> bool {
        let formed = 3 * self.normal.lower().nonzeros() + 12 * system.matrix().rows();
        self.dense.columns().is_empty()
            && system.gap_ratio() > FORMED_GAP_RATIO
            && formed < cost::of_product(system)
    }

    fn solve_formed(
        &self,
        ichol: &Ichol,
        system: &NormalEquations<'_>,
        request: &NewtonRequest<'_>,
        direction: &mut Direction,
    ) -> CgReport {
        let [mut residual, mut v, mut sums] = [(); 3].map(|()| vec![0.0; ichol.size()]);
        let preconditioner = &mut |given: &[f64], out: &mut [f64]| {
            pick(given, self.permutation.order(), &mut residual);
            ichol.solve_in_place(&mut residual);
            pick(&residual, self.permutation.positions(), out);
        };
        let product = &mut |given: &[f64], out: &mut [f64]| {
            pick(given, self.permutation.order(), &mut v);
            self.normal.multiply(&v, &mut sums);
            pick(&sums, self.permutation.positions(), out);
        };
        let operators = Operators { product: Some(product), ..Operators::of(preconditioner) };
        normal_cg::solve(operators, system, request, direction)
    }
}

/// outₖ = values[indicesₖ].
fn pick(values: &[f64], indices: &[u32], out: &mut [f64]) {
    out.iter_mut().zip(indices).for_each(|(out, &index)| *out = values[index as usize]);
}

impl Default for IncompleteCholesky {
    fn default() -> Self {
        Self::new()
    }
}

impl IncompleteCholesky {
    /// A factor whose drop tolerance follows how CG is doing. It drops by
    /// [`IcholOptions::compensated`](sparse_kernels::IcholOptions::compensated).
    pub fn new() -> Self {
        Self::with_drop_control(DropControl::adaptive(FIRST_DROP_TOLERANCE))
    }

    /// The paper's factor: Matlab's rule at a drop tolerance of 1e-3 on a unit diagonal, with a
    /// shift that rises on breakdown.
    pub fn paper() -> Self {
        Self::with_drop_control(DropControl::paper())
    }

    pub(crate) fn with_drop_control(drop_control: DropControl) -> Self {
        Self { drop_control, layout: None, ichol: Ichol::new(), permuted: Vec::new() }
    }

    /// Fixes the drop tolerance. One that is negative or not finite fails the first update.
    #[must_use]
    pub fn with_drop_tolerance(self, tolerance: f64) -> Self {
        Self { drop_control: self.drop_control.with_tolerance(tolerance), ..self }
    }

    /// Sets the least diagonal shift. One that is negative or not finite fails the first update.
    #[must_use]
    pub fn with_shift(self, shift: f64) -> Self {
        Self { drop_control: self.drop_control.with_shift(shift), ..self }
    }

    /// Lets each column of the factor have at most `fill` entries more than that of AΘAᵀ. It may be negative.
    #[must_use]
    pub fn with_fill(self, fill: isize) -> Self {
        Self { drop_control: self.drop_control.with_fill(fill), ..self }
    }

    /// What the last factorization cost.
    pub(crate) fn cost(&self) -> f64 {
        self.ichol.operations() as f64
    }

    /// Drops the ordering, so that the next factor may be of another matrix.
    pub(crate) fn forget_matrix(&mut self) {
        self.layout = None;
    }

    /// Factors `system` for the preconditioner `name`, whose CG takes `product_work` a step.
    pub(crate) fn factor(
        &mut self,
        system: &NormalEquations<'_>,
        name: &'static str,
        product_work: usize,
    ) -> Result<(), Error> {
        let Layout { dense, permutation, normal, bytes } = match &mut self.layout {
            Some(layout) => layout,
            empty => empty.insert(Layout::new(system, name)?),
        };
        normal.form(system.theta());
        dense.diagonal_shares(system, permutation, |at, share| normal.add_to_diagonal(at, share));
        let (rows, allowed) = (system.matrix().rows(), system.memory_limit());
        let room = allowed.saturating_sub(*bytes) / Ichol::BYTES_PER_ENTRY + rows;
        let (ichol, stop) = (&mut self.ichol, system.should_stop());
        match self.drop_control.factor(ichol, normal.lower(), room, product_work, stop) {
            Err(sparse_kernels::Error::Fill { limit }) => {
                // The factor's size is unknown until it is made; this guesses at twice the room.
                let needed = *bytes + 2 * limit * Ichol::BYTES_PER_ENTRY;
                return Err(Error::Memory { name, needed, allowed });
            }
            result => result?,
        }
        dense.update(system, permutation, |x| ichol.solve_lower(x));
        Ok(())
    }
}

impl Rung for IncompleteCholesky {
    fn update_within(&mut self, system: &NormalEquations<'_>, _: f64) -> Result<f64, Error> {
        self.update(system).map(|()| tuning::INCOMPLETE_OPERATION_COST * self.cost())
    }

    fn step_cost(&self, system: &NormalEquations<'_>) -> f64 {
        cost::of_plain_step(system) + tuning::SUBSTITUTION_ENTRY_COST * self.nonzeros() as f64
    }
}

impl Refactoring for IncompleteCholesky {
    fn drop_control(&mut self) -> &mut DropControl {
        &mut self.drop_control
    }

    fn refactor(&mut self, system: &NormalEquations<'_>) -> Result<(), Error> {
        self.factor(system, self.name(), cost::of_product(system))
    }

    fn attempt(
        &mut self,
        system: &NormalEquations<'_>,
        request: &NewtonRequest<'_>,
        direction: &mut Direction,
    ) -> Attempt {
        let request = request.with_max_iterations(self.drop_control.step_limit());
        let report = match &self.layout {
            Some(layout) if layout.is_quicker_formed(system) && self.ichol.size() > 0 => {
                layout.solve_formed(&self.ichol, system, &request, direction)
            }
            _ => plain_cg(self, system, &request, direction),
        };
        Attempt { report, wasted: report.iterations().saturating_sub(1) as f64 }
    }
}

impl Preconditioner for IncompleteCholesky {
    fn name(&self) -> &'static str {
        "ichol"
    }

    fn update(&mut self, system: &NormalEquations<'_>) -> Result<(), Error> {
        self.drop_control.rebalance();
        self.refactor(system)
    }

    fn apply(&mut self, residual: &[f64], out: &mut [f64]) {
        let Self { layout, ichol, permuted, .. } = self;
        let Some(layout) = layout.as_mut().filter(|_| ichol.size() == residual.len()) else {
            return out.copy_from_slice(residual);
        };
        permuted.resize(residual.len(), 0.0);
        pick(residual, layout.permutation.order(), permuted);
        if layout.dense.columns().is_empty() {
            ichol.solve_in_place(permuted);
        } else {
            ichol.solve_lower(permuted);
            layout.dense.solve(permuted);
            ichol.solve_upper(permuted);
        }
        pick(permuted, layout.permutation.positions(), out);
    }

    fn nonzeros(&self) -> usize {
        self.ichol.nonzeros()
    }

    fn solve(
        &mut self,
        system: &NormalEquations<'_>,
        request: &NewtonRequest<'_>,
        direction: &mut Direction,
    ) -> Result<CgReport, Error> {
        self.solve_and_refactor(system, request, direction)
    }

    fn lower_factor(&self) -> Option<LowerFactor> {
        Some(LowerFactor::new(self.ichol.to_sprs(), &self.layout.as_ref()?.permutation))
    }

    fn update_cost_in_solves(&self) -> f64 {
        UPDATE_COST_IN_SOLVES
    }

    fn fall_back(&mut self) -> bool {
        self.drop_control.fall_back()
    }
}
