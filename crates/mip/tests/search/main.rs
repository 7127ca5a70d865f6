//! The search, through its public interface.

mod behaviour;
mod enumeration;
mod hosts;
mod verdicts;

use mip::ipm::{Problem, Solution};
use mip::{Settings, Solver};

/// With no gap, so that the optimum is the only right answer.
fn exact() -> Settings {
    Settings::default().with_gap(0.0).unwrap()
}

fn solve(problem: &Problem, settings: &Settings) -> Solution {
    Solver::new(settings).solve(problem).unwrap().into_solution()
}
