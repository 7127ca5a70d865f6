//! A cursor over the tokens of an LP file, and the sums that it reads.

use super::draft::Draft;
use super::keyword::{self, Keyword, split_keyword};
use super::lexer::{Kind, Lexer, Relation, Token};
use crate::text::{Source, parse_number, quoted};
use crate::warning::Warnings;
use crate::{ReadError, WarningKind};

/// Where a sum stands, which decides where it ends.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    /// The start of a row, or a linear part of the objective; it may run over many lines.
    Left,
    /// After a constant and a relation. If it starts with a variable, it is the body of the row.
    Middle,
    /// After the body and a relation. It ends with its line, for the next row may start with a sign.
    Right,
}

pub(super) struct Parser<'a> {
    pub source: Source<'a>,
    pub token: Token<'a>,
    pub lexer: Lexer<'a>,
    previous: Token<'a>,
    /// The indentation of the first keyword, and whether the latest starts with a capital.
    margin: usize,
    has_capitals: bool,
    /// Whether the writer sets signs apart, so that a hyphen without spaces may belong to a name.
    has_spaced_signs: bool,
    /// Whether a quadratic bracket may stand here, as it may in the objective.
    pub has_brackets: bool,
    pub draft: Draft<'a>,
    /// The variables and coefficients of the sums read since this was last cleared.
    pub terms: Vec<(usize, f64)>,
    pub warnings: Warnings,
}

impl<'a> Parser<'a> {
    pub fn new(source: Source<'a>, has_gurobi_names: bool) -> Self {
        let mut lexer = Lexer::new(source.text(), has_gurobi_names);
        let token = Token { starts_line: true, ..lexer.next() };
        Self {
            source,
            token,
            lexer,
            previous: token,
            margin: source.before(token.text).len(),
            has_capitals: starts_with_capital(token.text),
            has_spaced_signs: [" + ", " - "].iter().any(|sign| source.text().contains(sign)),
            has_brackets: false,
            draft: Draft::default(),
            terms: Vec::new(),
            warnings: Warnings::default(),
        }
    }

