use lp_model::{Solution, Status};

/// The solution, and what it took.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub(crate) solution: Solution,
    pub(crate) pushes: usize,
    pub(crate) simplex_steps: usize,
    pub(crate) work: usize,
    pub(crate) repaired: bool,
}

impl Outcome {
    /// An end before the first step.
    pub(crate) fn of(status: Status) -> Self {
        Self {
            solution: Solution::new(status),
            pushes: 0,
            simplex_steps: 0,
            work: 0,
            repaired: false,
        }
    }

    /// The status with its point or ray, checked against the problem. An optimal solution has a
    /// basis, as has a [`Status::Stalled`] one whose last vertex only missed the tolerance.
    pub fn solution(&self) -> &Solution {
        &self.solution
    }

    /// Takes the solution.
    pub fn into_solution(self) -> Solution {
        self.solution
    }

    /// The values and reduced costs that were pushed to a bound or to zero.
    pub fn pushes(&self) -> usize {
        self.pushes
    }

    /// The exchanges of the simplex method after the pushes.
    pub fn simplex_steps(&self) -> usize {
        self.simplex_steps
    }

    /// The work done, in the unit of [`with_work_limit`](crate::Crossover::with_work_limit).
    pub fn work(&self) -> usize {
        self.work
    }

    /// Whether the basis to start from was singular, or had too few or too many basic entries.
    pub fn was_repaired(&self) -> bool {
        self.repaired
    }
}
