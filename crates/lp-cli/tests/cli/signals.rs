//! Ctrl-C, closed pipes and full disks.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use crate::harness::{Run, Sandbox};

#[test]
fn a_closed_pipe_changes_neither_the_status_nor_the_files() {
    let sandbox = Sandbox::new();
    for (command, code) in [
        ("solve testdata/pottery.lp --ranging --trace out.csv", 0),
        ("solve testdata/infeasible.lp --solution -", 3),
        ("solve testdata/pottery.lp testdata/transport.mps", 0),
        ("convert testdata/pottery.lp - --to mps", 0),
        ("info testdata/pottery.lp", 0),
        ("completions bash", 0),
        ("--help", 0),
    ] {
        let (_, closed) = std::io::pipe().unwrap();
        let mut program = sandbox.splitlp(command);
        program.stdout(closed.try_clone().unwrap()).stderr(closed);
        assert_eq!(program.status().unwrap().code(), Some(code), "{command}");
    }
    assert!(sandbox.path("out.csv").exists());
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_a_failure_that_keeps_the_other_results() {
    let sandbox = Sandbox::new();
    let run = sandbox.run("solve testdata/pottery.lp --solution /dev/full --trace out.csv");
    assert!(run.exits(1).says("/dev/full").stdout.contains("optimal"));
    assert!(sandbox.path("out.csv").exists());
    let full = std::fs::File::create("/dev/full").unwrap();
    let output = sandbox.splitlp("solve testdata/pottery.lp").stdout(full).output().unwrap();
    Run::from(output).exits(1).says("standard output");
}

/// The signal comes while the second of three models waits for its input, so no clock is raced.
#[test]
fn ctrl_c_ends_the_solve_and_skips_the_rest() {
    let sandbox = Sandbox::new();
    let mut command = sandbox.splitlp("solve testdata/transport.mps - testdata/pottery.lp");
    let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    // This is more than a pipe holds, so once it is written the program is reading it.
    input.write_all("\\ padding\n".repeat(200_000).as_bytes()).unwrap();
    let signal = format!("kill -INT {}", child.id());
    assert!(Command::new("sh").args(["-c", &signal]).status().unwrap().success());
    let mut errors = BufReader::new(child.stderr.take().unwrap()).lines();
    assert!(errors.any(|line| line.unwrap().contains("Ctrl-C")));
    input.write_all(sandbox.read("testdata/pottery.lp").as_bytes()).unwrap();
    drop(input);
    let table = Run::from(child.wait_with_output().unwrap()).exits(4).stdout;
    assert!(table.contains("1 optimal, 1 interrupted, 1 not started"), "{table}");
}
