//! Limits that the system sets on address space and on the size of files.

use std::fmt::Write;

use crate::harness::{PROGRAM, Run, Sandbox};

/// A chain of covering rows, whose solve takes some tens of megabytes.
fn with_chain(rows: usize) -> Sandbox {
    let mut text = String::from("min\n");
    (0..=rows).for_each(|j| writeln!(text, " + {} x{j}", 100 + j * j % 97).unwrap());
    text.push_str("st\n");
    (0..rows).for_each(|i| writeln!(text, " 2 x{i} + 3 x{} >= {}", i + 1, 1 + i % 7).unwrap());
    let sandbox = Sandbox::new();
    sandbox.write("chain.lp", &(text + "end\n"));
    sandbox
}

/// It fails the test if a signal ends the program.
fn run_under(sandbox: &Sandbox, limit: &str, arguments: &str) -> Run {
    let script = format!("ulimit {limit}; exec \"$0\" {arguments}");
    sandbox.command("sh").args(["-c", &script, PROGRAM]).output().unwrap().into()
}

fn has_part_file(sandbox: &Sandbox) -> bool {
    let mut files = std::fs::read_dir(sandbox.path("")).unwrap();
    files.any(|file| file.unwrap().path().extension().is_some_and(|extension| extension == "part"))
}

#[test]
fn under_any_cap_on_address_space_it_solves_or_refuses_in_words() {
    let sandbox = with_chain(20_000);
    let under = |mebibytes: usize, arguments| {
        run_under(&sandbox, &format!("-v {}", mebibytes << 10), arguments)
    };
    // The program and its libraries must fit, and their size depends on the build.
    let least = (8..1024).find(|&cap| {
        let script = format!("ulimit -v {}; exec \"$0\" --version", cap << 10);
        sandbox.command("sh").args(["-c", &script, PROGRAM]).output().unwrap().status.success()
    });
    let least = least.unwrap();
    for arguments in [
        "solve chain.lp --quiet --threads 2 --solution out.json",
        "solve chain.lp --quiet --threads 2 --method simplex",
        "convert chain.lp out.mat",
    ] {
        let mut refusals = 0;
        let fits = (least + 1..least + 100).step_by(2).any(|cap| {
            let run = under(cap, arguments);
            assert!(!has_part_file(&sandbox), "{arguments} under {cap} MiB");
            if run.code == 0 {
                return true;
            }
            refusals += usize::from(run.exits(1).says("error: ").stderr.contains("memory"));
            false
        });
        assert!(fits && refusals > 0, "{arguments}: {refusals} refusals");
    }
}

/// With an arena for each thread, glibc would reserve the room that the solve needs.
#[cfg(target_env = "gnu")]
#[test]
fn threads_do_not_use_up_a_cap_that_the_solve_fits() {
    let sandbox = with_chain(60_000);
    for mebibytes in [160, 220, 280] {
        let limit = format!("-v {}", mebibytes << 10);
        run_under(&sandbox, &limit, "solve chain.lp --quiet --threads 4").exits(0);
    }
}

#[test]
fn a_limit_on_file_size_keeps_the_old_file_and_leaves_no_other() {
    let sandbox = with_chain(2000);
    for (arguments, name) in [
        ("solve chain.lp --solution out.json", "out.json"),
        ("convert chain.lp out.mps", "out.mps"),
    ] {
        sandbox.write(name, "old");
        run_under(&sandbox, "-f 8", arguments).exits(1).says(name).says("too large");
        assert_eq!(sandbox.read(name), "old");
        assert!(!has_part_file(&sandbox));
    }
}

/// The peak is read until the program ends, since a child's own count starts at its parent's.
#[cfg(target_env = "gnu")]
#[test]
fn the_memory_limit_holds_for_the_whole_process() {
    let (sandbox, mut random, rows) = (Sandbox::new(), fastrand::Rng::with_seed(1), 15_000);
    let mut text = String::from("min\n");
    (0..2 * rows).for_each(|j| writeln!(text, " + {} x{j}", 1.0 + random.f64()).unwrap());
    text.push_str("st\n");
    for row in 0..rows {
        (0..4).for_each(|k| {
            write!(text, " + x{}", (2 * row + 200 * k + random.usize(..200)) % (2 * rows)).unwrap()
        });
        text.push_str(" >= 1\n");
    }
    sandbox.write("band.lp", &(text + "end\n"));
    let peak_kibibytes = |options: &str| {
        let mut child =
            sandbox.splitlp(&format!("solve band.lp --quiet {options}")).spawn().unwrap();
        let (file, mut peak) = (format!("/proc/{}/status", child.id()), 0);
        while child.try_wait().unwrap().is_none() {
            let status = std::fs::read_to_string(&file).unwrap_or_default();
            let field =
                status.split("VmHWM:").nth(1).and_then(|rest| rest.split_whitespace().next());
            peak = field.map_or(peak, |field| field.parse().unwrap());
            std::thread::sleep(std::time::Duration::from_millis(5));
        }
        Run::from(child.wait_with_output().unwrap()).exits(0);
        peak
    };
    let (free, limited) =
        (peak_kibibytes("--memory-limit 1G"), peak_kibibytes("--memory-limit 40M"));
    assert!(free > 55 << 10 && limited < 44 << 10, "{free} and {limited} KiB");
}
