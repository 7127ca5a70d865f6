use std::str::FromStr;
use std::sync::LazyLock;
use std::time::Duration;

use ipm::OptionKind;
use lp_model::Problem;

use crate::incumbent::Gap;
use crate::part::Parts;
use crate::{Error, Part};

/// Starting more threads would take longer than they save on a problem with fewer nonzeros.
const FEW_NONZEROS: usize = 5000;

/// Asking the system reads several files.
static CORES: LazyLock<usize> =
    LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));

/// How to solve: the settings of the continuous solver, and when the search over integer variables may end.
///
/// ```
/// let settings = mip::Settings::default().with_gap(0.01)?.with_node_limit(1000);
/// let by_simplex = mip::Settings::from(ipm::Settings::default().with_method(ipm::Method::Simplex));
/// assert_ne!(settings, by_simplex);
/// # Ok::<(), mip::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[must_use]
#[non_exhaustive]
pub struct Settings {
    pub(crate) continuous: ipm::Settings,
    pub(crate) gap: Gap,
    pub(crate) parts: Parts,
    pub(crate) node_limit: usize,
}

impl Default for Settings {
    fn default() -> Self {
        ipm::Settings::default().into()
    }
}

/// The method and the limit on iterations hold for the root. The tolerance, presolve, the threads and the limits on
/// time and memory hold for the whole search.
impl From<ipm::Settings> for Settings {
    fn from(continuous: ipm::Settings) -> Self {
        Self {
            continuous,
            gap: Gap { relative: 1e-4, absolute: 1e-6 },
            parts: Parts::default(),
            node_limit: usize::MAX,
        }
    }
}

impl Settings {
    /// The options that [`set`](Self::set) takes beside [those of the continuous solver](ipm::Settings::OPTIONS).
    pub const OPTIONS: &[(&str, OptionKind)] = &[
        ("gap", OptionKind::Number),
        ("abs_gap", OptionKind::Number),
        ("node_limit", OptionKind::Whole),
    ];

    /// Ends the search once the bound is within this share of the objective; 1e-4 by default.
    ///
    /// # Errors
    /// If it is negative or NaN.
    pub fn with_gap(self, gap: f64) -> Result<Self, Error> {
        Ok(Self { gap: Gap { relative: non_negative("the gap", gap)?, ..self.gap }, ..self })
    }

    /// Ends the search once the bound is this close to the objective; 1e-6 by default.
    ///
    /// # Errors
    /// If it is negative or NaN.
    pub fn with_absolute_gap(self, gap: f64) -> Result<Self, Error> {
        Ok(Self {
            gap: Gap { absolute: non_negative("the absolute gap", gap)?, ..self.gap },
            ..self
        })
    }

    /// Stops after this many nodes, with the incumbent and the bound.
    pub fn with_node_limit(self, node_limit: usize) -> Self {
        Self { node_limit, ..self }
    }

    /// Switches a part of the search off, to see what it is worth.
    pub fn without(self, part: Part) -> Self {
        Self { parts: self.parts.without(part), ..self }
    }

    /// Stops after this long, with the best point so far.
    pub fn with_time_limit(self, limit: Duration) -> Self {
        Self { continuous: self.continuous.with_time_limit(limit), ..self }
    }

    /// Gives each solve threads of its own, for a host that must not be left with a global pool, such as one that forks.
    /// Unless a number is set already, that is one thread if `problem` is small, and else one for each core.
    ///
    /// # Errors
    /// As [`ipm::Settings::with_threads`].
    pub fn with_own_threads(self, problem: &Problem) -> Result<Self, Error> {
        let nonzeros = problem.nonzeros() + problem.hessian().map_or(0, |hessian| hessian.nnz());
        let fitting = || if nonzeros < FEW_NONZEROS { 1 } else { *CORES };
        let threads = self.continuous.threads().unwrap_or_else(fitting);
        Ok(Self { continuous: self.continuous.with_threads(threads)?, ..self })
    }

    /// Takes other settings for the continuous solver.
    pub fn with_continuous(self, continuous: ipm::Settings) -> Self {
        Self { continuous, ..self }
    }

    /// The settings of the continuous solver.
    pub fn continuous(&self) -> &ipm::Settings {
        &self.continuous
    }

    /// Sets an option from text, as [`ipm::Settings::set`] does.
    ///
    /// # Errors
    /// If there is no such option, or it cannot have that value. Nothing changes then.
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), Error> {
        let number = |name| f64::from_str(value).map_err(|_| refusal(name, "a number", value));
        match name {
            "gap" => *self = self.clone().with_gap(number("gap")?)?,
            "abs_gap" => *self = self.clone().with_absolute_gap(number("abs_gap")?)?,
            "node_limit" => {
                self.node_limit =
                    value.parse().map_err(|_| refusal("node_limit", "a whole number", value))?;
            }
            _ => self.continuous.set(name, value)?,
        }
        Ok(())
    }
}

fn non_negative(name: &'static str, value: f64) -> Result<f64, Error> {
    if value >= 0.0 { Ok(value) } else { Err(refusal(name, "at least 0", value)) }
}

fn refusal(name: &'static str, requirement: &'static str, value: impl ToString) -> Error {
    ipm::Error::Setting { name, requirement, value: value.to_string() }.into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_option_does_what_its_setter_does() -> Result<(), Error> {
        let mut settings = Settings::default();
        for (name, value) in
            [("gap", "0.5"), ("abs_gap", "2"), ("node_limit", "7"), ("time_limit", "3")]
        {
            assert!(
                settings.set(name, "-1").is_err() && settings.set(name, "nan").is_err(),
                "{name}"
            );
            settings.set(name, value)?;
        }
        let expected =
            Settings::default().with_gap(0.5)?.with_absolute_gap(2.0)?.with_node_limit(7);
        assert_eq!(settings, expected.with_time_limit(Duration::from_secs(3)));
        Ok(())
    }
}
