//! Solution and basis files.

use lp_io::{ReadErrorKind, ReadOptions, SolutionFormat, read_basis, read_solution, write_basis};
use lp_model::BasisStatus::{Basic, Free, Lower, Upper};
use lp_model::{
    Basis, DualRay, Interval, Model, Point, PrimalRay, Problem, Ranging, Sense, Solution, Status,
};

use crate::{case, load};

/// Stored files must keep opening: these texts may be added to, never changed.
const CONTRACT_FIELDS_ONLY: &str = r#"{"status": "optimal", "objective": 6, "column_names": ["x", "y"],
    "row_names": ["cap"], "x": [2, 0], "row_activity": [4], "y": [1.5], "z": [0, -0.5]}"#;
const VERSION_1: &str = r#"{
"format_version": 1,
"status": "optimal",
"sense": "maximize",
"objective": 6.0,
"column_names": ["x","y"],
"row_names": ["cap"],
"x": [2.0,0.0],
"row_activity": [4.0],
"y": [1.5],
"z": [0.0,-0.5],
"column_status": ["basic","lower"],
"row_status": ["upper"],
"ranging": {
"costs": [[2.0,null],[null,1.5]],
"column_bounds": [null,[null,4.0]],
"row_bounds": [[0.0,null]]
}
}
"#;

fn problem() -> Problem {
    load("max\n 3 x + y\nst\n cap: 2 x + y <= 4\nend").into_problem()
}

fn interior() -> Solution {
    Solution::new(Status::Optimal)
        .with_point(Point::new(&problem(), vec![2.0, 0.0], vec![1.5]).unwrap())
}

fn vertex() -> Solution {
    let (from, to) =
        (|low| Interval::new(low, f64::INFINITY), |high| Interval::new(f64::NEG_INFINITY, high));
    let ranging =
        Ranging::new(vec![from(2.0), to(1.5)], vec![None, Some(to(4.0))], vec![Some(from(0.0))]);
    interior().with_basis(Basis::new(vec![Basic, Lower], vec![Upper])).with_ranging(ranging)
}

