//! CG on the columns of A that still matter.
//!
//! A light column is left out of AΘAᵀ, so its Δx does not follow the change in Δy. That is an error
//! in complementarity alone, and each solve checks it afterwards.

use rayon::prelude::*;
use sparse_kernels::vector::add_scaled;
use sparse_kernels::{CgOutcome, CgReport, CgSystem, OuterProducts};

use crate::normal_cg::{self, Apply, CHUNK};
use crate::tree::Tree;
use crate::tuning::{MAX_REFINEMENTS, PRODUCT_ENTRY_COST, STEP_ROW_COST};
use crate::{Direction, NewtonRequest, NormalEquations, primal_test};

/// The memory for each entry of A, in the product's own copy.
pub(crate) const BYTES_AN_ENTRY: usize = 16;

#[derive(Default)]
pub(crate) struct ActiveCg {
    is_active: Vec<bool>,
    is_whole: bool,
    active_entries: usize,
    product: OuterProducts,
    /// The diagonal of AΘAᵀ.
    diagonal: Vec<f64>,
    /// The most steps that a solve has needed.
    longest: usize,
    /// How often the active columns have proved too few.
    failures: i32,
}

struct Active<'a> {
    preconditioner: Apply<'a>,
    product: &'a mut OuterProducts,
    diagonal: &'a [f64],
    tree: Option<&'a mut Tree>,
    request: &'a NewtonRequest<'a>,
}

impl CgSystem for Active<'_> {
    fn multiply(&mut self, v: &[f64], out: &mut [f64]) {
        self.product.multiply(v, out);
    }

    fn precondition(&mut self, residual: &[f64], out: &mut [f64]) {
        (self.preconditioner)(residual, out);
    }

    fn converged(&mut self, residual: &[f64]) -> bool {
        primal_test::passes(residual, self.diagonal, self.request)
            || self
                .tree
                .as_mut()
                .is_some_and(|tree| tree.absorbs(residual, self.request, |_, _| {}))
    }
}

impl ActiveCg {
    /// Takes a new Θ, with the diagonal of its AΘAᵀ.
    pub fn update(
        &mut self,
        system: &NormalEquations<'_>,
        diagonal: Vec<f64>,
        is_active: Vec<bool>,
    ) {
        (self.diagonal, self.is_active) = (diagonal, is_active);
        self.lay_out(system);
    }

    fn lay_out(&mut self, system: &NormalEquations<'_>) {
        let matrix = system.matrix().by_columns();
        let columns: Vec<u32> = (0..).zip(&self.is_active).filter(|e| *e.1).map(|e| e.0).collect();
        let entries = |column: usize| {
            let scale = system.theta()[column].sqrt();
            matrix.entries(column).map(move |(row, a)| (row, scale * a))
        };
        let lengths = columns.iter().map(|&column| matrix.column(column as usize).0.len());
        self.active_entries = lengths.filter(|&length| length > 1).sum();
        self.is_whole = columns.len() == matrix.columns();
        self.product.assign(&columns, entries, (matrix.rows(), self.active_entries));
    }

    pub fn failures(&self) -> i32 {
        self.failures
    }

    /// The cost of a step, but for the preconditioner's.
    pub fn step_cost(&self) -> f64 {
        PRODUCT_ENTRY_COST * self.active_entries as f64 + STEP_ROW_COST * self.diagonal.len() as f64
    }

    /// A `tree` of active columns ends CG as soon as it can absorb the residual.
    pub fn solve(
        &mut self,
        preconditioner: Apply<'_>,
        mut tree: Option<&mut Tree>,
        system: &NormalEquations<'_>,
        request: &NewtonRequest<'_>,
        direction: &mut Direction,
    ) -> CgReport {
        normal_cg::begin(system, request, direction);
        let (mut steps, mut refinements) = (0, 0);
        loop {
            // All columns are used after 100 + 3·(longest solve) steps.
            let patience = if self.is_whole { usize::MAX } else { 100 + 3 * self.longest };
            let Direction { residual, correction, pcg, .. } = direction;
            correction.fill(0.0);
            let Self { product, diagonal, .. } = self;
            let mut active =
                Active { preconditioner, product, diagonal, tree: tree.as_deref_mut(), request };
            let max_steps = (request.max_iterations - steps).min(patience);
            let report =
                pcg.solve(&mut active, correction, residual, max_steps, system.should_stop());
            steps += report.iterations();
            let is_stuck =
                report.iterations() == patience || report.outcome() == CgOutcome::Breakdown;
            if is_stuck && !self.is_whole && !report.converged() {
                // The active columns may lack the rank of A, and then the correction is worthless.
                self.failures += 1;
                self.is_active.fill(true);
                self.lay_out(system);
                normal_cg::find_residual(system, request, direction);
                continue;
            }
            let woken = self.correct(system, request, direction);
            self.longest = self.longest.max(steps);
            normal_cg::find_residual(system, request, direction);
            if woken > 0 {
                self.lay_out(system);
            } else {
                // Rounding parts CG's own residual from the true one.
                refinements += 1;
            }
            if !report.converged()
                || tree.as_deref_mut().is_some_and(|tree| absorb(tree, system, request, direction))
                || primal_test::passes(&direction.residual, &self.diagonal, request)
            {
                return CgReport::new(report.outcome(), steps);
            } else if refinements > MAX_REFINEMENTS {
                return CgReport::new(CgOutcome::Breakdown, steps);
            }
        }
    }

