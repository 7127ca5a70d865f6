//! Runs a program under a deadline and measures what it uses.
//!
//! Linux starts a child's peak memory at its parent's. So the program is started by a fresh copy
//! of xtask, which is small, and not by the one that has read problems.

use std::ffi::OsString;
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;
use std::{env, io, thread};

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};
use wait4::Wait4;

use crate::suite::parse_seconds;

/// How a program ended.
#[derive(Serialize, Deserialize)]
pub struct Ending {
    pub stdout: String,
    #[serde(skip)]
    pub stderr: String,
    /// None if a signal ended it.
    pub code: Option<i32>,
    pub overdue: bool,
    pub cpu_seconds: f64,
    pub peak_bytes: u64,
}

/// Runs the program and arguments of `command`, and kills it if it outlasts `deadline`.
pub fn watched(command: &Command, deadline: Duration) -> Result<Ending> {
    let mut watcher = Command::new(env::current_exe()?);
    watcher.args(["watch", &deadline.as_secs_f64().to_string(), "--"]);
    let output = watcher.arg(command.get_program()).args(command.get_args()).output()?;
    let stderr = String::from_utf8_lossy(&output.stderr).trim().to_owned();
    ensure!(output.status.success(), "{}", stderr.trim_start_matches("error: "));
    Ok(Ending { stderr, ..serde_json::from_slice(&output.stdout)? })
}

#[derive(clap::Args)]
pub struct Options {
    #[arg(value_parser = parse_seconds)]
    deadline: Duration,
    program: OsString,
    arguments: Vec<OsString>,
}

pub fn run(options: &Options) -> Result<()> {
    let mut command = Command::new(&options.program);
    let child = command.args(&options.arguments).stdout(Stdio::piped()).spawn();
    let mut child = child.with_context(|| format!("cannot run {}", options.program.display()))?;
    let pipe = child.stdout.take().context("the program has no output")?;
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || sender.send(io::read_to_string(pipe)));
    let stdout = receiver.recv_timeout(options.deadline).ok().transpose()?;
    if stdout.is_none() {
        child.kill()?;
    }
    let used = child.wait4()?;
    let ending = Ending {
        overdue: stdout.is_none(),
        stdout: stdout.unwrap_or_default(),
        stderr: String::new(),
        code: used.status.code(),
        cpu_seconds: (used.rusage.utime + used.rusage.stime).as_secs_f64(),
        peak_bytes: used.rusage.maxrss,
    };
    Ok(serde_json::to_writer(io::stdout().lock(), &ending)?)
}
