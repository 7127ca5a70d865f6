//! Problems whose answer is known by construction, through every method.

mod edits;
mod end_game;
mod extreme;
mod forgeries;
mod limits;
mod memory;
mod numerics;
mod oracle;
mod planted;
mod proofs;
mod properties;
mod quadratic;
mod race;
mod recoveries;
mod shapes;
mod subsystems;
mod symmetry;
mod systems;
mod vertices;
#[cfg(target_arch = "x86_64")]
mod work;

use ipm::{Method, Problem, Settings, Solution};

/// Every method, with and without presolve.
fn every_way() -> impl Iterator<Item = Settings> {
    let with =
        |&method| [true, false].map(|on| Settings::default().with_method(method).with_presolve(on));
    Method::ALL.iter().flat_map(with)
}

fn solve(problem: &Problem, settings: &Settings) -> Solution {
    ipm::solve(problem, settings).unwrap().into_solution()
}
