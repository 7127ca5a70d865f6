//! Approximate Cholesky by sampled elimination (Kyng and Sachdeva; Gao, Kyng and Spielman).
//!
//! Eliminating a node joins all its neighbours. Here a random tree with the same expected value
//! stands for that clique, so the graph never gains an edge.

mod multigraph;

use crate::tuning::{POLL_INTERVAL, TINY_PIVOT};
use crate::{Error, ShouldStop};
use multigraph::{Link, Multigraph};

/// An approximate LDLᵀ of D + Σvvᵀ, where D is diagonal and each v has two entries.
///
/// That is AΘAᵀ for a network, with or without gains. The factor has a few entries for each v, and
/// CG with it takes some tens of steps however uneven the weights are. Its random choices are the
/// same in every run.
///
/// ```
/// use sparse_kernels::ApproximateCholesky;
///
/// // A path of three nodes, of which the first is grounded. A tree is factored exactly.
/// let edges = [[(0, 1.0), (1, -1.0)], [(1, 1.0), (2, -1.0)]];
/// let mut factor = ApproximateCholesky::new();
/// factor.factor(&[1.0, 0.0, 0.0], &edges, &|| false)?;
/// let mut x = [0.0, 0.0, 1.0];
/// factor.solve_in_place(&mut x);
/// assert_eq!(x, [1.0, 2.0, 3.0]);
/// # Ok::<(), sparse_kernels::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct ApproximateCholesky {
    /// L below its diagonal, in the order of elimination. One flat loop mispredicts no branch.
    pairs: Vec<Pair>,
    entries: usize,
    reciprocal_pivots: Vec<f64>,
    graph: Multigraph,
}

/// Two entries of one column. A lone entry is paired with a zero.
#[derive(Clone, Copy, Debug)]
#[repr(C, packed(4))]
struct Pair {
    column: u32,
    rows: [u32; 2],
    values: [f64; 2],
}

impl ApproximateCholesky {
    /// The factor of a matrix with no rows.
    pub fn new() -> Self {
        Self::default()
    }

    /// Factors the matrix whose D is `diagonal`, with one v for each pair of (row, value) in `edges`.
    /// The matrix may be singular.
    ///
    /// # Errors
    /// If an edge does not join two different rows, there are too many, or on interruption.
    pub fn factor(
        &mut self,
        diagonal: &[f64],
        edges: &[[(u32, f64); 2]],
        should_stop: ShouldStop<'_>,
    ) -> Result<(), Error> {
        self.graph.assign(diagonal, edges)?;
        self.pairs.clear();
        self.entries = 0;
        // Each holds the floor of its pivot until that is known.
        self.reciprocal_pivots.clear();
        self.reciprocal_pivots.extend(diagonal.iter().map(|d| TINY_PIVOT * d));
        for &(row, value) in edges.iter().flatten() {
            self.reciprocal_pivots[row as usize] += TINY_PIVOT * value * value;
        }
        let (mut random, mut next_poll) = (fastrand::Rng::with_seed(0), POLL_INTERVAL);
        let (mut star, mut tails) = (Vec::new(), Vec::new());
        while let Some((node, ground)) = self.graph.remove_lightest(&mut star) {
            if self.entries > next_poll {
                next_poll += POLL_INTERVAL;
                Error::if_stopped(should_stop)?;
            }
            self.eliminate(node, ground, (&mut star, &mut tails), &mut random);
        }
        Ok(())
    }

    /// With wₚ = aₚ² and gₚ = bₚ/aₚ for the edges (aₚ, bₚ) of the node, the clique is the sum over
    /// p < q of wₚw_q/pivot times the square of the edge (gₚ, −g_q). Each p draws one q.
    fn eliminate(
        &mut self,
        node: u32,
        ground: f64,
        (star, tails): (&mut [Link], &mut Vec<f64>),
        random: &mut fastrand::Rng,
    ) {
        // Light edges choose among the heavy ones, which keeps the variance low.
        star.sort_unstable_by_key(|link| std::cmp::Reverse(link.own.abs().to_bits()));
        tails.clear();
        let mut total = 0.0;
        for link in &*star {
            total += link.own * link.own;
            tails.push(total);
        }
        let pivot = (ground + total).max(self.reciprocal_pivots[node as usize]);
        let reciprocal = if pivot.is_normal() { pivot.recip() } else { 0.0 };
        self.reciprocal_pivots[node as usize] = reciprocal;
        let ground_share = if pivot > ground + total { pivot - total } else { ground } * reciprocal;
        let value = |link: &Link| link.own * link.other * reciprocal;
        self.pairs.extend(star.chunks(2).map(|links| Pair {
            column: node,
            rows: [links[0].to, links[links.len() - 1].to],
            values: [value(&links[0]), links.get(1).map_or(0.0, value)],
        }));
        self.entries += star.len();
        for (p, link) in star.iter().enumerate() {
            self.graph.ground(link.to, link.other * link.other * ground_share);
            let Some(&heavier) = tails[..p].last() else { continue };
            let drawn = random.f64() * heavier;
            let partner = star[tails[..p - 1].partition_point(|&tail| tail <= drawn)];
            let scale = (heavier * reciprocal).sqrt();
            let gain = partner.other / partner.own;
            self.graph.join((link.to, scale * link.other), (partner.to, -scale * link.own * gain));
        }
    }

