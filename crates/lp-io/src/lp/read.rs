//! The sections of an LP file.

use lp_model::{Problem, Sense};

use super::expression::{Parser, Side};
use super::keyword::{Keyword, split_keyword};
use super::lexer::{Kind, Lexer, Relation};
use crate::text::{Source, check_bounds, quoted};
use crate::warning::Warnings;
use crate::{ReadError, ReadErrorKind, WarningKind};

const UNBOUNDED: (f64, f64) = (f64::NEG_INFINITY, f64::INFINITY);

pub(crate) fn read(source: Source<'_>) -> Result<(Problem, Warnings), ReadError> {
    let mut parser = Parser::new(source);
    let sense = parser.sense()?;
    let constant = parser.sections().map_err(|error| source.or_cut_short(error, "End"))?;
    let Parser { draft, mut warnings, .. } = parser;
    let builder = draft.finish(source, &mut warnings).sense(sense).constant(constant);
    Ok((builder.name(model_name(source.text())).build().map_err(ReadError::model)?, warnings))
}

/// The name in a first line such as `\Problem name: diet` or `\* Problem: diet *\`.
fn model_name(text: &str) -> &str {
    let comment = text.lines().next().and_then(|line| line.strip_prefix('\\')).unwrap_or_default();
    let comment = comment.trim_matches(['*', '\\', ' ']);
    ["Problem name:", "Problem:"]
        .iter()
        .find_map(|lead| comment.strip_prefix(lead))
        .unwrap_or_default()
        .trim_ascii()
}

impl<'a> Parser<'a> {
    fn sense(&mut self) -> Result<Sense, ReadError> {
        let text = self.rest();
        if text.is_empty() {
            return Err(ReadError::new(
                ReadErrorKind::Empty,
                "the file holds only comments, and no model",
            ));
        }
        let has_semicolon =
            text.lines().next().is_some_and(|line| line.trim_ascii_end().ends_with(';'));
        if text.starts_with('/') || (self.token.kind == Kind::Label && has_semicolon) {
            let message = "this looks like lp_solve's LP format, which is not supported; only the \
                           CPLEX LP format is. Have lp_solve write MPS, with -wfmps";
            return Err(self.source.unsupported(self.token.text, message));
        }
        let Some((Keyword::Objective(sense), rest)) = split_keyword(text) else {
            return Err(self.expected("Minimize or Maximize"));
        };
        self.resume(without_colon(rest));
        if self.token.text == "multi" && self.rest().starts_with("multi-objectives") {
            return Err(self
                .source
                .unsupported(self.token.text, "several objectives are not supported"));
        }
        Ok(sense)
    }

    /// Reads up to End, and gives the objective's constant.
    fn sections(&mut self) -> Result<f64, ReadError> {
        let constant = self.objective()?;
        loop {
            let Some((keyword, rest)) = self.keyword() else {
                return Err(self.expected("+, - or a section such as Subject To"));
            };
            let header = &self.rest()[..self.rest().len() - rest.len()];
            if keyword == Keyword::End {
                return self.end(rest).map(|()| constant);
            }
            if let Keyword::Objective(_) = keyword {
                return Err(self.source.unsupported(header, "a second objective is not supported"));
            }
            self.resume(without_colon(rest));
            while !self.is_at_section_end() {
                match keyword {
                    Keyword::Bounds => self.bound()?,
                    Keyword::Generals | Keyword::Binaries => {
                        self.integer(keyword == Keyword::Binaries)?
                    }
                    Keyword::Unsupported(what) => {
                        let message =
                            format!("{header}: {what} are not supported, only linear programs");
                        return Err(self.source.unsupported(header, message));
                    }
                    _ => self.constraint()?,
                }
            }
        }
    }

    fn objective(&mut self) -> Result<f64, ReadError> {
        let start = self.token.text;
        self.label();
        let constant = if self.is_at_section_end() { 0.0 } else { self.sum(Side::Left, 1.0)? };
        if constant.is_infinite() {
            return Err(self.source.malformed(start, "the objective has an infinite constant"));
        }
        for &(column, value) in &self.terms {
            self.draft.columns[column].cost += value;
        }
        // No row can start here, so `s.t.:` is the keyword.
        if let (Kind::Label, Some((Keyword::Constraints, _))) =
            (self.token.kind, split_keyword(self.rest()))
        {
            self.token.kind = Kind::Name;
        }
        Ok(constant)
    }

    fn end(&mut self, rest: &'a str) -> Result<(), ReadError> {
        // An indented last word may be what a cut left of a name such as `end_stock`.
        if self.is_indented() && !rest.contains('\n') {
            return Err(self.source.cut_short("End"));
        }
        self.resume(rest);
        if self.token.kind != Kind::EndOfText {
            let message = || "the text after End is ignored".into();
            self.warnings.add_at(WarningKind::DataIgnored, self.source, self.token.text, message);
        }
        Ok(())
    }

