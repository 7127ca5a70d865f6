//! MAT-files: from SciPy and Octave, built here byte by byte, and ours under another reader.

use lp_io::WarningKind::*;
use lp_io::{Format, ReadOptions};
use lp_model::Problem;

use crate::{assert_reads, assert_refused, case, load, testdata, written};

fn element(kind: u32, data: &[u8]) -> Vec<u8> {
    let mut bytes = [&kind.to_le_bytes(), &(data.len() as u32).to_le_bytes(), data].concat();
    bytes.resize(bytes.len().next_multiple_of(8), 0);
    bytes
}

fn words(values: &[u32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

fn doubles(values: &[f64]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

/// An array whose content is the given types and data.
pub fn array(name: &str, flags: u32, shape: [u32; 2], content: &[(u32, Vec<u8>)]) -> Vec<u8> {
    let header = [(6, words(&[flags, 0])), (5, words(&shape)), (1, name.into())];
    let parts = header.iter().chain(content).flat_map(|(kind, data)| element(*kind, data));
    element(14, &parts.collect::<Vec<_>>())
}

pub fn dense(name: &str, rows: u32, values: &[f64]) -> Vec<u8> {
    array(name, 6, [rows, values.len() as u32 / rows], &[(9, doubles(values))])
}

pub fn record(name: &str, fields: &[(&str, Vec<u8>)]) -> Vec<u8> {
    let names = fields.iter().flat_map(|(name, _)| format!("{name:\0<16}").into_bytes()).collect();
    let values = fields.iter().map(|(_, array)| (14, array[8..].to_vec()));
    array(
        name,
        2,
        [1, 1],
        &[(5, words(&[16])), (1, names)].into_iter().chain(values).collect::<Vec<_>>(),
    )
}

pub fn file(variables: &[Vec<u8>]) -> Vec<u8> {
    [format!("{:124}\0\x01IM", "MATLAB 5.0 MAT-file").into_bytes(), variables.concat()].concat()
}

/// One row and two columns under the given names, and then `others`.
fn small([matrix, side, cost]: [&str; 3], others: &[Vec<u8>]) -> Vec<u8> {
    let own = [dense(matrix, 1, &[1.0, 2.0]), dense(side, 1, &[3.0]), dense(cost, 2, &[4.0, 5.0])];
    file(&[&own, others].concat())
}

#[test]
fn files_saved_by_scipy_and_octave_are_read() {
    let reading = "min -3C1 -2C2 | R1: 1C1 1C2 in -inf..4 | R2: 2C1 in -inf..5 | R3: 1C1 -1C2 in 1..1 | C2 in -1..3";
    for (name, warnings) in [
        ("octave-v6.mat", &[DataIgnored][..]),
        ("octave-v7.mat", &[DataIgnored]),
        ("scipy.mat", &[]),
    ] {
        assert_reads(std::fs::read(testdata("formats").join(name)).unwrap(), reading, warnings);
    }
}

#[test]
fn the_oddities_of_octave_are_read() {
    // As many entries as places: taken for dense, its row indices would pass for the values.
    let bytes = std::fs::read(testdata("formats/octave-logical.mat")).unwrap();
    assert_reads(bytes, "min 1C1 2C2 | R1: 1C1 1C2 in 3..3 | R2: 1C1 1C2 in 4..4", &[DataIgnored]);
}

#[test]
fn the_names_decide_the_rows_and_the_default_bounds() {
    let free = " | C1 in -inf..inf | C2 in -inf..inf";
    for (names, rows, bounds) in [
        (["A", "b", "c"], "3..3", ""),
        (["A", "b", "f"], "-inf..3", free),
        (["Aeq", "beq", "c"], "3..3", free),
        (["A_ub", "b_ub", "c"], "-inf..3", ""),
    ] {
        assert_reads(
            small(names, &[]),
            &format!("min 4C1 5C2 | R1: 1C1 2C2 in {rows}{bounds}"),
            &[],
        );
    }
    let reading = "min 4C1 5C2 | R1: 1C1 2C2 in 3..3";
    assert_reads(small(["A", "b", "c"], &[dense("lb", 2, &[0.0; 2])]), reading, &[Ambiguous]);
    assert_reads(
        small(["A", "b", "c"], &[dense("intcon", 1, &[2.0])]),
        reading,
        &[IntegralityDropped],
    );
}

/// The integer columns of a small problem with these variables, or why it is refused.
fn integers(others: &[Vec<u8>]) -> Result<Vec<usize>, String> {
    let (bytes, options) = (small(["A", "b", "c"], others), ReadOptions::default());
    let loaded = lp_io::read(&bytes[..], &options.with_integers(true));
    let loaded = loaded.map_err(|error| error.to_string())?;
    assert!(loaded.warnings().is_empty(), "{:?}", loaded.warnings());
    Ok(loaded.problem().integers().collect())
}

#[test]
fn intcon_numbers_the_integer_columns_and_integrality_flags_them() {
    for (name, values, columns) in [
        ("intcon", &[2.0][..], &[1][..]),
        ("intcon", &[2.0, 1.0, 2.0], &[0, 1]),
        ("intcon", &[], &[]),
        ("integrality", &[0.0, 1.0], &[1]),
        ("integrality", &[1.0], &[0, 1]),
        ("integrality", &[0.0, 0.0], &[]),
    ] {
        assert_eq!(integers(&[dense(name, 1, values)]), Ok(columns.into()), "{name} {values:?}");
    }
}

#[test]
fn a_list_of_integers_that_does_not_fit_is_refused_unless_they_are_relaxed() {
    for (name, values, cause) in [
        ("intcon", &[3.0][..], "3, which is not a column from 1 to 2"),
        ("intcon", &[0.0, 1.0], "0, which is not a column"),
        ("intcon", &[1.5], "1.5, which is not a column"),
        ("integrality", &[1.0, 0.0, 1.0], "there are 2 columns"),
        ("integrality", &[1.0, 0.5], "0.5, not 0 or 1"),
    ] {
        let list = [dense(name, 1, values)];
        let refusal = integers(&list).unwrap_err();
        assert!(refusal.contains(name) && refusal.contains(cause), "{refusal}");
        let reading = "min 4C1 5C2 | R1: 1C1 2C2 in 3..3";
        assert_reads(small(["A", "b", "c"], &list), reading, &[IntegralityDropped]);
    }
}

#[test]
fn a_semi_continuous_column_is_refused_where_its_bounds_exclude_zero() {
    let kinds = dense("integrality", 1, &[2.0, 3.0]);
    assert_eq!(integers(std::slice::from_ref(&kinds)), Ok(vec![1]));
    let others = [kinds, dense("lo", 2, &[1.0, 0.0])];
    assert!(integers(&others).unwrap_err().contains("semi-continuous"));
    let relaxed = lp_io::read(&small(["A", "b", "c"], &others)[..], &ReadOptions::default());
    assert!(relaxed.unwrap_err().to_string().contains("semi-continuous"));
}

#[test]
fn sparse_entries_may_be_unsorted_repeated_or_mistagged() {
    let with_matrix = |flags, rows: &[u32], values| {
        let content = [(5, words(rows)), (5, words(&[0, rows.len() as u32])), (9, values)];
        file(&[
            array("A", flags, [2, 1], &content),
            dense("b", 2, &[0.0; 2]),
            dense("c", 1, &[1.0]),
        ])
    };
    let reading = "min 1C1 | R1: 1C1 in 0..0 | R2: 1C1 in 0..0";
    assert_reads(with_matrix(5, &[1, 0, 1], doubles(&[3.0, 1.0, -2.0])), reading, &[]);
    assert_reads(with_matrix(0x205, &[0, 1], vec![1, 1]), reading, &[]);
    assert_refused(with_matrix(5, &[0, 2], doubles(&[1.0; 2])), &["indices of A"]);
}

#[test]
fn what_would_be_another_problem_is_refused() {
    let text = |name| array(name, 4, [1, 1], &[(16, b"U".into())]);
    for (other, phrase) in [
        (dense("Q", 2, &[1.0; 4]), "name it H"),
        (record("K", &[("q", dense("", 1, &[2.0]))]), "cones"),
        (text("ctype"), "ctype"),
        (text("hi"), "hi has 1 entries but A has 2 columns"),
        (dense("f", 2, &[1.0; 2]), "either f or c"),
        (dense("lo", 2, &[0.0, f64::NAN]), "lo(2) is NaN"),
        (
            array("z0", 0x806, [1, 1], &[(9, doubles(&[1.0])), (9, doubles(&[1.0]))]),
            "z0 is complex",
        ),
        (dense("Aeq", 1, &[1.0; 2]), "Aeq is given, but beq"),
        (dense("Aineq", 1, &[1.0; 2]), "Aineq and A name the same part"),
    ] {
        assert_refused(small(["A", "b", "c"], &[other]), &[phrase]);
    }
    assert_refused(small(["M", "rhs", "cost"], &[]), &["no model", "\"M\", \"rhs\", \"cost\""]);
    let problem = |name| record(name, &[("f", dense("", 1, &[1.0])), ("lb", dense("", 1, &[0.0]))]);
    assert_refused(file(&[problem("p"), problem("q")]), &["both \"p\" and \"q\""]);
}

#[test]
fn names_that_no_longer_fit_an_edited_file_are_ignored() {
    let ours = written(load("max\n x\nst\n 1 <= x <= 2\nend").problem(), Format::Mat);
    // Aineq is the second variable.
    let after =
        |at: usize| at + 8 + u32::from_le_bytes(ours[at + 4..at + 8].try_into().unwrap()) as usize;
    let edited =
        [&ours[..after(128)], &dense("Aineq", 2, &[1.0, -3.0]), &ours[after(after(128))..]]
            .concat();
    assert_reads(edited, "min -1C1 | R1: 1C1 in -inf..2 | R2: -3C1 in -inf..-1", &[DataIgnored]);
}

/// A dense array as the `matfile` crate reads it.
fn read_by_matfile(bytes: &[u8], name: &str) -> Vec<f64> {
    use matfile::NumericData::*;
    macro_rules! widened {
        ($data:expr, $($class:ident),*) => {
            match $data {
                Double { real, .. } => real.clone(),
                $($class { real, .. } => real.iter().map(|&value| value as f64).collect(),)*
            }
        };
    }
    let file = matfile::MatFile::parse(bytes).unwrap();
    let data = file.find_by_name(name).unwrap().data();
    widened!(data, Single, Int8, UInt8, Int16, UInt16, Int32, UInt32, Int64, UInt64)
}

/// The first `rows` rows, column by column.
fn densely(problem: &Problem, rows: usize) -> Vec<f64> {
    let entry = |at| problem.matrix().get(at % rows, at / rows).copied().unwrap_or(0.0);
    (0..rows * problem.columns()).map(entry).collect()
}

#[test]
fn another_reader_agrees_on_a_saved_file() {
    let bytes = case("mat-linprog-top-level.mat");
    let (problem, theirs) = (load(&bytes).into_problem(), |name| read_by_matfile(&bytes, name));
    assert_eq!(problem.cost(), theirs("f"));
    assert_eq!(problem.row_upper(), [theirs("bineq"), theirs("beq")].concat());
    assert_eq!(densely(&problem, 3), theirs("Aineq"));
}

#[test]
fn another_reader_agrees_on_every_numeric_class() {
    // Class, storage type and its width. MATLAB stores whole doubles as narrow integers.
    let floats = [(6, 9, 8), (7, 7, 4), (6, 2, 1), (6, 3, 2), (6, 4, 2), (6, 5, 4)];
    // `matfile` fails on the int32 class unless it is stored narrower.
    let signed = [(8, 1, 1), (10, 3, 2), (12, 3, 2), (14, 12, 8)];
    let unsigned = [(9, 2, 1), (11, 4, 2), (13, 6, 4), (15, 13, 8)];
    let mut random = fastrand::Rng::with_seed(3);
    for (class, kind, width) in [&floats[..], &signed, &unsigned].concat() {
        for _ in 0..20 {
            let (rows, columns) = (random.u32(1..6), random.u32(1..6));
            // No float is infinite or NaN without this bit of its exponent.
            let mut byte = |_| random.u8(..) & !0x40;
            let data = (0..rows * columns * width).map(&mut byte).collect();
            let bytes = file(&[
                array("A", class, [rows, columns], &[(kind, data)]),
                dense("b", rows, &vec![0.0; rows as usize]),
                dense("c", 1, &vec![0.0; columns as usize]),
            ]);
            let ours = densely(load(&bytes).problem(), rows as usize);
            assert_eq!(ours, read_by_matfile(&bytes, "A"), "class {class} stored as {kind}");
        }
    }
}
