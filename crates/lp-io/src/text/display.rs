//! Which characters can be seen, and how words from a file are put into messages.

use std::borrow::Cow;

/// The most characters of one word that a message repeats.
const LONGEST_QUOTE: usize = 80;
/// The most cells of edit-distance tables spent on one suggestion.
const SUGGESTION_WORK: usize = 100_000_000;

/// Marks that take no room and that editors and web pages leave behind: byte-order marks, soft
/// hyphens, zero-width spaces, and the controls of writing direction.
pub(crate) fn is_invisible(character: char) -> bool {
    matches!(character, '\u{ad}' | '\u{61c}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{feff}')
        || matches!(character, '\u{202a}'..='\u{202e}' | '\u{2060}' | '\u{2066}'..='\u{2069}')
}

/// Whether the character can stand in a word and be seen.
pub(crate) fn is_visible(character: char) -> bool {
    !character.is_whitespace() && !character.is_control() && !is_invisible(character)
}

/// The text with its control codes and invisible marks escaped, so that it is safe on a terminal.
///
/// Names in a file may hold anything. Errors and warnings have been through this already.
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
