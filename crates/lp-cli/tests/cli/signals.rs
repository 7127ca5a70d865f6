//! Ctrl-C, SIGTERM, closed pipes and full disks.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};

use crate::harness::{PROGRAM, Run, Sandbox};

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

fn send(signal: &str, child: &Child) {
    let command = format!("kill -{signal} {}", child.id());
    assert!(Command::new("sh").args(["-c", &command]).status().unwrap().success());
}

/// Returns once the program has said that it is stopping.
fn stop_with(signal: &str, child: &mut Child) {
    send(signal, child);
    let mut errors = BufReader::new(child.stderr.as_mut().unwrap()).lines();
    assert!(errors.any(|line| line.unwrap().contains("Stopping")));
}

/// The signal comes while the output, which is more than a pipe holds, waits for its reader.
#[test]
fn ctrl_c_fails_a_conversion() {
    let sandbox = Sandbox::new();
    let terms: Vec<String> = (0..50_000).map(|index| format!("x{index}")).collect();
    sandbox.write("wide.lp", &format!("min\n {}\nst\nend\n", terms.join(" + ")));
    let mut child = sandbox.splitlp("convert wide.lp /dev/stdout --to mps").spawn().unwrap();
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    stop_with("INT", &mut child);
    let run = Run::from(child.wait_with_output().unwrap());
    assert!(!run.exits(1).says("stopped by Ctrl-C").stdout.contains("ENDATA"));
}

#[test]
fn ctrl_c_or_sigterm_ends_the_solve_and_skips_the_rest() {
    ["INT", "TERM", "USR1"].into_iter().for_each(stop_the_second_of_three);
}

/// The signal comes while that model waits for its input, so no clock is raced.
fn stop_the_second_of_three(signal: &str) {
    let sandbox = Sandbox::new();
    let mut command = sandbox.splitlp("solve testdata/transport.mps - testdata/pottery.lp");
    let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    // This is more than a pipe holds, so once it is written the program is reading it.
    input.write_all("\\ padding\n".repeat(200_000).as_bytes()).unwrap();
    stop_with(signal, &mut child);
    input.write_all(sandbox.read("testdata/pottery.lp").as_bytes()).unwrap();
    drop(input);
    let table = Run::from(child.wait_with_output().unwrap()).exits(4).stdout;
    assert!(table.contains("1 optimal, 1 interrupted, 1 not started"), "{table}");
}

#[test]
fn an_ignored_ctrl_c_stays_ignored() {
    let sandbox = Sandbox::new();
    let script = "trap '' INT; exec \"$0\" solve testdata/transport.mps - testdata/pottery.lp";
    let mut command = sandbox.command("sh");
    let mut child = command.args(["-c", script, PROGRAM]).stdin(Stdio::piped()).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    let padding = "\\ padding\n".repeat(200_000);
    input.write_all(padding.as_bytes()).unwrap();
    send("INT", &child);
    input.write_all((padding + &sandbox.read("testdata/pottery.lp")).as_bytes()).unwrap();
    drop(input);
    let run = Run::from(child.wait_with_output().unwrap()).exits(0);
    assert!(run.stdout.contains("3 optimal") && !run.stderr.contains("Ctrl-C"), "{}", run.stderr);
}
