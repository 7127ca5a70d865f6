//! Bad input, limits, signals and a rank's death end the whole job.

use std::io::{BufRead, BufReader, Read};

use crate::harness::Run;
use crate::job::Cluster;

#[test]
fn every_rank_ends_with_the_usual_status() {
    let cluster = Cluster::new();
    cluster.sandbox.write("bad.mps", "NAME\nROWS\n Q row\n");
    cluster.write_model("model.mps", 300, 0);
    for (arguments, code, words) in [
        ("bad.mps", 1, "error:"),
        ("model.mps model.mps --ranging", 2, "error:"),
        ("testdata/infeasible.lp --drop-tol 0.1", 3, "no effect with --method mumps"),
        ("model.mps --max-iter 1", 4, "Status"),
        ("model.mps --time-limit 1e-9", 4, "Status"),
    ] {
        let script = format!("splitlp solve {arguments} --method mumps 2>&1; echo $? >status$rank");
        let run = Run::from(cluster.command(4, &script).output().unwrap()).exits(0);
        assert_eq!(run.stdout.matches(words).count(), 1, "{}", run.stdout);
        for rank in 0..4 {
            assert_eq!(cluster.sandbox.read(&format!("status{rank}")), format!("{code}\n"));
        }
    }
    cluster.solve(2, "bad.mps").exits(1).says("bad.mps");
}

/// Runs `kill` with these words after the first iteration, of some twenty. `$job` is `mpirun`, and the
/// file `pidN` names rank N.
fn signalled(cluster: &Cluster, words: &str) -> Run {
    cluster.write_model("model.mps", 4000, 0);
    let solve = "exec splitlp solve model.mps --method mumps --json --solution out.json";
    let mut job = cluster.command(2, &format!("echo $$ >pid$rank; {solve}")).spawn().unwrap();
    let mut log = BufReader::new(job.stderr.take().unwrap());
    assert!((&mut log).lines().any(|line| line.unwrap().trim_start().starts_with("1 ")));
    let mut kill = cluster.sandbox.command("sh");
    kill.env("job", job.id().to_string()).args(["-c", &format!("kill {words}")]);
    assert!(kill.status().unwrap().success());
    let mut stderr = String::new();
    log.read_to_string(&mut stderr).unwrap();
    Run { stderr, ..job.wait_with_output().unwrap().into() }
}

#[test]
fn a_signal_to_any_rank_keeps_the_best_point() {
    for words in ["-TERM $(cat pid0 pid1)", "-INT $(cat pid0)", "-TERM $(cat pid1)", "-USR1 $job"] {
        let cluster = Cluster::new();
        assert_eq!(signalled(&cluster, words).exits(4).json()["status"], "interrupted", "{words}");
        assert_eq!(cluster.sandbox.read_json("out.json")["status"], "interrupted");
    }
}

#[test]
fn a_killed_rank_ends_the_job() {
    for rank in [0, 1] {
        let run = signalled(&Cluster::new(), &format!("-KILL $(cat pid{rank})"));
        assert_eq!(run.code, 128 + 9, "{}", run.stderr);
    }
}
