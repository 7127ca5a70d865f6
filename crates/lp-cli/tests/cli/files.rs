//! The files that the program writes.

use std::collections::BTreeSet;

use crate::harness::{Sandbox, assert_near, near};

#[test]
fn the_name_chooses_the_solutions_format() {
    let sandbox = Sandbox::new();
    let solve =
        |out| sandbox.run(&format!("solve testdata/transport.mps --vertex --solution {out}"));
    for out in ["out.json", "out.csv", "out.txt"] {
        solve(out).exits(0);
    }
    let solution = sandbox.read_json("out.json");
    assert_near(&solution["x"], &[30.0, 15.0, 5.0, 0.0, 30.0, 30.0]);
    assert_eq!(solution["column_status"][5], "upper");
    assert!(sandbox.read("out.csv").contains(",N_HARB,"));
    assert_eq!(solve("-").exits(0).stdout, sandbox.read("out.txt"));
}

#[test]
fn a_basis_is_written_only_at_a_vertex() {
    let sandbox = Sandbox::new();
    sandbox.run("solve testdata/infeasible.lp --basis out.bas").exits(3).says("no basis");
    assert!(!sandbox.path("out.bas").exists());
    sandbox.run("solve testdata/transport.mps --basis out.bas").exits(0);
    assert!(sandbox.read("out.bas").contains(" UL S_STAT"));
}

#[test]
fn conversions_keep_the_optimum() {
    let sandbox = Sandbox::new();
    for out in ["out.mps", "out.lp", "out.mat", "OUT.MPS.gz"] {
        sandbox.run(&format!("convert testdata/transport.mps {out}")).exits(0);
        let result = sandbox.run(&format!("solve {out} --json")).exits(0).json();
        assert!(near(&result["objective"], 615.0), "{out}");
    }
    sandbox.run("convert testdata/transport.mps out.txt").exits(2).says("--to");
}

#[test]
fn a_binary_model_passes_through_pipes() {
    let sandbox = Sandbox::new();
    let model = sandbox.splitlp("convert testdata/transport.mps - --to mat").output().unwrap();
    let result = sandbox.run_with_input("solve - --json", &model.stdout).exits(0).json();
    assert!(near(&result["objective"], 615.0));
}

#[test]
fn the_trace_and_the_plot_agree_with_the_result() {
    let sandbox = Sandbox::new();
    let options = "--preset paper --switch-at 2 --json --trace out.csv --plot out.svg";
    let result = sandbox.run(&format!("solve testdata/transport.mps {options}")).exits(0).json();
    let trace = sandbox.read("out.csv");
    let lines: Vec<Vec<&str>> = trace.lines().map(|line| line.split(',').collect()).collect();
    assert!(lines.iter().all(|line| line.len() == lines[0].len()));
    assert_eq!(result["iterations"], lines.len() - 2);
    let cg = lines[0].iter().position(|&name| name == "cg_iterations").unwrap();
    let total: u64 = lines[1..].iter().map(|line| line[cg].parse::<u64>().unwrap()).sum();
    assert_eq!(result["cg_iterations"], total);
    let plot = sandbox.read("out.svg");
    assert!(plot.starts_with("<svg") && plot.contains("splitting-factor"));
}

#[test]
fn the_exported_system_is_that_of_the_chosen_iteration() {
    let sandbox = Sandbox::new();
    let export = |iteration: usize| {
        let options = format!("--preset paper --export at{iteration} --export-at {iteration}");
        sandbox.run(&format!("solve testdata/transport.mps {options}")).exits(0)
    };
    let size = |name: &str| {
        let text = sandbox.read(name);
        text.lines().find(|line| !line.starts_with('%')).unwrap().to_owned()
    };
    let mut scalings = BTreeSet::new();
    for iteration in 0..3 {
        export(iteration);
        scalings.insert(sandbox.read(&format!("at{iteration}-theta.mtx")));
    }
    assert_eq!(scalings.len(), 3);
    // Each of the five rows has a slack column.
    assert_eq!(["at1-A.mtx", "at1-theta.mtx", "at1-rhs.mtx"].map(size), ["5 11 17", "11 1", "5 1"]);
    export(400).says("no iteration 400");
}
