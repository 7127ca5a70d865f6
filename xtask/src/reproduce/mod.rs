//! `cargo xtask reproduce`: the paper's experiment, with its tables beside ours.

mod data;
mod download;
mod experiment;
mod paper;
mod summary;
mod tables;

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, bail};

use self::data::Source;
use self::experiment::Trial;
use crate::document::Document;
use crate::places;
use crate::plot::{self, Curve};
use crate::suite::{is_named, parse_seconds, require_known};
use crate::verdict::Verdict;

const SECOND_PHASES: [&str; 2] = ["the splitting factor", "the splitting preconditioner"];

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    source: Source,
    /// Run only these problems; a name may end in *
    #[arg(long, value_delimiter = ',', value_name = "NAME,...")]
    only: Vec<String>,
    /// Also use each second phase throughout, and compare that with the hybrid
    #[arg(long)]
    no_hybrid: bool,
    /// Seconds for each solve
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds, default_value = "60")]
    time_limit: Duration,
    /// The folder for the tables, plots and downloads [default: target/reproduce]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

pub fn run(options: &Options) -> Result<()> {
    let mut entries = paper::entries()?;
    require_known(&options.only, entries.iter().map(|entry| entry.name))?;
    entries.retain(|entry| options.only.is_empty() || is_named(&options.only, entry.name));
    let folder = places::output_folder(options.out.as_deref(), "reproduce")?;
    let subjects = options.source.subjects(&entries, &folder)?;

    let count = subjects.len();
    let mut trials = Vec::new();
    for (number, subject) in (1..).zip(subjects) {
        eprint!("[{number:>2}/{count}] {:<18}", subject.case.name);
        let trial = Trial::run(subject, options.time_limit, options.no_hybrid);
        eprintln!("{}", trial.as_ref().map_or(String::new(), Trial::results));
        trials.push(trial?);
    }

    let mut document = describe(&trials);
    draw(&trials, &folder, &mut document)?;
    places::write(&folder.join("reproduction.md"), &document.markdown)?;
    places::write(&folder.join("reproduction.csv"), &tables::every_run(&trials).csv())?;
    println!("\n{}The tables and plots are in {}", document.text, folder.display());
    refuse_false_claims(&trials)
}

fn describe(trials: &[Trial]) -> Document {
    let mut document = Document::default();
    if trials[0].subject.entry.is_some() {
        document.heading(1, "Kikuchi and Oliveira's experiment");
        document.paragraph(
            "Each column headed \"paper\" gives the published figure for the column before it. The \
             published times are Matlab's on a 1.4 GHz processor. A result is optimal only if the \
             solution verifies and is within 1e-6 of the known optimum.",
        );
    } else {
        document.heading(1, "Generated problems: these are not the paper's");
        document.paragraph("A result is optimal only if the solution verifies.");
    }
    document.heading(2, "Table 1: the problems");
    document.table(&tables::sizes(trials));
    for (method, name) in SECOND_PHASES.iter().enumerate() {
        document.heading(2, &format!("Table 2: incomplete Cholesky, then {name}"));
        document.table(&tables::results(trials, method));
    }
    for (method, name) in
        SECOND_PHASES.iter().enumerate().filter(|_| trials[0].throughout.is_some())
    {
        document.heading(2, &format!("No hybrid: {name} throughout"));
        document.table(&tables::throughout(trials, method));
    }
    document.heading(2, "Summary");
    document.table(&summary::table(trials));
    document
}

fn draw(trials: &[Trial], folder: &Path, document: &mut Document) -> Result<()> {
    let times = |k: usize| trials.iter().map(|trial| trial.runs()[k].1.seconds()).collect();
    let runs = trials[0].runs().into_iter().enumerate();
    let methods: Vec<_> = runs.map(|(k, (name, _))| (name, times(k))).collect();
    let title = format!("The paper's settings on {} problems", trials.len());
    places::write(&folder.join("profile.svg"), &plot::performance_profile(&title, &methods)?)?;
    document.picture("Performance profile", "profile.svg");

    places::made(&folder.join("cg"))?;
    for trial in trials {
        let curves = trial.runs().into_iter().map(|(name, run)| {
            let point = |&(iteration, count): &(usize, usize)| (iteration as f64, count as f64);
            let switch = run.history.iter().find(|step| Some(step.0) == run.figures.switch);
            Curve { name, points: run.history.iter().map(point).collect(), mark: switch.map(point) }
        });
        let file = format!("cg/{}.svg", trial.name());
        places::write(&folder.join(&file), &plot::cg_history(trial.name(), curves.collect())?)?;
        document.picture(trial.name(), &file);
    }
    Ok(())
}

/// A solve that does not finish is a finding. One that claims something false is a fault.
fn refuse_false_claims(trials: &[Trial]) -> Result<()> {
    for trial in trials {
        for (method, run) in trial.runs() {
            if matches!(run.verdict, Verdict::Wrong(_)) {
                bail!("{}, {method}: {}", trial.name(), run.verdict);
            }
        }
    }
    Ok(())
}
