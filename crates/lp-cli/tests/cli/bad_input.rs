//! Each mistake gets one message that names it, and its exit status.

use crate::harness::Sandbox;

#[test]
fn senseless_options_are_usage_errors_that_name_the_option() {
    let sandbox = Sandbox::new();
    for options in [
        "--tol 0",
        "--tol -1e-8",
        "--tol nan",
        "--drop-tol -1",
        "--shift inf",
        "--switch-at -1",
        "--threads 0",
        "--threads 100000",
        "--time-limit -5",
        "--max-iter 1.5",
        "--memory-limit lots",
        "--max-input-size 0",
        "--method ellipsoid",
        "--preset fast",
        "--maximize --minimize",
        "--export-at 2",
        "--export - --export-at 2",
        "--plot steps.png",
        "--json --solution -",
        "--solution testdata/../testdata/pottery.lp",
        "--trace same --plot ./same",
        "--solution out testdata/transport.mps",
    ] {
        let run = sandbox.run(&format!("solve testdata/pottery.lp {options}")).exits(2);
        assert_eq!(run.says(options.split(' ').next().unwrap()).stdout, "");
    }
}

#[test]
fn a_forgotten_command_gets_a_tip() {
    let sandbox = Sandbox::new();
    sandbox.run("testdata/pottery.lp").exits(2).says("splitlp solve testdata/pottery.lp");
    sandbox.run("").exits(2).says("Usage:");
}

#[test]
fn every_command_names_a_file_that_it_cannot_read() {
    let sandbox = Sandbox::new();
    for command in [
        "solve absent",
        "info absent",
        "convert absent out.lp",
        "verify absent out.json",
        "verify testdata/pottery.lp absent",
    ] {
        assert_eq!(sandbox.run(command).exits(1).says("absent").stderr.lines().count(), 1);
    }
    sandbox.run("solve testdata").exits(1).says("testdata");
    sandbox.run("solve -").exits(1).says("standard input");
}

#[test]
fn an_unwritable_path_is_reported_before_the_model_is_read() {
    let sandbox = Sandbox::new();
    for option in ["--solution", "--basis", "--trace", "--plot", "--export-at 1 --export"] {
        let run = sandbox.run(&format!("solve absent.mps {option} nowhere/out")).exits(1);
        assert!(!run.says("nowhere/out").stderr.contains("absent.mps"));
    }
    sandbox.run("solve testdata/pottery.lp --solution testdata").exits(1).says("testdata");
}

#[test]
fn a_failed_run_leaves_an_older_file_as_it_was() {
    let sandbox = Sandbox::new();
    sandbox.write("out.lp", "older");
    sandbox.run("convert testdata/cases/bad-mps-truncated.mps out.lp").exits(1);
    assert_eq!(sandbox.read("out.lp"), "older");
}

#[test]
fn a_limit_names_the_option_that_raises_it() {
    let sandbox = Sandbox::new();
    for (model, option, value) in [
        ("transport.mps", "--max-input-size", 1),
        ("transport.mps", "--max-line-length", 1),
        ("transport.mps", "--max-dimension", 1),
        ("cases/mat-problem-struct-compressed.mat", "--max-nesting", 0),
    ] {
        sandbox.run(&format!("solve testdata/{model} {option} {value}")).exits(1).says(option);
    }
    let starved = "solve testdata/pottery.lp --no-presolve --method cholesky --memory-limit 1";
    sandbox.run(starved).exits(1).says("--memory-limit");
}

#[test]
fn an_option_without_effect_gets_a_warning() {
    let run = Sandbox::new().run("solve testdata/pottery.lp --method cholesky --shift 1 -q");
    run.exits(0).says("--shift has no effect");
}

#[cfg(unix)]
#[test]
fn control_codes_in_names_never_reach_the_terminal() {
    let sandbox = Sandbox::new();
    let model = "NAME n\x1b[2J\nROWS\n N cost\n G r\x1b[2J\nCOLUMNS\n x\x1b[2J cost 1 r\x1b[2J 1\n\
                 RHS\n rhs r\x1b[2J 2\nBOUNDS\n UP b x\x1b[2J 1\nENDATA\n";
    sandbox.write("f\x1b[2J.mps", model);
    sandbox.write("feasible.mps", &model.replace("J 2", "J 0.5"));
    for command in [
        "solve f\x1b[2J.mps",
        "solve f\x1b[2J.mps feasible.mps",
        "solve feasible.mps --ranging",
        "solve feasible.mps --solution -",
        "solve absent\x1b[2J",
        "info f\x1b[2J.mps",
        "info a b\x1b[2J",
    ] {
        // Forced colour turns off the stripping of codes that a pipe would get.
        let output = sandbox.splitlp(command).env("CLICOLOR_FORCE", "1").output().unwrap();
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(text.contains("[2J") && !text.contains("\x1b[2J"), "{command:?}: {text:?}");
    }
}

#[cfg(not(feature = "mpi"))]
#[test]
fn a_build_without_mpi_says_how_to_get_mumps() {
    let sandbox = Sandbox::new();
    sandbox.run("solve testdata/pottery.lp --method mumps").exits(2).says("--features mpi");
    sandbox.run("solve testdata/pottery.lp --out-of-core .").exits(0).says("has no effect");
}
