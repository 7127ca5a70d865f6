//! `cargo xtask growth`: how memory and the time of a CG iteration grow with the problem.

use std::time::Duration;

use anyhow::{Context, Result, anyhow};
use ipm::Method;

use crate::document::{Table, row, three_digits};
use crate::generate::{Family, row_count};
use crate::solver::{Choice, Summary};
use crate::suite::parse_seconds;

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    choice: Choice,
    /// The family of generated problems
    #[arg(long, default_value = "flow")]
    family: Family,
    /// About how many rows each problem has
    #[arg(long, value_delimiter = ',', value_name = "N,...", value_parser = row_count())]
    #[arg(default_value = "10000,100000,1000000")]
    rows: Vec<usize>,
    /// The methods to measure
    #[arg(long, value_delimiter = ',', value_name = "NAME,...")]
    #[arg(default_value = "splitting,splitting-factor")]
    methods: Vec<Method>,
    /// Seconds for each solve; one that is stopped still counts
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds, default_value = "30")]
    time_limit: Duration,
    /// Options for `splitlp solve`. The default uses the second phase alone, so that every CG
    /// iteration is of one kind
    #[arg(last = true, value_name = "SOLVER OPTIONS")]
    #[arg(default_values = ["--threads=2", "--switch-at=0", "--max-iter=2"])]
    solver_options: Vec<String>,
}

pub fn run(options: &Options) -> Result<()> {
    let solver = options.choice.program()?;
    let scratch = tempfile::tempdir()?;
    let mut runs = vec![Vec::new(); options.methods.len()];
    for &rows in &options.rows {
        let case = options.family.write(rows, 1, scratch.path())?;
        for (method, runs) in options.methods.iter().zip(&mut runs) {
            eprintln!("{}, {method}", case.name);
            let words = [row!["--method", method], options.solver_options.clone()].concat();
            let summary = solver.solve(&case, &words, options.time_limit, None)?;
            runs.push((case.size[0], summary.map_err(|why| anyhow!("{}: {why}", case.name))?));
        }
    }
    let header =
        row!["method", "rows", "status", "CG", "seconds", "MB", "growth", "ms/CG", "growth"];
    let mut table = Table::new(header);
    for (method, runs) in options.methods.iter().zip(&runs) {
        let mut smaller = [f64::NAN; 2];
        for (rows, summary) in runs {
            let costs = [summary.peak_bytes as f64 / 1e6, 1e3 * cg_iteration_seconds(summary)?];
            let figures = [
                summary.solve_seconds,
                costs[0],
                costs[0] / smaller[0],
                costs[1],
                costs[1] / smaller[1],
            ];
            let counts = row![method, rows, summary.answer()?.status, summary.cg_iterations];
            table.push([counts, figures.map(three_digits).into()].concat());
            smaller = costs;
        }
    }
    print!("{}", table.markdown());
    Ok(())
}

/// NaN if the solve stopped before its first CG iteration.
fn cg_iteration_seconds(summary: &Summary) -> Result<f64> {
    let seconds = summary.phase_seconds.get("solve").context("splitlp gave no time for CG")?;
    Ok(if summary.cg_iterations == 0 { f64::NAN } else { seconds / summary.cg_iterations as f64 })
}
