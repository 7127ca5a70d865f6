//! CBC's command line as each client sends it. `tests/clients/run.sh` runs the real clients.

use crate::harness::Sandbox;

/// The solution file's words, with numbers rounded.
fn solution(sandbox: &Sandbox) -> Vec<String> {
    let word = |word: &str| match word.parse::<f64>() {
        Ok(number) => ((number * 1e6).round() / 1e6 + 0.0).to_string(),
        Err(_) => word.to_owned(),
    };
    let line = |line: &str| line.split_whitespace().map(word).collect::<Vec<_>>().join(" ");
    sandbox.read("out").lines().map(line).collect()
}

#[test]
fn rows_come_before_columns_and_only_when_asked_for() {
    let sandbox = Sandbox::new();
    sandbox
        .run("-printingOptions all -import testdata/pottery.lp -stat=1 -solve -solu out")
        .exits(0);
    let all = solution(&sandbox);
    insta::assert_snapshot!(all.join("\n"));
    sandbox.run("testdata/pottery.lp solve solution out").exits(0);
    assert_eq!(solution(&sandbox), [&all[..1], &all[5..]].concat());
}

#[test]
fn the_first_line_gives_the_status() {
    let sandbox = Sandbox::new();
    for (arguments, start) in [
        ("infeasible.lp", "Infeasible - objective value"),
        ("unbounded.lp", "Unbounded - objective value"),
        ("pottery.lp -min", "Optimal - objective value 0"),
        ("pottery.lp -sec 0 -printingOptions all", "Stopped on time (no verdict)"),
        ("pottery.lp seconds 0", "Status unknown"),
    ] {
        sandbox.run(&format!("testdata/{arguments} -solve -solution out")).exits(0);
        assert!(solution(&sandbox)[0].starts_with(start), "{arguments}");
    }
}

#[test]
fn every_line_is_there_without_a_point() {
    let sandbox = Sandbox::new();
    sandbox.write("model.lp", "min\n x\nst\n low: x >= 2\n high: x <= 1\nend\n");
    sandbox.run("model.lp -printingOptions all -solve -solu out").exits(0);
    assert_eq!(solution(&sandbox)[1..], ["0 low 0 0", "1 high 0 0", "0 x 0 0"]);
}

#[test]
fn integers_are_solved_unless_the_relaxation_is_asked_for() {
    let sandbox = Sandbox::new();
    sandbox.run("testdata/depots.lp -ratio 0 -solve -solution out").exits(0);
    assert_eq!(solution(&sandbox)[0], "Optimal - objective value 340");
    sandbox.write("start", "Stopped on time - objective value 0\n0 north 1 0\n1 south 1\n");
    // The log shows the start: 160 to open the two depots, and 220 to ship from them.
    sandbox.run("testdata/depots.lp -mips start -solve").exits(0).says("3.80000000e+02");
    let model = "testdata/cases/mps-integer-markers.mps";
    sandbox.run(&format!("{model} -initialSolve -solution out")).exits(0);
    assert_eq!(solution(&sandbox)[0], "Optimal - objective value -46");
}

#[test]
fn probes_are_answered() {
    let sandbox = Sandbox::new();
    assert!(sandbox.run("-stop").exits(0).stdout.contains("CBC 2.10"));
    assert!(sandbox.run("dummy -AMPL -stop").exits(0).stdout.contains("No match for AMPL"));
}
