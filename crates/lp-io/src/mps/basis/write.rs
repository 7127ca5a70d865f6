//! Writes a basis file.

use std::io::{self, Write};

use foldhash::HashSet;
use lp_model::{Basis, BasisStatus, Problem};

use super::{fixed_rules, names_under};
use crate::Warning;
use crate::mps::write::{NAME_RULES, write_name};
use crate::output::buffered;
use crate::safe_names::{NameRules, SafeNames};
use crate::warning::Warnings;

/// Writes a basis in the MPS basis format. The warnings tell of names that were replaced.
///
/// # Errors
/// If `out` fails, or the basis does not have the problem's size and one basic entry a row.
pub fn write_basis(problem: &Problem, basis: &Basis, out: impl Write) -> io::Result<Vec<Warning>> {
    let basic =
        basis.columns().iter().chain(basis.rows()).filter(|&&status| status == BasisStatus::Basic);
    if (basis.columns().len(), basis.rows().len(), basic.count())
        != (problem.columns(), problem.rows(), problem.rows())
    {
        return Err(io::Error::new(
            io::ErrorKind::InvalidInput,
            "the basis does not fit the problem",
        ));
    }
    let mut warnings = Warnings::default();
    let names = SafeNames::new(problem, name_rules(problem), &mut warnings);
    let mut active =
        basis.rows().iter().enumerate().filter(|(_, status)| **status != BasisStatus::Basic);
    buffered(out, |out| {
        write_name(problem, out, &mut warnings)?;
        for (column, &status) in basis.columns().iter().enumerate() {
            let name = names.column(column);
            if status == BasisStatus::Upper {
                // Clp skips a line that has no third field.
                writeln!(out, " UL {name:<8}  _dummy_")?;
            } else if status == BasisStatus::Basic
                && let Some((row, &side)) = active.next()
            {
                let code = if side == BasisStatus::Upper { "XU" } else { "XL" };
                writeln!(out, " {code} {name:<8}  {}", names.row(row))?;
            }
        }
        writeln!(out, "ENDATA")
    })?;
    Ok(warnings.into_vec())
}

/// A model that came from fixed MPS keeps the spaces in its names, which its file also has. The basis
/// must fit the file that we write too, where the reader looks for each space as an underscore. So
/// spaces go if that would find another row or column, or if a name's first word is a name itself.
fn name_rules(problem: &Problem) -> NameRules {
    let Some(fixed) = fixed_rules(problem, NAME_RULES) else { return NAME_RULES };
    let is_unambiguous = |(spaced, written): (Vec<String>, Vec<String>)| {
        let all: HashSet<&str> = written.iter().map(String::as_str).collect();
        spaced.iter().zip(&written).all(|(spaced, written)| {
            spaced.replace(' ', "_") == *written
                && spaced.split_once(' ').is_none_or(|(word, _)| !all.contains(word))
        })
    };
    let mut lists = names_under(problem, fixed).into_iter().zip(names_under(problem, NAME_RULES));
    if lists.all(is_unambiguous) { fixed } else { NAME_RULES }
}
