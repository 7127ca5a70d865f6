//! Columns of A so long that they would fill AΘAᵀ, and how an incomplete factor takes them back in.

use sparse_kernels::{Permutation, SparseMatrix};

use crate::NormalEquations;
use crate::tuning::{DENSE_DIAGONAL_SHARE, DENSE_ENTRIES_A_ROW, DENSE_OPERATIONS_AN_ENTRY};

/// The rows of AAᵀ that are sampled.
const SAMPLE: usize = u64::BITS as usize;

/// The columns that cost less outside AΘAᵀ than in it, longest first.
pub(crate) fn find(matrix: &SparseMatrix) -> Vec<usize> {
    let rows = matrix.rows() as f64;
    let clique = |column: usize| (matrix.column(column).0.len() as f64).powi(2) / 2.0;
    let all = 0..matrix.columns();
    let mut long: Vec<usize> =
        all.clone().filter(|&j| clique(j) > DENSE_ENTRIES_A_ROW * rows).collect();
    long.sort_by_key(|&column| std::cmp::Reverse(matrix.column(column).0.len()));
    if long.is_empty() {
        return long;
    }
    let mut entries = FillEstimate::new(matrix.rows());
    all.filter(|&j| clique(j) <= DENSE_ENTRIES_A_ROW * rows)
        .for_each(|j| entries.add(matrix.column(j).0));
    let outside =
        |count: f64| rows * count * (DENSE_ENTRIES_A_ROW + count / DENSE_OPERATIONS_AN_ENTRY);
    let mut best = (entries.estimate() + outside(long.len() as f64), long.len());
    for (count, &column) in long.iter().enumerate().rev() {
        entries.add(matrix.column(column).0);
        let cost = entries.estimate() + outside(count as f64);
        if cost <= best.0 {
            best = (cost, count);
        }
    }
    long.truncate(best.1);
    long
}

/// Estimates the entries in a triangle of AAᵀ as columns are added to A.
///
/// The sum of their cliques is close while the product is sparse. Once it is not, cliques overlap,
/// and a sample of its rows is closer.
struct FillEstimate {
    cliques: f64,
    /// For each row, its own bit if it is in the sample, and the bits of the sampled rows with
    /// which it shares a column.
    bits: Vec<(u64, u64)>,
    sampled_entries: usize,
}

impl FillEstimate {
    fn new(rows: usize) -> Self {
        let (mut bits, sampled) = (vec![(0, 0); rows], rows.min(SAMPLE));
        (0..sampled).for_each(|k| bits[k * rows / sampled].0 = 1 << k);
        Self { cliques: 0.0, bits, sampled_entries: 0 }
    }

    fn add(&mut self, rows: &[u32]) {
        self.cliques += (rows.len() as f64).powi(2) / 2.0;
        let met = rows.iter().fold(0, |met, &row| met | self.bits[row as usize].0);
        for &row in rows {
            let known = &mut self.bits[row as usize].1;
            if met & !*known != 0 {
                self.sampled_entries += (met & !*known).count_ones() as usize;
                *known |= met;
            }
        }
    }

    fn estimate(&self) -> f64 {
        let rows = self.bits.len() as f64;
        let sampled = self.sampled_entries as f64 * rows / rows.min(SAMPLE as f64);
        // Below a density of a tenth, the sample says too little.
        self.cliques.min(sampled.max(0.1 * rows * rows) / 2.0)
    }
}

/// Turns a factor LLᵀ of the sparse part into L(I + VVᵀ)Lᵀ, with V = L⁻¹·P·A_dense·Θ^(1/2).
///
/// I + VVᵀ is held as a product of rank-one Cholesky factors (Goldfarb and Scheinberg), which
/// stays accurate where L is nearly singular and the Sherman-Morrison-Woodbury formula does not.
#[derive(Clone, Debug, Default)]
pub(crate) struct DenseColumns {
    columns: Vec<usize>,
    /// By rows, the p of all factors and then their b: entry (i, j) below the diagonal is pᵢ·bⱼ.
    factors: Vec<f64>,
    reciprocal_pivots: Vec<f64>,
    sums: Vec<f64>,
}

impl DenseColumns {
    /// Finds the dense columns of `matrix`. With none, the other methods do nothing.
    pub(crate) fn of(matrix: &SparseMatrix) -> Self {
        Self { columns: find(matrix), ..Self::default() }
    }

    /// The columns to leave out of the sparse part.
    pub(crate) fn columns(&self) -> &[usize] {
        &self.columns
    }

    /// Gives `add` the positions and amounts that keep the sparse part's diagonal positive in the
    /// rows that only dense columns cover.
    pub(crate) fn diagonal_shares(
        &self,
        system: &NormalEquations<'_>,
        permutation: &Permutation,
        mut add: impl FnMut(usize, f64),
    ) {
        for &column in &self.columns {
            let weight = DENSE_DIAGONAL_SHARE * system.theta()[column];
            for (row, value) in system.matrix().by_columns().entries(column) {
                let position = permutation.positions()[row] as usize;
                add(position, weight * value * value);
            }
        }
    }

