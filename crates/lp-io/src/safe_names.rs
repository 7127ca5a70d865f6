//! Makes names distinct and fit for a format.

use std::borrow::Cow;

use foldhash::{HashMap, HashSet};
use lp_model::{Names, Problem};

use crate::WarningKind;
use crate::text::{printable, quoted};
use crate::warning::Warnings;

/// Clp's longest field, in bytes.
pub(crate) const LONGEST_FIELD: usize = 159;
/// What a shortened name leaves free for a prefix and a number.
const ROOM_FOR_NUMBER: usize = 24;

/// What a format accepts as a name.
#[derive(Clone, Copy)]
pub(crate) struct NameRules {
    /// Must accept `_` and digits.
    pub allows_character: fn(char) -> bool,
    /// Judges a name of allowed characters, and must accept any that starts with `_`.
    pub allows_name: fn(&str) -> bool,
    /// In bytes.
    pub longest: usize,
}

impl NameRules {
    fn allows(self, name: &str) -> bool {
        (1..=self.longest).contains(&name.len())
            && name.chars().all(self.allows_character)
            && (self.allows_name)(name)
    }

    /// The nearest thing to `name` that is allowed.
    fn repair(self, name: &str) -> String {
        let short = &name[..name.floor_char_boundary(self.longest - ROOM_FOR_NUMBER)];
        let clean = short.replace(|character| !(self.allows_character)(character), "_");
        if self.allows(&clean) { clean } else { format!("_{clean}") }
    }
}

/// The problem's own name. Clp takes `IEEE` in it to mean that numbers are written in binary.
pub(crate) fn title(problem: &Problem, warnings: &mut Warnings) -> String {
    let name = printable(problem.name());
    let title = name[..name.floor_char_boundary(LONGEST_FIELD)].replace("IEEE", "ieee");
    if title != name {
        warnings.add(WarningKind::NameReplaced, || {
            format!(
                "the problem's name does not suit every reader, and is written as {}",
                quoted(&title)
            )
        });
    }
    title
}

/// Hands out names, never the same one twice.
#[derive(Default)]
pub(crate) struct Namer<'a> {
    taken: HashSet<Cow<'a, str>>,
    /// The last number tried after each wanted name.
    counters: HashMap<String, usize>,
}

impl<'a> Namer<'a> {
    /// Takes `name` if it is free.
    pub fn claim(&mut self, name: impl Into<Cow<'a, str>>) -> bool {
        self.taken.insert(name.into())
    }

    /// `wanted` if it is free, or else `wanted` with a number.
    pub fn fresh(&mut self, wanted: &str) -> String {
        let mut name = wanted.to_owned();
        while !self.claim(name.clone()) {
            let counter = self.counters.entry(wanted.to_owned()).or_insert(1);
            *counter += 1;
            name = format!("{wanted}_{counter}");
        }
        name
    }

    /// The names for `count` rows or columns. All allowed names are claimed before any is made up,
    /// so a replacement never displaces one.
    fn assign(
        &mut self,
        count: usize,
        name_of: impl Fn(usize) -> Cow<'a, str>,
        rules: NameRules,
        warnings: &mut Warnings,
    ) -> Names {
        let keeps = |index| {
            Some(name_of(index)).is_some_and(|name| rules.allows(&name) && self.claim(name))
        };
        let kept: Vec<bool> = (0..count).map(keeps).collect();
        let name = |(index, is_kept): (usize, bool)| {
            let old = name_of(index);
            if is_kept {
                return old;
            }
            let new = self.fresh(&rules.repair(&old));
            warnings.add(WarningKind::NameReplaced, || {
                let (old, new) = (quoted(&old), quoted(&new));
                format!("the name {old} is repeated or does not suit the format, and is written as {new}")
            });
            new.into()
        };
        kept.into_iter().enumerate().map(name).collect()
    }
}

/// The names under which a problem is written.
pub(crate) struct SafeNames<'a> {
    rows: Names,
    columns: Names,
    rules: NameRules,
    row_namer: Namer<'a>,
    column_namer: Namer<'a>,
}

impl<'a> SafeNames<'a> {
    pub fn new(problem: &'a Problem, rules: NameRules, warnings: &mut Warnings) -> Self {
        let (mut row_namer, mut column_namer) = (Namer::default(), Namer::default());
        let rows = row_namer.assign(problem.rows(), |row| problem.row_name(row), rules, warnings);
        let column_name = |column| problem.column_name(column);
        let columns = column_namer.assign(problem.columns(), column_name, rules, warnings);
        Self { rows, columns, rules, row_namer, column_namer }
    }

    pub fn row(&self, row: usize) -> &str {
        self.rows.get(row).unwrap_or_default()
    }

    pub fn column(&self, column: usize) -> &str {
        self.columns.get(column).unwrap_or_default()
    }

    /// A name like `wanted` that no row has.
    pub fn unlike_rows(&mut self, wanted: &str) -> String {
        self.row_namer.fresh(wanted)
    }

    /// A name like `wanted` that no column has.
    pub fn unlike_columns(&mut self, wanted: &str) -> String {
        self.column_namer.fresh(wanted)
    }

    /// Names the second half of a row that is written as two, because of `reason`.
    pub fn upper_half(&mut self, row: usize, reason: &str, warnings: &mut Warnings) -> String {
        let name = self.unlike_rows(&self.rules.repair(&format!("{}_upper", self.row(row))));
        warnings.add(WarningKind::RowSplit, || {
            let (first, second) = (quoted(self.row(row)), quoted(&name));
            format!("{reason}, so the upper bound of row {first} is written as the row {second}")
        });
        name
    }
}
