//! The simplex method, its start basis, and irreducible infeasible subsystems.

use crate::harness::{Sandbox, near};

const SOLVE: &str = "solve testdata/transport.mps --json";

#[test]
fn the_simplex_method_ends_at_a_vertex_from_which_no_pivot_is_left() {
    let sandbox = Sandbox::new();
    let first = sandbox
        .run(&format!("{SOLVE} --method simplex --no-presolve --basis out.bas"))
        .exits(0)
        .json();
    assert!(first["simplex_iterations"].as_u64() > Some(0) && first["iterations"] == 0);
    let again = sandbox.run(&format!("{SOLVE} --start-basis out.bas")).exits(0);
    assert!(!again.stderr.contains("repaired"));
    let again = again.json();
    assert!(
        again["simplex_iterations"] == 0 && again["iterations"] == 0 && again["vertex"] == true
    );
    assert!(near(&again["objective"], 615.0));
}

#[test]
fn a_named_interior_method_runs_as_named_and_warns_of_the_idle_basis() {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("{SOLVE} --basis out.bas")).exits(0);
    let run = sandbox.run(&format!("{SOLVE} --start-basis out.bas --method cholesky")).exits(0);
    let result = run.says("--start-basis has no effect with --method cholesky").json();
    assert!(result["method"] == "cholesky" && result["preconditioners"][0] == "cholesky");
    assert!(result["iterations"].as_u64() > Some(0) && result["vertex"] == true);
    assert_eq!(result["attempts"][1]["name"], "interior-point");
}

#[test]
fn the_simplex_method_has_a_log_and_keeps_to_the_limits() {
    let sandbox = Sandbox::new();
    let costs: String = (0..500).map(|k| format!(" + {} x{k}", 10 + k * k % 7)).collect();
    let row = |k| format!(" r{k}: 2 x{k} + x{} + x{} >= 1\n", (k + 1) % 500, (k + 7) % 500);
    sandbox.write(
        "ring.lp",
        &format!("min\n{costs}\nst\n{}end\n", (0..500).map(row).collect::<String>()),
    );
    let solve = "solve ring.lp --method simplex";
    let run = sandbox.run(&format!("{solve} --max-iter 250 --stats")).exits(4);
    let counts = run.stderr.lines().filter(|line| line.ends_with("dual"));
    let counts: Vec<_> = counts.filter_map(|line| line.split_whitespace().next()).collect();
    assert_eq!(counts, ["100", "200"]);
    assert!(
        run.stdout.contains("this is the best point found") && run.stdout.contains("250 simplex")
    );
    let attempt = run.stdout.lines().find(|line| line.starts_with("  simplex ")).unwrap();
    assert!(attempt.contains(" start ") && attempt.ends_with("iteration_limit"), "{attempt}");
    sandbox.run(&format!("{solve} --memory-limit 10K")).exits(1).says("the simplex method needs");
}

#[test]
fn a_faulty_basis_is_repaired_and_an_unknown_name_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("twins.lp", "max\n a + b\nst\n p: a + b <= 4\n q: 2 a + 2 b <= 6\nend\n");
    // Singular, too many in two ways, too few, and then sound in HiGHS's own format.
    for (text, is_repaired) in [
        ("NAME\n XU a p\n XU b q\nENDATA\n", true),
        ("NAME\n XU a p\n XU b p\nENDATA\n", true),
        ("NAME\n BS a\nENDATA\n", true),
        ("NAME\n XU a p\n XU a q\nENDATA\n", true),
        ("HiGHS_basis_file v2\nValid\n# Columns 2\na 1\nb 0\n# Rows 2\np 1\nq 2\n", false),
    ] {
        sandbox.write("twins.bas", text);
        let run = sandbox.run("solve twins.lp --json --start-basis twins.bas").exits(0);
        assert_eq!(run.stderr.contains("repaired"), is_repaired, "{text}");
        assert!(near(&run.json()["objective"], 3.0));
        assert!(is_repaired || run.json()["simplex_iterations"] == 0);
    }
    sandbox
        .run(&format!("{SOLVE} --start-basis twins.bas"))
        .exits(1)
        .says("column \"a\" is not in");
    sandbox.run(&format!("{SOLVE} --start-basis absent.bas")).exits(1).says("absent.bas");
    sandbox.run("solve twins.lp twins.lp --start-basis twins.bas").exits(2).says("one model");
}

#[test]
fn a_subsystem_is_written_as_a_model_with_the_users_names() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "clash.lp",
        "min\n a\nst\n need: a + b >= 5\n spare: a - c <= 9\n cap: b = 1\nbounds\n a <= 2\nend\n",
    );
    for out in ["out.lp", "out.mps", "out.mat"] {
        sandbox
            .run(&format!("solve clash.lp --iis {out}"))
            .exits(3)
            .says("2 rows and 1 bound conflict");
        sandbox.run(&format!("solve {out}")).exits(3);
    }
    let written = sandbox.read("out.lp");
    assert!(written.contains("need:") && written.contains("cap:") && !written.contains("spare"));
    sandbox.run(&format!("{SOLVE} --iis none.lp")).exits(0).says("not proved infeasible");
    assert!(!sandbox.path("none.lp").exists());

    sandbox.write("crossed.lp", "min\n a\nst\n r: a + b >= 1\nbounds\n 3 <= b <= 2\nend\n");
    sandbox.run("solve crossed.lp --iis out.mps").exits(3).says("0 rows and 2 bounds");
    sandbox.run("solve out.mps").exits(3);
}
