//! The dialects of MPS.

use lp_io::WarningKind::*;

use crate::{assert_reads, assert_refused, case, try_load};

const PLAIN: &str = "NAME demo\nROWS\n N cost\n G need\nCOLUMNS\n x cost 2 need 1\n y cost 3\n y need 4\n\
                     RHS\n rhs need 5\nBOUNDS\n UP bnd x 6\nENDATA\n";
const READING: &str = "min 2x 3y | need: 1x 4y in 5..inf | x in 0..6";

#[track_caller]
fn with(old: &str, new: &str) -> String {
    assert!(PLAIN.contains(old));
    PLAIN.replace(old, new)
}

#[test]
fn layouts_with_one_meaning_are_read() {
    for text in [
        with("NAME demo\n", ""),
        with("\n ", "\n"),
        format!("    {}", with("\n", "\n    ")),
        with(" x cost 2 need 1\n y cost 3\n", " x cost 2\n y cost 3\n x need 1\n"),
        with(" rhs ", " ").replace(" bnd ", " "),
        with("RHS\n", "RHS rhs\n"),
        with("RHS\n rhs need 5\n", "").replace("ENDATA", "RHS\n rhs need 5\nRANGES\nENDATA"),
        with("ROWS\n", "ROWS $ rows\n  * indented\n")
            .replace("cost 3", "cost 3 * a note of many words"),
        with("ROWS", "OBJSENSE\nMIN\nROWS"),
        with("NAME", "*SENSE:Maximize\nOBJSENSE Minimise\nNAME"),
        with(" G need\n", "LAZYCONS\n G need\n"),
        with(" UP bnd x 6", " PL bnd x 0\n UP bnd x 6\n UP bnd y Infinity"),
        with(" y need 4", " y need 4 $ cost 9"),
    ] {
        assert_reads(text, READING, &[]);
    }
}

#[test]
fn fixed_files_may_have_blank_names_sequence_numbers_and_comments() {
    let lines = [
        "NAME",
        "ROWS",
        " N  cost      $ in euros",
        " G  my need",
        "COLUMNS",
        "    x 1       cost                 2",
        "              my need              1   $note",
        "    y         cost                 3   my need              4           CARD0009",
        "RHS",
        "              my need              5",
        "BOUNDS",
        " UP b 1       x 1                  6",
        " MI           y",
        "ENDATA",
    ];
    let text = lines.join("\n");
    assert_reads(
        &text,
        "min 2x 1 3y | my need: 1x 1 4y in 5..inf | x 1 in 0..6 | y in -inf..inf",
        &[],
    );
    assert_refused(
        text.replace("4           CARD0009", "        1234567"),
        &["line 8", "after the fields"],
    );
    assert_refused(
        text.replace("b 1       x 1", "b 1       x 2"),
        &["line 12", "did you mean \"x 1\""],
    );
}

#[test]
fn names_may_look_like_comments() {
    assert_reads(
        with("need", "$n").replace(" x ", " *x "),
        &READING.replace("need", "$n").replace('x', "*x"),
        &[],
    );
}

#[test]
fn bounds_follow_the_documented_choices() {
    let check = |lines: &str, bounds: &str, warnings: &[_]| {
        assert_reads(with(" UP bnd x 6", lines), &READING.replace("0..6", bounds), warnings);
    };
    check(" UP bnd x -1", "-inf..-1", &[NegativeUpperBound]);
    check(" UP bnd x -1\n LO bnd x -3", "-3..-1", &[]);
    check(" LO bnd x 0\n UP bnd x -1", "0..-1", &[]);
    check(" UP bnd x 6\n MI bnd x", "-inf..6", &[]);
    check(" UP bnd x 6\n UP bnd x 7", "0..7", &[BoundReplaced]);
    check(" BV x 1", "0..1", &[IntegralityDropped]);
    check(" UI bnd x -2", "-inf..-2", &[IntegralityDropped, NegativeUpperBound]);
    check(" FR bnd x 0.0\n UP other x 1", "-inf..inf", &[SetIgnored]);
}

