//! What stands in for `job.rs` in a build without MPI.

use std::path::Path;

use ipm::Solver;

use super::memory::RankMemory;
use crate::exit::{Exit, Failure};

pub enum Job {}

impl Job {
    pub fn run(
        _out_of_core: Option<&Path>,
        _work: impl FnOnce(&Self) -> Result<Exit, Failure>,
    ) -> Result<Exit, Failure> {
        Err(Failure::usage("this splitlp was built without MPI, which --method mumps needs")
            .with_hint(
                "in a clone of splitlp, run ci/install-mpi.sh and then \
             cargo build --release -p lp-cli --features mpi",
            ))
    }

    pub fn equip<'a>(&'a self, _solver: Solver<'a>) -> Solver<'a> {
        match *self {}
    }

    pub fn wants_stop(&self) -> bool {
        match *self {}
    }

    pub fn take_memory(&self) -> Vec<RankMemory> {
        match *self {}
    }
}
