use rayon::prelude::*;

use super::cliques::{self, with_length};
use super::columns::Columns;
use super::lanes::{LANES, Lane};
use super::layout::Layout;
use super::plan::CholeskyPlan;
use super::regularisation::{Regulariser, set_signed};
use super::schedule::Schedule;
use super::solve::Solver;
use crate::tuning::{PARALLEL_ENTRIES, PIVOT_FLOOR, RANK_PIVOT_FLOOR, SHORT, TINY_PIVOT};
use crate::{Error, Permutation, ShouldStop, TwoWayMatrix};

/// LLᵀ = P·AΘAᵀ·Pᵀ for one A and any number of Θ.
///
/// AΘAᵀ is formed in the storage of L. Dynamic regularisation replaces a pivot that rounding has
/// destroyed by twice its diagonal entry, so the factor always exists and is positive definite.
///
/// ```
/// use sparse_kernels::{CholeskyPlan, NormalCholesky, SparseMatrix, TwoWayMatrix};
///
/// let mut a = SparseMatrix::with_capacity(2, 2, 3)?;
/// a.push_column([(0, 1.0), (1, 1.0)])?;
/// a.push_column([(1, 1.0)])?;
/// let a = TwoWayMatrix::new(a);
/// let mut factor = NormalCholesky::new(&a, CholeskyPlan::new(&a, &[], &|| false)?)?;
/// factor.factor(&[1.0, 2.0], &|| false)?;
/// let mut y = [0.0; 2];
/// factor.solve(&[3.0, 7.0], &mut y);
/// assert!((y[0] - 1.0).abs() < 1e-12 && (y[1] - 2.0).abs() < 1e-12);
/// # Ok::<(), sparse_kernels::Error>(())
/// ```
#[derive(Debug)]
pub struct NormalCholesky {
    layout: Layout,
    columns: Columns,
    schedule: Schedule,
    solver: Solver,
    /// Where the outer products of the short columns of L go.
    destinations: Vec<u32>,
    /// The values of L. They start at `aligned`, which is on a cache line.
    storage: Vec<f64>,
    aligned: usize,
    diagonal_places: Vec<u32>,
    regularisers: Vec<Regulariser>,
    is_dependent: Vec<bool>,
    work: Vec<f64>,
}

/// What joins AΘAᵀ before it is factored, by position.
#[derive(Default)]
pub(super) struct Additions<'a> {
    pub diagonal: &'a [f64],
    /// Entries off the diagonal, by their place in the factor.
    pub places: &'a [(u32, f64)],
    /// The same, as the earlier position, the later one, and the square of the entry.
    pub couplings: &'a [(u32, u32, f64)],
}

impl NormalCholesky {
    /// Allocates the factor that `plan` describes.
    ///
    /// # Errors
    /// If the plan is for a matrix of another size, or the factor needs more than 31 bits.
    ///
    /// # Panics
    /// It may, here or later, if the plan is for another matrix of the same size.
    pub fn new(matrix: &TwoWayMatrix, plan: CholeskyPlan) -> Result<Self, Error> {
        let (CholeskyPlan { skipped, graph, supernodes, .. }, size) = (plan, matrix.rows());
        Error::expect_size("a column of the plan", graph.nodes(), size)?;
        Error::expect_size("a row of the plan", skipped.len(), matrix.columns())?;
        let mut layout = Layout::new(&graph, supernodes)?;
        drop(graph);
        let columns = Columns::new(matrix, &skipped, &mut layout)?;
        let below = layout.short_starts.windows(2).map(|at| at[0] as usize + 1..at[1] as usize);
        let storage = vec![0.0; layout.values + LANES];
        Ok(Self {
            destinations: cliques::destinations(&layout, &layout.rows, below)?,
            schedule: Schedule::new(&layout, &columns),
            solver: Solver::new(&layout),
            aligned: storage.as_ptr().align_offset(size_of::<Lane>()).min(LANES),
            diagonal_places: layout.diagonal_places(),
            regularisers: vec![Regulariser::default(); size],
            is_dependent: vec![false; size],
            work: vec![0.0; size + 1],
            layout,
            columns,
            storage,
        })
    }

    /// The fill-reducing permutation P.
    pub fn permutation(&self) -> &Permutation {
        &self.layout.supernodes.permutation
    }

