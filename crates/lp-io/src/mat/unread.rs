//! Accounts for the variables that were not read. Leaving one out may change the problem.

use lp_model::Problem;

use super::array::Array;
use super::family::Family;
use super::scope::{Scope, list};
use super::unsupported::unsupported;
use crate::text::quoted;
use crate::warning::Warnings;
use crate::{Limit, ReadError, ReadOptions, WarningKind};

/// Whether this is SeDuMi's way to say that x ≥ 0, and no more.
fn is_orthant(array: &Array<'_>, columns: usize) -> bool {
    let size = |field: &Array<'_>| if field.len() == 1 { field.values().ok() } else { None };
    let fits = |field: &Array<'_>| match size(field).as_deref() {
        Some(&[size]) => size == if field.name == "l" { columns as f64 } else { 0.0 },
        _ => field.len() == 0,
    };
    array.name == "K"
        && array.fields().is_ok_and(|all| all.iter().all(fits) && all.iter().any(|f| f.name == "l"))
}

/// Refuses a variable that may be a part of `problem`, and warns of any other.
pub(super) fn account_for(
    scope: &Scope<'_>,
    family: Family,
    problem: &Problem,
    options: &ReadOptions,
    warnings: &mut Warnings,
) -> Result<(), ReadError> {
    let read = scope.arrays.iter().filter(|array| array.was_read() && array.is_numeric());
    let blocks = read.filter(|array| array.columns == problem.columns() && array.rows > 1);
    let lengths = blocks.map(|block| block.rows).chain([problem.rows(), problem.columns()]);
    let shapes = Shapes { lengths: lengths.collect(), columns: problem.columns(), options };

    let own = scope.arrays.iter().filter(|array| !family.is_remark(scope, &array.name));
    let mut unread = Vec::new();
    for array in own.chain(&scope.outside).filter(|array| !array.was_read() && array.len() > 0) {
        match unsupported(array) {
            Some(_) if family == Family::Standard && is_orthant(array, problem.columns()) => {
                continue;
            }
            Some(what) => {
                let message = format!("{}: {what} are not supported", array.name);
                return Err(ReadError::unsupported(message));
            }
            None => shapes.check(array, 0)?,
        }
        unread.push(array);
    }
    if !unread.is_empty() {
        warnings.add(WarningKind::DataIgnored, || {
            let names = list(unread.into_iter());
            format!("these variables are not read as part of the problem: {names}")
        });
    }
    Ok(())
}

/// The shapes that the parts of a problem have.
struct Shapes<'o> {
    /// Those of a bound, and of the side of each block of rows.
    lengths: Vec<usize>,
    columns: usize,
    options: &'o ReadOptions,
}

impl Shapes<'_> {
    fn check(&self, array: &Array<'_>, depth: usize) -> Result<(), ReadError> {
        if array.is_struct() {
            self.options
                .check(Limit::Nesting, depth, || format!("structs are nested {depth} deep"))?;
            let mut fields = array.fields()?.into_iter().filter(|f| !self.options.skips(&f.name));
            return fields.try_for_each(|field| self.check(&field, depth + 1));
        }
        let Array { name, rows, columns, .. } = array;
        let (short, long) = (*rows.min(columns), *rows.max(columns));
        let what = if !array.is_numeric() || short == 0 || name == "x0" {
            return Ok(());
        } else if short == 1 && self.lengths.contains(&long) {
            "a bound, a side or a row"
        } else if [*rows, *columns].contains(&self.columns) && short > 1 {
            "a block of rows"
        } else if *columns == 2 && self.lengths.contains(rows) {
            "pairs of bounds"
        } else {
            return Ok(());
        };
        Err(ReadError::unsupported(format!(
            "{} is not read, but it is {rows} by {columns} and so could be {what}; if it is, rename \
             it as for linprog (Aineq, bineq, Aeq, beq, lb, ub), and if not, give --skip {name}",
            quoted(name)
        )))
    }
}
