//! `splitlp solve`.

mod batch;
mod export;
mod files;
mod iis;
#[cfg_attr(not(feature = "mpi"), path = "no_job.rs")]
mod job;
mod json;
mod log;
mod memory;
mod options;
mod plot;
mod progress;
mod search_options;
mod search_plot;
mod session;
pub mod summary;
mod trace;

pub use options::Options;
pub use session::{FinishedSolve, Session, Start, Watch};

use std::path::Path;

use crate::exit::{Exit, Failure};
use crate::{heap, terminal};
use job::Job;

pub fn run(options: &Options) -> Result<Exit, Failure> {
    if options.wants_mumps() {
        Job::run(options.out_of_core(), |job| solve_all(options, Some(job)))
    } else {
        solve_all(options, None)
    }
}

fn solve_all(options: &Options, job: Option<&Job>) -> Result<Exit, Failure> {
    if options.limits.memory_limit.is_some() {
        heap::economise();
    }
    let session = Session::start(options.settings()?, options.limits.threads)?.in_job(job);
    match options.models.as_slice() {
        [model] => solve_one(model, options, &session),
        _ => batch::run(options, &session),
    }
}

fn solve_one(model: &Path, options: &Options, session: &Session<'_>) -> Result<Exit, Failure> {
    let mut files = options.files.open(model, options.json)?;
    let input = options.input.read(model)?;
    options.check_serves(&input.problem)?;
    let start = options.read_start(&input.problem)?;
    let outcome = session.solve(input, start, files.watch())?;
    // A file that fails must not cost the user the result, nor the other way round.
    let printed = if options.json {
        terminal::result(&json::one(&outcome))
    } else if files.takes_standard_output() {
        terminal::log(&summary::text(&outcome, options.stats));
        terminal::log("\n");
        Ok(())
    } else {
        terminal::result(&summary::text(&outcome, options.stats))
            .and_then(|()| summary::print_ranging(&outcome))
    };
    let failures = printed.err().into_iter().chain(files.write(&outcome));
    let exits = failures.map(|failure| terminal::report(&failure));
    Ok(exits.fold(outcome.report.status().into(), Exit::max))
}