    /// x ← (LDLᵀ)⁻¹x.
    ///
    /// # Panics
    /// If `x` is shorter than the matrix.
    pub fn solve_in_place(&self, x: &mut [f64]) {
        for &Pair { column, rows, values } in &self.pairs {
            let solved = x[column as usize];
            x[rows[0] as usize] -= values[0] * solved;
            x[rows[1] as usize] -= values[1] * solved;
        }
        x.iter_mut().zip(&self.reciprocal_pivots).for_each(|(x, reciprocal)| *x *= reciprocal);
        for &Pair { column, rows, values } in self.pairs.iter().rev() {
            x[column as usize] -= values[0] * x[rows[0] as usize] + values[1] * x[rows[1] as usize];
        }
    }

    /// The entries of L, with its diagonal.
    pub fn nonzeros(&self) -> usize {
        self.entries + self.reciprocal_pivots.len()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::vector::max_norm;
    use crate::{CgSystem, Pcg};

    struct Graph {
        diagonal: Vec<f64>,
        edges: Vec<[(u32, f64); 2]>,
        factor: ApproximateCholesky,
    }

    impl CgSystem for Graph {
        fn multiply(&mut self, v: &[f64], out: &mut [f64]) {
            out.iter_mut().zip(v).zip(&self.diagonal).for_each(|((out, v), d)| *out = d * v);
            for edge in &self.edges {
                let price: f64 = edge.iter().map(|&(row, value)| value * v[row as usize]).sum();
                edge.iter().for_each(|&(row, value)| out[row as usize] += price * value);
            }
        }

        fn precondition(&mut self, residual: &[f64], out: &mut [f64]) {
            out.copy_from_slice(residual);
            self.factor.solve_in_place(out);
        }

        fn converged(&mut self, residual: &[f64]) -> bool {
            max_norm(residual) < 1e-6
        }
    }

    #[test]
    fn cg_takes_few_steps_for_uneven_weights_with_gains_or_without_a_ground() {
        let (mut random, nodes) = (fastrand::Rng::with_seed(1), 2000);
        for (gains, ground) in [(0.0, 1.0), (0.0, 0.0), (4.0, 0.0)] {
            let edge = |index: u32| {
                let (tail, weight) = (index % nodes, 10f64.powf(3.0 * random.f64()));
                let head = (tail + if index < nodes { 1 } else { random.u32(1..60) }) % nodes;
                [(tail, weight), (head, weight * (gains * random.f64() - 1.0))]
            };
            let edges: Vec<_> = (0..4 * nodes).map(edge).collect();
            let (mut diagonal, mut factor) =
                (vec![0.0; nodes as usize], ApproximateCholesky::new());
            diagonal[5] = ground;
            factor.factor(&diagonal, &edges, &|| false).unwrap();
            assert!(factor.nonzeros() < 4 * edges.len());
            let (mut x, mut residual) = (vec![0.0; diagonal.len()], vec![0.0; diagonal.len()]);
            (residual[0], residual[1000]) = (1.0, -1.0);
            let mut graph = Graph { diagonal, edges, factor };
            let report = Pcg::new().solve(&mut graph, &mut x, &mut residual, 40, &|| false);
            assert!(report.converged(), "{gains}, {ground}: {report:?}");
        }
    }

    #[test]
    fn an_edge_must_join_two_rows() {
        for edge in [[(0, 1.0), (0, 1.0)], [(0, 1.0), (2, 1.0)]] {
            let result = ApproximateCholesky::new().factor(&[1.0; 2], &[edge], &|| false);
            assert!(matches!(result, Err(Error::Index { .. })));
        }
    }
}
