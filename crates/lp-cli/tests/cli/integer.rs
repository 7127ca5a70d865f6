//! Models with integer variables.

use crate::harness::{Sandbox, near};

const DEPOTS: &str = "testdata/depots.lp";

/// A market split, which takes millions of nodes.
pub fn hard_model() -> String {
    let (mut random, mut rows) = (fastrand::Rng::with_seed(1), String::new());
    for row in 0..5 {
        let terms: String = (0..40).map(|j| format!(" + {} x{j}", random.u32(..100))).collect();
        rows += &format!("{terms} + under{row} = 990\n");
    }
    let binaries: String = (0..40).map(|j| format!(" x{j}")).collect();
    format!(
        "min\n under0 + under1 + under2 + under3 + under4\nst\n{rows}binaries\n{binaries}\nend\n"
    )
}

#[test]
fn integrality_is_heeded_only_when_it_is_asked_for() {
    let sandbox = Sandbox::new();
    let relaxed =
        sandbox.run(&format!("solve {DEPOTS} --json --gap 0")).exits(0).says("--integer keeps");
    let relaxed = relaxed.says("--gap has no effect").json();
    assert!(relaxed["objective"].as_f64().unwrap() < 300.0 && relaxed["nodes"].is_null());
    assert_eq!(sandbox.run(&format!("solve {DEPOTS} --relax --quiet")).exits(0).stderr, "");
    let solved =
        sandbox.run(&format!("solve {DEPOTS} --integer --json")).exits(0).says("incumbent").json();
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
    let good = sandbox.read_json("good.json");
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
    assert_eq!(
        (first["status"].as_str(), first["nodes"].as_u64()),
        (Some("node_limit"), Some(300))
    );
    assert!(first["bound"].as_f64().unwrap() < first["objective"].as_f64().unwrap());
    sandbox.run("verify hard.lp first.json").exits(0);
    let trace = sandbox.read("search.csv");
    assert!(trace.starts_with("nodes,") && trace.lines().last().unwrap().starts_with("300,"));
    assert!(sandbox.read("search.svg").contains("incumbent"));
    let again = sandbox
        .run("solve hard.lp --integer --node-limit 0 --start first.json --json")
        .exits(4)
        .json();
    assert_eq!(again["objective"], first["objective"]);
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
