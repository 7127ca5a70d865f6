//! MAT-files of COBRA and Gurobi, and variables that are left unread.

use lp_io::ReadOptions;
use lp_io::WarningKind::*;

use crate::mat::{array, dense, file, record};
use crate::{assert_reads, assert_refused, load, summary};

type Field = (&'static str, Vec<u8>);

fn numbers(name: &'static str, rows: u32, values: &[f64]) -> Field {
    (name, dense("", rows, values))
}

/// A matrix of characters, given column by column.
fn text(name: &'static str, rows: u32, letters: &str) -> Field {
    (name, array("", 4, [rows, letters.len() as u32 / rows], &[(16, letters.into())]))
}

/// A struct with two rows and three columns under the given names, and then `others`.
fn model([matrix, cost]: [&'static str; 2], others: &[Field]) -> Vec<u8> {
    let own =
        [numbers(matrix, 2, &[1.0, 0.0, 0.0, 2.0, 3.0, 0.0]), numbers(cost, 3, &[4.0, 5.0, 6.0])];
    record("model", &[&own, others].concat())
}

#[test]
fn a_cobra_model_has_names_senses_and_couplings() {
    let fields = [
        text("rxns", 3, "abc"),
        text("mets", 2, "mm12"),
        text("csense", 2, "EG"),
        text("osenseStr", 1, "min"),
        numbers("C", 1, &[1.0, 1.0, 0.0]),
        numbers("d", 1, &[9.0]),
        text("dsense", 1, "L"),
        text("ctrs", 1, "k"),
        numbers("rev", 3, &[0.0; 3]),
        numbers("metCharges", 2, &[0.0; 2]),
    ];
    let reading = "min 4a 5b 6c | m1: 1a 3c in 0..0 | m2: 2b in 0..inf | k: 1a 1b in -inf..9";
    assert_reads(file(&[model(["S", "c"], &fields)]), reading, &[]);
    let bare = "max 4C1 5C2 6C3 | R1: 1C1 3C3 in 0..0 | R2: 2C2 in 0..0";
    assert_reads(file(&[model(["S", "c"], &[])]), bare, &[WriterConvention]);
    for (others, phrase) in [
        (vec![numbers("osense", 1, &[1.0]), text("osenseStr", 1, "max")], "disagree"),
        (vec![numbers("osense", 1, &[0.0])], "osense must be"),
        (vec![text("csense", 1, "EX")], "csense must be"),
        (vec![numbers("evarlb", 1, &[0.0])], "extra variables"),
        (vec![numbers("F", 3, &[1.0; 9])], "quadratic"),
    ] {
        assert_refused(file(&[model(["S", "c"], &others)]), &[phrase]);
    }
}

#[test]
fn a_gurobi_struct_has_its_own_defaults() {
    let fields = [
        numbers("rhs", 2, &[7.0, 8.0]),
        text("sense", 1, ">"),
        text("vtype", 1, "CBC"),
        numbers("objcon", 1, &[2.0]),
    ];
    let reading = "min 4C1 5C2 6C3 +2 | R1: 1C1 3C3 in 7..inf | R2: 2C2 in 8..inf | C2 in 0..1";
    assert_reads(file(&[model(["A", "obj"], &fields)]), reading, &[IntegralityDropped]);
    for (other, phrase) in [
        (text("vtype", 1, "S"), "semi-continuous"),
        (("quadcon", record("", &[])), "quadratic constraints"),
        (("genconmax", record("", &[])), "general constraints"),
        (numbers("lhs", 2, &[0.0; 2]), "\"lhs\" is not read"),
    ] {
        assert_refused(file(&[model(["A", "obj"], &[other])]), &[phrase]);
    }
}

#[test]
fn letter_case_counts_only_where_it_tells_two_variables_apart() {
    let (side, upper) = (numbers("B", 2, &[7.0, 8.0]), |name| numbers(name, 3, &[1.0; 3]));
    let with = |others: &[Field]| {
        file(&[model(["a", "F"], &[std::slice::from_ref(&side), others].concat())])
    };
    assert_eq!(load(with(&[upper("UB")])).problem().column_upper(), [1.0; 3]);
    assert_refused(with(&[upper("UB"), upper("Ub")]), &["UB and Ub name the same part"]);
    assert_refused(with(&[upper("UB"), upper("ub")]), &["\"UB\" is not read"]);
}

#[test]
fn an_unread_variable_is_refused_by_its_shape_wherever_it_stands() {
    let side = numbers("b", 2, &[7.0, 8.0]);
    let reading = "min 4C1 5C2 6C3 | R1: 1C1 3C3 in 7..7 | R2: 2C2 in 8..8";
    let places = |rows: u32, count: usize| {
        let (field, values) = (numbers("u", rows, &vec![1.0; count]), vec![1.0; count]);
        let plain = model(["A", "c"], std::slice::from_ref(&side));
        [
            file(&[model(["A", "c"], &[side.clone(), field.clone()])]),
            file(&[model(
                ["A", "c"],
                &[side.clone(), ("more", record("", std::slice::from_ref(&field)))],
            )]),
            file(&[plain.clone(), dense("u", rows, &values)]),
            file(&[plain, record("more", &[field])]),
        ]
    };
    for bytes in [(3, 3), (1, 2), (4, 12), (3, 6)].into_iter().flat_map(|(rows, n)| places(rows, n))
    {
        assert_refused(&bytes, &["\"u\" is not read", "--skip u"]);
        let skipped = lp_io::read(&bytes[..], &ReadOptions::default().with_skipped("u")).unwrap();
        assert_eq!(summary(skipped.problem()), reading);
    }
    for bytes in [(1, 1), (5, 5)].into_iter().flat_map(|(rows, count)| places(rows, count)) {
        assert_reads(bytes, reading, &[DataIgnored]);
    }
}

#[test]
fn only_the_cone_of_all_columns_is_a_linear_program() {
    let with = |size| {
        let data = model(["A", "c"], &[numbers("b", 2, &[7.0, 8.0])]);
        file(&[data, record("K", &[numbers("l", 1, &[size]), numbers("q", 1, &[0.0])])])
    };
    assert!(load(with(3.0)).warnings().is_empty());
    assert_refused(with(2.0), &["cones"]);
}
