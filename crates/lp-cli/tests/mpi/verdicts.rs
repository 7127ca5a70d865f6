//! The answers, and that they are given once.

use serde_json::json;

use crate::harness::near;
use crate::job::Cluster;

#[test]
fn both_forms_of_the_system_give_a_proved_optimum_once() {
    let cluster = Cluster::new();
    for full in [0, 3] {
        cluster.write_model("model.mps", 1000, full);
        let ours = cluster.sandbox.run("solve model.mps --method cholesky --json").exits(0).json();
        for ranks in [1, 2, 4] {
            let run = cluster.solve(ranks, "model.mps --json --solution out.json").exits(0);
            let result = run.json();
            assert!(near(&result["objective"], ours["objective"].as_f64().unwrap()), "{result}");
            assert_eq!(
                [&result["method"], &result["preconditioners"]],
                [&json!("mumps"), &json!(["mumps"])]
            );
            assert!(ranks > 1 || result["factor_nonzeros"] == ours["factor_nonzeros"]);
            let shares = result["ranks"].as_array().unwrap();
            assert!(shares.len() == ranks && shares.iter().all(|rank| rank["factor_bytes"] != 0));
            assert_eq!(run.stderr.matches("preconditioner").count(), 1, "{}", run.stderr);
            cluster.sandbox.run("verify model.mps out.json").exits(0);
        }
    }
}

/// Some of them have no rows, and some need a second matrix for their diagnosis.
#[test]
fn the_awkward_cases_end_as_under_our_own_factor() {
    let cluster = Cluster::new();
    let models = "testdata/*.lp testdata/*.mps testdata/cases/*.mps --no-presolve --json";
    let results = |run: crate::harness::Run| run.json()["results"].as_array().unwrap().clone();
    let script = format!("exec splitlp solve {models} --method cholesky");
    let expected = results(cluster.command(1, &script).output().unwrap().into());
    assert!(expected.len() > 30);
    for ranks in [1, 2, 4] {
        let found = results(cluster.solve(ranks, models));
        assert_eq!(found.len(), expected.len());
        for (found, expected) in found.iter().zip(&expected) {
            let optimum =
                expected["objective"].as_f64().filter(|_| expected["status"] == "optimal");
            assert_eq!(found["status"], expected["status"], "{found}");
            assert!(optimum.is_none_or(|optimum| near(&found["objective"], optimum)), "{found}");
        }
    }
}

#[test]
fn without_mpirun_one_rank_gives_the_same_digits_on_any_threads() {
    let cluster = Cluster::new();
    cluster.write_model("model.mps", 1000, 0);
    let [one, two] = [1, 2].map(|threads| {
        let arguments = format!("model.mps --threads {threads} --solution out.csv");
        assert!(
            cluster.solve_without_mpirun(&arguments).exits(0).stdout.contains("Ranks           1;")
        );
        cluster.sandbox.read("out.csv")
    });
    assert!(one == two);
}