    fn constraint(&mut self) -> Result<(), ReadError> {
        let start = self.token.text;
        self.refuse_header_with_colon()?;
        let label = self.label();
        self.terms.clear();
        let left = self.sum(Side::Left, 1.0)?;
        let relation = self.relation().ok_or_else(|| self.expected("+, -, <=, >= or ="))?;
        let mut bounds = UNBOUNDED;
        if self.terms.is_empty() {
            let middle = self.sum(Side::Middle, 1.0)?;
            let second = self.second_relation(relation)?;
            if self.terms.is_empty() && second.is_none() {
                relation.apply(middle - left, &mut bounds);
            } else {
                relation.flipped().apply(left - middle, &mut bounds);
            }
            if let Some(second) = second {
                second.apply(self.constant()? - middle, &mut bounds);
            }
        } else {
            relation.apply(self.sum(Side::Right, -1.0)? - left, &mut bounds);
        }
        if !self.token.starts_line && self.token.kind != Kind::Label {
            return Err(self.expected("the end of the row"));
        }
        if bounds.0.is_nan() || bounds.1.is_nan() {
            return Err(self.source.malformed(start, "the row has infinity on both sides"));
        }
        check_bounds(self.source, start, bounds)?;
        self.draft.add_row(label, &mut self.terms, bounds);
        Ok(())
    }

    /// `Bounds:` on a line of its own would silently turn the first bound into a row.
    fn refuse_header_with_colon(&self) -> Result<(), ReadError> {
        let word = self.token.text;
        let is_header = self.token.kind == Kind::Label
            && matches!(
                split_keyword(word),
                Some((Keyword::Bounds | Keyword::Generals | Keyword::Binaries, ""))
            )
            && Lexer::new(without_colon(&self.rest()[word.len()..])).next().starts_line;
        if is_header {
            let message = format!(
                "{} could be a section or a row; drop the colon, or rename the row",
                quoted(word)
            );
            return Err(self.source.malformed(word, message));
        }
        Ok(())
    }

    /// The relation that closes `low <= … <= high`, which must point the same way as the first.
    fn second_relation(&mut self, first: Relation) -> Result<Option<Relation>, ReadError> {
        let word = self.token.text;
        match self.relation() {
            Some(second) if second != first || second == Relation::Equal => Err(self
                .source
                .malformed(word, "two relations in a row must both be <= or both be >=")),
            second => Ok(second),
        }
    }

    fn constant(&mut self) -> Result<f64, ReadError> {
        let sign = self.signs().unwrap_or(1.0);
        if self.token.kind != Kind::Number {
            return Err(self.expected("a number"));
        }
        Ok(sign * self.source.number(self.advance().text)?)
    }

    fn name(&mut self) -> Result<(&'a str, usize, bool), ReadError> {
        if self.token.kind != Kind::Name {
            return Err(self.expected("a variable"));
        }
        let name = self.advance().text;
        let (column, is_new) = self.draft.variable(name);
        Ok((name, column, is_new))
    }

    fn bound(&mut self) -> Result<(), ReadError> {
        let mut leading = None;
        if self.token.kind != Kind::Name {
            let value = self.constant()?;
            let relation = self
                .relation()
                .ok_or_else(|| self.expected("<=, >= or = (a bound has no coefficient)"))?;
            leading = Some((relation, value));
        }
        let (name, column, is_new) = self.name()?;
        let trailing = match leading {
            Some((first, _)) => self.second_relation(first)?,
            None => self.relation(),
        };
        let mut given = (f64::NAN, f64::NAN);
        if let Some((relation, value)) = leading {
            relation.flipped().apply(value, &mut given);
        }
        if let Some(relation) = trailing {
            relation.apply(self.constant()?, &mut given);
        } else if leading.is_none() {
            if !self.token.text.eq_ignore_ascii_case("free") {
                return Err(self.expected("<=, >=, = or free (a bound has one variable)"));
            }
            self.advance();
            given = UNBOUNDED;
        }
        check_bounds(self.source, name, given)?;
        if is_new {
            self.warn_of_unused(name, column);
        }
        let column = &mut self.draft.columns[column];
        column.bounded_at = Some(name);
        if !given.0.is_nan() {
            (column.bounds.0, column.has_lower) = (given.0, true);
        }
        if !given.1.is_nan() {
            column.bounds.1 = given.1;
        }
        Ok(())
    }

    /// A variable that is first seen after the rows may be a misspelling.
    fn warn_of_unused(&mut self, name: &str, column: usize) {
        let names = &self.draft.names;
        self.warnings.add_at(WarningKind::UnusedVariable, self.source, name, || {
            let hint = crate::text::did_you_mean(name, (0..column).map(|other| names.name(other)));
            format!("{} is in no row and not in the objective{hint}", quoted(name))
        });
    }

    fn integer(&mut self, is_binary: bool) -> Result<(), ReadError> {
        let (name, column, is_new) = self.name()?;
        if is_new {
            self.warn_of_unused(name, column);
        }
        let column = &mut self.draft.columns[column];
        column.is_binary |= is_binary;
        if !std::mem::replace(&mut column.is_integer, true) {
            self.warnings.add_integer(self.source, name);
        }
        Ok(())
    }
}

fn without_colon(text: &str) -> &str {
    text.trim_start_matches([' ', '\t']).strip_prefix(':').unwrap_or(text)
}