    /// Forms and factors P·AΘAᵀ·Pᵀ.
    ///
    /// # Errors
    /// If `theta` is not one value a column, or on interruption, which leaves no usable factor.
    pub fn factor(&mut self, theta: &[f64], should_stop: ShouldStop<'_>) -> Result<(), Error> {
        self.factor_by(PIVOT_FLOOR, theta, &Additions::default(), should_stop)
    }

    /// Forms and factors P·AΘAᵀ·Pᵀ + diag(`extra`). Missing entries of `extra` count as zero.
    ///
    /// # Errors
    /// As [`factor`](Self::factor).
    pub fn factor_plus(
        &mut self,
        theta: &[f64],
        extra: &[f64],
        should_stop: ShouldStop<'_>,
    ) -> Result<(), Error> {
        self.factor_signed(
            theta,
            &Additions { diagonal: extra, ..Additions::default() },
            should_stop,
        )
    }

    /// Forms and factors P·(AΘAᵀ + δ)·Pᵀ. `delta` has a positive entry for each row of A, so a small
    /// pivot is no sign of a dependent row, and only one that is all rounding error is replaced.
    ///
    /// # Errors
    /// As [`factor`](Self::factor), or if `delta` has another length.
    pub fn factor_regularised(
        &mut self,
        theta: &[f64],
        delta: &[f64],
        should_stop: ShouldStop<'_>,
    ) -> Result<(), Error> {
        Error::expect_size("delta", delta.len(), self.layout.size())?;
        let diagonal: Vec<f64> =
            self.permutation().order().iter().map(|&row| delta[row as usize]).collect();
        self.is_dependent.fill(false);
        let additions = Additions { diagonal: &diagonal, ..Additions::default() };
        self.factor_by(TINY_PIVOT, theta, &additions, should_stop)
    }

    pub(super) fn factor_signed(
        &mut self,
        theta: &[f64],
        additions: &Additions<'_>,
        should_stop: ShouldStop<'_>,
    ) -> Result<(), Error> {
        self.factor_by(PIVOT_FLOOR, theta, additions, should_stop)
    }

    pub(super) fn columns(&self) -> usize {
        self.columns.count
    }

    /// Where the factor stores the entry between each pair of positions.
    pub(super) fn places(
        &self,
        pairs: impl Iterator<Item = (u32, u32)>,
    ) -> Result<Vec<u32>, Error> {
        let rows: Vec<u32> = pairs.flat_map(|(a, b)| [a.min(b), a.max(b)]).collect();
        let lists = (0..rows.len()).step_by(2).map(|start| start..start + 2);
        let triangles = cliques::destinations(&self.layout, &rows, lists)?;
        Ok(triangles.chunks_exact(3).map(|triangle| triangle[1]).collect())
    }

    /// Factors P·AAᵀ·Pᵀ, and returns the number of rows of A that depend on others.
    ///
    /// Their pivots are replaced in all later factorizations. Under an ill-conditioned Θ they could
    /// not be told from true pivots, and would blow up the solution along the null space.
    ///
    /// # Errors
    /// On interruption, which leaves no usable factor.
    pub fn factor_unweighted(&mut self, should_stop: ShouldStop<'_>) -> Result<usize, Error> {
        self.factor_by(
            RANK_PIVOT_FLOOR,
            &vec![1.0; self.columns.count],
            &Additions::default(),
            should_stop,
        )?;
        let pivots = self.regularisers.iter().zip(&self.diagonal_places);
        for (is_dependent, (regulariser, &at)) in self.is_dependent.iter_mut().zip(pivots) {
            *is_dependent = regulariser.has_replaced(self.storage[self.aligned + at as usize]);
        }
        Ok(self.is_dependent.iter().filter(|&&is_dependent| is_dependent).count())
    }

    fn factor_by(
        &mut self,
        floor: f64,
        theta: &[f64],
        additions: &Additions<'_>,
        should_stop: ShouldStop<'_>,
    ) -> Result<(), Error> {
        let Self { layout, columns, regularisers, work: sizes, .. } = self;
        Error::expect_size("theta", theta.len(), columns.count)?;
        let values = &mut self.storage[self.aligned..][..layout.values];
        clear(values);
        columns.add_short(theta, values);
        sizes.fill(0.0);
        columns.weigh_long(theta, layout, sizes);
        let diagonal = self.diagonal_places.iter().zip(additions.diagonal);
        diagonal.for_each(|(&at, extra)| values[at as usize] += extra);
        additions.places.iter().for_each(|&(at, value)| values[at as usize] += value);
        let own = self.diagonal_places.iter().map(|&at| values[at as usize].abs());
        sizes.iter_mut().zip(own).for_each(|(size, own)| *size += own);
        if layout.supernodes.positives < layout.size() {
            set_signed(regularisers, sizes, additions.couplings);
        } else {
            for (position, regulariser) in regularisers.iter_mut().enumerate() {
                *regulariser =
                    Regulariser::new(sizes[position], floor, self.is_dependent[position]);
            }
        }
        factor_short(layout, &self.destinations, regularisers, values);
        self.schedule.factor(layout, columns, regularisers, values, should_stop)
    }

