//! The words that open the sections of an LP file.

use lp_model::Sense;

use super::lexer::is_name_character;
use crate::text::did_you_mean;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Keyword {
    Objective(Sense),
    Constraints,
    LazyConstraints,
    Bounds,
    Generals,
    Binaries,
    End,
    /// Opens a section that a linear program may only have empty; it names the content.
    Unsupported(&'static str),
}

/// A phrase stands before any that it starts with.
const KEYWORDS: [(Keyword, &[&str]); 13] = [
    (Keyword::Objective(Sense::Minimize), &["minimize", "minimise", "minimum", "min"]),
    (Keyword::Objective(Sense::Maximize), &["maximize", "maximise", "maximum", "max"]),
    (Keyword::Constraints, &["subject to", "such that", "s.t.", "s.t", "st.", "st"]),
    (Keyword::LazyConstraints, &["lazy constraints"]),
    (Keyword::Bounds, &["bounds", "bound"]),
    (
        Keyword::Unsupported("general constraints"),
        &["general constraints", "general constraint", "gencons", "g.c."],
    ),
    (Keyword::Generals, &["generals", "general", "gen", "integers", "integer", "int"]),
    (Keyword::Binaries, &["binaries", "binary", "bin"]),
    (Keyword::End, &["end"]),
    (
        Keyword::Unsupported("semi-continuous variables"),
        &["semi-continuous", "semicontinuous", "semi-integer", "semiinteger", "semis", "semi"],
    ),
    (Keyword::Unsupported("special ordered sets"), &["sos"]),
    (Keyword::Unsupported("user cuts"), &["user cuts"]),
    (Keyword::Unsupported("piecewise linear functions"), &["pwlobj", "pwl"]),
];

fn phrases() -> impl Iterator<Item = (Keyword, &'static str)> {
    KEYWORDS
        .iter()
        .flat_map(|&(keyword, phrases)| phrases.iter().map(move |&phrase| (keyword, phrase)))
}

/// The keyword that `text` starts with, and the text after it.
pub(super) fn split_keyword(text: &str) -> Option<(Keyword, &str)> {
    let initial = text.as_bytes().first()?.to_ascii_lowercase();
    phrases().filter(|(_, phrase)| phrase.as_bytes()[0] == initial).find_map(|(keyword, phrase)| {
        let rest = phrase.split(' ').try_fold(text, |text, word| {
            let (head, rest) = text.trim_start_matches([' ', '\t']).split_at_checked(word.len())?;
            head.eq_ignore_ascii_case(word).then_some(rest)
        })?;
        (!rest.starts_with(|next| is_name_character(next) || next == '['))
            .then_some((keyword, rest))
    })
}

pub(super) fn suggest(line: &str) -> String {
    did_you_mean(line, phrases().map(|(_, phrase)| phrase).filter(|phrase| phrase.len() > 3))
}

/// The sense that a word such as `max` or `MINIMIZE` stands for.
pub(crate) fn sense_named(word: &str) -> Option<Sense> {
    match split_keyword(word)? {
        (Keyword::Objective(sense), "") => Some(sense),
        _ => None,
    }
}

/// Whether a file that starts with this line is meant to be an LP file, of our dialect or another.
pub(crate) fn opens_file(line: &str) -> bool {
    ["\\", "/*", "//"].iter().any(|comment| line.starts_with(comment))
        || split_keyword(line).is_some()
}
