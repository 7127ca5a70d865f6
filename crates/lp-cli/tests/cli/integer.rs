//! Models with integer variables.

use crate::harness::{Sandbox, near};

const DEPOTS: &str = "testdata/depots.lp";

/// A market split with slack columns. Points are easy to find, and no solver closes the gap.
fn hard_model() -> String {
    let (mut random, mut rows) = (fastrand::Rng::with_seed(1), String::new());
    for row in 0..6 {
        let terms: String = (0..50).map(|j| format!(" + {} x{j}", random.u32(..100))).collect();
        rows += &format!("{terms} + under{row} = 1237\n");
    }
    let slacks: String = (0..6).map(|row| format!(" + under{row}")).collect();
    let binaries: String = (0..50).map(|j| format!(" x{j}")).collect();
    format!("min\n{slacks}\nst\n{rows}binaries\n{binaries}\nend\n")
}

#[test]
fn integrality_is_heeded_only_when_it_is_asked_for() {
    let sandbox = Sandbox::new();
    let relaxed =
        sandbox.run(&format!("solve {DEPOTS} --json --gap 0")).exits(0).says("--integer keeps");
    let relaxed = relaxed.says("--gap has no effect").json();
    assert!(near(&relaxed["objective"], 255.0) && relaxed["nodes"].is_null());
    assert_eq!(sandbox.run(&format!("solve {DEPOTS} --relax --quiet")).exits(0).stderr, "");
    let solved = sandbox
        .run(&format!("solve {DEPOTS} --integer --gap 0 --json"))
        .exits(0)
        .says("incumbent")
        .json();
    assert!(
        near(&solved["objective"], 340.0)
            && near(&solved["bound"], 340.0)
            && near(&solved["mip_gap"], 0.0)
    );
    assert!(solved["nodes"].is_u64() && solved["dual_residual"].is_null());
}

#[test]
fn every_format_keeps_the_integer_variables_and_their_bounds() {
    let sandbox = Sandbox::new();
    let text = "max\n 3 a + 2 b - c + d\nst\n 2 a + 2 b + 4 d <= 15\n 2 c - a >= -14\n\
                bounds\n c free\n -2 <= d <= 3\ngenerals\n a c d\nend\n";
    sandbox.write("model.lp", text);
    for name in ["copy.mps", "copy.lp", "copy.mat"] {
        sandbox.run(&format!("convert model.lp {name}")).exits(0);
        assert!(sandbox.run(&format!("info {name}")).stdout.contains("3 (0 binary)"), "{name}");
        let solved = sandbox.run(&format!("solve {name} --integer --json")).exits(0).json();
        assert!(near(&solved["objective"], 33.0), "{name}: {solved}");
        sandbox.run(&format!("convert model.lp {name} --relax")).exits(0);
        assert!(!sandbox.run(&format!("info {name}")).stdout.contains("Integers"), "{name}");
    }
}

#[test]
fn verify_checks_the_point_and_says_that_it_has_not_checked_the_bound() {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("solve {DEPOTS} --integer --solution good.json")).exits(0);
    let checked = sandbox.run(&format!("verify {DEPOTS} good.json")).exits(0);
    assert!(checked.stdout.contains("The bound was not checked"));
    let mut good = sandbox.read_json("good.json");
    good.as_object_mut().unwrap().remove("row_activity");
    for (south, objective, cause) in
        [(1e-9, 340.0, "must be an integer"), (0.0, 339.0, "objective is stated")]
    {
        let mut forged = good.clone();
        (forged["x"][1], forged["objective"]) = (south.into(), objective.into());
        sandbox.write("forged.json", &forged.to_string());
        sandbox.run(&format!("verify {DEPOTS} forged.json")).exits(1).says(cause);
    }
    sandbox.run(&format!("solve {DEPOTS} --vertex --solution relaxed.json")).exits(0);
    sandbox.run(&format!("verify {DEPOTS} relaxed.json")).exits(0);
    sandbox
        .run(&format!("verify {DEPOTS} relaxed.json --integer"))
        .exits(1)
        .says("must be an integer");
}

