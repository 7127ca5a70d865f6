//! `splitlp info`.

use std::path::PathBuf;

use clap::Args;
use lp_io::printable;
use lp_model::{Problem, Sense};

use crate::exit::{Exit, Failure};
use crate::input::{Input, InputOptions};
use crate::magnitudes::Kind;
use crate::numbers::{count, exact, grouped};
use crate::terminal::{self, field};

/// A column counts as dense above this many entries and this multiple of the mean.
const DENSE_ENTRIES: usize = 40;
const DENSE_MULTIPLE: usize = 10;

const MAX_LISTED: usize = 5;

#[derive(Args)]
pub struct Options {
    /// The model, or - for standard input
    file: PathBuf,
    #[command(flatten)]
    input: InputOptions,
}

pub fn run(options: &Options) -> Result<Exit, Failure> {
    let input = options.input.keeping_integers().read(&options.file)?;
    let problem = &input.problem;
    terminal::result(&[sizes(&input), ranges(problem), dense_columns(problem)].join("\n"))?;
    Ok(Exit::Success)
}

fn sizes(input: &Input) -> String {
    let problem = &input.problem;
    let mut text = field("File", format_args!("{} ({})", input.name, input.format));
    if !problem.name().is_empty() {
        text += &field("Name", printable(problem.name()));
    }
    let mut objective =
        String::from(if problem.sense() == Sense::Maximize { "maximize" } else { "minimize" });
    if problem.constant() != 0.0 {
        objective += &format!(", with the constant {}", exact(problem.constant()));
    }
    let row_kinds = ["equal", "at least", "at most", "ranged", "free"];
    let column_kinds = ["fixed", "bounded below", "bounded above", "boxed", "free"];
    text + &field("Objective", objective)
        + &field("Rows", census(problem.row_lower(), problem.row_upper(), row_kinds))
        + &field("Columns", census(problem.column_lower(), problem.column_upper(), column_kinds))
        + &integers(problem)
        + &field("Nonzeros", grouped(problem.nonzeros()))
        + &hessian(problem)
}

/// Nothing if all columns are continuous.
fn integers(problem: &Problem) -> String {
    let is_binary =
        |&j: &usize| (problem.column_lower()[j], problem.column_upper()[j]) == (0.0, 1.0);
    match [problem.integers().len(), problem.integers().filter(is_binary).count()].map(grouped) {
        [all, binary] if problem.has_integers() => {
            field("Integers", format_args!("{all} ({binary} binary)"))
        }
        _ => String::new(),
    }
}

/// Nothing for a linear objective.
fn hessian(problem: &Problem) -> String {
    let Some(hessian) = problem.hessian() else { return String::new() };
    let squares = hessian.diag_iter().flatten().count();
    let pairs = count((hessian.nnz() - squares) / 2, "pair");
    field("Hessian", format_args!("{} on the diagonal, {pairs} off it", count(squares, "nonzero")))
}

/// Counts the pairs of bounds that are equal, only lower, only upper, both, and neither.
fn census(lower: &[f64], upper: &[f64], kinds: [&str; 5]) -> String {
    let mut counts = [0; 5];
    for (lower, upper) in lower.iter().zip(upper) {
        counts[match (lower.is_finite(), upper.is_finite()) {
            _ if lower == upper => 0,
            (true, false) => 1,
            (false, true) => 2,
            (true, true) => 3,
            (false, false) => 4,
        }] += 1;
    }
    let present = counts.into_iter().zip(kinds).filter(|&(count, _)| count > 0);
    let parts: Vec<_> = present.map(|(count, kind)| format!("{} {kind}", grouped(count))).collect();
    if parts.is_empty() {
        return "0".into();
    }
    format!("{} ({})", grouped(lower.len()), parts.join(", "))
}

fn ranges(problem: &Problem) -> String {
    let labels = ["  Matrix", "  Costs", "  Hessian", "  Row bounds", "  Bounds"];
    let line = |(label, kind): (&str, Kind)| {
        field(label, kind.range(problem).map_or("none".into(), |range| range.text()))
    };
    let applies = |line: &(&str, Kind)| line.1 != Kind::Hessian || problem.hessian().is_some();
    let lines: String = labels.into_iter().zip(Kind::ALL).filter(applies).map(line).collect();
    format!("Magnitudes, without zeros and infinities\n{lines}")
}

fn dense_columns(problem: &Problem) -> String {
    let length = |column: usize| problem.column(column).0.len();
    let threshold =
        DENSE_ENTRIES.max(DENSE_MULTIPLE * problem.nonzeros() / problem.columns().max(1));
    let mut dense: Vec<usize> = (0..problem.columns()).filter(|&j| length(j) > threshold).collect();
    dense.sort_by_key(|&column| std::cmp::Reverse(length(column)));
    let number = if dense.is_empty() { "none".into() } else { grouped(dense.len()) };
    let mut text =
        field("Dense columns", format_args!("{number} with over {}", count(threshold, "nonzero")));
    for &column in dense.iter().take(MAX_LISTED) {
        let name = format!("  {} ", printable(&problem.column_name(column)));
        text += &field(&name, count(length(column), "nonzero"));
    }
    if dense.len() > MAX_LISTED {
        text += &format!("  and {} more\n", grouped(dense.len() - MAX_LISTED));
    }
    text
}

#[cfg(test)]
mod tests {
    use lp_model::sprs::TriMat;

    use super::*;

    #[test]
    fn a_full_column_beside_an_identity_is_dense() {
        let mut matrix = TriMat::new((50, 51));
        for row in 0..50 {
            matrix.add_triplet(row, row, 1.0);
            matrix.add_triplet(row, 50, 2.0);
        }
        let text = dense_columns(&Problem::builder(matrix.to_csc()).build().unwrap());
        assert_eq!(text, "Dense columns   1 with over 40 nonzeros\n  C51           50 nonzeros\n");
    }
}
