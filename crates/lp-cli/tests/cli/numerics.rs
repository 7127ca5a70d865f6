//! The models of `testdata/numerics`, and the false proofs of `testdata/forged`.

use crate::harness::Sandbox;

/// Its values are near 5e9, where no `f64` meets its rows to the relative tolerance.
const OUT_OF_REACH: &str = "discount-within-1e-9.lp";

#[test]
fn extreme_numbers_get_the_right_verdict() {
    let sandbox = Sandbox::new();
    for line in sandbox.read("testdata/numerics/expected.tsv").lines().skip(1) {
        let fields: Vec<&str> = line.split('\t').collect();
        let model = format!("testdata/numerics/{}", fields[0]);
        for options in ["", "--vertex", "--no-presolve"] {
            let run = sandbox.run(&format!("solve {model} --json --solution out.json {options}"));
            let result = run.json();
            if fields[0] == OUT_OF_REACH && result["status"] == "stalled" {
                continue;
            }
            assert_eq!(result["status"], fields[1], "{model} {options}");
            sandbox.run(&format!("verify {model} out.json")).exits(0);
            if let Ok(optimum) = fields[2].parse::<f64>() {
                let miss = result["objective"].as_f64().unwrap() / optimum - 1.0;
                assert!(miss.abs() < 1e-6, "{model} {options}: {result}");
                assert!(options != "--vertex" || result["vertex"] == true, "{model}");
            }
        }
    }
}

#[test]
fn a_stall_says_how_close_it_came_and_where() {
    let run = Sandbox::new().run(&format!("solve testdata/numerics/{OUT_OF_REACH} --json"));
    let message = run.json()["message"].to_string();
    assert!(message.contains("meets a tolerance of") && message.contains("row act"), "{message}");
}

#[test]
fn the_log_names_a_big_m_row() {
    let run = Sandbox::new().run("solve testdata/numerics/big-m-1e11.lp");
    run.says("warning: the coefficients have sizes of 1 to 1e11; row order1 has 1e11");
}

#[test]
fn each_forgery_is_refused_with_its_reason() {
    let sandbox = Sandbox::new();
    for (name, reason) in [
        ("cancelling-dual-ray-in-a-box", "the ray proves nothing"),
        ("cancelling-dual-ray", "the ray proves nothing"),
        ("cancelling-primal-ray", "the ray proves nothing"),
        ("gap-that-cancels", "a gap without its signs"),
        ("singular-basis", "singular"),
        ("violation-beside-a-big-bound", "a violation at row r1"),
        ("wrong-duals-beside-a-big-cost", "a dual of the wrong sign at column x"),
    ] {
        let command = format!("verify testdata/forged/{name}.lp testdata/forged/{name}.json");
        sandbox.run(&command).exits(1).says(reason);
    }
}
