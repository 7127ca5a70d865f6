//! Walks the lines of an MPS file and hands each to its section.

use lp_model::{Problem, Sense};

use super::bounds::Bounds;
use super::columns::Columns;
use super::fields::{Fields, Layout, wrong_shape};
use super::rows::Rows;
use super::section::{FirstSet, Section};
use crate::text::{Source, parse_number, quoted};
use crate::warning::Warnings;
use crate::{ReadError, ReadErrorKind, WarningKind, lp};

pub(crate) fn read(source: Source<'_>) -> Result<(Problem, Warnings), ReadError> {
    Layout::try_each(|layout| Reader::new(source, layout).read())
        .map_err(|error| source.or_cut_short(error, "ENDATA"))
}

struct Reader<'a> {
    source: Source<'a>,
    layout: Layout,
    /// The indentation of the latest header. A line that is indented further is data.
    margin: Option<usize>,
    section: Section,
    name: &'a str,
    sense: Option<Sense>,
    /// PuLP's `*SENSE:Maximize`.
    maximize_comment: Option<&'a str>,
    objective_name: Option<&'a str>,
    rows: Rows,
    columns: Columns,
    bounds: Bounds<'a>,
    side_set: FirstSet<'a>,
    range_set: FirstSet<'a>,
    is_in_integer_block: bool,
    warnings: Warnings,
}

impl<'a> Reader<'a> {
    fn new(source: Source<'a>, layout: Layout) -> Self {
        Self {
            source,
            layout,
            margin: None,
            section: Section::Name,
            name: "",
            sense: None,
            maximize_comment: None,
            objective_name: None,
            rows: Rows::default(),
            columns: Columns::default(),
            bounds: Bounds::default(),
            side_set: FirstSet::default(),
            range_set: FirstSet::default(),
            is_in_integer_block: false,
            warnings: Warnings::default(),
        }
    }

    fn read(mut self) -> Result<(Problem, Warnings), ReadError> {
        let text = self.source.text();
        let mut start = 0;
        for end in memchr::memchr_iter(b'\n', text.as_bytes()).chain([text.len()]) {
            self.read_line(&text[start..end])?;
            if self.section == Section::End {
                self.check_trailer(&text[end..])?;
                return self.finish();
            }
            start = end + 1;
        }
        Err(self.source.cut_short("ENDATA"))
    }

    fn read_line(&mut self, line: &'a str) -> Result<(), ReadError> {
        let fields = Fields::free(line);
        let Some(&first) = fields.words().first() else { return Ok(()) };
        let indent = self.source.offset(first) - self.source.offset(line);
        let is_at_margin = self.margin.is_none_or(|margin| indent <= margin);
        // Further in, a star may start a column's name.
        if first.starts_with('*') && (is_at_margin || first.bytes().all(|byte| byte == b'*')) {
            self.read_comment(line);
            return Ok(());
        }
        let margin = *self.margin.get_or_insert(indent);
        if is_at_margin && self.read_header(line, fields.before_comment(1, |_| false))? {
            self.margin = Some(indent);
            return Ok(());
        }
        if self.layout == Layout::Free || line.contains("'MARKER'") {
            return self.read_data(line, &fields);
        }
        self.read_data(line, &Fields::fixed(self.source, &line[margin.min(indent)..])?)
    }

    fn read_comment(&mut self, line: &'a str) {
        let comment = line.trim_ascii();
        if self.rows.len() == 0 && comment.eq_ignore_ascii_case("*SENSE:Maximize") {
            self.maximize_comment = Some(comment);
        }
    }