fn shown(problem: &Problem, solution: &Solution, format: SolutionFormat) -> String {
    let mut bytes = Vec::new();
    lp_io::write_solution(problem, solution, format, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

fn opened(problem: &Problem, json: &str) -> Result<Solution, String> {
    let file = read_solution(json.as_bytes(), &ReadOptions::default())
        .map_err(|error| error.to_string())?;
    file.into_solution(problem, 1e-8).map_err(|error| error.to_string())
}

#[test]
fn stored_solutions_open() {
    assert_eq!(opened(&problem(), CONTRACT_FIELDS_ONLY), Ok(interior()));
    assert_eq!(opened(&problem(), VERSION_1), Ok(vertex()));
    assert_eq!(
        opened(&problem(), &VERSION_1.replacen('{', "\u{feff}{\"later\": [{}],", 1)),
        Ok(vertex())
    );
    assert_eq!(shown(&problem(), &vertex(), SolutionFormat::Json), VERSION_1);
    let file = read_solution(VERSION_1.as_bytes(), &ReadOptions::default()).unwrap();
    assert_eq!((file.status(), file.sense()), (Status::Optimal, Some(Sense::Maximize)));
}

#[test]
fn rays_and_bare_statuses_read_back() {
    let infeasible = load("min\n x\nst\n x <= -1\nend").into_problem();
    let unbounded = load("max\n x\nst\n x >= 0.1\nend").into_problem();
    let proof = Solution::new(Status::Infeasible)
        .with_dual_ray(DualRay::new(&infeasible, vec![-1.0]).unwrap());
    let escape = Solution::new(Status::Unbounded)
        .with_point(Point::new(&unbounded, vec![0.1 + 0.2], vec![0.0]).unwrap())
        .with_primal_ray(PrimalRay::new(&unbounded, vec![1.0]).unwrap());
    for (problem, solution) in
        [(&infeasible, proof), (&unbounded, escape), (&unbounded, Solution::new(Status::TimeLimit))]
    {
        assert_eq!(opened(problem, &shown(problem, &solution, SolutionFormat::Json)), Ok(solution));
    }
}

#[test]
fn a_file_that_is_wrong_in_any_field_is_refused() {
    for (old, new, phrase) in [
        ("6.0", "6.1", "objective is stated as 6.1, but x and y give 6"),
        ("[4.0]", "[3.0]", "entry 1 of row_activity"),
        ("-0.5", "0.5", "entry 2 of z"),
        ("[2.0,0.0]", "[2.0]", "x has 1 entries"),
        ("\"cap\"", "\"cup\"", "row_names is \"cup\""),
        ("[\"upper\"]", "[]", "row_status has 0 entries"),
        ("\"upper\"", "\"up\"", "not a basis status"),
        ("\"optimal\"", "\"solved\"", "not a status"),
        ("[1.5],", "[NaN],", "line 10"),
        ("\"sense\"", "\"dual_ray\": [1], \"sense\"", "ray"),
        (": 1,", ": 2,", "format_version 2"),
    ] {
        let message = opened(&problem(), &VERSION_1.replace(old, new)).unwrap_err();
        assert!(message.contains(phrase), "{message}");
    }
    let cut = read_solution(&VERSION_1.as_bytes()[..99], &ReadOptions::default());
    assert_eq!(cut.unwrap_err().kind(), ReadErrorKind::Truncated);
}

#[test]
fn tables_show_every_part() {
    let [csv, text] = [SolutionFormat::Csv, SolutionFormat::Text]
        .map(|format| shown(&problem(), &vertex(), format));
    insta::assert_snapshot!(format!("{csv}\n{text}"));
    let mut ranging = Vec::new();
    lp_io::write_ranging(&problem(), &vertex(), &mut ranging).unwrap();
    assert!(ranging.starts_with(b"The basis") && text.as_bytes().ends_with(&ranging));
}

#[test]
fn names_stay_text() {
    let mut model = Model::new(Sense::Minimize);
    for name in ["=1+1", " @a", "-b,\"c\"", "\x1b[2J\u{9b}\u{7f}\nd"] {
        model.variable(name, 0.0, 0.0..);
    }
    let (problem, solution) = (model.build().unwrap(), Solution::new(Status::Stalled));
    let [json, csv, text] = ["a.JSON", "a.csv.gz", "a.sol"]
        .map(|path| shown(&problem, &solution, SolutionFormat::from_path(path)));
    assert!(
        ![&json, &csv, &text]
            .iter()
            .any(|output| output.contains(|c: char| c.is_control() && c != '\n'))
    );
    assert!(
        ["column,'=1+1,", "column,' @a,", "column,\"'-b,\"\"c\"\"\","]
            .iter()
            .all(|cell| csv.contains(cell)),
        "{csv}"
    );
    assert_eq!(opened(&problem, &json), Ok(solution));
}

#[test]
fn a_solution_of_another_problem_is_not_written() {
    let other = load("min\n x\nend").into_problem();
    assert!(lp_io::write_solution(&other, &vertex(), SolutionFormat::Text, Vec::new()).is_err());
    assert!(write_basis(&other, vertex().basis().unwrap(), Vec::new()).is_err());
}

#[test]
fn a_basis_is_written_in_the_mps_basis_format_and_reads_back() {
    let spaced = load(case("mps-fixed-names-with-spaces.mps")).into_problem();
    let plain =
        load("min\n a + b + c + d\nst\n r: a <= 1\n s: b >= 0\nbounds\n c free\n d <= 2\nend")
            .into_problem();
    for (problem, basis, expected) in [
        (
            spaced,
            Basis::new(vec![Basic, Upper], vec![Basic, Lower]),
            "NAME          TEA SHOP\n XL LEAF A    CUP 2\n UL LEAF B    _dummy_\nENDATA\n",
        ),
        (
            plain,
            Basis::new(vec![Lower, Basic, Free, Upper], vec![Upper, Basic]),
            "NAME\n XU b         r\n UL d         _dummy_\nENDATA\n",
        ),
    ] {
        let mut bytes = Vec::new();
        assert_eq!(write_basis(&problem, &basis, &mut bytes).unwrap(), []);
        assert_eq!(String::from_utf8_lossy(&bytes), expected);
        assert_eq!(read_basis(&problem, &bytes[..], &ReadOptions::default()), Ok(basis));
    }
}

#[test]
fn a_basis_fits_the_written_file_when_names_have_spaces() {
    for names in
        [["a b", "c d", "e"], ["a b", "a_b", "e"], ["a b", "c d", "a"], ["a b", "a b", "$ c"]]
    {
        let mut model = Model::new(Sense::Minimize);
        let columns = names.map(|name| model.variable(name, 1.0, 0.0..=1.0));
        for (name, column) in names.into_iter().zip(columns) {
            model.constraint(name, [(column, 1.0)], 0.0..=2.0);
        }
        let problem = model.build().unwrap();
        let basis = Basis::new(vec![Upper, Basic, Lower], vec![Upper, Basic, Basic]);
        let (mut basis_file, mut model_file) = (Vec::new(), Vec::new());
        write_basis(&problem, &basis, &mut basis_file).unwrap();
        lp_io::write(&problem, lp_io::Format::Mps, &mut model_file).unwrap();
        for problem in [problem, load(model_file).into_problem()] {
            let read = read_basis(&problem, &basis_file[..], &ReadOptions::default());
            assert_eq!(read.as_ref(), Ok(&basis), "{names:?}");
        }
    }
}

#[test]
fn gurobis_column_for_a_range_stands_for_its_row() {
    let mut model = Model::new(Sense::Minimize);
    for (column, row) in [("x", "a"), ("y", "b"), ("z", "c"), ("w", "d")] {
        let column = model.variable(column, 1.0, 0.0..);
        model.constraint(row, [(column, 1.0)], 0.0..=2.0);
    }
    let text = "NAME r 8 Variables 4 Constraints\n XL x  a\n XL y  c\n XL MPS_Rgc  b\n \
                UL MPS_Rgb\n UL Rgd\nENDATA\n";
    assert_eq!(
        read_basis(&model.build().unwrap(), text.as_bytes(), &ReadOptions::default()),
        Ok(Basis::new(vec![Basic, Basic, Lower, Lower], vec![Lower, Upper, Basic, Basic]))
    );
}

#[test]
fn a_faulty_basis_file_is_refused() {
    for (text, phrase) in [
        (" XU x cup\nENDATA\n", "did you mean \"cap\""),
        (" XU x cap\n UL x\nENDATA\n", "named twice"),
        (" ZZ x\nENDATA\n", "expected XL or XU"),
        (" XU x cap\n", "ENDATA is missing"),
    ] {
        let message = read_basis(&problem(), text.as_bytes(), &ReadOptions::default())
            .unwrap_err()
            .to_string();
        assert!(message.contains(phrase), "{message}");
    }
}

#[test]
fn tables_leave_out_rounding_and_lines_with_nothing_to_say() {
    let problem = load("min\n 0.3 x\nst\n need: 3 x >= 3\n loose: x <= 9\nend").into_problem();
    let point = Point::new(&problem, vec![1.0], vec![0.1, 0.0]).unwrap();
    assert_ne!(point.z(), [0.0]);
    let range = Interval::new(0.0, 27.0);
    let solution = Solution::new(Status::Optimal)
        .with_point(point)
        .with_basis(Basis::new(vec![Basic], vec![Lower, Basic]))
        .with_ranging(Ranging::new(vec![range], vec![None], vec![Some(range), None]));
    assert!(shown(&problem, &solution, SolutionFormat::Csv).contains("\ncolumn,x,1,0,"));
    let text = shown(&problem, &solution, SolutionFormat::Text);
    assert_eq!(["need", "loose"].map(|name| text.matches(name).count()), [2, 1], "{text}");
}
