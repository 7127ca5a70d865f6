//! The files of `testdata/version-1`, which the first release wrote, keep opening.

use lp_io::ReadOptions;

use crate::harness::{Sandbox, near};

#[test]
fn solutions_are_still_accepted() {
    let sandbox = Sandbox::new();
    for (model, solution) in [
        ("pottery.lp", "interior"),
        ("transport.mps", "vertex"),
        ("infeasible.lp", "infeasible"),
        ("unbounded.lp", "unbounded"),
    ] {
        sandbox
            .run(&format!("verify testdata/{model} testdata/version-1/{solution}.json"))
            .exits(0);
    }
}

#[test]
fn written_models_keep_their_optimum() {
    let sandbox = Sandbox::new();
    let optimum =
        sandbox.read_json("testdata/version-1/vertex.json")["objective"].as_f64().unwrap();
    for format in ["mps", "lp", "mat"] {
        let run = sandbox.run(&format!("solve testdata/version-1/transport.{format} --json"));
        assert!(near(&run.exits(0).json()["objective"], optimum), "{format}");
    }
}

#[test]
fn the_basis_file_is_that_of_the_stored_vertex() {
    let (sandbox, options) = (Sandbox::new(), ReadOptions::default());
    let open = |name: &str| std::fs::File::open(sandbox.path(&format!("testdata/{name}"))).unwrap();
    let problem =
        lp_io::read_path(sandbox.path("testdata/transport.mps"), &options).unwrap().into_problem();
    let stored = lp_io::read_solution(open("version-1/vertex.json"), &options).unwrap();
    let basis = lp_io::read_basis(&problem, open("version-1/vertex.bas"), &options).unwrap();
    assert_eq!(Some(&basis), stored.into_solution(&problem, 1e-8).unwrap().basis());
}
