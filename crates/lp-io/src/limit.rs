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
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::InputSize => "input size",
            Self::LineLength => "line length",
            Self::Nesting => "nesting",
            Self::Dimension => "dimension",
        }
    }
}