#[test]
fn an_integer_column_is_binary_only_without_bounds() {
    let marked =
        with("COLUMNS\n", "COLUMNS\n M 'MARKER' 'INTORG'\n").replace("UP bnd x 6", "LO bnd x 2");
    let reading = READING.replace("0..6", "2..inf | y in 0..1");
    assert_reads(&marked, &reading, &[IntegralityDropped]);
    assert!(try_load(marked).unwrap().has_integer_variables());
    assert!(!try_load(PLAIN).unwrap().has_integer_variables());
}

#[test]
fn what_is_left_out_is_told() {
    assert_reads(PLAIN.repeat(2), READING, &[DataIgnored]);
    assert_reads(with("BOUNDS", "RANGES\n a need 1e30\n b need 2\nBOUNDS"), READING, &[SetIgnored]);
    assert_reads("ROWS\n G r\nCOLUMNS\n x r 1\nENDATA", "min 0x | r: 1x in 0..inf", &[Ambiguous]);
}

#[test]
fn faults_are_named_with_their_place() {
    for (old, new, phrases) in [
        ("COLUMNS", "COLUMS", &["line 5, column 1", "did you mean \"COLUMNS\""][..]),
        (" G need", " X need", &["line 4", "not a row type"]),
        (" G need", " G need\n L need", &["line 5", "declared twice"]),
        (" y need 4", " y need 4\n x need 1", &["line 9", "second entry"]),
        (" y need 4", " y cost 4", &["line 8", "second entry"]),
        (" y need 4", " y need", &["line 8", "2 fields"]),
        (" y need 4", " y need 4 cost 1 cost 2", &["line 8", "more than 5 fields"]),
        (" y need 4", " y need 4 * 2", &["line 8", "row \"*\""]),
        (" y need 4", " y need 1e999", &["line 8", "infinite"]),
        (" y need 4", " y need 4x", &["line 8, column 9", "\"4x\" is not a number"]),
        ("rhs need 5", "rhs need 5 need 6", &["line 10", "second right-hand side"]),
        ("rhs need 5", "rhs ned 5", &["line 10", "did you mean \"need\""]),
        ("rhs need 5", "rhs need", &["line 10", "2 fields"]),
        ("rhs need 5", "rhs need 1e30", &["line 10", "lower bound of +infinity"]),
        ("UP bnd x 6", "UP bnd x", &["line 12", "no value"]),
        ("UP bnd x 6", "UP bnd X 6", &["line 12", "did you mean \"x\""]),
        ("UP bnd x 6", "UB bnd x 6", &["line 12", "not a bound type"]),
        ("UP bnd x 6", "SC bnd x 6", &["line 12", "semi-continuous"]),
        ("UP bnd x 6", "UP bnd x -inf", &["line 12", "upper bound of -infinity"]),
        ("ROWS", "OBJSENSE\n MAXI\nROWS", &["line 3", "MAX or MIN"]),
        ("ROWS", "OBJNAME need\nROWS", &["no N row \"need\"", "OBJNAME"]),
        ("ENDATA", "SOS\n S1 SOS s 1\nENDATA", &["line 13", "special ordered sets"]),
        ("ENDATA", "QCMATRIX need\n x x 1\nENDATA", &["line 13", "quadratic constraints"]),
        ("ENDATA", "ENDATA\nNAME demo\nQUADOBJ\n x x 1\nENDATA", &["line 15", "quadratic"]),
        (" x 6\nENDATA\n", "", &["ENDATA is missing"]),
    ] {
        assert_refused(with(old, new), phrases);
    }
    assert_refused("NAME x\nENDATA\n", &["no model"]);
    assert_refused(
        "NAME          TINY\n       3       2       2       4       1       2       0       0\n",
        &["emps"],
    );
}

#[test]
fn an_error_shows_the_line_with_the_place_marked() {
    let error = try_load(case("bad-mps-unknown-row.mps")).unwrap_err().in_file("bricks.mps");
    let expected = "bricks.mps: line 8, column 15: row \"KLIN\" is not declared in ROWS; did you mean \"KILN\"?\n\
                    \x20       RED       KLIN                 1\n\
                    \x20                 ^^^^";
    assert_eq!(
        (error.to_string().as_str(), error.line(), error.column()),
        (expected, Some(8), Some(15))
    );
}
