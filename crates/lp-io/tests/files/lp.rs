//! The LP format as programs write it and people type it.

use lp_io::WarningKind::*;

use crate::{assert_reads, assert_refused};

fn with_rows(rows: &str) -> String {
    format!("Minimize\n x + y\nSubject To\n{rows}\nEnd\n")
}

#[test]
fn rows_follow_the_algebra() {
    for (rows, reading) in [
        ("c: 2 x - - 3 y + -1 x >= +4", "c: 1x 3y in 4..inf"),
        ("c: 2 * x + 3×y ≥ −4", "c: 2x 3y in -4..inf"),
        ("c: 4 >= x + 1", "c: 1x in -inf..3"),
        ("c: 9 >= x + 1\n + y >= 2", "c: 1x 1y in 1..8"),
        ("c: x <= 2 y + 3\n- x == 1", "c: 1x -2y in -inf..3 | R2: -1x in 1..1"),
        ("x >= 1\n2 y <= 3", "R1: 1x in 1..inf | R2: 2y in -inf..3"),
        ("x >= 1\ny <= 3", "R1: 1x in 1..inf | R2: 1y in -inf..3"),
        ("0 >= -5\n- x <= 3", "R1: in -5..inf | R2: -1x in -inf..3"),
        ("c: >= -5\nd: x >= -inf", "c: in -5..inf | d: 1x in -inf..inf"),
        ("a: x >= 1 b: y >= 2", "a: 1x in 1..inf | b: 1y in 2..inf"),
        ("x >= 1\nR1: y >= 2", "R1_2: 1x in 1..inf | R1: 1y in 2..inf"),
        ("1st: 2\n x +\n y >=\n 1", "1st: 2x 1y in 1..inf"),
        ("st: x = 1\nbounds: y = 2", "st: 1x in 1..1 | bounds: 1y in 2..2"),
        ("\\* over\n two lines *\\\nc: x >= 1 \\ note", "c: 1x in 1..inf"),
        (
            "a: x >= 1\nLazy Constraints\nb: y >= 2\nbin\ngen\nsemi",
            "a: 1x in 1..inf | b: 1y in 2..inf",
        ),
    ] {
        assert_reads(with_rows(rows), &format!("min 1x 1y | {reading}"), &[]);
    }
}

#[test]
fn headers_may_be_spelt_and_placed_in_many_ways() {
    for text in [
        "max x\nst x <= 1\nend",
        "Maximise:\n obj: x\nSubject  to:\n x <= 1\nEND\n",
        "MAX: x\ns.t.:\n x <= 1\nend",
        "  maximum\n  x\n  such that\n  x <= 1\n  end",
    ] {
        assert_reads(text, "max 1x | R1: 1x in -inf..1", &[]);
    }
    assert_reads("min\nst\n x >= 1\nend", "min 0x | R1: 1x in 1..inf", &[]);
    assert_reads("min\n obj: 3\nend", "min +3", &[]);
}

#[test]
fn a_keyword_is_a_name_where_it_is_used_as_one() {
    let text = "min\n bin + 2 end +\n gen\nst\nbin + gen >= 1\nbounds\ngen free\nend <= 4\ngenerals\n bin\nend";
    let reading = "min 1bin 2end 1gen | R1: 1bin 1gen in 1..inf | end in 0..4 | gen in -inf..inf";
    assert_reads(text, reading, &[IntegralityDropped]);
    assert_reads("min\n f[a,-1] + 2e1e1 + é(1)\nend", "min 1f[a,-1] 20e1 1é(1)", &[]);
}

#[test]
fn likely_slips_are_told() {
    assert_reads(with_rows("x/2 >= 1"), "min 1x 1y 0x/2 | R1: 1x/2 in 1..inf", &[Ambiguous]);
    assert_reads(with_rows("Bounds\n X <= 1"), "min 1x 1y 0X | X in 0..1", &[UnusedVariable]);
    assert_reads(with_rows("End\nBounds\n x <= 1"), "min 1x 1y", &[DataIgnored]);
    let reading = "min 1x 1y | c: 1x in 1..1 | c_2: 1y in 2..2";
    assert_reads(with_rows("c: x = 1\nc: y = 2"), reading, &[NameReplaced]);
}

#[test]
fn a_binary_keeps_a_tighter_bound() {
    let text = with_rows("Bounds\n x = 0\n y free\nBinary\n x y");
    assert_reads(text, "min 1x 1y | x in 0..0 | y in 0..1", &[IntegralityDropped]);
}

#[test]
fn faults_are_named_with_their_place() {
    for (rows, phrases) in [
        ("c: x y >= 1", &["line 4, column 6", "found \"y\""][..]),
        ("c: 5,75 x >= 1", &["line 4", "\"5,75\" is not a number"]),
        ("c: x >= 1,000", &["line 4", "\"1,000\""]),
        ("c: x >= 1 000", &["line 4", "end of the row"]),
        ("c: x >= 10%", &["line 4", "\"%\""]),
        ("c: x >= 4 kg", &["line 4", "\"kg\""]),
        ("c: x >= 4;", &["line 4", "semicolon"]),
        ("c: x + NaN y >= 1", &["line 4", "\"NaN\""]),
        ("c: inf x >= 1", &["line 4", "infinite"]),
        ("c: x + inf >= inf", &["line 4", "infinity on both sides"]),
        ("c: x + inf - inf >= 1", &["line 4", "infinity minus infinity"]),
        ("c: x >= inf", &["line 4", "lower bound of +infinity"]),
        ("c: 2(x + y) >= 1", &["line 4", "brackets"]),
        ("c: 1/2 x >= 1", &["line 4", "division"]),
        ("c: x^2 >= 1", &["line 4", "nonlinear"]),
        ("c: x + [ x * y ] >= 1", &["line 4", "nonlinear"]),
        ("c: x = 1 -> y >= 1", &["line 4", "indicator"]),
        ("c: 1 <= x >= 0", &["line 4", "both be"]),
        ("c: x <= y <= 3", &["line 4", "end of the row"]),
        ("c: x + y\nd: x >= 1", &["line 5", "found \"d\""]),
        ("c: x + >= 1", &["line 4", "a number or a variable"]),
        ("c: x >=", &["line 5", "a number or a variable"]),
        ("Bonds\n x <= 1", &["line 4", "did you mean \"bounds\""]),
        ("Bounds:\n x >= -1", &["line 4", "drop the colon"]),
        ("Bounds\n 2 x <= 1", &["line 5", "no coefficient"]),
        ("Bounds\n x + y <= 1", &["line 5", "one variable"]),
        ("Bounds\n x <= 2 y", &["line 6", "one variable"]),
        ("Semi-Continuous\n x", &["line 4", "semi-continuous"]),
        ("SOS\n s: S1:: x:1 y:2", &["line 4", "special ordered sets"]),
        ("Maximize\n x", &["line 4", "second objective"]),
    ] {
        assert_refused(with_rows(rows), phrases);
    }
    assert_refused("max: 3x + 2y;\nc1: x + y <= 4;\n", &["lp_solve"]);
    assert_refused("Maximze\n x\nEnd\n", &["did you mean \"Maximize\""]);
    assert_refused(
        "min\n x\nSubjet To\n x >= 1\nEnd\n",
        &["line 3", "did you mean \"subject to\""],
    );
    assert_refused("\\ nothing\n", &["no model"]);
}
