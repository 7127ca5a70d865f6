//! `splitlp solve --method mumps` under Open MPI's `mpirun`, on this machine alone.

mod endings;
#[allow(dead_code, reason = "the tests without MPI use the rest")]
#[path = "../cli/harness.rs"]
mod harness;
mod job;
mod memory;
mod verdicts;
