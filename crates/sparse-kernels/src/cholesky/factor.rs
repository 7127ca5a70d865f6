use super::assembly::Assembly;
use super::columns::Permuted;
use super::lanes::{LANES, Lane};
use super::layout::Layout;
use super::long_columns::LongColumns;
use super::panels::{Panels, Sources};
use super::plan::CholeskyPlan;
use super::regularisation::Regulariser;
use super::solve::Solver;
use crate::packed::Packed;
use crate::parallel::{in_chunks, join_if, split_mut, try_each};
use crate::tuning::{PIVOT_FLOOR, RANK_PIVOT_FLOOR, TINY_PIVOT};
use crate::{Error, Permutation, ShouldStop, SparseMatrix, TwoWayMatrix};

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
    /// The number of columns of A, including those left out.
    columns: usize,
    /// The squares of the short columns of PA, by rows.
    squares: Packed,
    long_columns: LongColumns,
    /// One for each group.
    assemblies: Vec<Assembly>,
    panels: Panels,
    solver: Solver,
    /// For the augmented system: in each column, the squares of its entries from earlier pivots.
    couplings: Option<Packed>,
    storage: Storage,
    /// By position: the diagonal without the long columns, and the size of the whole diagonal.
    diagonal: Vec<f64>,
    sizes: Vec<f64>,
    regularisers: Vec<Regulariser>,
    is_dependent: Vec<bool>,
}

/// The values of L, with each group on cache lines of its own.
#[derive(Debug)]
struct Storage {
    values: Vec<f64>,
    aligned: usize,
    lengths: Vec<usize>,
}

impl Storage {
    fn new(lengths: Vec<usize>) -> Self {
        let values = vec![0.0; lengths.iter().sum::<usize>() + LANES];
        Self {
            aligned: values.as_ptr().align_offset(size_of::<Lane>()).min(LANES),
            values,
            lengths,
        }
    }