    /// Takes the current token.
    #[inline]
    pub fn advance(&mut self) -> Token<'a> {
        self.previous = std::mem::replace(&mut self.token, self.lexer.next());
        self.previous
    }

    /// Goes on at `rest`, a tail of the text.
    pub fn resume(&mut self, rest: &'a str) {
        self.lexer = self.lexer.at(rest);
        self.advance();
    }

    /// Goes on after the keyword here. JuMP changes to capitals from `Bounds` on.
    pub fn enter_section(&mut self, rest: &'a str) {
        self.has_capitals = starts_with_capital(self.token.text);
        self.resume(rest);
    }

    /// The text from the current token on.
    pub fn rest(&self) -> &'a str {
        &self.source.text()[self.source.offset(self.token.text)..]
    }

    pub fn is_indented(&self) -> bool {
        self.source.before(self.token.text).len() > self.margin
    }

    /// Whether the current token's first letter has another case than the first keyword's.
    pub fn differs_in_case(&self) -> bool {
        starts_with_capital(self.token.text) != self.has_capitals
    }

    /// The keyword here and the text after it, unless the word is used as a name.
    pub fn keyword(&self) -> Option<(Keyword, &'a str)> {
        if !self.token.starts_line || self.token.kind != Kind::Name {
            return None;
        }
        let (keyword, rest) = split_keyword(self.rest())?;
        if self.lexer.has_gurobi_names && self.is_indented() {
            return None;
        }
        let next = self.lexer.at(rest).next();
        let is_operand = !next.starts_line
            && match next.kind {
                Kind::Relation(_) | Kind::Times => true,
                Kind::Plus | Kind::Minus => !matches!(
                    keyword,
                    Keyword::Objective(_)
                        | Keyword::Constraints
                        | Keyword::LazyConstraints
                        | Keyword::Bounds
                ),
                _ => next.text.eq_ignore_ascii_case("free"),
            };
        let is_variable = (self.is_indented() || self.differs_in_case())
            && self.draft.names.find(self.token.text).is_some();
        (!is_operand && !is_variable).then_some((keyword, rest))
    }

    pub fn is_at_section_end(&self) -> bool {
        self.token.kind == Kind::EndOfText || self.keyword().is_some()
    }

    pub fn label(&mut self) -> Option<&'a str> {
        (self.token.kind == Kind::Label).then(|| self.advance().text)
    }

    pub fn relation(&mut self) -> Option<Relation> {
        let Kind::Relation(relation) = self.token.kind else { return None };
        self.advance();
        Some(relation)
    }

    /// Takes a run of signs, and gives its product.
    #[inline]
    pub fn signs(&mut self) -> Option<f64> {
        let mut product = None;
        while let Kind::Plus | Kind::Minus = self.token.kind {
            let sign = if self.advance().kind == Kind::Minus { -1.0 } else { 1.0 };
            product = Some(sign * product.unwrap_or(1.0));
        }
        product
    }

    /// Reads a sum, which only on the left may be empty. Its terms go to `terms`, times `factor`,
    /// and its constant is returned.
    pub fn sum(&mut self, mut side: Side, factor: f64) -> Result<f64, ReadError> {
        let (mut constant, mut is_first) = (0.0, true);
        loop {
            let is_signed = matches!(self.token.kind, Kind::Plus | Kind::Minus);
            let has_ended = match (is_first, side) {
                (_, Side::Left) if is_signed && self.is_at_bracket() => true,
                (true, Side::Left) => {
                    !is_signed && !matches!(self.token.kind, Kind::Name | Kind::Number)
                }
                (true, _) => false,
                (false, Side::Right) => !is_signed || self.token.starts_line,
                (false, _) => !is_signed,
            };
            if has_ended {
                return Ok(constant);
            }
            let count = self.terms.len();
            constant += self.term(side, factor)?;
            if constant.is_nan() {
                let message = "infinity minus infinity has no value";
                return Err(self.source.malformed(self.previous.text, message));
            }
            if side == Side::Middle {
                let is_body = self.terms.len() > count
                    || (!self.token.starts_line && self.token.kind != Kind::EndOfText);
                side = if is_body { Side::Left } else { Side::Right };
            }
            is_first = false;
        }
    }

    /// Whether a square bracket opens here, after any signs.
    #[inline]
    pub fn is_at_bracket(&self) -> bool {
        self.has_brackets && {
            let (mut token, mut lexer) = (self.token, self.lexer.clone());
            while let Kind::Plus | Kind::Minus = token.kind {
                token = lexer.next();
            }
            token.text == "["
        }
    }

    pub fn name(&mut self) -> Result<(&'a str, usize, bool), ReadError> {
        if self.token.kind != Kind::Name {
            return Err(self.expected("a variable"));
        }
        let name = self.advance().text;
        let (column, is_new) = self.draft.variable(name);
        Ok((name, column, is_new))
    }

    /// Reads one term; gives its value if it is a constant, and else 0.
    #[inline]
    fn term(&mut self, side: Side, factor: f64) -> Result<f64, ReadError> {
        let mut value = self.signs().unwrap_or(1.0);
        if self.token.kind == Kind::Number {
            let word = self.advance().text;
            let is_product = self.token.kind == Kind::Times;
            if is_product {
                self.advance();
            }
            let is_apart =
                self.token.starts_line && (side != Side::Left || self.keyword().is_some());
            if !is_product && (self.token.kind != Kind::Name || is_apart) {
                return Ok(value * self.source.number(word)?);
            }
            value *= self.source.coefficient(word)?;
        }
        if self.token.kind != Kind::Name
            || (self.keyword().is_some() && !self.is_indented() && !self.differs_in_case())
        {
            return Err(self.expected("a number or a variable"));
        }
        let is_bare = self.previous.kind != Kind::Number || self.token.starts_line;
        let name = self.advance().text;
        let (column, is_new) = self.draft.variable(name);
        if is_new {
            self.check_new_variable(name, side, is_bare)?;
        }
        self.terms.push((column, factor * value));
        Ok(0.0)
    }

    /// Almost anything is a valid name, so a slip easily declares a variable. A bare one has no
    /// coefficient, as in a list.
    fn check_new_variable(
        &mut self,
        name: &str,
        side: Side,
        is_bare: bool,
    ) -> Result<(), ReadError> {
        if side == Side::Right {
            let message =
                format!("{} is neither a number nor a variable seen before", quoted(name));
            return Err(self.source.malformed(name, message));
        }
        self.check_hyphen(name);
        let is_variable = |part| self.draft.names.find(part).is_some();
        let lacks = match (name.rsplit_once('/'), is_bare && name.contains(',')) {
            (Some((_, divisor)), _) if parse_number(divisor).is_some() => "division",
            (_, true) if name.split(',').all(is_variable) => "lists of variables",
            _ => return Ok(()),
        };
        self.warnings.add_at(WarningKind::Ambiguous, self.source, name, |name| {
            format!("{name} is read as a name: the LP format has no {lacks}")
        });
        Ok(())
    }

    /// Gurobi would read `shelf-north` as one name.
    fn check_hyphen(&mut self, name: &str) {
        let (text, start) = (self.source.text(), self.source.offset(name));
        let (before, after) = (&text[..start], &text[start + name.len()..]);
        let joins = |c: char| c.is_alphanumeric() || c == '_';
        let is_joined = after.strip_prefix('-').is_some_and(|after| after.starts_with(joins))
            || before.strip_suffix('-').is_some_and(|before| before.ends_with(joins));
        if is_joined && self.has_spaced_signs {
            self.warnings.add_at(WarningKind::Ambiguous, self.source, name, |name| {
                format!(
                    "the hyphen beside {name} is read as a minus; if it is a part of the name, as \
                     it is for Gurobi, give --gurobi-names"
                )
            });
        }
    }

    /// The error for a current token that is not `what`.
    #[cold]
    pub fn expected(&self, what: &str) -> ReadError {
        let (source, Token { kind, text, .. }) = (self.source, self.token);
        let unsupported =
            |what: &str| source.unsupported(text, format!("{}: {what}", quoted(text)));
        match (kind, text) {
            (Kind::EndOfText, _) => source.cut_short("End"),
            (Kind::Other, "[") if self.previous.text.ends_with('\x1b') => {
                source.malformed(text, "a terminal's colour code; save the file as plain text")
            }
            (Kind::Other, "[") if !self.has_brackets => {
                unsupported("quadratic constraints are not supported, nor other nonlinear rows")
            }
            (Kind::Times, _) | (Kind::Other, "^" | "[") => unsupported(
                "a nonlinear term must be a square or a product in the objective, as in \
                 [ x^2 + 3 x * y ] / 2; any other term is a number and then one variable",
            ),
            (Kind::Other, "->") => unsupported("indicator constraints are not supported"),
            (Kind::Other, "/") if ["//", "/*"].iter().any(|mark| self.rest().starts_with(mark)) => {
                source.malformed(text, "in the LP format a comment starts with a backslash")
            }
            (Kind::Other, "(" | "/") => {
                unsupported("the LP format has no brackets or division; multiply the terms out")
            }
            (Kind::Other, ";") => unsupported(
                "rows end without a semicolon in the CPLEX LP format; lp_solve's format is not supported",
            ),
            _ => self
                .misspelt_section(self.token)
                .or_else(|| self.misspelt_section(self.previous))
                .unwrap_or_else(|| {
                    source.malformed(text, format!("expected {what}, but found {}", quoted(text)))
                }),
        }
    }

    /// An error if `token` starts a line that holds nothing but a near miss of a keyword.
    pub fn misspelt_section(&self, token: Token<'_>) -> Option<ReadError> {
        if !token.starts_line || token.kind != Kind::Name {
            return None;
        }
        let line =
            self.source.text()[self.source.offset(token.text)..].lines().next()?.trim_ascii();
        let hint = keyword::suggest(line);
        (!hint.is_empty() && split_keyword(line).is_none()).then(|| {
            self.source.malformed(line, format!("{} is not a section{hint}", quoted(line)))
        })
    }
}

fn starts_with_capital(word: &str) -> bool {
    word.starts_with(|first: char| first.is_ascii_uppercase())
}