#[test]
fn a_limit_gives_an_incumbent_that_verifies_and_starts_the_next_solve() {
    let sandbox = Sandbox::new();
    sandbox.write("hard.lp", &hard_model());
    let files = "--solution first.json --trace search.csv --plot search.svg";
    let first = sandbox
        .run(&format!("solve hard.lp --integer --node-limit 300 --json {files}"))
        .exits(4)
        .json();
    let nodes = first["nodes"].as_u64().unwrap();
    assert!(first["status"] == "node_limit" && (1..=300).contains(&nodes));
    assert!(first["bound"].as_f64().unwrap() < first["objective"].as_f64().unwrap());
    sandbox.run("verify hard.lp first.json").exits(0);
    let trace = sandbox.read("search.csv");
    assert!(
        trace.starts_with("nodes,")
            && trace.lines().last().unwrap().starts_with(&format!("{nodes},"))
    );
    assert!(sandbox.read("search.svg").contains("incumbent"));
    sandbox
        .run("solve hard.lp --integer --node-limit 0 --start first.json --trace again.csv")
        .exits(4);
    let trace = sandbox.read("again.csv");
    let start = trace.lines().find(|line| line.contains(",start,")).unwrap();
    let incumbent: f64 = start.split(',').nth(4).unwrap().parse().unwrap();
    assert!(near(&first["objective"], incumbent));
    sandbox.write("bad.json", r#"{"status": "optimal", "column_names": ["x3"], "x": [2]}"#);
    sandbox
        .run("solve hard.lp --integer --node-limit 1 --start bad.json")
        .exits(4)
        .says("was not used");
    sandbox.run(&format!("solve {DEPOTS} --integer --start bad.json")).exits(1).says("no column");
}

#[test]
fn what_has_no_optimum_or_no_basis_is_said() {
    let sandbox = Sandbox::new();
    sandbox.write("odd.lp", "min\n x\nst\n 2 x - 2 y = 1\ngenerals\n x y\nend\n");
    let solved = sandbox
        .run("solve odd.lp --integer --iis out.lp --solution odd.json --plot odd.svg")
        .exits(3);
    assert!(solved.says("only the integer variables").stdout.contains("No choice of whole values"));
    sandbox.run("verify odd.lp odd.json").exits(1).says("leaves no proof");
    sandbox.run("solve odd.lp --integer --ranging").exits(1).says("--ranging cannot serve");
    sandbox.write("square.lp", "min\n x + [ x ^ 2 ] / 2\nst\n x >= 1\ngenerals\n x\nend\n");
    sandbox.run("solve square.lp --integer").exits(1).says("quadratic objective");
}

#[test]
fn cbc_mode_tells_a_stopped_search_with_an_incumbent_from_one_without() {
    let sandbox = Sandbox::new();
    sandbox.write("hard.lp", &hard_model());
    let stopped = sandbox.run("hard.lp -maxNodes 50 -solve -solution out").exits(0);
    assert!(stopped.stdout.contains("Partial search - best objective"));
    assert!(sandbox.read("out").starts_with("Stopped on iterations - objective value"));
    sandbox.run("hard.lp -sec 0 -printingOptions all -solve -solution out").exits(0);
    assert!(sandbox.read("out").starts_with("Stopped on time (no verdict) with no integer"));
}

#[test]
fn parts_can_be_switched_off_and_an_optimum_can_be_watched() {
    let (sandbox, solve) = (Sandbox::new(), format!("solve {DEPOTS} --integer"));
    sandbox.run(&format!("{solve} --solution best.json")).exits(0).says("rounding");
    let bare = sandbox
        .run(&format!("{solve} --without rounding,gomory --known-optimum best.json --json"))
        .exits(0);
    assert!(!bare.stderr.contains("rounding") && near(&bare.json()["objective"], 340.0));
    sandbox.run(&format!("{solve} --without luck")).exits(2).says("zero-half");
    sandbox.write("closed.json", r#"{"status": "optimal", "column_names": ["north"], "x": [0]}"#);
    sandbox.run(&format!("{solve} --known-optimum closed.json")).exits(1).says("excluded by");
}
