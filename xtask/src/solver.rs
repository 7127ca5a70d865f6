//! The `splitlp` program, run as a user runs it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;
use std::{env, fs};

use anyhow::{Context, Result, bail, ensure};
use lp_model::Status;
use serde::Deserialize;

use crate::places;
use crate::suite::Case;
use crate::verdict::{Answer, Verdict};
use crate::watch::{Ending, watched};

/// The time for reading and writing, past which a solve that ignores its limit is killed.
const GRACE: Duration = Duration::from_secs(60);
const USAGE_ERROR: i32 = 2;

/// Which `splitlp` to run.
#[derive(clap::Args)]
pub struct Choice {
    /// Run this splitlp program [default: build an optimised one]
    #[arg(long, value_name = "PATH")]
    solver: Option<PathBuf>,
}

impl Choice {
    pub fn program(&self) -> Result<Solver> {
        self.solver.clone().map_or_else(build, Ok).map(Solver)
    }
}

fn build() -> Result<PathBuf> {
    #[derive(Deserialize)]
    struct Artifact {
        executable: PathBuf,
    }
    let mut cargo = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
    cargo.args(["build", "--release", "--package", "lp-cli"]).current_dir(places::root());
    cargo.arg("--message-format=json-render-diagnostics").stderr(Stdio::inherit());
    let output = cargo.output().context("cannot run cargo")?;
    ensure!(output.status.success(), "splitlp does not build");
    let messages = String::from_utf8_lossy(&output.stdout);
    let artifact = messages.lines().find_map(|line| serde_json::from_str::<Artifact>(line).ok());
    Ok(artifact.context("cargo built no program")?.executable)
}

/// What `splitlp solve --json` prints. The peers reply in the same words.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default)]
pub struct Summary {
    status: String,
    objective: Option<f64>,
    pub bound: Option<f64>,
    pub nodes: Option<usize>,
    rows: usize,
    columns: usize,
    nonzeros: usize,
    pub iterations: usize,
    pub cg_iterations: usize,
    pub switch_iteration: Option<usize>,
    pub preconditioners: Vec<String>,
    vertex: bool,
    pub solve_seconds: f64,
    pub phase_seconds: BTreeMap<String, f64>,
    /// Of the whole process, reading included.
    pub cpu_seconds: f64,
    pub peak_bytes: u64,
}

impl Summary {
    pub fn answer(&self) -> Result<Answer> {
        let status = Status::from_name(&self.status);
        let status = status.with_context(|| format!("{:?} is no status", self.status))?;
        Ok(Answer { status, objective: self.objective })
    }

    /// Judges a solve of `case` as [`judge`](Self::judge) does.
    pub fn judge_on(&self, case: &Case, options: &[String]) -> Result<Verdict> {
        self.judge(&case.answer_near(&self.answer()?), options)
    }

    /// Judges a solve that had these options. Under `--vertex`, an optimum must be one.
    pub fn judge(&self, known: &Answer, options: &[String]) -> Result<Verdict> {
        let found = self.answer()?;
        let needs_vertex =
            found.status == Status::Optimal && options.iter().any(|option| option == "--vertex");
        Ok(match known.judge(&found) {
            Verdict::Right if needs_vertex && !self.vertex => Verdict::Unsolved("no vertex".into()),
            verdict => verdict,
        })
    }
}

/// A solve's summary, or why it has none.
pub type Outcome = Result<Summary, String>;

pub struct Solver(PathBuf);

impl Solver {
    /// Solves one problem. Only a fault that every solve would have is an error.
    pub fn solve(
        &self,
        case: &Case,
        options: &[String],
        time_limit: Duration,
        solution: Option<&Path>,
    ) -> Result<Outcome> {
        let mut command = Command::new(&self.0);
        command.arg("solve").arg(&case.path).args(["--json", "--quiet", "--time-limit"]);
        command.arg(time_limit.as_secs_f64().to_string()).args(options);
        command.args(case.is_integer().then_some("--integer"));
        if let Some(file) = solution {
            // An earlier solve's file must not stand in for one that was not written.
            if file.exists() {
                fs::remove_file(file)?;
            }
            command.arg("--solution").arg(file);
        }
        let ending = watched(&command, time_limit + GRACE)?;
        ensure!(
            ending.code != Some(USAGE_ERROR),
            "splitlp refuses its options:\n{}",
            ending.stderr
        );
        Ok(summarise(case, &ending).map_err(|error| format!("{error:#}")))
    }

    /// Why the solution file does not prove its status, if it does not.
    pub fn flaw(&self, case: &Case, solution: &Path) -> Result<Option<String>> {
        let output = Command::new(&self.0).arg("verify").arg(&case.path).arg(solution).output()?;
        let words = [output.stdout, output.stderr].concat();
        Ok((!output.status.success()).then(|| one_line(&String::from_utf8_lossy(&words))))
    }
}

fn summarise(case: &Case, ending: &Ending) -> Result<Summary> {
    ensure!(!ending.overdue, "it ran on past its time limit");
    match ending.code {
        Some(0 | 3 | 4) => {}
        Some(code) => bail!("exit status {code}: {}", one_line(&ending.stderr)),
        None => bail!("a signal ended it: {}", one_line(&ending.stderr)),
    }
    let summary: Summary = serde_json::from_str(&ending.stdout).context("it printed no summary")?;
    case.require_size([summary.rows, summary.columns, summary.nonzeros])?;
    Ok(Summary { cpu_seconds: ending.cpu_seconds, peak_bytes: ending.peak_bytes, ..summary })
}

fn one_line(text: &str) -> String {
    text.split_whitespace().take(40).collect::<Vec<_>>().join(" ")
}
