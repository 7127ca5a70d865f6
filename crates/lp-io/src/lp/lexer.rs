//! Splits an LP file into tokens.

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Relation {
    AtMost,
    AtLeast,
    Equal,
}

impl Relation {
    /// The relation with its sides exchanged.
    pub fn flipped(self) -> Self {
        match self {
            Self::AtMost => Self::AtLeast,
            Self::AtLeast => Self::AtMost,
            Self::Equal => Self::Equal,
        }
    }

    /// Sets the bound, or both bounds, that "… relation `value`" gives.
    pub fn apply(self, value: f64, (lower, upper): &mut (f64, f64)) {
        if self != Self::AtMost {
            *lower = value;
        }
        if self != Self::AtLeast {
            *upper = value;
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Name,
    /// A name and then a colon; the token's text is the name.
    Label,
    /// Digits, or a word for infinity. It may yet prove to be no valid number.
    Number,
    Plus,
    Minus,
    Times,
    Relation(Relation),
    /// A character that is no operator of a linear term.
    Other,
    EndOfText,
}

#[derive(Clone, Copy)]
pub(super) struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub starts_line: bool,
}

/// Operators, each before any that it starts with. Word processors supply the typographic ones.
const OPERATORS: [(&str, Kind); 18] = [
    ("+", Kind::Plus),
    ("->", Kind::Other),
    ("-", Kind::Minus),
    ("<=", Kind::Relation(Relation::AtMost)),
    (">=", Kind::Relation(Relation::AtLeast)),
    ("=<", Kind::Relation(Relation::AtMost)),
    ("=>", Kind::Relation(Relation::AtLeast)),
    ("==", Kind::Relation(Relation::Equal)),
    ("=", Kind::Relation(Relation::Equal)),
    ("<", Kind::Relation(Relation::AtMost)),
    (">", Kind::Relation(Relation::AtLeast)),
    ("*", Kind::Times),
    ("≤", Kind::Relation(Relation::AtMost)),
    ("≥", Kind::Relation(Relation::AtLeast)),
    ("−", Kind::Minus),
    ("–", Kind::Minus),
    ("×", Kind::Times),
    ("·", Kind::Times),
];

#[inline]
pub(super) fn is_name_character(character: char) -> bool {
    !matches!(
        character,
        ' ' | '\t' | '\r' | '\n' | '\\' | ':' | '+' | '-' | '*' | '^' | '<' | '>' | '=' | '[' | ']'
    ) && !matches!(character, '≤' | '≥' | '≠' | '−' | '–' | '—' | '×' | '·')
}

#[derive(Clone)]
pub(super) struct Lexer<'a> {
    rest: &'a str,
    /// Whether a name ends only at white space or a colon, as in Gurobi's files.
    pub has_gurobi_names: bool,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, has_gurobi_names: bool) -> Self {
        Self { rest: text, has_gurobi_names }
    }

    /// A lexer of the same dialect for `rest`.
    pub fn at(&self, rest: &'a str) -> Self {
        Self { rest, ..*self }
    }

    pub fn next(&mut self) -> Token<'a> {
        let starts_line = self.skip_blanks();
        let text = self.rest;
        let (kind, length) =
            if self.has_gurobi_names { classify_word(text) } else { classify(text) };
        // A row's name may start with a digit, where a variable's may not.
        let label = match kind {
            Kind::Name => Some(length),
            Kind::Number if starts_line => Some(name_length(text)),
            _ => None,
        };
        let colon = |end: usize| {
            Some((end, text[end..].trim_start_matches([' ', '\t']).strip_prefix(':')?))
        };
        if let Some((end, after)) = label.and_then(colon) {
            self.rest = after;
            return Token { kind: Kind::Label, text: &text[..end], starts_line };
        }
        self.rest = &text[length..];
        Token { kind, text: &text[..length], starts_line }
    }

    /// Skips spaces and comments, and tells whether a line ended among them.
    fn skip_blanks(&mut self) -> bool {
        let mut has_new_line = false;
        loop {
            let length = match self.rest.as_bytes().first() {
                Some(b' ' | b'\t' | b'\r') => 1,
                Some(b'\n') => {
                    has_new_line = true;
                    1
                }
                Some(b'\\') => comment_length(self.rest),
                _ => return has_new_line,
            };
            self.rest = &self.rest[length..];
        }
    }
}

/// A comment runs to the end of its line, or for `\* … *\` to the end of the line where it closes.
fn comment_length(text: &str) -> usize {
    let closing = text.strip_prefix("\\*").and_then(|inside| {
        inside.find('\\').filter(|&end| inside[..end].ends_with('*')).map(|end| end + 2)
    });
    let last_line = closing.unwrap_or(0);
    text[last_line..].find('\n').map_or(text.len(), |end| last_line + end)
}

/// The kind and the length of the token that `text` starts with.
#[inline]
fn classify(text: &str) -> (Kind, usize) {
    let Some(first) = text.chars().next() else { return (Kind::EndOfText, 0) };
    if matches!(text.as_bytes(), [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..]) {
        return (Kind::Number, number_length(text.as_bytes()));
    }
    if !is_name_character(first) {
        let operator = OPERATORS.iter().find(|(spelling, _)| text.starts_with(spelling));
        return operator
            .map_or((Kind::Other, first.len_utf8()), |&(spelling, kind)| (kind, spelling.len()));
    }
    let name = &text[..name_length(text)];
    // As names, these would turn `1/2`, `4;` and `2(x + y)` into terms of new variables.
    if matches!(first, '/' | ';' | ',') || (first == '(' && !name.contains(')')) {
        return (Kind::Other, 1);
    }
    let is_number = ["inf", "infinity", "nan"].iter().any(|word| word.eq_ignore_ascii_case(name));
    (if is_number { Kind::Number } else { Kind::Name }, name.len())
}

/// As [`classify`], but a word that does not start with an operator is one name or one number.
fn classify_word(text: &str) -> (Kind, usize) {
    let word = text.split([' ', '\t', '\r', '\n', ':']).next().unwrap_or_default();
    match classify(word) {
        (Kind::Number, length) if length == word.len() => (Kind::Number, length),
        _ if word.starts_with(is_name_character) => (Kind::Name, word.len()),
        _ => classify(text),
    }
}

/// Takes in stray points and commas, so that `5,75` is refused whole.
fn number_length(bytes: &[u8]) -> usize {
    let digits = |from: usize| {
        from + bytes[from..]
            .iter()
            .take_while(|byte| matches!(byte, b'0'..=b'9' | b'.' | b','))
            .count()
    };
    let end = digits(0);
    match bytes[end..] {
        [b'e' | b'E', b'0'..=b'9', ..] => digits(end + 1),
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => digits(end + 2),
        _ => end,
    }
}

/// A name may hold subscripts in square brackets, as in `flow[a,-1]`.
fn name_length(text: &str) -> usize {
    let mut end = 0;
    loop {
        end +=
            text[end..].find(|character| !is_name_character(character)).unwrap_or(text.len() - end);
        let Some(inside) = text[end..].strip_prefix('[') else { return end };
        match inside.find([']', '[', ' ', '\t', '\n', '^', '*']) {
            Some(close) if end > 0 && inside[close..].starts_with(']') => end += close + 2,
            _ => return end,
        }
    }
}
