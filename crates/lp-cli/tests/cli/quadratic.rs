//! Quadratic objectives, from the file to the proof.

use serde_json::json;

use crate::harness::{Sandbox, assert_near, near};

#[test]
fn every_format_gives_the_same_proved_optimum() {
    let sandbox = Sandbox::new();
    for model in ["m.qps", "m.lp", "m.mat"] {
        sandbox.run(&format!("convert testdata/dispatch.lp {model}")).exits(0);
        sandbox.run(&format!("solve {model} --solution out.json")).exits(0);
        sandbox.run("verify testdata/dispatch.lp out.json").exits(0);
        let solution = sandbox.read_json("out.json");
        assert!(near(&solution["objective"], 3500.0), "{solution}");
        assert_near(&solution["x"], &[50.0, 50.0]);
        assert_near(&solution["y"], &[45.0]);
    }
    let info = sandbox.run("info m.mat").exits(0).stdout;
    assert!(info.contains("2 nonzeros on the diagonal, 1 pair off it"), "{info}");
}

#[test]
fn the_optimum_of_the_linear_part_is_no_proof() {
    let sandbox = Sandbox::new();
    let claim = json!({"status": "optimal", "x": [80, 20], "y": [30]});
    sandbox.write("out.json", &claim.to_string());
    sandbox.run("verify testdata/dispatch.lp out.json").exits(1).says("gap");
}

#[test]
fn an_option_that_cannot_serve_is_named() {
    let sandbox = Sandbox::new();
    for (options, words) in [
        ("--vertex", "--vertex cannot serve a quadratic"),
        ("--ranging", "--ranging cannot"),
        ("--basis out.bas", "--basis cannot"),
        ("--start-basis in.bas", "--start-basis cannot"),
        ("--export system.mat --export-at 1", "--export cannot"),
        ("--method simplex", "simplex cannot"),
        ("--method splitting", "use the method auto"),
        ("--maximize", "not concave"),
    ] {
        sandbox.run(&format!("solve testdata/dispatch.lp {options}")).exits(1).says(words);
    }
}

#[test]
fn a_subsystem_leaves_the_objective_out() {
    let sandbox = Sandbox::new();
    sandbox.write("short.lp", &sandbox.read("testdata/dispatch.lp").replace("= 100", "= 200"));
    sandbox.run("solve short.lp --iis iis.lp").exits(3);
    let subsystem = sandbox.read("iis.lp");
    assert!(subsystem.contains("load:") && !subsystem.contains('['), "{subsystem}");
}
