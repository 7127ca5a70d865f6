//! One quadratic objective, x + 2x² + 3xy + 4y², as each dialect writes it.

use lp_io::WarningKind::{Ambiguous, WriterConvention};

use crate::mat::{dense, file, record};
use crate::{assert_reads, assert_refused};

const OBJECTIVE: &str = "min 1x 0y [4x*x] [3x*y] [8y*y]";

fn mps(sections: &str) -> String {
    format!(
        "NAME\nROWS\n N cost\n G need\nCOLUMNS\n x cost 1\n y need 1\nRHS\n{sections}\nENDATA\n"
    )
}

#[test]
fn each_section_of_mps_lists_its_own_part() {
    let reading = format!("{OBJECTIVE} | need: 1y in 0..inf");
    for sections in [
        "QUADOBJ\n x x 4\n x y 3\n y y 8",
        "QUADOBJ\n y y 8\n y x 3 $ the lower triangle\n x x 4",
        "QUADOBJ\n x x 4 y 3\n y y 8",
        "QMATRIX\n x x 4\n x y 3\n y x 3\n y y 8",
        "QSECTION cost\n x x 4\n y x 3\n y y 8",
        "QSECTION\n x x 4\n y x 3\n y y 8",
        "ENDATA\nNAME\nQUADOBJ\n x x 4\n x y 3\n y y 8",
        "ENDATA\nQSECTION cost\n x x 4\n x y 3\n y y 8",
    ] {
        assert_reads(mps(sections), &reading, &[]);
    }
    let of_pyomo = mps("QUADOBJ\n x x 4\n x y 3\n y x 3\n y y 8");
    assert_reads(
        format!("* Source:     Pyomo MPS Writer\n{of_pyomo}"),
        &reading,
        &[WriterConvention],
    );
}

#[test]
fn a_square_declares_a_column_that_highs_left_out() {
    let (squares, reading) =
        ("QUADOBJ\n x z 1\n z z 2", "min 1x 0y 0z [1x*z] [2z*z] | need: 1y in 0..inf");
    assert_reads(mps(squares), reading, &[Ambiguous]);
    let bounded = |name| mps(&format!("BOUNDS\n UP BOUND {name} 5\n{squares}"));
    assert_reads(bounded("z"), &format!("{reading} | z in 0..5"), &[Ambiguous]);
    assert_refused(bounded("w"), &["\"w\" is not in COLUMNS"]);
}

#[test]
fn a_section_that_could_mean_two_things_is_refused() {
    for (sections, phrases) in [
        ("QUADOBJ\n x y 3\n y x 3", &["line 11", "one triangle"][..]),
        ("QUADOBJ\n x x 3\n x x 3", &["line 11", "twice"]),
        ("QMATRIX\n x x 4\n x y 3", &["line 11", "no mirror image"]),
        ("QMATRIX\n x y 3\n y x 2", &["line 11", "is 2, but its mirror image is 3"]),
        ("QUADOBJ\n x z 3", &["line 10", "\"z\" is not in COLUMNS"]),
        ("QUADOBJ\n x 3", &["line 10", "two columns and a value"]),
        ("QUADOBJ\n x x nan", &["line 10", "nan"]),
        ("QSECTION need\n x x 4", &["line 9", "quadratic constraints"]),
        ("CSECTION cone 0 QUAD\n x", &["line 9", "cone constraints"]),
    ] {
        assert_refused(mps(sections), phrases);
    }
}

#[test]
fn the_bracket_of_lp_is_halved() {
    for objective in [
        "x + [ 4 x ^ 2 + 6 x * y + 8 y ^ 2 ] / 2",
        "obj: +1 x + [ +4 x * x +6 x * y +8 y * y  ]/2 ",
        "x + [4x^2+2x*y+4 y*x+8 y^2]/2",
        "[ 4 x^2 ] / 2 + x - [ -6 * x * y - 8 y^2.0 ] / 2.0",
        "obj:\n+1 x\n+ [\n+4 x ^ 2\n+6 x * y\n+8 y ^ 2\n] / 2\n",
    ] {
        assert_reads(format!("min\n{objective}\nst\nend\n"), OBJECTIVE, &[]);
    }
    for (objective, phrase) in [
        ("[ x^2 ]", "followed by / 2"),
        ("[ x^2 ] / 4", "followed by / 2"),
        ("[ x^3 ] / 2", "the power 2"),
        ("[ x^2 + y ] / 2", "two factors"),
        ("[ x * y * z ] / 2", "nonlinear"),
        ("x^2", "[ x^2 + 3 x * y ] / 2"),
        ("3 [ x^2 ] / 2", "nonlinear"),
    ] {
        assert_refused(format!("min\n{objective}\nst\nend\n"), &["line 2", phrase]);
    }
}

#[test]
fn quadprog_halves_its_matrix_and_gurobi_does_not() {
    let reading = "min 1C1 0C2 [4C1*C1] [3C1*C2] [8C2*C2]";
    let (cost, lower) = (dense("f", 2, &[1.0, 0.0]), dense("lb", 2, &[0.0; 2]));
    assert_reads(file(&[dense("H", 2, &[4.0, 6.0, 0.0, 8.0]), cost.clone(), lower]), reading, &[]);
    let free = format!("{reading} | C1 in -inf..inf | C2 in -inf..inf");
    assert_reads(file(&[dense("H", 2, &[4.0, 3.0, 3.0, 8.0]), cost]), &free, &[]);
    let fields = [
        ("A", dense("", 1, &[0.0, 1.0])),
        ("obj", dense("", 2, &[1.0, 0.0])),
        ("Q", dense("", 2, &[2.0, 0.0, 3.0, 4.0])),
    ];
    assert_reads(
        file(&[record("model", &fields)]),
        &format!("{reading} | R1: 1C2 in -inf..0"),
        &[],
    );
}
