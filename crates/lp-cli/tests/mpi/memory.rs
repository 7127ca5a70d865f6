//! Limits on each rank's memory, and the two ways past them.

use crate::harness::Run;
use crate::job::Cluster;

#[test]
fn four_ranks_solve_what_the_limit_refuses_to_one() {
    let cluster = Cluster::new();
    cluster.write_model("model.mps", 3000, 0);
    let arguments = "model.mps --memory-limit 60M";
    cluster.solve(1, arguments).exits(1).says("the fullest rank of mumps needs").says("more ranks");
    assert!(cluster.solve(4, arguments).exits(0).stdout.starts_with("Status          optimal\n"));
}

/// What the libraries map is unknown, so the cap rises until the factor is what does not fit.
#[test]
fn a_cap_on_the_address_space_is_reported() {
    let cluster = Cluster::new();
    cluster.write_model("model.mps", 8000, 0);
    let run = |mebibytes: usize| {
        let solve = "exec splitlp solve model.mps --method mumps --max-iter 0 --threads 1";
        let script = format!("ulimit -v {}; {solve}", mebibytes << 10);
        Run::from(cluster.command(1, &script).output().unwrap())
    };
    let runs = (400..2000).step_by(100).map(run);
    let refusals: Vec<Run> = runs.take_while(|run| !run.stdout.contains("iteration")).collect();
    let last = refusals.into_iter().rfind(|run| run.stderr.contains("could not allocate"));
    last.expect("no cap was too small for MUMPS alone").exits(1).says("does not fit in memory");
}

#[test]
fn out_of_core_factors_are_cleared_away() {
    let cluster = Cluster::new();
    cluster.write_model("model.mps", 1000, 0);
    let arguments = "model.mps --out-of-core factors";
    cluster.solve(2, arguments).exits(1).says("out-of-core folder");
    std::fs::create_dir(cluster.sandbox.path("factors")).unwrap();
    cluster.solve(2, arguments).exits(0);
    assert_eq!(cluster.sandbox.path("factors").read_dir().unwrap().count(), 0);
    let long = format!("model.mps --out-of-core {}", "x".repeat(256));
    cluster.solve_without_mpirun(&long).exits(1).says("255 bytes");
}
