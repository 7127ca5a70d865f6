//! Each limit refuses by name, and lets through what is just within it.

use std::io::{self, Read};

use lp_io::{Format, Limit, ReadErrorKind, ReadOptions, read};

use crate::mat::{array, dense, file, record};
use crate::text::gzip;
use crate::{assert_refused, case, load, written};

#[track_caller]
fn assert_limited(input: impl Read, limit: Limit, value: u64, name: &str) {
    let error = read(input, &ReadOptions::default().with_limit(limit, value)).unwrap_err();
    assert_eq!(error.kind(), ReadErrorKind::Limit(limit));
    assert!(error.to_string().contains(&format!("{name} limit of {value}")), "{error}");
}

#[track_caller]
fn assert_needs(bytes: &[u8], limit: Limit, value: u64, name: &str) {
    read(bytes, &ReadOptions::default().with_limit(limit, value)).unwrap();
    assert_limited(bytes, limit, value - 1, name);
}

#[test]
fn each_limit_is_exact() {
    let text = b"min\n x + y + z\nend\n";
    assert_needs(text, Limit::InputSize, 19, "input size");
    assert_needs(&gzip(&[&text[..], &[b' '; 81]].concat()), Limit::InputSize, 100, "input size");
    assert_needs(text, Limit::LineLength, 10, "line length");
    assert_needs(text, Limit::Dimension, 3, "dimension");
    assert_needs(&gzip(&gzip(text)), Limit::Nesting, 2, "nesting");
    let problem = record("p", &[("f", dense("", 1, &[1.0])), ("lb", dense("", 1, &[0.0]))]);
    let nested = (0..4).fold(problem, |inner, _| record("outer", &[("inner", inner)]));
    assert_needs(&file(&[nested]), Limit::Nesting, 5, "nesting");
}

#[test]
fn an_endless_or_expanding_input_is_stopped() {
    assert_limited(io::repeat(b' '), Limit::InputSize, 1 << 20, "input size");
    let nothing_many_times = gzip(&gzip(b"").repeat(1000));
    assert_limited(&nothing_many_times[..], Limit::InputSize, 10_000, "input size");
    let mat = written(load(case("mps-ranges-every-sign.mps")).problem(), Format::Mat);
    assert_limited(&mat[..], Limit::InputSize, mat.len() as u64, "input size");
}

#[test]
fn a_header_alone_allocates_nothing() {
    let sparse =
        |name, rows| array(name, 5, [rows, 1], &[(5, vec![]), (5, vec![0; 8]), (9, vec![])]);
    let declaring = |rows| file(&[sparse("A", rows), sparse("b", rows), dense("c", 1, &[1.0])]);
    assert_refused(declaring(2_000_000_000), &["A declares 2000000000 rows", "dimension limit"]);
    assert_refused(declaring(90_000_000), &["90000000 rows", "holds only"]);
    let hollow = array("A", 6, [1000, 1000], &[(9, vec![0; 8])]);
    let vector = |name| dense(name, 1000, &[1.0; 1000]);
    assert_refused(
        file(&[hollow, vector("b"), vector("c")]),
        &["A is 1000 by 1000 but holds 1 numbers"],
    );
}
