//! The preconditioner for networks: approximate Cholesky of the arcs that a heavy spanning forest
//! does not make redundant.

mod forest;

use sparse_kernels::{ApproximateCholesky, CgReport, SparseMatrix};

use crate::active_cg::ActiveCg;
use crate::preconditioner::plain_cg;
use crate::primal_test::normal_diagonal;
use crate::rung::Rung;
use crate::tree::{Edge, Tree};
use crate::tuning::{self, ACTIVE_LEVELS, FACTORED_LEVELS};
use crate::{Direction, Error, NewtonRequest, NormalEquations, Preconditioner};
use forest::Forest;

/// The edges in order, the graph under elimination, the factor and the product.
const BYTES_AN_ENTRY: usize = 160;
/// How many edges ahead the forest is told of one.
const LOOKAHEAD: usize = 8;
/// The values of a binary exponent.
const LEVELS: usize = 2048;

/// Approximate Cholesky for a matrix that is nearly a network.
///
/// A column of two entries is an edge, and one of a single entry joins its row to the ground. A
/// longer one gives only its diagonal to the factor.
#[derive(Default)]
pub struct Network {
    /// The edges from the heaviest level to the lightest, with their columns.
    sorted: Vec<(Edge, u32)>,
    factored: Vec<Edge>,
    spanning: Vec<(Edge, u32)>,
    tree: Tree,
    factor: ApproximateCholesky,
    cg: ActiveCg,
}

/// Rises by 1 where the weight of the edge halves.
fn level([(_, a), (_, b)]: Edge) -> usize {
    LEVELS - 1 - ((a * b).abs().to_bits() >> 52) as usize
}

/// The column of AΘ^(1/2) as an edge, if it is one. The ground is the node after the last row.
fn edge(system: &NormalEquations<'_>, column: usize) -> Option<Edge> {
    let (matrix, scale) = (system.matrix().by_columns(), system.theta()[column].sqrt());
    match matrix.column(column) {
        (&[row], &[a]) => Some([(row, scale * a), (matrix.rows() as u32, scale * a)]),
        (&[first, second], &[a, b]) => Some([(first, scale * a), (second, scale * b)]),
        _ => None,
    }
}

impl Network {
    /// Whether nearly all of the matrix is in columns of one or two entries.
    pub(crate) fn suits(matrix: &SparseMatrix) -> bool {
        let lengths = (0..matrix.columns()).map(|column| matrix.column(column).0.len());
        let long: usize = lengths.filter(|&length| length > 2).sum();
        long as f64 <= 0.01 * matrix.nonzeros() as f64
    }

    /// A counting sort by level.
    fn sort_edges(&mut self, system: &NormalEquations<'_>) {
        let edges = (0..system.theta().len()).filter_map(|j| Some((edge(system, j)?, j as u32)));
        let mut places = vec![0; LEVELS + 1];
        edges.clone().for_each(|(edge, _)| places[level(edge) + 1] += 1);
        (0..LEVELS).for_each(|level| places[level + 1] += places[level]);
        self.sorted.resize(places[LEVELS], Default::default());
        for entry in edges {
            let place = &mut places[level(entry.0)];
            self.sorted[*place] = entry;
            *place += 1;
        }
    }

    /// Chooses the edges of the forest and of the factor, and tells which columns stay in the product.
    fn sparsify(&mut self, system: &NormalEquations<'_>) -> Vec<bool> {
        self.sort_edges(system);
        let rows = system.matrix().rows();
        let (mut forest, mut is_active) = (Forest::new(rows), vec![true; system.theta().len()]);
        self.factored.clear();
        self.spanning.clear();
        for (at, &(edge, column)) in self.sorted.iter().enumerate() {
            if let Some(later) = self.sorted.get(at + LOOKAHEAD) {
                forest.expect(later.0);
            }
            let margin = forest.insert(edge, level(edge)).unwrap_or_else(|| {
                self.spanning.push((edge, column));
                0
            });
            if margin >= ACTIVE_LEVELS {
                is_active[column as usize] = false;
            } else if margin < FACTORED_LEVELS && edge[1].0 as usize != rows {
                self.factored.push(edge);
            }
        }
        is_active
    }
}

/// The diagonal of AΘAᵀ without the columns of two entries.
fn grounds(system: &NormalEquations<'_>) -> Vec<f64> {
    let matrix = system.matrix().by_columns();
    let mut grounds = vec![0.0; matrix.rows()];
    for (column, theta) in system.theta().iter().enumerate() {
        if matrix.column(column).0.len() != 2 {
            matrix.entries(column).for_each(|(row, a)| grounds[row] += theta * a * a);
        }
    }
    grounds
}

fn solve_with(factor: &ApproximateCholesky, residual: &[f64], out: &mut [f64]) {
    out.copy_from_slice(residual);
    factor.solve_in_place(out);
}

impl Preconditioner for Network {
    fn name(&self) -> &'static str {
        "network"
    }

    fn update(&mut self, system: &NormalEquations<'_>) -> Result<(), Error> {
        system.admit(self.name(), BYTES_AN_ENTRY * system.matrix().by_columns().nonzeros())?;
        let (is_active, (grounds, diagonal)) =
            rayon::join(|| self.sparsify(system), || (grounds(system), normal_diagonal(system)));
        let Self { factored, spanning, tree, factor, cg, .. } = self;
        let (result, ()) = rayon::join(
            || factor.factor(&grounds, factored, system.should_stop()),
            || {
                cg.update(system, diagonal, is_active);
                tree.assign(grounds.len(), spanning);
            },
        );
        Ok(result?)
    }

    fn apply(&mut self, residual: &[f64], out: &mut [f64]) {
        solve_with(&self.factor, residual, out);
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
        let Self { factor, tree, cg, .. } = self;
        Ok(cg.solve(
            &mut |r, out| solve_with(factor, r, out),
            Some(tree),
            system,
            request,
            direction,
        ))
    }

    fn update_cost_in_solves(&self) -> f64 {
        tuning::NETWORK_UPDATE_IN_SOLVES
    }

    fn nonzeros(&self) -> usize {
        self.factor.nonzeros()
    }
}

impl Rung for Network {
    fn update_within(&mut self, system: &NormalEquations<'_>, _: f64) -> Result<f64, Error> {
        self.update(system)?;
        // Nanoseconds for the forest, and for sampling the factor.
        Ok(40.0 * self.sorted.len() as f64 + 100.0 * self.nonzeros() as f64)
    }

    fn step_cost(&self, _: &NormalEquations<'_>) -> f64 {
        self.cg.step_cost() + tuning::SUBSTITUTION_ENTRY_COST * self.nonzeros() as f64
    }
}
