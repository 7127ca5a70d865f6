//! The MPS basis format. Unless a line says otherwise, rows are basic and columns are at their
//! lower bound. `XL` and `XU` make a column basic and put a row's activity at its lower or upper
//! bound; `LL` and `UL` put a column at a bound, and `BS` makes one basic.

mod read;
mod write;

use lp_model::Problem;

use crate::safe_names::{NameRules, SafeNames};
use crate::text::is_visible;
use crate::warning::Warnings;

pub use read::read_basis;
pub use write::write_basis;

/// `rules`, but with spaces allowed, if the problem has such names as only a fixed MPS file holds.
fn fixed_rules(problem: &Problem, rules: NameRules) -> Option<NameRules> {
    let all = || {
        let rows = (0..problem.rows()).map(|row| problem.row_name(row));
        rows.chain((0..problem.columns()).map(|column| problem.column_name(column)))
    };
    let fits = all().any(|name| name.contains(' '))
        && all().all(|name| name.len() <= 8 && name.is_ascii() && name.trim() == name);
    fits.then_some(NameRules { allows_character: |c| c == ' ' || is_visible(c), ..rules })
}

/// The names of the rows and of the columns under `rules`.
fn names_under(problem: &Problem, rules: NameRules) -> [Vec<String>; 2] {
    let names = SafeNames::new(problem, rules, &mut Warnings::default());
    [
        (0..problem.rows()).map(|row| names.row(row).to_owned()).collect(),
        (0..problem.columns()).map(|column| names.column(column).to_owned()).collect(),
    ]
}
