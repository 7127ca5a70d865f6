//! The sections that hold the Q of an objective ½xᵀQx.

use sprs::CsMat;

use super::fields::wrong_shape;
use crate::name_table::NameTable;
use crate::text::{Exact, Source, quoted};
use crate::warning::Warnings;
use crate::{ReadError, WarningKind, triangle};

/// Some versions of Pyomo list both triangles under QUADOBJ.
const PYOMO_HEADER: &str = "* Source:     Pyomo MPS Writer";

/// What a section lists of Q.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Listing {
    /// One entry of each pair, from either triangle.
    Triangle,
    Whole,
}

struct Entry<'a> {
    columns: [usize; 2],
    value: f64,
    listing: Listing,
    /// The second name on its line.
    place: &'a str,
}

impl Entry<'_> {
    fn pair(&self) -> (usize, usize) {
        let [first, second] = self.columns;
        (first.min(second), first.max(second))
    }
}

#[derive(Default)]
pub(super) struct Quadratic<'a>(Vec<Entry<'a>>);

impl<'a> Quadratic<'a> {
    pub fn read_line(
        &mut self,
        source: Source<'a>,
        words: &[&'a str],
        listing: Listing,
        names: &NameTable,
    ) -> Result<(), ReadError> {
        if ![3, 5].contains(&words.len()) {
            return Err(wrong_shape(source, words, "two columns and a value"));
        }
        let column = |name: &str| {
            names.find(name).ok_or_else(|| {
                let hint = names.suggest(name);
                source.malformed(name, format!("column {} is not in COLUMNS{hint}", quoted(name)))
            })
        };
        let first = column(words[0])?;
        for &[place, value] in words[1..].as_chunks().0 {
            let (columns, value) = ([first, column(place)?], source.coefficient(value)?);
            self.0.push(Entry { columns, value, listing, place });
        }
        Ok(())
    }

    pub fn finish(
        mut self,
        source: Source<'_>,
        names: &NameTable,
        warnings: &mut Warnings,
    ) -> Result<Option<CsMat<f64>>, ReadError> {
        self.0.sort_by_key(Entry::pair);
        let mut entries = Vec::with_capacity(self.0.len());
        for same in self.0.chunk_by(|a, b| a.pair() == b.pair()) {
            if let Some(fault) = fault(source, same, warnings) {
                let last = &same[same.len() - 1];
                let [first, second] = last.columns.map(|column| quoted(names.name(column)));
                let message = format!("the quadratic entry for {first} and {second} {fault}");
                return Err(source.malformed(last.place, message));
            }
            entries.push((same[0].columns[0], same[0].columns[1], same[0].value));
        }
        Ok(triangle::hessian(names.len(), &entries))
    }
}

/// The names that have an entry on the diagonal in QUADOBJ.
pub(super) fn squared_names(text: &str) -> impl Iterator<Item = &str> {
    let lines = text.split(['\n', '\r']).skip_while(|line| line.trim_ascii_end() != "QUADOBJ");
    let entries = lines.skip(1).take_while(|line| line.is_empty() || line.starts_with(' '));
    entries.filter_map(|line| {
        let mut words = line.split_ascii_whitespace();
        words.next().filter(|&first| !first.starts_with(['*', '$']) && words.next() == Some(first))
    })
}

/// What is wrong with the entries for one pair of columns, if anything is.
fn fault(source: Source<'_>, same: &[Entry<'_>], warnings: &mut Warnings) -> Option<String> {
    let is_whole = same.iter().all(|entry| entry.listing == Listing::Whole);
    match same {
        [only] if !is_whole || only.columns[0] == only.columns[1] || only.value == 0.0 => None,
        [_] => Some("has no mirror image; QMATRIX lists both triangles, and QUADOBJ one".into()),
        [first, second] if first.columns == second.columns => Some(TWICE.into()),
        [first, second] if is_whole => (first.value != second.value).then(|| {
            format!("is {}, but its mirror image is {}", Exact(second.value), Exact(first.value))
        }),
        [first, second] if first.value == second.value && source.text().starts_with(PYOMO_HEADER) => {
            warnings.add_at(WarningKind::WriterConvention, source, second.place, |_| {
                "QUADOBJ lists both triangles, and each pair counts once, as Pyomo means it; \
                 most solvers would add them"
                    .into()
            });
            None
        }
        [_, _] => Some(
            "stands beside its mirror image; QUADOBJ and QSECTION list one triangle, and QMATRIX both"
                .into(),
        ),
        _ => Some(TWICE.into()),
    }
}

const TWICE: &str = "is given twice; solvers disagree on what that means, so keep one";
