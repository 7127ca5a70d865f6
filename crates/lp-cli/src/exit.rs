//! How the program ends: the exit statuses, and failures with their messages.

use std::fmt::Display;

use lp_model::Status;

/// The exit statuses, from best to worst: several solves end with the worst of theirs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exit {
    Success,
    NoOptimum,
    NoVerdict,
    BadInput,
    Usage,
}

impl Exit {
    pub fn code(self) -> u8 {
        match self {
            Self::Success => 0,
            Self::BadInput => 1,
            Self::Usage => 2,
            Self::NoOptimum => 3,
            Self::NoVerdict => 4,
        }
    }

    #[cfg(feature = "mpi")]
    pub fn of_code(code: u8) -> Option<Self> {
        let all = [Self::Success, Self::NoOptimum, Self::NoVerdict, Self::BadInput, Self::Usage];
        all.into_iter().find(|exit| exit.code() == code)
    }
}

impl From<Status> for Exit {
    fn from(status: Status) -> Self {
        match status {
            Status::Optimal => Self::Success,
            Status::Infeasible | Status::Unbounded | Status::InfeasibleOrUnbounded => {
                Self::NoOptimum
            }
            _ => Self::NoVerdict,
        }
    }
}

/// Why a command could not do its work. The message is safe to print.
#[derive(Debug)]
pub struct Failure {
    pub exit: Exit,
    pub message: String,
    pub hint: Option<String>,
}

impl Failure {
    /// Bad input, or a failure to read or write.
    pub fn new(message: impl Display) -> Self {
        Self { exit: Exit::BadInput, message: message.to_string(), hint: None }
    }

    /// A command line that makes no sense.
    pub fn usage(message: impl Display) -> Self {
        Self { exit: Exit::Usage, ..Self::new(message) }
    }

    pub fn with_hint(self, hint: impl Display) -> Self {
        Self { hint: Some(hint.to_string()), ..self }
    }
}

impl From<lp_io::WriteError> for Failure {
    fn from(error: lp_io::WriteError) -> Self {
        Self::new(error)
    }
}

impl From<ipm::Error> for Failure {
    fn from(error: ipm::Error) -> Self {
        match error {
            ipm::Error::Setting { .. } => Self::usage(error),
            ipm::Error::Memory { .. } => Self::new(error)
                .with_hint("raise --memory-limit, or choose a method that needs less"),
            _ => Self::new(error),
        }
    }
}

impl From<splitlp::Error> for Failure {
    fn from(error: splitlp::Error) -> Self {
        match error {
            splitlp::Error::Continuous(error) => error.into(),
            _ => Self::new(error),
        }
    }
}
