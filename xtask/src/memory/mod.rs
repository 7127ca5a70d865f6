//! `cargo xtask memory`: what the iterative methods buy where the complete factor does not fit.

mod curves;
mod subject;

use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;

pub use self::curves::curves;
use self::subject::MEBIBYTE;
pub use self::subject::Subject;
use crate::document::{Table, row, three_digits};
use crate::solver::Choice;
use crate::suite::{Selection, Suite};
use crate::{places, plot};

/// A limited solve may take so many times as long as the unlimited one, or else `MIN_PATIENCE`, within the time limit.
const PATIENCE: f64 = 10.0;
const MIN_PATIENCE: Duration = Duration::from_secs(1);

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    choice: Choice,
    /// Leave out the problems whose complete factor has fewer entries
    #[arg(long, value_name = "N", default_value_t = 5_000_000)]
    min_entries: usize,
    /// In place of the table, plot time against memory by method, with IPX and HiPO, into this folder
    #[arg(long, value_name = "DIR")]
    plot: Option<PathBuf>,
}

/// The unlimited solve beside the one with half of the factor's bytes.
fn compare(subject: &Subject<'_>, time_limit: Duration) -> Result<Vec<String>> {
    let (free, _) = subject.solve(Vec::new(), time_limit)?;
    let patience = Duration::from_secs_f64(PATIENCE * free.solve_seconds).max(MIN_PATIENCE);
    let limit = subject.limit(0.5);
    let (limited, is_right) =
        subject.solve(row!["--memory-limit", limit], patience.min(time_limit))?;
    let mebibytes = |bytes: u64| format!("{:.0}", bytes as f64 / MEBIBYTE);
    let slowdown = three_digits(limited.solve_seconds / free.solve_seconds);
    Ok(row![
        subject.case.name,
        three_digits(subject.entries as f64 / 1e6),
        three_digits(free.solve_seconds),
        mebibytes(free.peak_bytes),
        mebibytes(limit),
        three_digits(limited.peak_bytes as f64 / limit as f64),
        if is_right { slowdown } else { "unsolved".into() },
        if limited.preconditioners.is_empty() {
            "simplex".into()
        } else {
            limited.preconditioners.join(", ")
        },
    ])
}

pub fn table<'a>(
    subjects: impl Iterator<Item = &'a Subject<'a>>,
    time_limit: Duration,
) -> Result<Table> {
    let mut table = Table::new(row![
        "problem",
        "factor, million entries",
        "seconds",
        "MiB",
        "limit, MiB",
        "peak over limit",
        "time over unlimited",
        "by"
    ]);
    for subject in subjects {
        let row = compare(subject, time_limit)?;
        eprintln!("{}", row.join("  "));
        table.push(row);
    }
    Ok(table)
}

pub fn run(options: &Options) -> Result<()> {
    let (solver, mut all) = (&options.choice.program()?, Table::default());
    for Suite { cases, time_limit, .. } in options.selection.suites()? {
        let subject =
            |case| Subject::new(solver, case, time_limit, options.min_entries).transpose();
        let subjects = cases.iter().filter_map(subject).collect::<Result<Vec<_>>>()?;
        let Some(folder) = &options.plot else {
            all.append(table(subjects.iter(), time_limit)?);
            continue;
        };
        for subject in &subjects {
            let name = &subject.case.name;
            let picture = plot::time_against_memory(name, curves(subject, time_limit)?)?;
            places::write(&places::made(folder)?.join(format!("memory-{name}.svg")), &picture)?;
        }
    }
    if options.plot.is_none() {
        print!("{}", all.markdown());
    }
    Ok(())
}