    /// Reads a line at the margin if it is a header. Free MPS may also have data there.
    fn read_header(&mut self, line: &'a str, words: &[&'a str]) -> Result<bool, ReadError> {
        let (source, keyword) = (self.source, words[0]);
        let takes_one_word = matches!(self.section, Section::Sense | Section::ObjectiveName);
        let section = match Section::named(keyword) {
            Some(Section::Unsupported(what)) => return Err(unsupported(source, keyword, what)),
            Some(section) if words.len() == 1 || self.rows.len() == 0 => section,
            Some(section) if words.len() == 2 && section != self.section => section,
            None if words.len() == 1 && !takes_one_word => {
                let (word, hint) = (quoted(keyword), Section::suggest(keyword));
                return Err(
                    source.malformed(keyword, format!("{word} is not an MPS section{hint}"))
                );
            }
            _ => return Ok(false),
        };
        self.section = section;
        let rest = line.trim_ascii()[keyword.len()..].trim_ascii();
        match section {
            // What follows a wide gap is a remark.
            Section::Name => self.name = rest.split("  ").next().unwrap_or_default(),
            Section::Sense | Section::ObjectiveName if words.len() > 1 => {
                self.read_setting(rest)?
            }
            Section::Columns | Section::RightSides | Section::End => {
                if let Some(name) = self.objective_name.take() {
                    self.rows.choose_objective(source, name, keyword)?;
                }
            }
            _ => {}
        }
        Ok(true)
    }

    fn read_data(&mut self, line: &'a str, fields: &Fields<'a>) -> Result<(), ReadError> {
        let source = self.source;
        if fields.words().is_empty() {
            return Ok(());
        }
        match self.section {
            Section::Rows => self.rows.declare(source, fields.before_comment(2, |_| false)),
            Section::Columns => {
                self.read_entries(line, fields.before_comment(1, |word| self.rows.contains(word)))
            }
            Section::RightSides | Section::Ranges => {
                self.read_row_values(fields.before_comment(1, |word| self.rows.contains(word)))
            }
            Section::Bounds => {
                let names = &self.columns.names;
                let words = fields.before_comment(2, |word| names.find(word).is_some());
                self.bounds.read_line(source, words, names, &mut self.warnings)
            }
            Section::Sense | Section::ObjectiveName => self.read_setting(line.trim_ascii()),
            _ => Err(data_before_rows(source, line.trim_ascii())),
        }
    }

    /// Reads the value of OBJSENSE or OBJNAME.
    fn read_setting(&mut self, text: &'a str) -> Result<(), ReadError> {
        let value = text.split(" $").next().unwrap_or(text).trim_ascii();
        if self.section == Section::ObjectiveName {
            self.objective_name = Some(value);
            return Ok(());
        }
        let Some(sense) = lp::sense_named(value) else {
            let message = format!("OBJSENSE must be MAX or MIN, not {}", quoted(value));
            return Err(self.source.malformed(value, message));
        };
        if self.sense.replace(sense).is_some_and(|earlier| earlier != sense) {
            return Err(self.source.malformed(value, "OBJSENSE is given as both MAX and MIN"));
        }
        Ok(())
    }

    fn read_entries(&mut self, line: &str, words: &[&'a str]) -> Result<(), ReadError> {
        let source = self.source;
        let pairs = match *words {
            [.., marker, kind] if is_marker(marker) && parse_number(kind).is_none() => {
                return self.read_marker(kind);
            }
            [name, _, _] | [name, _, _, _, _] => {
                if self.columns.select(name) {
                    self.bounds.add_column(self.is_in_integer_block);
                    if self.is_in_integer_block {
                        self.warnings.add_integer(source, name);
                    }
                }
                &words[1..]
            }
            // Fixed MPS may leave the name blank while the column stays the same.
            [_, _] | [_, _, _, _]
                if self.layout == Layout::Fixed && line.starts_with(&" ".repeat(14)) =>
            {
                words
            }
            _ => {
                return Err(wrong_shape(
                    source,
                    words,
                    "a column, then one or two pairs of row and value",
                ));
            }
        };
        pairs.as_chunks().0.iter().try_for_each(|&pair| self.columns.add(source, &self.rows, pair))
    }

    fn read_marker(&mut self, word: &str) -> Result<(), ReadError> {
        self.is_in_integer_block = match unquoted(word).to_ascii_uppercase().as_str() {
            "INTORG" => true,
            "INTEND" => false,
            "SOSORG" | "SOSEND" => {
                return Err(unsupported(self.source, word, "special ordered sets"));
            }
            _ => {
                let message = format!("a marker is 'INTORG' or 'INTEND', not {}", quoted(word));
                return Err(self.source.malformed(word, message));
            }
        };
        Ok(())
    }

    /// Reads a line of RHS or RANGES, where the set's name may be absent.
    fn read_row_values(&mut self, words: &[&'a str]) -> Result<(), ReadError> {
        let source = self.source;
        let lacks_value =
            || parse_number(words[words.len() - 1]).is_none() && !self.rows.contains(words[0]);
        let (set, pairs) = match words.len() {
            2 | 4 if !lacks_value() => (None, words),
            3 | 5 => (Some(words[0]), &words[1..]),
            _ => {
                return Err(wrong_shape(
                    source,
                    words,
                    "a set name, then one or two pairs of row and value",
                ));
            }
        };
        let is_range = self.section == Section::Ranges;
        let sets = if is_range { &mut self.range_set } else { &mut self.side_set };
        let counts = sets.admits(set, source, &mut self.warnings);
        pairs.as_chunks().0.iter().try_for_each(|&pair| match (counts, is_range) {
            (true, true) => self.rows.set_range(source, pair),
            (true, false) => self.rows.set_side(source, pair),
            (false, _) => self.rows.index(source, pair[0]).and(source.number(pair[1])).map(drop),
        })
    }

    /// Text after ENDATA is no part of the model, but some writers put a quadratic objective there.
    fn check_trailer(&mut self, trailer: &'a str) -> Result<(), ReadError> {
        for keyword in trailer.lines().map(str::trim_ascii_end) {
            match Section::named(keyword) {
                Some(Section::Unsupported(what)) => {
                    return Err(unsupported(self.source, keyword, what));
                }
                None | Some(Section::End) => {}
                Some(_) => {
                    self.warnings.add_at(WarningKind::DataIgnored, self.source, keyword, || {
                        format!("the section {keyword} stands after ENDATA and is ignored")
                    })
                }
            }
        }
        Ok(())
    }

    fn finish(mut self) -> Result<(Problem, Warnings), ReadError> {
        if self.rows.len() == 0 {
            return Err(ReadError::new(
                ReadErrorKind::Empty,
                "the file holds no model: it has no rows",
            ));
        }
        if let (None, Some(comment)) = (self.sense, self.maximize_comment) {
            self.sense = Some(Sense::Maximize);
            self.warnings.add_at(WarningKind::WriterConvention, self.source, comment, || {
                format!("maximising, as the comment {comment} asks; most solvers would minimise")
            });
        }
        if self.rows.objective().is_none() {
            let message = || "there is no N row, so the objective is 0".into();
            self.warnings.add(WarningKind::Ambiguous, message);
        }
        let (lower, upper) = self.bounds.finish(self.source, &mut self.warnings);
        let builder = self.columns.finish(&self.rows).column_bounds(lower, upper);
        let builder =
            self.rows.finish(builder).name(self.name).sense(self.sense.unwrap_or_default());
        Ok((builder.build().map_err(ReadError::model)?, self.warnings))
    }
}

fn unquoted(word: &str) -> &str {
    word.trim_matches(['\'', '"', '‘', '’'])
}

#[inline]
pub(super) fn is_marker(word: &str) -> bool {
    word.len() >= "MARKER".len() && unquoted(word).eq_ignore_ascii_case("MARKER")
}

fn unsupported(source: Source<'_>, keyword: &str, what: &str) -> ReadError {
    source
        .unsupported(keyword, format!("{keyword}: {what} are not supported, only linear programs"))
}

/// Netlib's packed form has a NAME line, and then lines of counts where ROWS should be.
fn data_before_rows(source: Source<'_>, line: &str) -> ReadError {
    let is_count = |word: &str| word.bytes().all(|byte| byte.is_ascii_digit());
    if line.split_ascii_whitespace().all(is_count) && line.split_ascii_whitespace().count() >= 4 {
        let message = "this is Netlib's packed form of MPS; expand it first with the program emps \
                       (https://www.netlib.org/lp/data/emps.c)";
        return source.unsupported(line, message);
    }
    source.malformed(line, "expected the section ROWS, at the start of a line")
}