    fn groups(&mut self) -> Vec<&mut [f64]> {
        split_mut(&mut self.values[self.aligned..], self.lengths.iter().copied())
    }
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
        let permuted = Permuted::new(matrix, &skipped, &layout);
        let long_columns = LongColumns::new(&permuted, &mut layout);
        let (assemblies, (squares, panels, solver)) = join_if(
            layout.groups.len() > 1,
            || Assembly::of_groups(&layout, &permuted),
            || {
                let squares = permuted.short_squares(matrix, &layout).map(|all| Packed::new(&all));
                (squares, Panels::new(&layout, &long_columns), Solver::new(&layout))
            },
        );
        let assemblies = assemblies?;
        Ok(Self {
            columns: matrix.columns(),
            squares: squares?,
            panels,
            solver,
            couplings: None,
            storage: Storage::new(assemblies.iter().map(Assembly::length).collect()),
            diagonal: vec![0.0; size],
            sizes: vec![0.0; size],
            regularisers: vec![Regulariser::default(); size],
            is_dependent: vec![false; size],
            layout,
            long_columns,
            assemblies,
        })
    }

    /// Adds constant entries below the diagonal, by position.
    pub(super) fn add_constants(&mut self, lower: &SparseMatrix) {
        Assembly::add_constants(&mut self.assemblies, &self.layout, lower);
    }

    /// Adds the constant entries of the augmented system. Column k of `entries` has those in row k of its
    /// lower triangle, by position.
    pub(super) fn couple(&mut self, mut entries: SparseMatrix) {
        self.add_constants(&entries.transpose());
        entries.parts_mut().2.iter_mut().for_each(|value| *value *= *value);
        self.couplings = Some(Packed::new(&entries));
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
        self.factor_plus(theta, &[], should_stop)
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
        let extra = |position: usize, _| extra.get(position).copied().unwrap_or(0.0);
        self.factor_by(PIVOT_FLOOR, theta, extra, should_stop)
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
        self.is_dependent.fill(false);
        self.factor_by(TINY_PIVOT, theta, |_, row| delta[row], should_stop)
    }

    pub(super) fn columns(&self) -> usize {
        self.columns
    }

    /// Factors P·AAᵀ·Pᵀ, and returns the number of rows of A that depend on others.
    ///
    /// Their pivots are replaced in all later factorizations. Under an ill-conditioned Θ they could
    /// not be told from true pivots, and would blow up the solution along the null space.
    ///
    /// # Errors
    /// On interruption, which leaves no usable factor.
    pub fn factor_unweighted(&mut self, should_stop: ShouldStop<'_>) -> Result<usize, Error> {
        self.factor_by(RANK_PIVOT_FLOOR, &vec![1.0; self.columns], |_, _| 0.0, should_stop)?;
        for (group, values) in self.layout.groups.iter().zip(self.storage.groups()) {
            for (position, at) in group.columns.clone().zip(self.layout.diagonal_places(group)) {
                self.is_dependent[position] = self.regularisers[position].has_replaced(values[at]);
            }
        }
        Ok(self.is_dependent.iter().filter(|&&is_dependent| is_dependent).count())
    }

    /// The first row, in the order of elimination, whose pivot was not positive.
    pub(super) fn first_replaced_pivot(&mut self) -> Option<usize> {
        let layout = &self.layout;
        layout.groups.iter().zip(self.storage.groups()).find_map(|(group, values)| {
            let mut pivots = group.columns.clone().zip(layout.diagonal_places(group));
            let (position, _) = pivots
                .find(|&(position, at)| self.regularisers[position].has_replaced(values[at]))?;
            Some(layout.supernodes.permutation.order()[position] as usize)
        })
    }

    /// `extra` gives what joins the diagonal, from the position and from the row of A.
    pub(super) fn factor_by(
        &mut self,
        floor: f64,
        theta: &[f64],
        extra: impl Fn(usize, usize) -> f64 + Sync,
        should_stop: ShouldStop<'_>,
    ) -> Result<(), Error> {
        Error::expect_size("theta", theta.len(), self.columns)?;
        let order = self.layout.supernodes.permutation.order();
        self.squares.dots_then(theta, &mut self.diagonal, |first, diagonal| {
            for ((position, &row), entry) in (first..).zip(&order[first..]).zip(diagonal) {
                *entry += extra(position, row as usize);
            }
            0.0
        });
        in_chunks(&mut self.sizes, |first, sizes| {
            sizes.iter_mut().zip(&self.diagonal[first..]).for_each(|(size, own)| *size = own.abs());
        });
        self.long_columns.weigh(theta, &self.layout, &mut self.sizes);
        self.set_regularisers(floor);
        self.eliminate(theta, should_stop)
    }

    fn set_regularisers(&mut self, floor: f64) {
        let Self { sizes, is_dependent, regularisers, .. } = self;
        let Some(couplings) = &self.couplings else {
            return in_chunks(regularisers, |first, regularisers| {
                let inputs = sizes[first..].iter().zip(&is_dependent[first..]);
                for (regulariser, (&size, &is_dependent)) in regularisers.iter_mut().zip(inputs) {
                    *regulariser = Regulariser::new(size, floor, is_dependent);
                }
            });
        };
        in_chunks(sizes, |_, sizes| sizes.iter_mut().for_each(|size| *size = size.recip()));
        couplings.dots_beside(sizes, [regularisers], |first, added, [regularisers]| {
            for ((regulariser, added), inverse) in
                regularisers.iter_mut().zip(added).zip(&sizes[first..])
            {
                *regulariser = Regulariser::signed(inverse.recip() + added);
            }
        });
    }

    /// Forms and factors the groups, stage by stage.
    fn eliminate(&mut self, theta: &[f64], should_stop: ShouldStop<'_>) -> Result<(), Error> {
        let Self { layout, long_columns, panels, diagonal, regularisers, .. } = self;
        let mut values = self.storage.groups();
        for stage in &layout.supernodes.stages {
            let (earlier, own) = values[..stage.end].split_at_mut(stage.start);
            let sources = Sources { layout, long_columns, earlier, regularisers, should_stop };
            try_each(own, |index, values| {
                Error::if_stopped(should_stop)?;
                let group = stage.start + index;
                let (assembly, blocks) = (&self.assemblies[group], &layout.groups[group]);
                assembly.form((layout, blocks), (theta, diagonal), sources.earlier, values);
                assembly.factor_short((layout, blocks), regularisers, values);
                panels.factor(group, &sources, values)
            })?;
        }
        Ok(())
    }

    /// x ← L⁻¹x, for an x in the order of P.
    ///
    /// # Panics
    /// If `x` does not have one entry a row.
    pub fn solve_lower(&mut self, x: &mut [f64]) {
        assert_eq!(x.len(), self.layout.size());
        self.solver.forward(&self.layout, &self.storage.groups(), |position| x[position]);
        self.solver.own_parts(&self.layout, |columns, own| x[columns].copy_from_slice(own));
    }

    /// Solves AΘAᵀ·out = rhs, for the Θ that was last factored.
    ///
    /// # Panics
    /// If a vector has the wrong length.
    pub fn solve(&mut self, rhs: &[f64], out: &mut [f64]) {
        let (layout, values) = (&self.layout, &self.storage.groups());
        let order = layout.supernodes.permutation.order();
        assert_eq!((rhs.len(), out.len()), (order.len(), order.len()));
        self.solver.forward(layout, values, |position| rhs[order[position] as usize]);
        self.solver.backward(layout, values, out);
    }

    /// out = PᵀL⁻ᵀ·B·L⁻¹P·rhs, where `between` applies B in place. With B = (I + VVᵀ)⁻¹ and
    /// V = L⁻¹PU, this solves with AΘAᵀ + UUᵀ, which brings back columns that the plan left out.
    ///
    /// # Panics
    /// If a vector has the wrong length.
    pub fn solve_around(&mut self, rhs: &[f64], out: &mut [f64], between: impl FnOnce(&mut [f64])) {
        let order = self.permutation().order();
        assert_eq!((rhs.len(), out.len()), (order.len(), order.len()));
        out.iter_mut().zip(order).for_each(|(x, &row)| *x = rhs[row as usize]);
        self.solve_lower(out);
        between(out);
        self.solver.own_parts(&self.layout, |columns, own| own.copy_from_slice(&out[columns]));
        self.solver.backward(&self.layout, &self.storage.groups(), out);
    }

    /// A copy of L as last factored, stored by columns.
    pub fn to_sprs(&self) -> sprs::CsMat<f64> {
        let mut triplets = sprs::TriMat::new((self.layout.size(), self.layout.size()));
        let mut values = &self.storage.values[self.storage.aligned..];
        for (group, &length) in self.layout.groups.iter().zip(&self.storage.lengths) {
            self.layout.visit_entries(group, values, |row, column, value| match row == column {
                true => triplets.add_triplet(row, column, value.recip()),
                false if value != 0.0 => triplets.add_triplet(row, column, value),
                false => {}
            });
            values = &values[length..];
        }
        triplets.to_csc()
    }

    /// Estimated processor cycles of one [`factor`](Self::factor) and of one
    /// [`solve`](Self::solve). They follow from the pattern alone, so every run gives the same.
    pub fn cycles(&self) -> (f64, f64) {
        let groups = (0..self.layout.groups.len()).map(|group| self.cycles_of(group, 1));
        groups.fold((0.0, 0.0), |sum, group| (sum.0 + group.0, sum.1 + group.1))
    }

    /// The part of [`cycles`](Self::cycles) that is on the critical path with so many `threads`. A stage
    /// of independent subtrees lasts as long as its longest task, or as an equal share of all.
    pub fn cycles_on(&self, threads: usize) -> (f64, f64) {
        let mut path = (0.0, 0.0);
        for stage in &self.layout.supernodes.stages {
            let (mut longest, mut share) = ((0.0_f64, 0.0_f64), (0.0, 0.0));
            for group in stage.clone() {
                let (alone, shared) = (self.cycles_of(group, 1), self.cycles_of(group, threads));
                longest = (longest.0.max(shared.0), longest.1.max(shared.1));
                share = (share.0 + alone.0 / threads as f64, share.1 + alone.1 / threads as f64);
            }
            path = (path.0 + longest.0.max(share.0), path.1 + longest.1.max(share.1));
        }
        path
    }

    /// The cycles of one group, whose large panels so many `threads` share.
    fn cycles_of(&self, index: usize, threads: usize) -> (f64, f64) {
        let group = &self.layout.groups[index];
        let size = group.columns.len() as f64;
        let products = self.assemblies[index].products() as f64;
        let factor =
            30.0 * size + 2.5 * products + self.panels.path(&self.layout, group, threads) / 6.0;
        (factor, 20.0 * size + Solver::path(&self.layout, group, threads))
    }
}
