//! Puts words from a file into messages.

use std::borrow::Cow;

use super::is_invisible;

/// The most characters of one word that a message repeats.
const LONGEST_QUOTE: usize = 80;
/// The most cells of edit-distance tables spent on one suggestion.
const SUGGESTION_WORK: usize = 100_000_000;

/// The text with its control codes and invisible marks escaped, so that it is safe on a terminal.
pub fn printable(text: &str) -> Cow<'_, str> {
    let is_unsafe =
        |c: char| c.is_control() || is_invisible(c) || matches!(c, '\u{2028}' | '\u{2029}');
    if !text.contains(is_unsafe) {
        return text.into();
    }
    let mut escaped = String::new();
    for character in text.chars() {
        if is_unsafe(character) {
            escaped.extend(character.escape_default());
        } else {
            escaped.push(character);
        }
    }
    escaped.into()
}

/// The word in quotation marks, shortened if it is long.
pub(crate) fn quoted(word: &str) -> String {
    match word.char_indices().nth(LONGEST_QUOTE) {
        Some((end, _)) => format!("\"{}...\"", &word[..end]),
        None => format!("\"{word}\""),
    }
}

/// A clause that suggests the known name nearest to `word`, or nothing if none is near.
pub(crate) fn did_you_mean<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let word = word.to_lowercase();
    let reach = (word.chars().count() / 3).clamp(1, 4);
    let mut work = 0_usize;
    let nearest = known
        .into_iter()
        .filter(|name| name.len().abs_diff(word.len()) <= 2 * reach)
        .take_while(|name| {
            work = work.saturating_add(name.len().saturating_mul(word.len()));
            work <= SUGGESTION_WORK
        })
        .map(|name| (strsim::osa_distance(&word, &name.to_lowercase()), name))
        .min_by_key(|&(distance, _)| distance)
        .filter(|&(distance, _)| distance <= reach);
    nearest.map_or_else(String::new, |(_, name)| format!("; did you mean {}?", quoted(name)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn control_codes_and_direction_marks_are_escaped() {
        assert_eq!(printable("a\x1b[2J\u{9b}\u{202e}é\n"), "a\\u{1b}[2J\\u{9b}\\u{202e}é\\n");
    }

    #[test]
    fn only_a_near_name_is_suggested() {
        assert_eq!(did_you_mean("KLIN", ["WALL", "KILN"]), "; did you mean \"KILN\"?");
        assert_eq!(did_you_mean("wall", ["WALL", "KILN"]), "; did you mean \"WALL\"?");
        assert_eq!(did_you_mean("ROOF", ["WALL", "KILN"]), "");
    }
}
