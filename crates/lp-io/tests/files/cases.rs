//! The files of `testdata/cases`. Their optima are tested where there is a solver.

use std::fmt::Write;

use crate::{assert_refused, case, summary, try_load};

/// The name of each case, and whether it must be read.
pub fn all() -> Vec<(String, bool)> {
    let table = String::from_utf8(case("expected.tsv")).unwrap();
    let entry = |line: &str| {
        let (name, rest) = line.split_once('\t').unwrap();
        (name.to_owned(), !rest.starts_with("error"))
    };
    table.lines().skip(1).map(entry).collect()
}

#[test]
fn each_case_has_its_recorded_reading() {
    let mut readings = String::new();
    for (name, is_valid) in all() {
        let outcome = try_load(case(&name));
        assert_eq!(outcome.is_ok(), is_valid, "{name}");
        let Ok(loaded) = outcome else { continue };
        writeln!(readings, "{name}\n  {}", summary(loaded.problem())).unwrap();
        loaded
            .warnings()
            .iter()
            .for_each(|warning| writeln!(readings, "  warning: {warning}").unwrap());
    }
    insta::assert_snapshot!(readings);
}

#[test]
fn each_refusal_names_its_cause_and_place() {
    let messages: [(&str, &[&str]); 12] = [
        ("bad-gzip-truncated.mps.gz", &["gzip data is truncated or corrupt"]),
        ("bad-lp-missing-end.lp", &["End is missing", "cut short"]),
        ("bad-lp-product-of-variables.lp", &["line 5", "*", "nonlinear"]),
        ("bad-mat-size-mismatch.mat", &["b has 3 entries but A has 2 rows"]),
        ("bad-mps-decimal-comma.mps", &["line 9", "5,75"]),
        ("bad-mps-duplicate-entry.mps", &["line 9", "RED", "WALL"]),
        ("bad-mps-empty-file.mps", &["empty"]),
        ("bad-mps-nan-coefficient.mps", &["line 7", "NaN"]),
        ("bad-mps-truncated.mps", &["ENDATA is missing", "cut short"]),
        ("bad-mps-unknown-row.mps", &["line 8", "KLIN", "did you mean \"KILN\""]),
        ("mat-version-4.mat", &["version 4 (Level 4)", "not supported", "-v7"]),
        ("mat-version-7-3-hdf5.mat", &["version 7.3 (HDF5)", "not supported", "-v7"]),
    ];
    assert_eq!(messages.len(), all().iter().filter(|(_, is_valid)| !is_valid).count());
    for (name, phrases) in messages {
        assert_refused(case(name), phrases);
    }
}
