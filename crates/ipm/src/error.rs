use lp_model::Sense;

/// Why a solve could not start or go on. How a solve that ran has ended is a
/// [`Status`](crate::Status), not an error.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A setting has a value that makes no sense.
    #[error("{name} must be {requirement}, not {value}")]
    Setting {
        /// The setting.
        name: &'static str,
        /// What it must be.
        requirement: &'static str,
        /// What it was.
        value: String,
    },
    /// [`Settings::set`](crate::Settings::set) was given a name that it does not know.
    #[error("there is no option {0}")]
    UnknownOption(String),
    /// The quadratic objective is not convex, or not concave if it is maximised.
    #[error(
        "the objective is not {}: it has {} curvature in a direction that moves the variable {name}",
        if *sense == Sense::Maximize { "concave, as a maximised one must be" } else { "convex" },
        if *sense == Sense::Maximize { "positive" } else { "negative" }
    )]
    #[non_exhaustive]
    NotConvex {
        /// A column that takes part in that direction.
        column: usize,
        /// Its name.
        name: String,
        /// The problem's sense.
        sense: Sense,
    },
    /// A method or a setting cannot serve the problem's quadratic objective.
    #[error("{what} cannot serve {model}; {advice}")]
    #[non_exhaustive]
    Unsupported {
        /// The method or the setting.
        what: String,
        /// The kind of problem.
        model: &'static str,
        /// What to do in its place.
        advice: &'static str,
    },
    /// The method would pass the memory limit. It was refused before it allocated.
    #[error("{what} needs about {}, but the memory limit is {}", size(*needed), size(*limit))]
    Memory {
        /// The part that does not fit.
        what: &'static str,
        /// The predicted need of the whole solve, in bytes.
        needed: usize,
        /// The limit, in bytes.
        limit: usize,
    },
    /// The problem is past what the kernels can index.
    #[error("the problem is too large: {0}")]
    TooLarge(String),
    /// The Newton solver met a failure that another try will not mend.
    #[error("{0}")]
    NewtonSolver(String),
    /// The threads could not be started.
    #[error("cannot start the threads: {0}")]
    Threads(String),
}

impl Error {
    pub(crate) fn setting(
        name: &'static str,
        requirement: &'static str,
        value: impl ToString,
    ) -> Self {
        Self::Setting { name, requirement, value: value.to_string() }
    }
}

fn size(bytes: usize) -> String {
    let kibibytes = bytes as f64 / 1024.0;
    if kibibytes < 1024.0 {
        format!("{kibibytes:.1} KiB")
    } else {
        format!("{:.1} MiB", kibibytes / 1024.0)
    }
}
