//! Tests of whole files, through the public interface.

mod cases;
mod damage;
mod limits;
mod lp;
mod mat;
mod mat_families;
mod mps;
mod properties;
mod quadratic;
mod round_trip;
mod solutions;
mod text;

use std::path::{Path, PathBuf};

use lp_io::{Format, Loaded, ReadError, ReadOptions, WarningKind};
use lp_model::Problem;

const FORMATS: [Format; 3] = [Format::Mps, Format::Lp, Format::Mat];

fn testdata(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../testdata").join(path)
}

fn case(name: &str) -> Vec<u8> {
    std::fs::read(testdata("cases").join(name)).unwrap()
}

fn try_load(bytes: impl AsRef<[u8]>) -> Result<Loaded, ReadError> {
    lp_io::read(bytes.as_ref(), &ReadOptions::default())
}

#[track_caller]
fn load(bytes: impl AsRef<[u8]>) -> Loaded {
    match try_load(&bytes) {
        Ok(loaded) => loaded,
        Err(error) => panic!("{error}\n{}", String::from_utf8_lossy(bytes.as_ref())),
    }
}

fn written(problem: &Problem, format: Format) -> Vec<u8> {
    let mut bytes = Vec::new();
    lp_io::write(problem, format, &mut bytes).unwrap();
    bytes
}

/// The problem on one line, as in `min 2x 1y +5 | c: 1x in 1..inf | x in 0..4`, without the columns
/// that lie in 0..inf. The upper triangle of a Hessian follows the costs, as in `[2x*x]`.
fn summary(problem: &Problem) -> String {
    let term =
        |(column, value): (usize, &f64)| format!(" {}{}", value + 0.0, problem.column_name(column));
    let mut text = String::from(if problem.sense().sign() > 0.0 { "min" } else { "max" });
    text.extend(problem.cost().iter().enumerate().map(term));
    for (value, (second, first)) in problem.hessian().into_iter().flatten() {
        if first <= second {
            text += &format!(
                " [{value}{}*{}]",
                problem.column_name(first),
                problem.column_name(second)
            );
        }
    }
    if problem.constant() != 0.0 {
        text += &format!(" {:+}", problem.constant());
    }
    for (row, entries) in problem.matrix().to_csr().outer_iterator().enumerate() {
        let (terms, name): (String, _) =
            (entries.iter().map(term).collect(), problem.row_name(row));
        text += &format!(
            " | {name}:{terms} in {}..{}",
            problem.row_lower()[row] + 0.0,
            problem.row_upper()[row] + 0.0
        );
    }
    for (column, bounds) in problem.column_lower().iter().zip(problem.column_upper()).enumerate() {
        if bounds != (&0.0, &f64::INFINITY) {
            text += &format!(" | {} in {}..{}", problem.column_name(column), bounds.0, bounds.1);
        }
    }
    text
}

#[track_caller]
fn assert_reads(bytes: impl AsRef<[u8]>, expected: &str, warnings: &[WarningKind]) {
    let loaded = load(&bytes);
    let kinds: Vec<_> = loaded.warnings().iter().map(|warning| warning.kind()).collect();
    let text = String::from_utf8_lossy(bytes.as_ref());
    assert_eq!((summary(loaded.problem()).as_str(), &kinds[..]), (expected, warnings), "{text}");
}

#[track_caller]
fn assert_refused(bytes: impl AsRef<[u8]>, phrases: &[&str]) {
    let outcome = try_load(&bytes).map(|loaded| summary(loaded.problem()));
    let message = outcome.expect_err(phrases[0]).to_string();
    // The excerpt repeats the input, so only the first line counts.
    let cause = message.lines().next().unwrap();
    assert!(phrases.iter().all(|phrase| cause.contains(phrase)), "{phrases:?} not in {message}");
}
