//! What is written reads back.

use fastrand::Rng;
use lp_io::{Format, OutputFile, ReadOptions, WarningKind};
use lp_model::{Model, Names, Problem, Sense};
use sprs::TriMat;

use crate::properties::assert_round_trip;
use crate::{FORMATS, case, cases, load, summary, written};

const AWKWARD_NAMES: &str = "x|x|x_2|_x|a b|a_b||1|e1|2e3|.5|end|ENDATA|RHS|COST|obj|st|free|inf|Infinity|\
    nano|$a|*b|'MARKER'|MARKER|a:b|a+b|x[1,2]|(a|/2|é|日本|𝑥|\u{a0}|a\nb|\x1b[2J|=1+1|a\\b|x_upper|BND|\0";

fn number(random: &mut Rng) -> f64 {
    match random.u8(..4) {
        0 => 0.0,
        1 => f64::from(random.i8(..)),
        2 => f64::from(random.i16(..)) / 1000.0,
        _ => (random.f64() - 0.5) * 10_f64.powi(random.i32(-300..19).max(random.i32(-300..19))),
    }
}

fn bounds(random: &mut Rng, count: usize) -> (Vec<f64>, Vec<f64>) {
    let mut pair = |_| {
        let (a, b, infinity) = (number(random), number(random), f64::INFINITY);
        let kinds = [
            (a, a),
            (a.min(b), a.max(b)),
            (a, b),
            (a, infinity),
            (-infinity, a),
            (-infinity, infinity),
        ];
        random.choice(kinds).unwrap()
    };
    (0..count).map(&mut pair).unzip()
}

fn names(random: &mut Rng, count: usize) -> Names {
    let long = "é".repeat(200);
    let choices: Vec<_> = AWKWARD_NAMES.split('|').chain([long.as_str()]).collect();
    (0..count * random.usize(..2)).map(|_| random.choice(&choices).unwrap()).collect()
}

fn random_problem(random: &mut Rng) -> Problem {
    let (rows, columns) = (random.usize(..6), random.usize(..8));
    let mut matrix = TriMat::new((rows, columns));
    for _ in 0..rows * columns / 2 {
        matrix.add_triplet(random.usize(..rows), random.usize(..columns), number(random));
    }
    let (row_bounds, column_bounds) = (bounds(random, rows), bounds(random, columns));
    let mut hessian = TriMat::new((columns, columns));
    for _ in 0..columns * random.usize(..3) {
        hessian.add_triplet(random.usize(..columns), random.usize(..columns), number(random));
    }
    let hessian = hessian.to_csc();
    Problem::builder(matrix.to_csc())
        .hessian(&hessian + &hessian.transpose_view())
        .name(random.choice(["", "plan", "two\nlines", "a *\\ b"]).unwrap())
        .sense(random.choice([Sense::Minimize, Sense::Maximize]).unwrap())
        .cost((0..columns).map(|_| number(random)).collect())
        .constant(number(random))
        .row_bounds(row_bounds.0, row_bounds.1)
        .column_bounds(column_bounds.0, column_bounds.1)
        .row_names(names(random, rows))
        .column_names(names(random, columns))
        .build()
        .unwrap()
}

#[test]
fn random_problems_with_awkward_names_and_numbers_read_back() {
    let mut random = Rng::with_seed(7);
    for problem in (0..600).map(|_| random_problem(&mut random)) {
        FORMATS.into_iter().for_each(|format| assert_round_trip(&problem, format));
    }
}

#[test]
fn every_case_reads_back() {
    for (name, _) in cases::all().into_iter().filter(|(_, is_valid)| *is_valid) {
        let problem = load(case(&name)).into_problem();
        FORMATS.into_iter().for_each(|format| assert_round_trip(&problem, format));
    }
}

#[test]
fn a_replaced_name_never_takes_one_that_is_in_use() {
    let mut model = Model::new(Sense::Minimize);
    for name in ["a b", "a_b", "a\tb", "a_b_2"] {
        model.variable(name, 1.0, 0.0..);
    }
    model.constraint("r", [], ..=1.0);
    let problem = model.build().unwrap();
    for format in [Format::Mps, Format::Lp] {
        let mut bytes = Vec::new();
        let warnings = lp_io::write(&problem, format, &mut bytes).unwrap();
        assert_eq!(summary(load(bytes).problem()), "min 1a_b_3 1a_b 1a_b_4 1a_b_2 | r: in -inf..1");
        assert_eq!((warnings.len(), warnings[0].kind()), (1, WarningKind::NameReplaced));
        assert!(warnings[0].to_string().ends_with("\"a_b_3\" (and 1 more like it)"));
    }
}

#[test]
fn ranges_stay_one_row_in_mps_and_mat() {
    let problem = load(case("mps-ranges-every-sign.mps")).into_problem();
    for format in [Format::Mps, Format::Mat] {
        assert_eq!(load(written(&problem, format)).problem(), &problem);
    }
}

#[test]
fn the_extension_chooses_the_format_and_gzip() {
    let directory = tempfile::tempdir().unwrap();
    let problem = load(case("mps-bound-types.mps")).into_problem();
    for (name, format) in [("a.MPS", Format::Mps), ("a.lp.GZ", Format::Lp), ("a.mat", Format::Mat)]
    {
        let path = directory.path().join(name);
        assert_eq!(Format::from_path(&path), Some(format));
        OutputFile::create(&path)
            .unwrap()
            .write(|out| lp_io::write(&problem, format, out))
            .unwrap();
        assert_eq!(std::fs::read(&path).unwrap().starts_with(b"\x1f\x8b"), name.ends_with("GZ"));
        assert_eq!(lp_io::read_path(&path, &ReadOptions::default()).unwrap().problem(), &problem);
    }
    assert_eq!(["a.txt", "mps", "a.gz"].map(Format::from_path), [None; 3]);
}

#[test]
fn a_failing_output_is_an_error() {
    let problem = load(case("mps-bound-types.mps")).into_problem();
    for format in FORMATS {
        assert!(lp_io::write(&problem, format, &mut [0; 40][..]).is_err());
    }
}