    /// x ← L⁻¹x, for an x in the order of P.
    ///
    /// # Panics
    /// If `x` does not have one entry a row.
    pub fn solve_lower(&mut self, x: &mut [f64]) {
        let size = self.layout.size();
        self.work[..size].copy_from_slice(x);
        let (layout, values) = (&self.layout, &self.storage[self.aligned..]);
        self.solver.forward(layout, values, &mut self.work);
        x.copy_from_slice(&self.work[..size]);
    }

    /// Solves AΘAᵀ·out = rhs, for the Θ that was last factored.
    ///
    /// # Panics
    /// If a vector has the wrong length.
    pub fn solve(&mut self, rhs: &[f64], out: &mut [f64]) {
        self.solve_around(rhs, out, |_| ());
    }

    /// out = PᵀL⁻ᵀ·B·L⁻¹P·rhs, where `between` applies B in place. With B = (I + VVᵀ)⁻¹ and
    /// V = L⁻¹PU, this solves with AΘAᵀ + UUᵀ, which brings back columns that the plan left out.
    ///
    /// # Panics
    /// If a vector has the wrong length.
    pub fn solve_around(&mut self, rhs: &[f64], out: &mut [f64], between: impl FnOnce(&mut [f64])) {
        let (layout, values, x) = (&self.layout, &self.storage[self.aligned..], &mut self.work);
        let (size, permutation) = (layout.size(), &layout.supernodes.permutation);
        assert_eq!((rhs.len(), out.len()), (size, size));
        x.iter_mut().zip(permutation.order()).for_each(|(x, &row)| *x = rhs[row as usize]);
        self.solver.forward(layout, values, x);
        let negatives = &permutation.positions()[layout.supernodes.positives..];
        negatives.iter().for_each(|&at| x[at as usize] = -x[at as usize]);
        between(&mut x[..size]);
        self.solver.backward(layout, values, x);
        out.iter_mut().zip(permutation.positions()).for_each(|(out, &at)| *out = x[at as usize]);
    }

    /// Estimated processor cycles of one [`factor`](Self::factor) and of one
    /// [`solve`](Self::solve). They follow from the pattern alone, so every run gives the same.
    pub fn cycles(&self) -> (f64, f64) {
        let (size, values) = (self.layout.size() as f64, self.layout.values as f64);
        let products = (self.destinations.len() + self.columns.products()) as f64;
        let factor = 25.0 * size + 2.5 * products + self.schedule.work() / 6.0;
        (factor, 20.0 * size + 4.0 * self.layout.rows.len() as f64 + values)
    }
}

fn clear(values: &mut [f64]) {
    if values.len() < 2 * PARALLEL_ENTRIES {
        return values.fill(0.0);
    }
    values.par_chunks_mut(PARALLEL_ENTRIES).for_each(|slice| slice.fill(0.0));
}

/// Factors the short columns, right-looking: each updates the later columns at once.
fn factor_short(
    layout: &Layout,
    mut destinations: &[u32],
    regularisers: &[Regulariser],
    values: &mut [f64],
) {
    let mut below = [0.0; SHORT];
    for run in &layout.short_runs {
        with_length!(run.below, |length| {
            for (index, regulariser) in regularisers[run.first..][..run.count].iter().enumerate() {
                let column = &mut values[run.start + index * (length + 1)..][..length + 1];
                let sign = layout.supernodes.sign(run.first + index);
                let scale = regulariser.reciprocal_root(sign * column[0]);
                column[0] = scale;
                for (value, copy) in column[1..].iter_mut().zip(&mut below) {
                    *value *= sign * scale;
                    *copy = *value;
                }
                destinations = cliques::add(&below[..length], -sign, destinations, values);
            }
        });
    }
}
