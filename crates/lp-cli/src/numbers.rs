//! Numbers as people read them.

/// `value` in scientific notation with a signed exponent of two digits, so that columns line up.
pub fn scientific(value: f64, decimals: usize) -> String {
    let text = format!("{value:.decimals$e}");
    match text.split_once('e') {
        Some((digits, exponent)) => match exponent.strip_prefix('-') {
            Some(size) => format!("{digits}e-{size:0>2}"),
            None => format!("{digits}e+{exponent:0>2}"),
        },
        None => text,
    }
}

/// `value` rounded to so many significant digits, without trailing zeros.
pub fn significant(value: f64, digits: usize) -> String {
    let rounded = format!("{value:.*e}", digits - 1).parse().unwrap_or(value);
    exact(rounded)
}

/// The shortest text that reads back as `value`.
pub fn exact(value: f64) -> String {
    if value == 0.0 {
        "0".into()
    } else if (1e-4..1e12).contains(&value.abs()) {
        value.to_string()
    } else {
        format!("{value:e}")
    }
}

/// A time given in seconds, to about three digits.
pub fn duration(seconds: f64) -> String {
    let (value, unit) = if seconds < 1.0 { (seconds * 1e3, "ms") } else { (seconds, "s") };
    let decimals = usize::from(value < 100.0) + usize::from(value < 10.0);
    format!("{value:.decimals$} {unit}")
}

/// A whole number with commas between thousands.
pub fn grouped(number: usize) -> String {
    indicatif::HumanCount(number as u64).to_string()
}

/// "1 row" or "1,200 rows".
pub fn count(number: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(number), if number == 1 { "" } else { "s" })
}

/// "3 rows, 4 columns, 9 nonzeros".
pub fn size(rows: usize, columns: usize, nonzeros: usize) -> String {
    [count(rows, "row"), count(columns, "column"), count(nonzeros, "nonzero")].join(", ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exponents_have_a_sign_and_two_digits() {
        let texts = [1234.5, -2e-9, 0.0, 1e120, f64::INFINITY].map(|value| scientific(value, 1));
        assert_eq!(texts, ["1.2e+03", "-2.0e-09", "0.0e+00", "1.0e+120", "inf"]);
    }

    #[test]
    fn rounding_drops_noise_and_the_sign_of_zero() {
        let texts = [93.999_999_999_7, -0.0, 1.5e-7, -4.525e10, 2e15].map(|v| significant(v, 9));
        assert_eq!(texts, ["94", "0", "1.5e-7", "-45250000000", "2e15"]);
    }

    #[test]
    fn times_and_counts_carry_their_units() {
        assert_eq!([0.000_31, 0.25, 12.34].map(duration), ["0.31 ms", "250 ms", "12.3 s"]);
        assert_eq!(size(1, 0, 1200), "1 row, 0 columns, 1,200 nonzeros");
    }
}
