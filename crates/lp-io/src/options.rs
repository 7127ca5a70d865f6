use crate::{Limit, ReadError, ReadErrorKind};

/// How to read a file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ReadOptions {
    /// In the order of [`Limit`].
    limits: [u64; 4],
    skipped: Vec<String>,
    gurobi_names: bool,
    integers: bool,
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self {
            limits: [4 << 30, 256 << 20, 32, 100_000_000],
            skipped: Vec::new(),
            gurobi_names: false,
            integers: false,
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

    /// Keeps integer variables. By default they are read as continuous, with a warning.
    #[must_use]
    pub fn with_integers(self, integers: bool) -> Self {
        Self { integers, ..self }
    }

    pub(crate) fn keeps_integers(&self) -> bool {
        self.integers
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
