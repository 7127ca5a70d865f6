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
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self { limits: [4 << 30, 256 << 20, 32, 100_000_000] }
    }
}

impl ReadOptions {
    /// Sets a limit.
    #[must_use]
    pub fn with_limit(mut self, limit: Limit, value: u64) -> Self {
        self.limits[limit as usize] = value;
        self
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
