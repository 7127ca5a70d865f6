//! What must hold for any input. The fuzz targets check it too.

use lp_io::{Format, Limit, Loaded, ReadOptions, WarningKind, read, write};
use lp_model::Problem;

/// Reads any bytes without a panic, and with no control code in what the user would see.
pub fn read_hostile(bytes: &[u8]) -> Option<Loaded> {
    let options = ReadOptions::default()
        .with_limit(Limit::InputSize, 1 << 20)
        .with_limit(Limit::Dimension, 2000);
    let outcome = read(bytes, &options);
    let shown = match &outcome {
        Ok(loaded) => loaded.warnings().iter().map(ToString::to_string).collect(),
        Err(error) => error.to_string(),
    };
    assert!(!shown.contains(|c: char| c.is_control() && c != '\n'), "{shown:?}");
    outcome.ok()
}

/// Entries, relation and side.
type HalfSpace = (Vec<(usize, f64)>, char, f64);

/// Each row's lower bounds and upper bounds with its entries, which splitting a row leaves the same.
fn half_spaces(problem: &Problem) -> Vec<HalfSpace> {
    let mut halves = Vec::new();
    for (row, entries) in problem.matrix().to_csr().outer_iterator().enumerate() {
        let entries: Vec<_> = entries.iter().map(|(column, &value)| (column, value)).collect();
        let sides = [('>', problem.row_lower()[row]), ('<', problem.row_upper()[row])];
        let finite = sides.into_iter().filter(|(_, side)| side.is_finite());
        halves.extend(finite.map(|(relation, side)| (entries.clone(), relation, side)));
    }
    halves
}

/// Writing and reading changes nothing but what a warning tells of.
pub fn assert_round_trip(problem: &Problem, format: Format) {
    let mut bytes = Vec::new();
    let warnings = write(problem, format, &mut bytes).unwrap();
    let warned = |kind| warnings.iter().any(|warning| warning.kind() == kind);
    let text = String::from_utf8_lossy(&bytes);
    let loaded =
        read(&bytes[..], &ReadOptions::default()).unwrap_or_else(|error| panic!("{error}\n{text}"));
    assert_eq!((loaded.format(), loaded.warnings()), (format, &[][..]), "{text}");
    let copy = loaded.problem();
    let columns = |problem: &Problem| {
        let vectors = [problem.cost(), problem.column_lower(), problem.column_upper()];
        (problem.sense(), problem.constant(), vectors.map(<[f64]>::to_vec))
    };
    assert_eq!(columns(copy), columns(problem), "{text}");
    assert_eq!(copy.hessian(), problem.hessian(), "{text}");
    assert_eq!(half_spaces(copy), half_spaces(problem), "{text}");
    if !warned(WarningKind::RowSplit) {
        assert_eq!(copy.rows(), problem.rows(), "{text}");
    }
    if !warned(WarningKind::NameReplaced) && !warned(WarningKind::RowSplit) {
        assert!(
            (0..problem.rows()).all(|row| copy.row_name(row) == problem.row_name(row)),
            "{text}"
        );
        assert!(
            (0..problem.columns()).all(|j| copy.column_name(j) == problem.column_name(j)),
            "{text}"
        );
    }
}
