//! Numbers in text, both ways.

use std::fmt;

use lp_model::INFINITE_BOUND;

use super::{Source, quoted};
use crate::ReadError;

/// What writers put where a bound must stand and there is none.
pub(crate) const NO_BOUND: f64 = 1e30;

/// The value of a word, which may be infinite but not NaN. Fortran's `D` exponent and the
/// typographic minus sign are accepted.
#[inline]
pub(crate) fn parse(word: &str) -> Option<f64> {
    let respelt = || word.replace(['d', 'D'], "e").replace(['−', '–'], "-").parse().ok();
    word.parse().ok().or_else(respelt).filter(|value: &f64| !value.is_nan())
}

impl Source<'_> {
    /// The value of `word`, which may be infinite.
    #[inline]
    pub fn number(self, word: &str) -> Result<f64, ReadError> {
        parse(word).ok_or_else(|| self.not_a_number(word))
    }

    /// The value of `word`, which must be finite.
    #[inline]
    pub fn coefficient(self, word: &str) -> Result<f64, ReadError> {
        match self.number(word)? {
            value if value.is_finite() => Ok(value),
            _ => Err(self.malformed(word, format!("the coefficient {} is infinite", quoted(word)))),
        }
    }

    #[cold]
    pub fn not_a_number(self, word: &str) -> ReadError {
        let has_comma = word.contains(',') && parse(&word.replace([',', '.'], "")).is_some();
        let hint =
            if has_comma { "; write a decimal point, and no thousands separator" } else { "" };
        self.malformed(word, format!("{} is not a number{hint}", quoted(word)))
    }
}

/// Refuses a lower bound of +∞ and an upper bound of −∞, pointing at `token`.
#[inline]
pub(crate) fn check_bounds(
    source: Source<'_>,
    token: &str,
    (lower, upper): (f64, f64),
) -> Result<(), ReadError> {
    let which = match (lower >= INFINITE_BOUND, upper <= -INFINITE_BOUND) {
        (false, false) => return Ok(()),
        (true, _) => "a lower bound of +infinity",
        (_, true) => "an upper bound of -infinity",
    };
    Err(source.malformed(token, format!("this sets {which} (1e20 or more in size is infinite)")))
}

/// Shows a number in the fewest digits that read back as the same number.
#[derive(Clone, Copy)]
pub(crate) struct Exact(pub f64);

impl fmt::Display for Exact {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Adding zero turns −0 into 0.
        let value = self.0 + 0.0;
        if value == 0.0 || (1e-4..1e12).contains(&value.abs()) {
            fmt::Display::fmt(&value, formatter)
        } else {
            fmt::LowerExp::fmt(&value, formatter)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_finite_number_reads_back_unchanged() {
        let mut random = fastrand::Rng::with_seed(1);
        for value in (0..20_000).map(|_| f64::from_bits(random.u64(..))).filter(|v| v.is_finite()) {
            assert_eq!(parse(&Exact(value).to_string()), Some(value));
        }
    }

    #[test]
    fn a_word_is_a_number_whole_or_not_at_all() {
        for word in ["5,75", "1.2.3", "1e", "12kg", "NaN", "-nan", "0x10", "1_000", "-", ""] {
            assert_eq!(parse(word), None, "{word}");
        }
        assert_eq!(["1.5D+01", "−.5", "+2."].map(parse), [15.0, -0.5, 2.0].map(Some));
    }
}
