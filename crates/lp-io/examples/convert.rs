//! Reads a problem, prints its size and the time taken, and writes it in another format if asked.
//!
//! ```text
//! cargo run --release -p lp-io --example convert -- [IN [OUT]]
//! ```

use std::error::Error;
use std::process::ExitCode;
use std::time::Instant;

use lp_io::{Format, OutputFile, ReadOptions};

const SAMPLE: &str =
    "Maximize\n 3 desks + 2 shelves\nSubject To\n wood: 2 desks + shelves <= 20\nEnd\n";

fn convert(input: Option<String>, output: Option<String>) -> Result<(), Box<dyn Error>> {
    let (options, start) = (ReadOptions::default(), Instant::now());
    let loaded = match input {
        Some(path) => lp_io::read_path(path, &options)?,
        None => lp_io::read(SAMPLE.as_bytes(), &options)?,
    };
    let (problem, seconds) = (loaded.problem(), start.elapsed().as_secs_f64());
    let (rows, columns, format) = (problem.rows(), problem.columns(), loaded.format());
    println!("{format}: {rows} rows and {columns} columns, read in {seconds:.4} s");

    let mut warnings = loaded.warnings().to_vec();
    if let Some(path) = output {
        let format = Format::from_path(&path).ok_or("OUT must end in .mps, .lp or .mat")?;
        warnings
            .extend(OutputFile::create(&path)?.write(|out| lp_io::write(problem, format, out))?);
    }
    warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
    Ok(())
}

fn main() -> ExitCode {
    let mut arguments = std::env::args().skip(1);
    if let Err(error) = convert(arguments.next(), arguments.next()) {
        eprintln!("error: {error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}
