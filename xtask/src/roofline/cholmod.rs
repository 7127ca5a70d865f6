//! METIS's ordering and CHOLMOD's factor of the same pattern, from `peers/cholmod.py`.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use sparse_kernels::SparseMatrix;

use crate::places;

#[derive(Deserialize)]
pub struct Yardstick {
    pub entries: f64,
    pub flops: f64,
    pub analysis_seconds: f64,
    pub factor_seconds: f64,
    pub solve_seconds: f64,
}

/// `python` has scikit-sparse, and `lower` is a triangle of the matrix.
pub fn measure(python: &Path, lower: &SparseMatrix, threads: usize) -> Result<Yardstick> {
    let columns = || (0..lower.columns()).map(|column| lower.column(column).0);
    let lengths = columns().map(|rows| rows.len() as u32);
    let numbers =
        [lower.columns() as u32].into_iter().chain(lengths).chain(columns().flatten().copied());
    let mut child = Command::new(python)
        .arg(places::root().join("xtask/peers/cholmod.py"))
        .env("OMP_NUM_THREADS", "1")
        .env("OPENBLAS_NUM_THREADS", threads.to_string())
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .with_context(|| format!("cannot run {}", python.display()))?;
    let bytes: Vec<u8> = numbers.flat_map(u32::to_le_bytes).collect();
    // If the script has ended early, its status says more than the broken pipe.
    let written = child.stdin.take().context("the script has no input")?.write_all(&bytes);
    let output = child.wait_with_output()?;
    ensure!(output.status.success(), "cholmod.py failed: it needs scikit-sparse 0.5 or later");
    written?;
    Ok(serde_json::from_slice(&output.stdout)?)
}
