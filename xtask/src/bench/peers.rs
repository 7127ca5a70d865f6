//! The solvers that we are timed against, run by `peers/serve.py`.

use std::fs::File;
use std::io::{BufRead, BufReader, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result};
use lp_model::Problem;
use lp_model::sprs::CsMat;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::solver::Summary;
use crate::suite::size_of;
use crate::{places, python};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Peer {
    Ipx,
    Hipo,
    Simplex,
    Clarabel,
    Pdlp,
    Piqp,
    /// HiGHS as it chooses, which is branch and cut for integer variables
    Highs,
}

impl Peer {
    pub fn name(self) -> &'static str {
        match self {
            Self::Ipx => "IPX",
            Self::Hipo => "HiPO",
            Self::Simplex => "simplex",
            Self::Clarabel => "Clarabel",
            Self::Pdlp => "PDLP",
            Self::Piqp => "PIQP",
            Self::Highs => "HiGHS",
        }
    }

    pub fn is_ipx_or_hipo(self) -> bool {
        matches!(self, Self::Ipx | Self::Hipo)
    }
}

#[derive(Serialize)]
pub struct Request<'a> {
    pub solver: Peer,
    /// A file from [`write_arrays`].
    pub problem: &'a Path,
    pub threads: u16,
    pub crossover: bool,
    pub cut_off_seconds: f64,
    pub short_seconds: f64,
    pub runs_if_short: usize,
    /// Whether HiGHS gets the cut-off as its own time limit, and so can tell its gap.
    pub stops_itself: bool,
}

impl<'a> Request<'a> {
    /// One run on two threads, without crossover.
    pub fn once(solver: Peer, problem: &'a Path, cut_off: Duration) -> Self {
        Self {
            solver,
            problem,
            threads: 2,
            crossover: false,
            cut_off_seconds: cut_off.as_secs_f64(),
            short_seconds: 0.0,
            runs_if_short: 1,
            stops_itself: false,
        }
    }
}

/// The Python process that runs the peers. It ends when its input closes.
pub struct Server {
    child: Child,
    replies: BufReader<ChildStdout>,
}

impl Server {
    pub fn start() -> Result<Self> {
        let mut python = Command::new(interpreter()?);
        python.arg(scripts().join("serve.py")).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = python.spawn().context("cannot start the peers")?;
        let replies = BufReader::new(child.stdout.take().context("the peers have no output")?);
        Ok(Self { child, replies })
    }

    pub fn solve(&mut self, request: &Request<'_>) -> Result<Summary> {
        let requests = self.child.stdin.as_mut().context("the peers have no input")?;
        writeln!(requests, "{}", serde_json::to_string(request)?)?;
        let mut reply = String::new();
        self.replies.read_line(&mut reply)?;
        serde_json::from_str(&reply).with_context(|| format!("{} failed", request.solver.name()))
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        // Waiting closes the input first. Nothing can be done here about a failure.
        let _ = self.child.wait();
    }
}

/// Runs a script once, with JSON in and out.
pub fn ask<T: DeserializeOwned>(script: &str, request: &impl Serialize) -> Result<T> {
    let mut python = Command::new(interpreter()?);
    python.arg("-B").arg(scripts().join(script)).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = python.spawn().context("cannot start the peers")?;
    let input = child.stdin.as_mut().context("the peers have no input")?;
    input.write_all(&serde_json::to_vec(request)?)?;
    serde_json::from_slice(&child.wait_with_output()?.stdout)
        .with_context(|| format!("{script} failed"))
}

fn scripts() -> PathBuf {
    places::root().join("xtask/peers")
}

fn interpreter() -> Result<PathBuf> {
    python::environment("peers")
        .context("the peers need Python 3.10 or later; --no-peers does without")
}

/// Hands the problem over as bare arrays, so that every solver gets the very same numbers.
pub fn write_arrays(problem: &Problem, path: &Path) -> Result<()> {
    let mut file = BufWriter::new(File::create(path)?);
    let integers = |file: &mut BufWriter<File>, values: &[usize]| -> Result<()> {
        values.iter().try_for_each(|&n| Ok(file.write_all(&i32::try_from(n)?.to_ne_bytes())?))
    };
    integers(&mut file, &size_of(problem))?;
    let matrix = problem.matrix();
    let objective = [&[problem.sense().sign(), problem.constant()], problem.cost()];
    let bounds =
        [problem.column_lower(), problem.column_upper(), problem.row_lower(), problem.row_upper()];
    for value in objective.into_iter().chain(bounds).chain([matrix.data()]).flatten() {
        file.write_all(&value.to_ne_bytes())?;
    }
    integers(&mut file, &matrix.proper_indptr())?;
    integers(&mut file, matrix.indices())?;
    integers(
        &mut file,
        &Vec::from_iter((0..problem.columns()).map(|j| problem.is_integer(j).into())),
    )?;
    let zero = CsMat::zero((problem.columns(), problem.columns()));
    let hessian = problem.hessian().unwrap_or(&zero);
    integers(&mut file, &hessian.proper_indptr())?;
    integers(&mut file, hessian.indices())?;
    hessian.data().iter().try_for_each(|value| file.write_all(&value.to_ne_bytes()))?;
    Ok(file.flush()?)
}
