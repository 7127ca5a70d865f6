//! The parts of a problem that are given as text: senses, types and names.

use lp_model::{Names, ProblemBuilder, Sense};

use super::array::Array;
use super::family::Family;
use super::scope::Scope;
use crate::text::quoted;
use crate::warning::Warnings;
use crate::{ReadError, WarningKind, lp};

/// The sense that `osense`, `osenseStr` or `modelsense` gives. They must agree.
pub(super) fn objective_sense(
    scope: &Scope<'_>,
    family: Family,
    warnings: &mut Warnings,
) -> Result<Sense, ReadError> {
    let mut found: Option<(Sense, &str)> = None;
    for name in ["osense", "osenseStr", "modelsense"] {
        let Some(array) = scope.filled(&[name])? else { continue };
        let sense = match array.text() {
            Some(word) => lp::sense_named(word.trim()),
            None => {
                let sign = array.number()?;
                [Sense::Minimize, Sense::Maximize].into_iter().find(|sense| sense.sign() == sign)
            }
        };
        let unknown = || ReadError::malformed(format!("{name} must be min or 1, or max or -1"));
        let sense = sense.ok_or_else(unknown)?;
        if let Some((_, other)) = found.replace((sense, name)).filter(|first| first.0 != sense) {
            return Err(ReadError::malformed(format!(
                "{other} and {name} disagree; save only one"
            )));
        }
    }
    if found.is_none() && family == Family::Cobra {
        warnings.add(WarningKind::WriterConvention, || {
            "there is no osense, so the objective is maximised, as in COBRA; or give --minimize"
                .into()
        });
        return Ok(Sense::Maximize);
    }
    Ok(found.map_or(Sense::Minimize, |found| found.0))
}

/// One of `allowed` for each of `count` rows or columns. A single letter stands for all.
fn letters(array: &Array<'_>, count: usize, allowed: &str) -> Result<Vec<char>, ReadError> {
    let texts = array.texts().unwrap_or_default();
    let text: String = (0..texts.len()).filter_map(|index| texts.get(index)).collect();
    let letters: Vec<char> = text.to_ascii_uppercase().chars().collect();
    if ![1, count].contains(&letters.len()) || !letters.iter().all(|&c| allowed.contains(c)) {
        let (name, text) = (&array.name, quoted(&text));
        let message = format!("{name} must be 1 or {count} of the letters {allowed}, not {text}");
        return Err(ReadError::malformed(message));
    }
    Ok(letters.into_iter().cycle().take(count).collect())
}

/// The lower and upper bounds of rows with these sides. Their senses are `default` unless given.
pub(super) fn row_bounds(
    sides: Vec<f64>,
    senses: Option<&Array<'_>>,
    default: char,
) -> Result<Vec<(f64, f64)>, ReadError> {
    let given = senses.map(|array| letters(array, sides.len(), "ELG=<>")).transpose()?;
    let bounds = |(row, side): (usize, f64)| match given.as_ref().map_or(default, |all| all[row]) {
        'L' | '<' => (f64::NEG_INFINITY, side),
        'G' | '>' => (side, f64::INFINITY),
        _ => (side, side),
    };
    Ok(sides.into_iter().enumerate().map(bounds).collect())
}

/// Bounds the binary columns, and gives the integer ones.
pub(super) fn apply_types(
    scope: &Scope<'_>,
    lower: &mut [f64],
    upper: &mut [f64],
) -> Result<Vec<usize>, ReadError> {
    let Some(array) = scope.filled(&["vtype", "vartype"])? else { return Ok(Vec::new()) };
    let types = letters(array, lower.len(), "CIBSN")?;
    if types.iter().any(|&letter| "SN".contains(letter)) {
        let message = format!("{}: semi-continuous variables are not supported", array.name);
        return Err(ReadError::unsupported(message));
    }
    for column in (0..types.len()).filter(|&column| types[column] == 'B') {
        (lower[column], upper[column]) = (lower[column].max(0.0), upper[column].min(1.0));
    }
    Ok((0..types.len()).filter(|&column| types[column] != 'C').collect())
}

/// Adds the names of the model, the columns and the rows, where there is one for each.
pub(super) fn add_names(
    mut builder: ProblemBuilder,
    scope: &Scope<'_>,
    (rows, columns): (usize, usize),
    warnings: &mut Warnings,
) -> ProblemBuilder {
    let mut joined = |variables: [&[&str]; 2], count: usize, what: &str| {
        let lists: Vec<Names> =
            variables.iter().filter_map(|names| scope.get(names)?.texts()).collect();
        let all = lists.iter().flat_map(|list| (0..list.len()).filter_map(|index| list.get(index)));
        let names: Names = all.collect();
        if ![0, count].contains(&names.len()) {
            warnings.add(WarningKind::NameReplaced, || {
                format!("there are {} names for {count} {what}, so they are numbered", names.len())
            });
            return Names::new();
        }
        names
    };
    builder = builder.column_names(joined([&["rxns", "varnames"], &[]], columns, "columns"));
    builder = builder.row_names(joined([&["mets", "constrnames"], &["ctrs"]], rows, "rows"));
    builder.name(scope.get(&["modelname", "modelID"]).and_then(Array::text).unwrap_or_default())
}
