//! `--method mumps`: this process as one rank of an MPI job. Only rank 0 reads, prints and writes.

use std::path::Path;

use ipm::Solver;
use kkt::mumps::Ranks;

use super::memory::RankMemory;
use crate::exit::{Exit, Failure};
use crate::{interrupt, terminal};

pub struct Job(Ranks);

impl Job {
    /// Does `work` on rank 0, and serves it on the others. All end with its status.
    pub fn run(
        out_of_core: Option<&Path>,
        work: impl FnOnce(&Self) -> Result<Exit, Failure>,
    ) -> Result<Exit, Failure> {
        // mpirun looks like a terminal, even where its output goes to a file.
        anstream::ColorChoice::Never.write_global();
        let ranks = Ranks::join(out_of_core).map_err(Failure::new)?;
        if !ranks.is_first() {
            // A scheduler signals every rank, and these must live until rank 0 has written its result.
            terminal::silence();
            interrupt::catch();
            let exit = ranks.serve(interrupt::has_come).and_then(Exit::of_code);
            return exit.ok_or_else(|| Failure::new("this rank failed, which is a bug"));
        }
        let job = Self(ranks);
        // Once a rank has ended with a failure, mpirun kills the rest, so the message comes first.
        let exit = work(&job).unwrap_or_else(|failure| terminal::report(&failure));
        job.0.finish(exit.code());
        Ok(exit)
    }

    pub fn equip<'a>(&'a self, solver: Solver<'a>) -> Solver<'a> {
        solver.kkt_solver(|| self.0.solver())
    }

    /// Whether another rank has had a signal.
    pub fn wants_stop(&self) -> bool {
        self.0.wants_stop()
    }

    pub fn take_memory(&self) -> Vec<RankMemory> {
        let ranks = self.0.take_memory().into_iter();
        ranks
            .map(|rank| RankMemory {
                factor_bytes: rank.factor_bytes(),
                working_bytes: rank.working_bytes(),
            })
            .collect()
    }
}
