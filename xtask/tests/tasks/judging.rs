//! `check` and `bench` against a stand-in for splitlp that says what each test tells it to.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use tempfile::TempDir;

use crate::xtask;

/// A problem's file holds the summary to print. The solution is the command line's thread count.
const STAND_IN: &str = r#"#!/bin/sh
[ "$1" = verify ] && exec test "$(basename "$2")" != unproved
problem=$2
while [ $# -gt 1 ]; do
    [ "$1" = --threads ] && threads=$2
    [ "$1" = --solution ] && echo "{\"x\": [$threads]}" > "$2"
    shift
done
cat "$problem"
"#;

fn problems() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    let mut table = String::from("file\tstatus\tobjective\trows\tcolumns\tnonzeros\n");
    let replies = [
        ("right", "optimal", "5", 3),
        ("unproved", "optimal", "5", 3),
        ("off", "optimal", "5.001", 3),
        ("misread", "optimal", "5", 4),
        ("garbled", "optimal", "", 3),
        ("stalled", "stalled", "null", 3),
    ];
    for (name, status, objective, nonzeros) in replies {
        table += &format!("{name}\toptimal\t5\t1\t2\t3\n");
        let summary = format!(
            r#"{{"status": "{status}", "objective": {objective}, "rows": 1, "columns": 2,
            "nonzeros": {nonzeros}, "solve_seconds": 0.25}}"#
        );
        fs::write(folder.path().join(name), summary).unwrap();
    }
    fs::write(folder.path().join("index.tsv"), table).unwrap();
    let program = folder.path().join("stand-in");
    fs::write(&program, STAND_IN).unwrap();
    fs::set_permissions(program, fs::Permissions::from_mode(0o755)).unwrap();
    folder
}

#[test]
fn check_passes_only_right_and_proved_results() {
    let folder = problems();
    for (options, passes, words) in [
        ("--only right", true, "1 of 1 right"),
        ("--only right,stalled", false, "2 must be right"),
        ("--only right,stalled --require 1", true, "1 unsolved: stalled"),
        ("--only right -- --vertex", false, "no vertex"),
        ("--only off --require 0", false, "objective off by 2.0e-4"),
        ("--only unproved --require 0 --borderline unproved", false, "not proved"),
        ("--only misread --require 0", false, "not the [1, 2, 3] listed"),
        ("--only garbled --require 0", false, "printed no summary"),
    ] {
        let (passed, output) =
            xtask(folder.path(), &format!("check . --solver ./stand-in {options}"));
        assert!(passed == passes && output.contains(words), "{options}: {output}");
    }
}

#[test]
fn bench_charges_a_miss_the_limit_and_compares_solutions() {
    let folder = problems();
    for (options, passes, words) in [
        ("--only right,stalled --time-limit 25.99", true, " 2590 "),
        ("--only right,stalled --time-limit 25.99 --give-up 1", true, " 2590 "),
        ("--only right --one-thread --threads 1", true, "1 of 1 solutions identical"),
        ("--only right --one-thread", false, "depends on the number of threads"),
        ("--only off", false, "off, splitlp: wrong"),
    ] {
        let command = format!("bench . --solver ./stand-in --no-peers --out out {options}");
        let (passed, output) = xtask(folder.path(), &command);
        assert!(passed == passes && output.contains(words), "{options}: {output}");
    }
}
