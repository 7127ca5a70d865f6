//! The sections of an MPS file, and the alternative sets within one.

use super::quadratic::Listing;
use crate::WarningKind;
use crate::text::{Source, did_you_mean, quoted};
use crate::warning::Warnings;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Section {
    #[default]
    Name,
    Sense,
    ObjectiveName,
    Rows,
    Columns,
    RightSides,
    Ranges,
    Bounds,
    Quadratic(Listing),
    /// QSECTION: the quadratic terms of the row that its header names.
    QuadraticRow,
    End,
    /// Holds what we do not solve, named in the plural.
    Unsupported(&'static str),
}

const SECTIONS: [(&str, Section); 24] = [
    ("NAME", Section::Name),
    ("OBJSENSE", Section::Sense),
    ("OBJSENS", Section::Sense),
    ("OBJNAME", Section::ObjectiveName),
    ("ROWS", Section::Rows),
    ("LAZYCONS", Section::Rows),
    ("COLUMNS", Section::Columns),
    ("RHS", Section::RightSides),
    ("RANGES", Section::Ranges),
    ("BOUNDS", Section::Bounds),
    ("ENDATA", Section::End),
    ("QUADOBJ", Section::Quadratic(Listing::Triangle)),
    ("HESSIAN", Section::Quadratic(Listing::Triangle)),
    ("QMATRIX", Section::Quadratic(Listing::Whole)),
    ("QSECTION", Section::QuadraticRow),
    ("QCMATRIX", Section::Unsupported("quadratic constraints")),
    ("CSECTION", Section::Unsupported("cone constraints")),
    ("SOS", Section::Unsupported("special ordered sets")),
    ("SETS", Section::Unsupported("special ordered sets")),
    ("INDICATORS", Section::Unsupported("indicator constraints")),
    ("GENCONS", Section::Unsupported("general constraints")),
    ("PWLOBJ", Section::Unsupported("piecewise linear objectives")),
    ("USERCUTS", Section::Unsupported("user cuts")),
    ("SCENARIOS", Section::Unsupported("scenarios")),
];

impl Section {
    pub fn named(word: &str) -> Option<Self> {
        SECTIONS.iter().find(|(name, _)| name.eq_ignore_ascii_case(word)).map(|entry| entry.1)
    }

    /// Whether the section holds one value, which may stand anywhere on its line.
    pub fn is_setting(self) -> bool {
        matches!(self, Self::Sense | Self::ObjectiveName)
    }

    pub fn suggest(word: &str) -> String {
        did_you_mean(word, SECTIONS.map(|(name, _)| name))
    }
}

pub(crate) fn is_section_name(word: &str) -> bool {
    Section::named(word).is_some()
}

/// Sets of right-hand sides, ranges or bounds are alternatives, and only the first counts.
#[derive(Default)]
pub(super) struct FirstSet<'a> {
    first: Option<&'a str>,
    current: &'a str,
}

impl<'a> FirstSet<'a> {
    /// Whether a line counts. A line with no set name continues the set of the line before.
    #[inline]
    pub fn admits(
        &mut self,
        set: Option<&'a str>,
        source: Source<'_>,
        warnings: &mut Warnings,
    ) -> bool {
        let name = set.unwrap_or(self.current);
        let first = *self.first.get_or_insert(name);
        if name != first && name != self.current {
            warnings.add_at(WarningKind::SetIgnored, source, name, |name| {
                let first = quoted(first);
                format!(
                    "the set {name} is ignored: only the first set of a section, {first}, counts"
                )
            });
        }
        self.current = name;
        name == first
    }

    /// Whether the set that counts has no name.
    pub fn is_unnamed(&self) -> bool {
        self.first == Some("")
    }
}
