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
    verify("").exits(1).says("gap");
    verify("--tol 1e-3").exits(0);
}