    /// Factors I + VVᵀ. `forward` replaces a permuted vector x by L⁻¹x.
    pub(crate) fn update(
        &mut self,
        system: &NormalEquations<'_>,
        permutation: &Permutation,
        mut forward: impl FnMut(&mut [f64]),
    ) {
        let (rows, count) = (system.matrix().rows(), self.columns.len());
        if count == 0 {
            return;
        }
        self.factors.resize(2 * rows * count, 0.0);
        self.reciprocal_pivots.resize(rows, 0.0);
        for (index, &column) in self.columns.iter().enumerate() {
            let (x, root) = (&mut self.reciprocal_pivots, system.theta()[column].sqrt());
            x.fill(0.0);
            for (row, value) in system.matrix().by_columns().entries(column) {
                x[permutation.positions()[row] as usize] = root * value;
            }
            forward(x);
            self.factors.chunks_exact_mut(2 * count).zip(&*x).for_each(|(row, &x)| row[index] = x);
        }
        self.factor();
    }

    fn factor(&mut self) {
        let count = self.columns.len();
        let (mut totals, mut sums) = (vec![1.0; count], vec![0.0; count * count]);
        let rows = self.factors.chunks_exact_mut(2 * count);
        for (row, reciprocal_pivot) in rows.zip(&mut self.reciprocal_pivots) {
            let ((ps, bs), mut weight) = (row.split_at_mut(count), 1.0);
            for (index, sums) in sums.chunks_exact_mut(count).enumerate() {
                let (p, before) = (ps[index], totals[index]);
                totals[index] += p * p * weight;
                let share = weight / totals[index];
                let b = p * share;
                (bs[index], weight) = (b, before * share);
                for (later, sum) in ps[index + 1..].iter_mut().zip(sums) {
                    *later -= p * *sum;
                    *sum += b * *later;
                }
            }
            *reciprocal_pivot = weight;
        }
    }

    /// x ← (I + VVᵀ)⁻¹x: the step between the solves with L and with Lᵀ.
    pub(crate) fn solve(&mut self, x: &mut [f64]) {
        let count = self.columns.len();
        if count == 0 {
            return;
        }
        self.sums.clear();
        self.sums.resize(count, 0.0);
        let rows = self.factors.chunks_exact(2 * count).map(|row| row.split_at(count));
        for ((x, (ps, bs)), scale) in x.iter_mut().zip(rows.clone()).zip(&self.reciprocal_pivots) {
            for ((p, b), sum) in ps.iter().zip(bs).zip(&mut self.sums) {
                *x -= p * *sum;
                *sum += b * *x;
            }
            *x *= scale;
        }
        self.sums.fill(0.0);
        for (x, (ps, bs)) in x.iter_mut().zip(rows).rev() {
            for ((p, b), sum) in ps.iter().zip(bs).zip(&mut self.sums).rev() {
                *x -= b * *sum;
                *sum += p * *x;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use sparse_kernels::{Graph, TwoWayMatrix};

    use sparse_kernels::NormalMatrix;

    use super::*;

    /// `slacks` unit columns, then `dense` full ones.
    fn bordered(rows: usize, slacks: usize, dense: usize) -> SparseMatrix {
        let mut random = fastrand::Rng::with_seed(2);
        let mut matrix = SparseMatrix::with_capacity(rows, 0, 0).unwrap();
        (0..slacks).for_each(|row| matrix.push_column([(row, 1.0)]).unwrap());
        for _ in 0..dense {
            matrix.push_column((0..rows).map(|row| (row, random.f64() - 0.5))).unwrap();
        }
        matrix
    }

    #[test]
    fn a_few_full_columns_are_dense_but_a_full_matrix_has_none() {
        assert_eq!(find(&bordered(200, 200, 3)), [200, 201, 202]);
        assert_eq!(find(&bordered(40, 40, 100)), []);
    }

    #[test]
    fn a_full_column_is_dense_even_where_the_others_overlap_heavily() {
        let mut matrix = bordered(200, 200, 1);
        for first in (0..1000).map(|column| column % 10 * 20) {
            matrix.push_column((first..first + 20).map(|row| (row, 1.0))).unwrap();
        }
        assert_eq!(find(&matrix), [200]);
    }

    #[test]
    fn the_product_form_solves_where_the_sparse_part_is_singular() {
        let (rows, matrix) = (200, TwoWayMatrix::new(bordered(200, 197, 3)));
        let (theta, permutation) = (vec![2.0; 200], Permutation::identity(rows));
        let system = NormalEquations::new(&matrix, &theta);
        let mut dense = DenseColumns::of(matrix.by_columns());
        let graph = Graph::of_normal(&matrix, dense.columns(), &|| false).unwrap();
        let mut sparse = NormalMatrix::new(&matrix, dense.columns(), &graph, &permutation).unwrap();
        sparse.form(&theta);
        dense.diagonal_shares(&system, &permutation, |at, share| sparse.add_to_diagonal(at, share));
        let divide = |x: &mut [f64]| {
            (0..rows).for_each(|row| x[row] /= sparse.lower().column(row).1[0].sqrt());
        };
        dense.update(&system, &permutation, divide);
        let (mut x, mut product) = (vec![1.0; rows], vec![0.0; rows]);
        divide(&mut x);
        dense.solve(&mut x);
        divide(&mut x);
        matrix.multiply_normal(&theta, &x, &mut product, &mut Vec::new());
        assert!(product.iter().all(|value| (value - 1.0).abs() < 1e-5));
    }
}
