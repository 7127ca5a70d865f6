//! Settings by name, as front ends and configuration files have them.

use std::str::FromStr;
use std::time::Duration;

use crate::{Error, Settings};

/// The kind of value that an option of [`Settings::set`] takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum OptionKind {
    /// One of a few words.
    Word,
    /// `true` or `false`.
    Flag,
    /// A whole number, 0 or more.
    Whole,
    /// Any number.
    Number,
    /// A whole number of either sign.
    Integer,
}

impl Settings {
    /// The options of [`set`](Self::set). Each has the meaning of the command line's option of that name.
    pub const OPTIONS: &[(&str, OptionKind)] = &[
        ("method", OptionKind::Word),
        ("preset", OptionKind::Word),
        ("tol", OptionKind::Number),
        ("drop_tol", OptionKind::Number),
        ("shift", OptionKind::Number),
        ("switch_at", OptionKind::Whole),
        ("presolve", OptionKind::Flag),
        ("no_presolve", OptionKind::Flag),
        ("threads", OptionKind::Whole),
        ("time_limit", OptionKind::Number),
        ("max_iter", OptionKind::Whole),
        ("memory_limit", OptionKind::Whole),
        ("vertex", OptionKind::Flag),
        ("ranging", OptionKind::Flag),
        ("fill", OptionKind::Integer),
        ("cg_tol", OptionKind::Number),
        ("cg_max_iter", OptionKind::Whole),
        ("keep_dependent_rows", OptionKind::Flag),
    ];

    /// Sets one of the [`OPTIONS`](Self::OPTIONS) from text. Times are in seconds and sizes in bytes.
    /// `preset` sets the method and presolve too, so it goes first.
    ///
    /// ```
    /// let mut settings = ipm::Settings::default();
    /// settings.set("tol", "1e-6")?;
    /// assert_eq!(settings.tolerance(), 1e-6);
    /// assert!(settings.set("threads", "many").is_err());
    /// # Ok::<(), ipm::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there is no such option, or it cannot have that value. Nothing changes then.
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), Error> {
        let Some(&(name, _)) = Self::OPTIONS.iter().find(|option| option.0 == name) else {
            return Err(Error::UnknownOption(name.into()));
        };
        let refusal = |requirement| Error::setting(name, requirement, value);
        let flag = || bool::from_str(value).map_err(|_| refusal("true or false"));
        let whole = || usize::from_str(value).map_err(|_| refusal("a whole number"));
        let number = || f64::from_str(value).map_err(|_| refusal("a number"));
        let settings = self.clone();
        *self = match name {
            "method" => settings.with_method(value.parse()?),
            "preset" if value == "paper" => settings.with_paper_rules(),
            "preset" => return Err(refusal("paper")),
            "tol" => settings.with_tolerance(number()?)?,
            "drop_tol" => settings.with_drop_tolerance(number()?)?,
            "shift" => settings.with_shift(number()?)?,
            "switch_at" => settings.with_switch_at(whole()?),
            "presolve" => settings.with_presolve(flag()?),
            "no_presolve" => settings.with_presolve(!flag()? && self.presolve),
            "threads" => settings.with_threads(whole()?)?,
            "time_limit" => match number()? {
                seconds @ 0.0.. => settings
                    .with_time_limit(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)),
                _ => return Err(refusal("at least 0")),
            },
            "max_iter" => settings.with_max_iterations(whole()?),
            "memory_limit" => settings.with_memory_limit(whole()?)?,
            "vertex" => settings.with_vertex(flag()?),
            "ranging" => settings.with_ranging(flag()?),
            "fill" => settings.with_fill(value.parse().map_err(|_| refusal("an integer"))?),
            "cg_tol" => settings.with_cg_tolerance(number()?)?,
            "cg_max_iter" => settings.with_max_cg_iterations(whole()?)?,
            "keep_dependent_rows" => settings.with_dependent_rows(flag()?),
            _ => return Err(Error::UnknownOption(name.into())),
        };
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Method;

    #[test]
    fn each_option_does_what_its_setter_does() -> Result<(), Error> {
        let default = Settings::default;
        let cases = [
            ("ldl", default().with_method(Method::Ldl)),
            ("paper", Settings::paper()),
            ("1e-6", default().with_tolerance(1e-6)?),
            ("0.5", default().with_drop_tolerance(0.5)?),
            ("2", default().with_shift(2.0)?),
            ("3", default().with_switch_at(3)),
            ("false", default().with_presolve(false)),
            ("true", default().with_presolve(false)),
            ("4", default().with_threads(4)?),
            ("1.5", default().with_time_limit(Duration::from_millis(1500))),
            ("7", default().with_max_iterations(7)),
            ("1000", default().with_memory_limit(1000)?),
            ("true", default().with_vertex(true)),
            ("true", default().with_ranging(true)),
            ("-2", default().with_fill(-2)),
            ("1e-4", default().with_cg_tolerance(1e-4)?),
            ("9", default().with_max_cg_iterations(9)?),
            ("true", default().with_dependent_rows(true)),
        ];
        assert_eq!(cases.len(), Settings::OPTIONS.len());
        for (&(name, _), (value, expected)) in Settings::OPTIONS.iter().zip(cases) {
            let mut settings = default();
            assert!(settings.set(name, "nonsense").is_err(), "{name}");
            assert_eq!(settings, default(), "{name}");
            settings.set(name, value)?;
            assert_eq!(settings, expected, "{name}");
        }
        assert_eq!(default().set("tolerance", "1"), Err(Error::UnknownOption("tolerance".into())));
        assert!(default().set("time_limit", "NaN").is_err());
        Ok(())
    }
}
