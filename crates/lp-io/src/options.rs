use crate::{ReadError, ReadErrorKind};

/// A ceiling on what a file may make the reader do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// Bytes of input once it is expanded; 4 GiB by default.
    InputSize,
    /// Bytes in one line of text; 256 MiB by default.
    LineLength,
    /// Structs within structs in a MAT file, and layers of compression; 32 by default.
    Nesting,
    /// Rows, and columns; 100 million by default.
    Dimension,
}

impl Limit {
    fn name(self) -> &'static str {
        match self {
            Self::InputSize => "input size",
            Self::LineLength => "line length",
            Self::Nesting => "nesting",
            Self::Dimension => "dimension",
        }
    }
}

/// How to read a file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ReadOptions {
    /// In the order of [`Limit`].
    limits: [u64; 4],
    skipped: Vec<String>,
    gurobi_names: bool,
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self {
            limits: [4 << 30, 256 << 20, 32, 100_000_000],
            skipped: Vec::new(),
            gurobi_names: false,
        }
    }
}

impl ReadOptions {
    /// Sets a limit.
    #[must_use]
    pub fn with_limit(mut self, limit: Limit, value: u64) -> Self {
        self.limits[limit as usize] = value;
        self
    }

    /// Passes over the variables and fields of this name in a MAT-file, as no part of the problem.
    #[must_use]
    pub fn with_skipped(mut self, variable: impl Into<String>) -> Self {
        self.skipped.push(variable.into());
        self
    }

    /// Ends a name in an LP file only at white space, as Gurobi does, so that `a-b` is one name.
    /// A file with Gurobi's header is always read so.
    #[must_use]
    pub fn with_gurobi_names(self, gurobi_names: bool) -> Self {
        Self { gurobi_names, ..self }
    }

    pub(crate) fn skips(&self, variable: &str) -> bool {
        self.skipped.iter().any(|name| name == variable)
    }

    pub(crate) fn has_gurobi_names(&self) -> bool {
        self.gurobi_names
    }

    /// The value of a limit.
    pub fn limit(&self, limit: Limit) -> u64 {
        self.limits[limit as usize]
    }

    /// Refuses an `amount` above the limit; `what` says what was found.
    pub(crate) fn check(
        &self,
        limit: Limit,
        amount: usize,
        what: impl FnOnce() -> String,
    ) -> Result<(), ReadError> {
        let most = self.limit(limit);
        if amount as u64 <= most {
            return Ok(());
        }
        let unit =
            if matches!(limit, Limit::InputSize | Limit::LineLength) { " bytes" } else { "" };
        let message = format!("{}, past the {} limit of {most}{unit}", what(), limit.name());
        Err(ReadError::new(ReadErrorKind::Limit(limit), message))
    }
}
