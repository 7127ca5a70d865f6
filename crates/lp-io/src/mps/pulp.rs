//! PuLP's comment `*SENSE:Maximize`, which has had two meanings.
//!
//! Up to PuLP 3 the costs are the modeller's. From PuLP 4 on they are negated, so that a solver
//! which skips the comment is right. Only the spelling of exponents tells the two apart: PuLP 3
//! writes `5.000000000000e+00`, and PuLP 4 `5.000000000000e0`.

use lp_model::Sense;

use crate::WarningKind;
use crate::text::Source;
use crate::warning::Warnings;

pub(super) fn sense(source: Source<'_>, comment: &str, warnings: &mut Warnings) -> Sense {
    // Only the last word of a line is sure to be no name.
    let numbers =
        source.text().lines().filter_map(|line| line.split_ascii_whitespace().next_back());
    let (sense, message) = match numbers.filter_map(is_pulp_4).next() {
        Some(true) => (
            Sense::Minimize,
            "PuLP 4 has negated the costs of this maximisation, so it is minimised, and the objective \
             and the duals have the opposite sign; or give --maximize",
        ),
        Some(false) => (
            Sense::Maximize,
            "maximising, as PuLP's comment *SENSE:Maximize asks; most solvers would minimise, as \
             --minimize does",
        ),
        None => (
            Sense::Maximize,
            "maximising, as the comment *SENSE:Maximize asks; if the costs are negated already, as \
             PuLP 4 writes them, give --minimize",
        ),
    };
    warnings.add_at(WarningKind::WriterConvention, source, comment, |_| message.into());
    sense
}

/// None unless the word is a number that only one of the two could have written.
fn is_pulp_4(word: &str) -> Option<bool> {
    let (digits, exponent) = word.trim_start_matches('-').split_once('e')?;
    (digits.len() == 14 && digits.as_bytes()[1] == b'.' && word.parse::<f64>().is_ok())
        .then_some(())?;
    match exponent.as_bytes() {
        [b'+', ..] | [b'-', b'0', _] => Some(false),
        [b'-', _, _, ..] => None,
        _ => Some(true),
    }
}
