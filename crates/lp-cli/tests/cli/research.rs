//! Exported systems, the trace of CG, and `splitlp precond`.

use std::fs::File;

use crate::harness::{Sandbox, assert_near};

const SOLVE: &str = "solve testdata/transport.mps --preset paper --switch-at 2";

fn variable(sandbox: &Sandbox, file: &str, name: &str) -> Option<Vec<f64>> {
    let file = matfile::MatFile::parse(File::open(sandbox.path(file)).unwrap()).unwrap();
    match file.find_by_name(name)?.data() {
        matfile::NumericData::Double { real, .. } => Some(real.clone()),
        _ => None,
    }
}

#[test]
fn each_iteration_is_exported_with_what_it_has() {
    let sandbox = Sandbox::new();
    let result =
        sandbox.run(&format!("{SOLVE} --json --export s.mat --export-at all")).exits(0).json();
    let last = result["iterations"].as_u64().unwrap();
    assert!((0..=last + 1).all(|k| sandbox.path(&format!("s-{k}.mat")).exists() == (k <= last)));
    assert_eq!(variable(&sandbox, "s-1.mat", "basis"), None);
    let mut rows = variable(&sandbox, "s-2.mat", "permutation").unwrap();
    rows.sort_by(f64::total_cmp);
    assert_eq!(rows, [1.0, 2.0, 3.0, 4.0, 5.0]);
    assert!(
        ["basis", "dy", "rhs"]
            .iter()
            .all(|name| variable(&sandbox, "s-2.mat", name).unwrap().len() == 5)
    );

    sandbox.run(&format!("{SOLVE} --export m --export-at 1,3,99")).exits(0).says("no iteration 99");
    assert!(sandbox.path("m-1-A.mtx").exists() && sandbox.path("m-3-rhs.mtx").exists());
    sandbox.run(&format!("{SOLVE} --export m --export-at 1,,3")).exits(2);
    sandbox.run(&format!("{SOLVE} --export none/s.mat --export-at all")).exits(1).says("none");
}

#[test]
fn the_trace_of_cg_has_a_line_for_each_solve() {
    let sandbox = Sandbox::new();
    let result =
        sandbox.run(&format!("{SOLVE} --json --trace-cg cg.csv --cg-tol 1e-10")).exits(0).json();
    let text = sandbox.read("cg.csv");
    let lines: Vec<Vec<&str>> =
        text.lines().skip(1).map(|line| line.split(',').collect()).collect();
    let number = |line: &[&str], column: usize| line[column].parse::<f64>().unwrap();
    assert_eq!(result["iterations"], lines.len() / 2 - 1);
    assert_eq!(
        result["cg_iterations"],
        lines.iter().map(|line| number(line, 3) as u64).sum::<u64>()
    );
    for line in lines.iter().filter(|line| line[3] != "0") {
        assert!(number(line, 4) <= 1.1e-10 && number(line, 5) <= number(line, 6), "{line:?}");
    }
}

#[test]
fn preconditioners_are_compared_on_exported_systems() {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("{SOLVE} --export s.mat --export-at 1,3")).exits(0);
    let compare = |more: &str| sandbox.run(&format!("precond s-1.mat s-3.mat {more}")).exits(0);
    assert_eq!(compare("--plot out.svg").stdout.matches("converged").count(), 6);
    assert!(sandbox.read("out.svg").contains("splitting-factor"));
    let results = compare("--json --with cholesky,diagonal,ichol --fill -9").json();
    let trials = &results["results"][1]["trials"];
    assert_eq!((&trials[0]["steps"], &trials[2]["entries"]), (&1.into(), &5.into()));
    // With no entry below its diagonal, the incomplete factor is the diagonal.
    assert_near(
        &serde_json::json!([trials[2]["condition"]]),
        &[trials[1]["condition"].as_f64().unwrap()],
    );
    assert!(compare("--with diagonal --cg-max-iter 1").stdout.contains("step_limit"));

    sandbox.run("precond s-1.mat --with jacobi").exits(2).says("diagonal");
    sandbox.run("precond testdata/transport.mps").exits(1).says("A, theta and rhs");
    sandbox.run("convert testdata/transport.mps model.mat").exits(0);
    sandbox.run("precond model.mat").exits(1).says("no variable A");
}

#[test]
fn a_solution_is_written_as_a_mat_file() {
    let sandbox = Sandbox::new();
    sandbox.run("solve testdata/transport.mps --vertex --solution out.mat").exits(0);
    assert_eq!(variable(&sandbox, "out.mat", "x").unwrap(), [30.0, 15.0, 5.0, 0.0, 30.0, 30.0]);
    assert_eq!(variable(&sandbox, "out.mat", "objective").unwrap(), [615.0]);
    sandbox.run("solve testdata/infeasible.lp --solution out.mat").exits(3);
    assert!(variable(&sandbox, "out.mat", "dual_ray").is_some());
}
