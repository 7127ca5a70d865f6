//! Every file of `testdata/cases`, from the command line to the verdict and its proof.

use crate::harness::{Run, Sandbox, assert_near, near};

/// What standard error must say of a file. Each refused file is here.
const MESSAGES: &[(&str, &[&str])] = &[
    ("bad-gzip-truncated.mps.gz", &["gzip", "truncated"]),
    ("bad-lp-missing-end.lp", &["End", "cut short"]),
    ("bad-lp-product-of-variables.lp", &["line 5", "*"]),
    ("bad-mat-size-mismatch.mat", &["b has 3", "A has 2"]),
    ("bad-mps-decimal-comma.mps", &["5,75", "line 9"]),
    ("bad-mps-duplicate-entry.mps", &["RED", "WALL", "line 9"]),
    ("bad-mps-empty-file.mps", &["is empty"]),
    ("bad-mps-nan-coefficient.mps", &["NaN", "line 7"]),
    ("bad-mps-truncated.mps", &["ENDATA", "cut short"]),
    ("bad-mps-unknown-row.mps", &["KLIN", "line 8"]),
    ("mat-version-4.mat", &["version 4", "-v7"]),
    ("mat-version-7-3-hdf5.mat", &["version 7.3", "-v7"]),
    ("lp-general-and-binary-sections.lp", &["warning:", "relaxation"]),
    ("lp-negative-upper-bound.lp", &["warning:", "dip"]),
    ("mps-integer-marker-without-bounds.mps", &["warning:", "relaxation"]),
    ("mps-integer-markers.mps", &["warning:", "relaxation"]),
    ("mps-negative-upper-bound.mps", &["warning:", "lower bound"]),
    ("mps-several-rhs-and-bound-sets.mps", &["warning:", "SUMMER", "ignored"]),
    ("mps-written-by-pulp.mps", &["warning:", "SENSE"]),
];

struct Case {
    file: String,
    status: String,
    objective: Option<f64>,
}

fn cases(sandbox: &Sandbox) -> Vec<Case> {
    let case = |line: &str| {
        let fields: Vec<&str> = line.split('\t').collect();
        Case { file: fields[0].into(), status: fields[1].into(), objective: fields[2].parse().ok() }
    };
    sandbox.read("testdata/cases/expected.tsv").lines().skip(1).map(case).collect()
}

impl Case {
    /// What is wrong with the solve of this case, if anything.
    fn fault(&self, sandbox: &Sandbox, options: &str) -> Option<String> {
        let model = format!("testdata/cases/{}", self.file);
        let run = sandbox.run(&format!("solve {model} -q --json --solution out.json {options}"));
        let verifies = || sandbox.run(&format!("verify {model} out.json")).code == 0;
        let right = self.has_messages(&run)
            && match self.status.as_str() {
                "error" => run.code == 1 && run.stdout.is_empty() && run.stderr.contains(&model),
                _ => self.has_verdict(&run) && verifies(),
            };
        (!right).then(|| format!("{model} {options}\n{}{}", run.stdout, run.stderr))
    }

    fn has_verdict(&self, run: &Run) -> bool {
        match self.objective {
            Some(objective) => run.code == 0 && near(&run.json()["objective"], objective),
            None if run.code != 3 => false,
            None => {
                let status = &run.json()["status"];
                *status == self.status
                    || (self.status == "infeasible_or_unbounded" && *status == "infeasible")
            }
        }
    }

    fn has_messages(&self, run: &Run) -> bool {
        let warnings: Vec<_> = run.stderr.lines().filter(|l| l.starts_with("warning:")).collect();
        let once_each = warnings.iter().all(|warning| run.stderr.matches(warning).count() == 1);
        match MESSAGES.iter().find(|entry| entry.0 == self.file) {
            Some((_, words)) => once_each && words.iter().all(|word| run.stderr.contains(word)),
            None => once_each && self.status != "error",
        }
    }
}

#[test]
fn every_case_gets_its_verdict_or_its_message() {
    let sandbox = Sandbox::new();
    let cases = cases(&sandbox);
    assert!(cases.len() >= 77);
    let faults: Vec<_> = cases.iter().filter_map(|case| case.fault(&sandbox, "")).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn awkward_models_get_their_verdicts_under_every_complete_method() {
    let sandbox = Sandbox::new();
    let mut faults = Vec::new();
    for case in cases(&sandbox).iter().filter(|case| case.file.starts_with("model-")) {
        for options in [
            "--method cholesky",
            "--method splitting",
            "--method splitting-factor",
            "--preset paper",
            "--no-presolve",
            "--vertex",
        ] {
            faults.extend(case.fault(&sandbox, options));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn duals_keep_their_meaning_when_maximising() {
    let sandbox = Sandbox::new();
    sandbox.run("solve testdata/cases/model-maximise-dual-signs.lp --solution out.json").exits(0);
    let solution = sandbox.read_json("out.json");
    assert_near(&solution["x"], &[5.0, 9.0, 2.0, 0.0]);
    assert_near(&solution["z"], &[0.0, 0.0, 0.0, -6.0]);
    for (row, dual) in [("wood", 3.5), ("promise", -1.5), ("pairing", -1.5)] {
        let index = solution["row_names"].as_array().unwrap().iter().position(|name| name == row);
        assert!(near(&solution["y"][index.unwrap()], dual), "{row}");
    }
}
