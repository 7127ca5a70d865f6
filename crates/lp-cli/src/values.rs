//! Parsers for the values of options.

use std::time::Duration;

/// A count of bytes such as `100M` or `1.5GiB`. The units are powers of 1024.
pub fn bytes(text: &str) -> Result<u64, String> {
    let upper = text.trim().to_ascii_uppercase();
    let bare = upper.strip_suffix("IB").or(upper.strip_suffix('B')).unwrap_or(&upper);
    let mut units = ['K', 'M', 'G', 'T'].into_iter().zip(1..);
    let scaled = units.find_map(|(unit, power)| Some((bare.strip_suffix(unit)?, power)));
    let (number, power) = scaled.unwrap_or((bare, 0));
    match number.trim().parse().map(|number: f64| number * 1024_f64.powi(power)) {
        Ok(bytes) if bytes >= 1.0 && bytes.is_finite() => Ok(bytes as u64),
        _ => Err("expected a size above zero, such as 100M or 8G".into()),
    }
}

/// A number of seconds. One too large for the clock is as good as no limit.
pub fn seconds(text: &str) -> Result<Duration, String> {
    match text.parse::<f64>() {
        Ok(seconds) if seconds >= 0.0 => {
            Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
        }
        _ => Err("expected a number of seconds, 0 or more".into()),
    }
}

/// A relative tolerance.
pub fn tolerance(text: &str) -> Result<f64, String> {
    let valid = text.parse().ok().filter(|&value| value > 0.0 && value < 1.0);
    valid.ok_or_else(|| "expected a number above 0 and below 1, such as 1e-6".into())
}

/// A drop tolerance or a shift.
pub fn non_negative(text: &str) -> Result<f64, String> {
    let valid = text.parse().ok().filter(|&value: &f64| value >= 0.0 && value.is_finite());
    valid.ok_or_else(|| "expected a finite number, 0 or more".into())
}

/// A count or the number of an iteration.
pub fn whole(text: &str) -> Result<usize, String> {
    text.parse().map_err(|_| "expected a whole number, 0 or more".into())
}

/// A count that cannot be 0.
pub fn positive(text: &str) -> Result<usize, String> {
    let count = text.parse().ok().filter(|&count| count > 0);
    count.ok_or_else(|| "expected a whole number, 1 or more".into())
}

/// A whole number of either sign.
pub fn integer(text: &str) -> Result<isize, String> {
    text.parse().map_err(|_| "expected a whole number, such as 10 or -2".into())
}

/// A number of threads.
pub fn threads(text: &str) -> Result<usize, String> {
    let count = text.parse().map_err(|_| "expected a whole number, 1 or more")?;
    ipm::Settings::default().with_threads(count).map(|_| count).map_err(|error| error.to_string())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_take_every_usual_spelling() {
        for text in ["1536K", "1.5M", "1.5mb", "1.5 MiB", "1572864", "1572864B"] {
            assert_eq!(bytes(text), Ok(3 << 19), "{text}");
        }
        for text in ["", "M", "0", "-1G", "1X", "nan", "inf", "1,5M"] {
            assert!(bytes(text).is_err(), "{text}");
        }
    }

    #[test]
    fn any_time_from_zero_up_is_a_limit() {
        assert_eq!(seconds("0.5"), Ok(Duration::from_millis(500)));
        assert_eq!(seconds("1e300"), Ok(Duration::MAX));
        assert!(seconds("-1").is_err() && seconds("nan").is_err());
    }
}
