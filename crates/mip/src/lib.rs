#![doc = include_str!("../README.md")]

mod branching;
mod completion;
mod domain;
mod error;
mod heuristics;
mod incumbent;
mod limits;
mod monitor;
mod numbers;
mod presolve;
mod progress;
mod reduced_costs;
mod relaxation;
mod report;
mod run;
mod search;
mod separators;
mod settings;
mod solver;
mod subproblem;
mod tree;
mod tuning;

pub use error::Error;
pub use ipm;
pub use progress::Progress;
pub use report::Report;
pub use settings::Settings;
pub use solver::Solver;
