//! The time of each kernel of an iteration, and the least that its operations or its bytes allow.

use std::hint::black_box;

use anyhow::Result;
use ipm::{Phase, Settings, Solver};
use kkt::direct;
use lp_model::Problem;

use super::machine::{best_seconds, peak_flops, stream_seconds};
use super::system::{Factor, System};

/// The iterations over which the vector passes are timed.
const ITERATIONS: usize = 3;
/// For each column, the numbers that the passes read or write for each solve, and once in each iteration.
const NUMBERS_A_SOLVE: usize = 18;
const NUMBERS_AN_ITERATION: usize = 30;

#[derive(Clone, Copy)]
pub struct Timing {
    pub seconds: f64,
    pub least: f64,
}

pub struct Kernels {
    /// Presolve and scaling, and then the orderings and the layout.
    pub preparation: f64,
    pub analysis: f64,
    pub factor: Timing,
    pub solve: Timing,
    /// AΘAᵀv, which is one product in each direction.
    pub product: Timing,
    /// All those of an iteration, which has `solves` solves.
    pub passes: Timing,
    pub solves: f64,
}

impl Kernels {
    /// Measures on the threads of the current pool.
    pub fn measure(problem: &Problem, system: &System) -> Result<(Self, Factor)> {
        let (matrix, entries) = (&system.matrix, system.assembled.factor_nonzeros());
        let started = std::time::Instant::now();
        let mut complete = system.analyse()?;
        let analysis = started.elapsed().as_secs_f64();

        let (theta, ones) = (vec![0.5; matrix.columns()], vec![1.0; system.size()]);
        let (rows, mut out, mut factored) = (&ones[..matrix.rows()], ones.clone(), Ok(()));
        let seconds = best_seconds(|| factored = complete.factor(&theta, rows));
        factored?;
        let read_factor = stream_seconds(8 * entries);
        let factor =
            Timing { seconds, least: read_factor.max(system.assembled.flops() / peak_flops()) };
        // Each sweep reads the values once. Indices, padding and vectors are all overhead.
        let seconds = best_seconds(|| complete.solve(&ones, black_box(&mut out)));
        let solve = Timing { seconds, least: 2.0 * read_factor };

        let (out, mut work) = (&mut out[..matrix.rows()], Vec::new());
        let seconds =
            best_seconds(|| matrix.multiply_normal(&theta, rows, black_box(out), &mut work));
        // Each direction reads a value and an index for every entry. v and Θ are read, ΘAᵀv is written and read,
        // and the result is written.
        let matrix_bytes = 12 * matrix.by_rows().nonzeros();
        let least =
            stream_seconds(2 * matrix_bytes + 8 * (3 * matrix.columns() + 2 * matrix.rows()));
        let product = Timing { seconds, least };

        let settings = Settings::default().with_max_iterations(ITERATIONS);
        let mut solver = match system.is_augmented() {
            true => Solver::new(&settings).kkt_solver(direct::ldl),
            false => Solver::new(&settings).kkt_solver(direct::cholesky),
        };
        let report = solver.solve(problem)?;
        let time_in = |phase| report.time_in(phase).as_secs_f64();
        // The starting point counts as an iteration.
        let iterations = (report.iterations() + 1) as f64;
        let solves = report.cg_iterations() as f64 / iterations;
        // The residuals and δ take three passes over A.
        let numbers = (NUMBERS_A_SOLVE as f64 * solves) as usize + NUMBERS_AN_ITERATION;
        let (moved, held) =
            (8 * numbers * matrix.columns(), 8 * NUMBERS_AN_ITERATION * matrix.columns());
        let least = stream_seconds(held + 3 * matrix_bytes) * (moved + 3 * matrix_bytes) as f64
            / (held + 3 * matrix_bytes) as f64;
        let passes = Timing { seconds: time_in(Phase::Iterate) / iterations, least };
        let preparation = time_in(Phase::Presolve) + time_in(Phase::Scale);
        Ok((Self { preparation, analysis, factor, solve, product, passes, solves }, complete))
    }
}
