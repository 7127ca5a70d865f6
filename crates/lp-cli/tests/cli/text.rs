//! What a person reads. Snapshots leave out all that depends on the clock or on tuning.

use insta::assert_snapshot;

use crate::harness::{Run, Sandbox, near};

/// Standard output, with only the label of each line whose figures may vary.
fn steady(run: &Run) -> String {
    let varying = ["Residuals", "Iterations", "Time"];
    let lines = run.stdout.lines().filter(|line| !line.starts_with("Preconditioner"));
    let label = |line: &str| varying.into_iter().find(|label| line.starts_with(label));
    lines.map(|line| label(line).unwrap_or(line).to_owned() + "\n").collect()
}

#[test]
fn help() {
    let sandbox = Sandbox::new();
    let commands = ["", "solve", "verify", "convert", "info", "precond"];
    let pages = commands.map(|command| sandbox.run(&format!("{command} --help")).exits(0).stdout);
    assert_snapshot!(pages.join("\n"));
    let version = sandbox.run("--version").exits(0).stdout;
    assert_eq!(version, format!("splitlp {}\n", env!("CARGO_PKG_VERSION")));
}

#[test]
fn completions_know_the_options() {
    let sandbox = Sandbox::new();
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        assert!(sandbox.run(&format!("completions {shell}")).exits(0).stdout.contains("drop-tol"));
    }
}

#[test]
fn optimum_with_ranging() {
    assert_snapshot!(steady(&Sandbox::new().run("solve testdata/pottery.lp --ranging").exits(0)));
}

#[test]
fn conflict() {
    assert_snapshot!(steady(&Sandbox::new().run("solve testdata/infeasible.lp").exits(3)));
}

#[test]
fn crossed_bounds() {
    let run = Sandbox::new().run("solve testdata/cases/lp-negative-upper-bound.lp").exits(3);
    assert_snapshot!(steady(&run));
}

#[test]
fn runaway() {
    let model = b"max\n x + y\nst\n link: x + 2 y = 1\nbounds\n y free\nend\n";
    assert_snapshot!(steady(&Sandbox::new().run_with_input("solve -", model).exits(3)));
}

#[test]
fn info() {
    assert_snapshot!(Sandbox::new().run("info testdata/transport.mps").exits(0).stdout);
}

#[test]
fn the_log_shows_each_iteration_and_the_switch() {
    let sandbox = Sandbox::new();
    let command = "solve testdata/transport.mps --preset paper --switch-at 2 --json";
    let run = sandbox.run(command).exits(0).says("switch from ichol to splitting-factor\n   2 ");
    let result = run.json();
    assert_eq!(result["switch_iteration"], 2);
    assert_eq!(result["preconditioners"], serde_json::json!(["ichol", "splitting-factor"]));
    let numbered = run.stderr.lines().filter(|line| line.starts_with(' '));
    assert_eq!(result["iterations"], numbered.count() - 1);
    assert_eq!(sandbox.run(&format!("{command} --quiet")).exits(0).stderr, "");
}

#[test]
fn json_keeps_its_names() {
    let result = Sandbox::new().run("solve testdata/transport.mps --json").exits(0).json();
    assert!(near(&result["objective"], 615.0));
    assert_eq!([&result["rows"], &result["columns"], &result["nonzeros"]], [5, 6, 12]);
    let names: Vec<&str> = result.as_object().unwrap().keys().map(String::as_str).collect();
    assert_snapshot!(names.join("\n"));
}

#[test]
fn the_sense_can_be_overridden() {
    let result = Sandbox::new().run("solve testdata/pottery.lp --minimize --json").exits(0).json();
    assert!(near(&result["objective"], 0.0));
}

#[test]
fn the_last_of_a_repeated_option_counts() {
    let command = "solve testdata/pottery.lp --json --method ichol --method cholesky --json";
    assert_eq!(Sandbox::new().run(command).exits(0).json()["method"], "cholesky");
}

#[test]
fn any_number_of_threads_gives_the_same_solution() {
    let sandbox = Sandbox::new();
    let solutions = [1, 2, 1024].map(|threads| {
        let options = format!("--threads {threads} --solution out.json");
        sandbox.run(&format!("solve testdata/transport.mps {options}")).exits(0);
        sandbox.read("out.json")
    });
    assert!(solutions.iter().all(|solution| *solution == solutions[0]));
}

#[test]
fn limits_end_without_a_verdict() {
    let sandbox = Sandbox::new();
    let run =
        |limit| sandbox.run(&format!("solve testdata/pottery.lp --no-presolve --json {limit}"));
    assert_eq!(run("--time-limit 0").exits(4).json()["status"], "time_limit");
    let result = run("--max-iter 1").exits(4).json();
    assert_eq!(result["status"], "iteration_limit");
    assert!(result["iterations"] == 1 && result["gap"].is_f64());
}

#[test]
fn stats_show_the_phases() {
    let run = Sandbox::new().run("solve testdata/pottery.lp --stats --preset paper").exits(0);
    for label in ["Presolved", "Dependent rows", "  presolve", "  factor", "  solve", "  verify"] {
        assert!(run.stdout.lines().any(|line| line.starts_with(label)), "{label}");
    }
}

#[test]
fn several_files_make_a_table_and_end_with_the_worst_status() {
    let sandbox = Sandbox::new();
    let models = "testdata/pottery.lp testdata/infeasible.lp testdata/unbounded.lp";
    sandbox.run(&format!("solve {models}")).exits(3);
    let command = format!("solve testdata/absent {models} --vertex");
    let table = sandbox.run(&command).exits(1).says("absent").stdout;
    let steady = table.lines().map(|line| line.split(';').next().unwrap());
    let steady: Vec<&str> = steady.map(|line| line.get(..56).unwrap_or(line)).collect();
    assert_snapshot!(steady.join("\n"));
    let results = &sandbox.run(&format!("{command} --json")).exits(1).json()["results"];
    assert!(results[0]["error"].is_string() && results[3]["status"] == "unbounded");
}

#[test]
fn colour_is_for_terminals_and_yields_to_no_color() {
    let sandbox = Sandbox::new();
    let is_coloured = |variables: &[&str]| {
        let mut command = sandbox.splitlp("solve testdata/pottery.lp");
        let output = command.envs(variables.iter().map(|name| (name, "1"))).output().unwrap();
        output.stdout.contains(&0x1b)
    };
    assert!(is_coloured(&["CLICOLOR_FORCE"]));
    assert!(!is_coloured(&[]) && !is_coloured(&["CLICOLOR_FORCE", "NO_COLOR"]));
}
