//! Writes the part of the LP format that other solvers share.

use std::fmt::Arguments;
use std::io::{self, Write};

use lp_model::{Problem, Sense};

use super::keyword::split_keyword;
use crate::safe_names::{NameRules, SafeNames, title};
use crate::text::{Exact, NO_BOUND};
use crate::triangle;
use crate::warning::Warnings;

/// A line is broken once it has this many bytes.
const LINE_WIDTH: usize = 72;

/// Starts the comment that names the column which stands for the objective's constant.
pub(super) const CONSTANT_COMMENT: &str = "\\The objective's constant is the cost of: ";

const NAME_RULES: NameRules = NameRules {
    allows_character: |c| c.is_ascii_alphanumeric() || "!\"#$%&(),.;?@_`'{}|~".contains(c),
    allows_name,
    longest: 255,
};

fn allows_name(name: &str) -> bool {
    // Some readers take any word that starts with "inf" or "nan" for a number.
    let starts_as_number = name.starts_with(|c: char| c.is_ascii_digit() || ".,;(".contains(c))
        || name
            .get(..3)
            .is_some_and(|head| ["inf", "nan"].iter().any(|word| word.eq_ignore_ascii_case(head)));
    let is_reserved = split_keyword(name).is_some()
        || ["free", "subject", "such", "lazy", "user"]
            .iter()
            .any(|word| word.eq_ignore_ascii_case(name));
    !starts_as_number && !is_reserved
}

pub(crate) fn write(
    problem: &Problem,
    out: &mut impl Write,
    warnings: &mut Warnings,
) -> io::Result<()> {
    let mut names = SafeNames::new(problem, NAME_RULES, warnings);
    if !problem.name().is_empty() {
        writeln!(out, "\\Problem name: {}", title(problem, warnings))?;
    }
    // GLPK refuses a constant term, and Clp drops it.
    let constant = (problem.constant() != 0.0).then(|| names.unlike_columns("Constant"));
    if let Some(name) = &constant {
        writeln!(out, "{CONSTANT_COMMENT}{name}")?;
    }
    writeln!(out, "{}", if problem.sense() == Sense::Maximize { "Maximize" } else { "Minimize" })?;
    // Every column stands in the objective, if only with 0, which keeps the columns in order.
    let mut sum = Sum::labelled(out, &names.unlike_rows("obj"));
    sum.add_terms(problem.cost().iter().enumerate(), &names)?;
    if let Some(name) = &constant {
        sum.add(problem.constant(), format_args!(" {name}"))?;
    }
    if problem.hessian().is_some() {
        sum.add_bracket(problem, &names)?;
    }
    sum.finish(format_args!(""))?;
    write_rows(problem, &mut names, out, warnings)?;
    write_bounds(problem, &names, out)?;
    if let Some(name) = &constant {
        writeln!(out, " {name} = 1")?;
    }
    if problem.has_integers() {
        writeln!(out, "Generals")?;
    }
    problem.integers().try_for_each(|column| writeln!(out, " {}", names.column(column)))?;
    writeln!(out, "End")
}

fn write_rows(
    problem: &Problem,
    names: &mut SafeNames<'_>,
    out: &mut impl Write,
    warnings: &mut Warnings,
) -> io::Result<()> {
    writeln!(out, "Subject To")?;
    for (row, entries) in problem.matrix().to_csr().outer_iterator().enumerate() {
        let (lower, upper) = (problem.row_lower()[row], problem.row_upper()[row]);
        let is_ranged = lower != upper && lower.is_finite() && upper.is_finite();
        let second = is_ranged
            .then(|| names.upper_half(row, "most LP readers allow a row only one bound", warnings));
        let first = match lower {
            _ if lower == upper => (names.row(row), "=", lower),
            f64::NEG_INFINITY => (names.row(row), "<=", upper.min(NO_BOUND)),
            _ => (names.row(row), ">=", lower),
        };
        for (name, relation, side) in
            [first].into_iter().chain(second.as_deref().map(|name| (name, "<=", upper)))
        {
            let mut sum = Sum::labelled(out, name);
            sum.add_terms(entries.iter(), names)?;
            if entries.nnz() == 0 {
                sum.add(0.0, format_args!(" {}", names.column(0)))?;
            }
            sum.finish(format_args!(" {relation} {}", Exact(side)))?;
        }
    }
    Ok(())
}

fn write_bounds(problem: &Problem, names: &SafeNames<'_>, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "Bounds")?;
    for (column, (&lower, &upper)) in
        problem.column_lower().iter().zip(problem.column_upper()).enumerate()
    {
        let name = names.column(column);
        match (lower, upper) {
            (0.0, f64::INFINITY) => {}
            (f64::NEG_INFINITY, f64::INFINITY) => writeln!(out, " {name} free")?,
            (_, f64::INFINITY) => writeln!(out, " {name} >= {}", Exact(lower))?,
            _ if lower == upper => writeln!(out, " {name} = {}", Exact(lower))?,
            _ => writeln!(out, " {} <= {name} <= {}", Exact(lower), Exact(upper))?,
        }
    }
    Ok(())
}

/// A labelled sum, broken into indented lines.
struct Sum<'a, W> {
    out: &'a mut W,
    line: Vec<u8>,
}

impl<'a, W: Write> Sum<'a, W> {
    fn labelled(out: &'a mut W, label: &str) -> Self {
        Self { out, line: format!(" {label}:").into_bytes() }
    }

    fn add(&mut self, value: f64, variable: Arguments<'_>) -> io::Result<()> {
        if self.line.len() >= LINE_WIDTH {
            self.line.push(b'\n');
            self.out.write_all(&self.line)?;
            self.line.clear();
        }
        write!(
            self.line,
            " {} {}{variable}",
            if value < 0.0 { '-' } else { '+' },
            Exact(value.abs())
        )
    }

    fn add_terms<'v>(
        &mut self,
        mut terms: impl Iterator<Item = (usize, &'v f64)>,
        names: &SafeNames<'_>,
    ) -> io::Result<()> {
        terms.try_for_each(|(column, &value)| {
            self.add(value, format_args!(" {}", names.column(column)))
        })
    }

    /// xᵀQx in a bracket, halved. An entry off the diagonal stands for its mirror image too.
    fn add_bracket(&mut self, problem: &Problem, names: &SafeNames<'_>) -> io::Result<()> {
        self.line.extend(b" + [");
        for (first, second, value) in triangle::entries(problem) {
            let (name, other) = (names.column(first), names.column(second));
            match first == second {
                true => self.add(value, format_args!(" {name} ^ 2"))?,
                false => self.add(2.0 * value, format_args!(" {name} * {other}"))?,
            }
        }
        self.line.extend(b" ] / 2");
        Ok(())
    }

    fn finish(self, ending: Arguments<'_>) -> io::Result<()> {
        self.out.write_all(&self.line)?;
        writeln!(self.out, "{ending}")
    }
}
