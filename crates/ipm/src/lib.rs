#![doc = include_str!("../README.md")]

mod callbacks;
mod diagnosis;
mod error;
mod interior;
mod memory;
mod method;
mod report;
mod run;
mod search;
#[cfg(feature = "serde")]
mod serialization;
mod settings;
mod solve;
mod solver;
mod standard_form;
mod vertex;

pub use callbacks::{Cancel, Iteration};
pub use error::Error;
pub use report::{Phase, Report, Size};
pub use settings::{Method, Settings};
pub use solver::{Solver, solve};

pub use lp_model::{self, Constraint, Model, Problem, Sense, Solution, Status, Variable, sprs};
pub use precond;

/// A tuning value, overridable from the environment while the defaults are being chosen.
pub(crate) fn knob(name: &str, default: f64) -> f64 {
    static KNOBS: std::sync::LazyLock<Vec<(String, f64)>> = std::sync::LazyLock::new(|| {
        let parse = |(key, value): (String, String)| {
            Some((key.strip_prefix("K_")?.to_owned(), value.parse().ok()?))
        };
        std::env::vars().filter_map(parse).collect()
    });
    KNOBS.iter().find(|knob| knob.0 == name).map_or(default, |knob| knob.1)
}
