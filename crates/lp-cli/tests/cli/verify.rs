//! `splitlp verify` accepts proofs and nothing else.

use serde_json::{Value, json};

use crate::harness::Sandbox;

#[test]
fn a_tampered_solution_is_refused() {
    let sandbox = Sandbox::new();
    let tamperings: [(&str, &str, Value); 9] = [
        ("pottery", "/x/0", json!(1.0)),
        ("pottery", "/y/0", json!(0.0)),
        ("pottery", "/objective", json!(1000.0)),
        ("pottery", "/x", json!([1.0])),
        ("pottery", "/status", json!("infeasible")),
        ("pottery", "/status", json!("time_limit")),
        ("infeasible", "/dual_ray/0", json!(0.0)),
        ("unbounded", "/primal_ray/2", json!(0.0)),
        ("unbounded", "/x/0", json!(-1.0)),
    ];
    for (model, place, value) in tamperings {
        sandbox.run(&format!("solve testdata/{model}.lp --solution out.json"));
        let verify = || sandbox.run(&format!("verify testdata/{model}.lp out.json"));
        assert!(verify().exits(0).stdout.starts_with("Verified"));
        let mut solution = sandbox.read_json("out.json");
        *solution.pointer_mut(place).unwrap() = value;
        sandbox.write("out.json", &solution.to_string());
        assert_eq!(verify().exits(1).says("does not prove").stdout, "");
    }
}

#[test]
fn a_solution_of_another_problem_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.run("solve testdata/pottery.lp --minimize --solution out.json").exits(0);
    sandbox.run("verify testdata/transport.mps out.json").exits(1);
    sandbox.run("verify testdata/pottery.lp out.json").exits(1).says("--minimize");
    sandbox.run("verify testdata/pottery.lp out.json --minimize").exits(0);
}

#[test]
fn a_verdict_cannot_be_claimed_without_its_evidence() {
    let sandbox = Sandbox::new();
    let verify = |model: &str, solution: Value| {
        let command = format!("verify testdata/{model}.lp -");
        sandbox.run_with_input(&command, solution.to_string().as_bytes())
    };
    for status in ["optimal", "infeasible", "unbounded", "infeasible_or_unbounded", "stalled"] {
        verify("pottery", json!({ "status": status })).exits(1).says("does not prove");
    }
    // A ray proves as much at any length, but not when turned round.
    for (scale, code) in [(1.0, 0), (1e-20, 0), (1e20, 0), (-1.0, 1), (0.0, 1)] {
        let ray = [-scale, 0.0, 2.0 * scale];
        verify("infeasible", json!({ "status": "infeasible", "dual_ray": ray })).exits(code);
        let ray = [scale, 0.0, 2.0 * scale];
        let solution = json!({ "status": "unbounded", "x": [0, 0, 0], "primal_ray": ray });
        verify("unbounded", solution).exits(code);
    }
}

#[test]
fn the_tolerance_decides() {
    let sandbox = Sandbox::new();
    sandbox.write("model.lp", "min\n x\nst\n floor: x >= 1\nend\n");
    sandbox.run("solve model.lp --solution out.json").exits(0);
    let mut solution = sandbox.read_json("out.json");
    for place in ["/x/0", "/row_activity/0", "/objective"] {
        *solution.pointer_mut(place).unwrap() = json!(1.0001);
    }
    let verify = |options: &str| {
        let command = format!("verify model.lp - {options}");
        sandbox.run_with_input(&command, solution.to_string().as_bytes())
    };
    verify("").exits(1).says("gap").says("looser --tol");
    verify("--tol 1e-3").exits(0);
}
