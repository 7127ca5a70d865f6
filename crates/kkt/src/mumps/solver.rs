//! Rank 0's side of one matrix: the analysis, the memory limit, and new tries with more workspace.

use precond::DirectSolver;
use sparse_kernels::{AssembledSystem, ShouldStop, SparseMatrix};

use super::codes::Code;
use super::link::Link;
use super::pattern::{self, Pattern};
use super::record::Record;
use super::tuning::{FIRST_SLACK, MAX_SLACK, shaped_root};
use crate::{Error, NewtonSystem};

/// What rank 0 holds for each entry of the matrix: ours, the pattern, and the old and new values.
const BYTES_AN_ENTRY: usize = 12 + 8 + 2 * 8;

pub struct Solver {
    link: Link,
    id: i64,
    record: Record,
    /// Of the pattern.
    entries: usize,
    /// Each rank's memory at the first slack. It is empty before the analysis.
    estimates: Vec<usize>,
    slack: i32,
    memory_limit: usize,
}

impl Solver {
    pub fn new(link: Link, id: i64, record: Record) -> Self {
        let (estimates, slack, memory_limit) = (Vec::new(), FIRST_SLACK, usize::MAX);
        Self { link, id, record, entries: 0, estimates, slack, memory_limit }
    }

    /// `root` is as in [`Pattern::new`].
    fn factor_lower(
        &mut self,
        lower: &SparseMatrix,
        root: usize,
        should_stop: ShouldStop<'_>,
    ) -> Result<(), Error> {
        let id = self.id;
        if self.estimates.is_empty() {
            let pattern = Pattern::new(lower, root);
            self.entries = pattern.rows.len();
            let replies =
                self.link.call(should_stop, move |world| world.analyse(id, pattern))??;
            self.estimates = replies.iter().map(|reply| reply.estimated_bytes).collect();
        }
        let values = pattern::values(lower, self.entries);
        self.link.send(move |world| world.set_values(id, values));
        self.factor_values(should_stop)
    }

    fn factor_values(&mut self, should_stop: ShouldStop<'_>) -> Result<(), Error> {
        loop {
            self.admit()?;
            let (id, slack) = (self.id, self.slack);
            match self.link.call(should_stop, move |world| world.factor(id, slack))? {
                Ok(replies) => {
                    self.record.add(&replies);
                    return Ok(());
                }
                Err(code) => self.grow_after(code)?,
            }
        }
    }

    /// Refuses a factorization that would take some rank past the limit.
    fn admit(&self) -> Result<(), Error> {
        let growth = f64::from(100 + self.slack) / f64::from(100 + FIRST_SLACK);
        let need = |(rank, &estimate): (usize, &usize)| {
            (growth * estimate as f64) as usize
                + if rank == 0 { BYTES_AN_ENTRY * self.entries } else { 0 }
        };
        let needed = self.estimates.iter().enumerate().map(need).max().unwrap_or(0);
        if needed > self.memory_limit {
            return Err(Error::Memory {
                name: "the fullest rank of mumps",
                needed,
                allowed: self.memory_limit,
            });
        }
        Ok(())
    }

    /// Doubles the slack for good, if that mends this failure.
    fn grow_after(&mut self, code: Code) -> Result<(), Error> {
        if !code.wants_slack() || self.slack >= MAX_SLACK {
            return Err(code.into());
        }
        self.slack *= 2;
        Ok(())
    }
}

/// MUMPS refuses a matrix without rows, so it is not given one.
impl DirectSolver for Solver {
    fn name(&self) -> &'static str {
        "mumps"
    }

    fn processes(&self) -> usize {
        self.link.ranks
    }

    fn factor(&mut self, system: &NewtonSystem<'_>, matrix: &AssembledSystem) -> Result<(), Error> {
        if matrix.lower().columns() == 0 {
            return Ok(());
        }
        self.memory_limit = system.memory_limit();
        self.factor_lower(
            matrix.lower(),
            shaped_root(matrix, self.link.ranks),
            system.should_stop(),
        )
    }

    fn solve(&mut self, vector: &mut [f64], should_stop: ShouldStop<'_>) -> Result<(), Error> {
        if vector.is_empty() {
            return Ok(());
        }
        loop {
            let (id, copy) = (self.id, vector.to_vec());
            match self.link.call(should_stop, move |world| world.solve(id, copy))? {
                Ok(solution) => {
                    vector.copy_from_slice(&solution);
                    return Ok(());
                }
                Err(code) => self.grow_after(code)?,
            }
            self.factor_values(should_stop)?;
        }
    }
}

impl Drop for Solver {
    fn drop(&mut self) {
        let id = self.id;
        self.link.send(move |world| world.close(id));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The pivots of [0 I; I J], where J is full, must all wait for the last front, which the analysis
    /// does not foresee.
    fn saddle(half: usize) -> SparseMatrix {
        let mut lower = SparseMatrix::with_capacity(2 * half, 0, 0).unwrap();
        for column in 0..half {
            lower.push_column([(column, 0.0), (half + column, 1.0)]).unwrap();
        }
        for column in half..2 * half {
            lower.push_column((column..2 * half).map(|row| (row, 1.0))).unwrap();
        }
        lower
    }

    /// MPI starts once in a process, so this is one test.
    #[test]
    fn the_workspace_grows_within_the_limit_and_a_null_pivot_is_dropped() {
        let link = Link::start(None).unwrap();
        let solver = |id| Solver::new(link.clone(), id, Record::default());
        let (half, mut growing, mut limited, mut singular) = (600, solver(0), solver(1), solver(2));
        growing.factor_lower(&saddle(half), 0, &|| false).unwrap();
        assert!(growing.slack > FIRST_SLACK);
        let mut vector = vec![1.0; 2 * half];
        growing.solve(&mut vector, &|| false).unwrap();
        assert!((vector[0] + 599.0).abs() < 1e-9 && (vector[half] - 1.0).abs() < 1e-9);

        limited.memory_limit = growing.estimates[0] + BYTES_AN_ENTRY * growing.entries;
        let refused = limited.factor_lower(&saddle(half), 0, &|| false);
        assert!(matches!(refused, Err(Error::Memory { .. })) && limited.slack == 2 * FIRST_SLACK);

        let mut ones = SparseMatrix::with_capacity(3, 3, 6).unwrap();
        (0..3).for_each(|column| ones.push_column((column..3).map(|row| (row, 1.0))).unwrap());
        singular.factor_lower(&ones, 0, &|| false).unwrap();
        let mut vector = [2.0; 3];
        singular.solve(&mut vector, &|| false).unwrap();
        assert_eq!(vector, [2.0, 0.0, 0.0]);
        link.end(|world| world.end(0));
    }
}
