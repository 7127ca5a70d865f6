//! `cargo xtask bandwidth`: the bytes a second of AΘAᵀv, beside a streaming read of as many.

use std::hint::black_box;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Instant;

use anyhow::Result;
use lp_io::ReadOptions;
use rayon::prelude::*;
use sparse_kernels::{SparseMatrix, TwoWayMatrix};

use crate::document::{Table, row, three_digits};

const ROUNDS: usize = 7;
/// Repeats within a round, so that each kernel finds the caches as it left them.
const REPEATS: usize = 8;
/// The words that one thread reads at a time.
const RUN: usize = 1 << 15;

#[derive(clap::Args)]
pub struct Options {
    /// Problems whose constraint matrix is A
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The numbers of threads to measure
    #[arg(long, value_delimiter = ',', value_name = "N,...", default_value = "1,2")]
    threads: Vec<NonZeroUsize>,
}

pub fn run(options: &Options) -> Result<()> {
    let mut table =
        Table::new(row!["problem", "threads", "MB", "ms", "GB/s", "stream GB/s", "percent"]);
    for file in &options.files {
        let problem = lp_io::read_path(file, &ReadOptions::default())?.into_problem();
        let matrix = TwoWayMatrix::new(SparseMatrix::from_sprs(problem.matrix().view())?);
        let (name, bytes) = (file.file_prefix().unwrap_or_default(), bytes_moved(&matrix));
        for threads in &options.threads {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.get()).build()?;
            let [product, stream] = pool.install(|| best_seconds(&matrix, bytes));
            let (megabytes, gigabytes) = (bytes as f64 / 1e6, bytes as f64 / 1e9);
            let (rate, share) = (gigabytes / product, 100.0 * stream / product);
            let figures = [megabytes, 1e3 * product, rate, gigabytes / stream, share];
            table.push([row![name.display(), threads], figures.map(three_digits).into()].concat());
        }
    }
    print!("{}", table.markdown());
    Ok(())
}

/// Each of the two passes reads a value and an index for every entry. Besides, v and Θ are read,
/// ΘAᵀv is written and read, and the result is written. No element counts twice in a pass.
fn bytes_moved(matrix: &TwoWayMatrix) -> usize {
    2 * (8 + 4) * matrix.by_columns().nonzeros() + 8 * (3 * matrix.columns() + 2 * matrix.rows())
}

/// The least time of the product, and of reading `bytes`.
fn best_seconds(matrix: &TwoWayMatrix, bytes: usize) -> [f64; 2] {
    let (theta, v) = (vec![0.5; matrix.columns()], vec![1.0; matrix.rows()]);
    let (mut out, mut work) = (v.clone(), Vec::new());
    let words: Vec<u64> = (0..bytes as u64 / 8).collect();
    let mut best = [f64::INFINITY; 2];
    for _ in 0..ROUNDS {
        lower(&mut best[0], || matrix.multiply_normal(&theta, &v, black_box(&mut out), &mut work));
        lower(&mut best[1], || {
            black_box(black_box(&words).par_chunks(RUN).map(stream).reduce(|| 0, |a, b| a ^ b));
        });
    }
    best
}

fn lower(best: &mut f64, mut kernel: impl FnMut()) {
    for _ in 0..REPEATS {
        let started = Instant::now();
        kernel();
        *best = best.min(started.elapsed().as_secs_f64());
    }
}

/// Reads `words` with the widest vector instructions that the processor has.
fn stream(words: &[u64]) -> u64 {
    pulp::Arch::new().dispatch(
        #[inline(always)]
        || words.iter().fold(0, |all, word| all ^ word),
    )
}