    /// Adds the correction to the direction. A column whose error has grown too large becomes
    /// active; their number is returned.
    fn correct(
        &mut self,
        system: &NormalEquations<'_>,
        request: &NewtonRequest<'_>,
        direction: &mut Direction,
    ) -> usize {
        let Direction { dx, dy, priced, correction, priced_correction, .. } = direction;
        priced_correction.resize(dx.len(), 0.0);
        system.matrix().multiply_transposed(correction, priced_correction);
        add_scaled(dy, 1.0, correction);
        let allowed = request.centrality_tolerance.powi(2);
        let inputs = (system.theta(), request.dual, &priced_correction[..]);
        let columns = (&mut dx[..], &mut priced[..], &mut self.is_active[..], inputs);
        let correct = |(dx, priced, is_active, (theta, dual, change)): Column<'_>| {
            *priced += change;
            let exact = theta * (*priced - dual);
            let wakes = !*is_active & ((exact - *dx).powi(2) > allowed * theta);
            // Θ would magnify the rounding error of a heavy column's `exact`.
            *dx = if wakes { exact } else { *dx + f64::from(*is_active) * theta * change };
            *is_active |= wakes;
            usize::from(wakes)
        };
        columns.into_par_iter().with_min_len(CHUNK).map(correct).sum()
    }
}

/// Moves the direction's residual onto the tree, if all of it fits there.
fn absorb(
    tree: &mut Tree,
    system: &NormalEquations<'_>,
    request: &NewtonRequest<'_>,
    Direction { dx, residual, .. }: &mut Direction,
) -> bool {
    let mut flows = Vec::with_capacity(residual.len());
    let fits = tree.absorbs(residual, request, |column, flow| flows.push((column, flow)));
    if fits {
        flows.into_iter().for_each(|(j, flow)| dx[j] += flow * system.theta()[j].sqrt());
    }
    fits
}

/// Δx, AᵀΔy and whether it is active; then θ, the right-hand side and the change in AᵀΔy.
type Column<'a> = (&'a mut f64, &'a mut f64, &'a mut bool, (&'a f64, &'a f64, &'a f64));

#[cfg(test)]
mod tests {
    use sparse_kernels::vector::max_norm;
    use sparse_kernels::{SparseMatrix, TwoWayMatrix};

    use super::*;

    /// Solves on a ring of arcs and one slack, with only some columns active. Returns both errors.
    fn errors(is_active: impl Fn(usize) -> bool, cg: &mut ActiveCg) -> [f64; 2] {
        let mut matrix = SparseMatrix::with_capacity(40, 0, 0).unwrap();
        (0..40).for_each(|at| matrix.push_column([(at, 1.0), ((at + 1) % 40, -1.0)]).unwrap());
        matrix.push_column([(0, 1.0)]).unwrap();
        let (matrix, theta, dual) = (TwoWayMatrix::new(matrix), [1.0; 41], [0.0; 41]);
        let primal: Vec<f64> = (0..40).map(f64::from).collect();
        let (system, mut direction) =
            (NormalEquations::new(&matrix, &theta), Direction::new(&matrix));
        cg.update(&system, primal_test::normal_diagonal(&system), (0..41).map(is_active).collect());
        let request = NewtonRequest::new(&dual, &primal, 1e-8, 1e-8);
        let report =
            cg.solve(&mut |r, out| out.copy_from_slice(r), None, &system, &request, &mut direction);
        assert!(report.converged());
        normal_cg::find_residual(&system, &request, &mut direction);
        add_scaled(&mut direction.dx, -1.0, &direction.priced);
        [max_norm(&direction.residual), max_norm(&direction.dx)]
    }

    #[test]
    fn a_column_that_was_wrongly_left_out_comes_back() {
        let mut cg = ActiveCg::default();
        assert!(max_norm(&errors(|column| column != 7, &mut cg)) < 2e-8);
        assert_eq!(cg.failures(), 0);
    }

    #[test]
    fn columns_without_the_rank_of_the_matrix_give_way_to_all() {
        let mut cg = ActiveCg::default();
        assert!(max_norm(&errors(|column| column != 7 && column != 20, &mut cg)) < 2e-8);
        assert_eq!(cg.failures(), 1);
    }
}
