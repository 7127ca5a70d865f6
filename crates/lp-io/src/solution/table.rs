//! Tables whose cells are made on demand, shown as CSV or as aligned text.

use std::borrow::Cow;
use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use crate::text::{Exact, printable};

/// A longer name pushes its own line to the right, not the whole table.
const WIDEST_COLUMN: usize = 48;

pub(super) enum Cell<'a> {
    Blank,
    Text(Cow<'a, str>),
    Number(f64),
}

impl Cell<'_> {
    /// The cell for people: ten significant digits.
    pub fn readable(&self) -> Cow<'_, str> {
        match self {
            Self::Blank => "".into(),
            Self::Text(text) => printable(text),
            Self::Number(value) => {
                Exact(format!("{value:.9e}").parse().unwrap_or(*value)).to_string().into()
            }
        }
    }

    /// The cell for a spreadsheet: every digit, and text that cannot be taken for a formula.
    fn csv(&self) -> String {
        match self {
            Self::Blank => String::new(),
            Self::Number(value) => Exact(*value).to_string(),
            Self::Text(text) => {
                let is_formula =
                    text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
                let text = format!("{}{}", if is_formula { "'" } else { "" }, printable(text));
                if text.contains([',', ';', '"']) {
                    format!("\"{}\"", text.replace('"', "\"\""))
                } else {
                    text
                }
            }
        }
    }
}

pub(super) fn write_csv_line<'a>(
    out: &mut impl Write,
    cells: impl Iterator<Item = Cell<'a>>,
) -> io::Result<()> {
    writeln!(out, "{}", cells.map(|cell| cell.csv()).collect::<Vec<_>>().join(","))
}

/// Writes the headings and `count` lines: the first column to the left, the others to the right.
pub(super) fn write_aligned<'a>(
    out: &mut impl Write,
    headings: &[&str],
    count: usize,
    cell: impl Fn(usize, usize) -> Cell<'a>,
) -> io::Result<()> {
    let width = |(column, heading): (usize, &&str)| {
        let cells = (0..count).map(|line| cell(line, column).readable().width());
        cells.fold(heading.len(), usize::max).min(WIDEST_COLUMN)
    };
    let widths: Vec<_> = headings.iter().enumerate().map(width).collect();
    let mut write_line = |text_of: &dyn Fn(usize) -> String| {
        let mut line = String::new();
        for (column, width) in widths.iter().enumerate() {
            let text = text_of(column);
            let padding = " ".repeat(width.saturating_sub(text.width()));
            line.extend(if column == 0 { [&text, &padding, ""] } else { ["  ", &padding, &text] });
        }
        writeln!(out, "{}", line.trim_end())
    };
    write_line(&|column| headings[column].into())?;
    (0..count).try_for_each(|line| write_line(&|column| cell(line, column).readable().into()))
}
