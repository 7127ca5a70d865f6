//! The files of `testdata/dialects`, which are as other tools write them.

use crate::harness::{Sandbox, near};

#[test]
fn each_is_read_as_its_writer_meant_or_refused() {
    let sandbox = Sandbox::new();
    for line in sandbox.read("testdata/dialects/expected.tsv").lines().skip(1) {
        let fields: Vec<&str> = line.split('\t').collect();
        let run = sandbox.run(&format!("solve testdata/dialects/{} --json", fields[0]));
        if fields[1].ends_with("error") {
            run.exits(1).says("not");
        } else {
            assert!(near(&run.exits(0).json()["objective"], fields[2].parse().unwrap()), "{line}");
        }
    }
}

#[test]
fn each_option_settles_what_a_file_leaves_open() {
    let sandbox = Sandbox::new();
    let solved = |words: &str| sandbox.run(&format!("solve {words} --json")).exits(0).json();
    let skipped = solved("testdata/dialects/bounds-named-l-and-u.mat --skip l --skip u");
    assert!(near(&skipped["objective"], -21.0));

    let text = sandbox.read("testdata/dialects/gurobi-hyphen-in-names.lp");
    sandbox.write("bare.lp", &text[text.find("Maximize").unwrap()..]);
    sandbox.run("solve bare.lp").says("--gurobi-names");
    assert!(near(&solved("bare.lp --gurobi-names")["objective"], 21.0));

    let overruled = solved("testdata/dialects/pulp4-maximised.mps --maximize");
    assert!(near(&overruled["objective"], 0.0) && overruled["warnings"] == serde_json::json!([]));
}
