use std::time::Duration;

use lp_model::{Solution, Status};

/// The solution, and what it took.
#[derive(Clone, Debug)]
pub struct Report {
    pub(crate) continuous: ipm::Report,
    pub(crate) search: Option<Searched>,
}

#[derive(Clone, Debug)]
pub(crate) struct Searched {
    pub solution: Solution,
    pub pivots: usize,
    pub time: Duration,
    pub refused_start: bool,
}

/// The report of a solve without integer variables.
impl From<ipm::Report> for Report {
    fn from(continuous: ipm::Report) -> Self {
        Self { continuous, search: None }
    }
}

impl Report {
    /// The status with its evidence, on the problem as given. With integer variables it has a
    /// [bound](Solution::bound), and the duals of its point are those with the integers fixed.
    pub fn solution(&self) -> &Solution {
        self.search.as_ref().map_or(self.continuous.solution(), |search| &search.solution)
    }

    /// Takes the solution.
    pub fn into_solution(self) -> Solution {
        self.search.map_or_else(|| self.continuous.into_solution(), |search| search.solution)
    }

    /// How the solve ended.
    pub fn status(&self) -> Status {
        self.solution().status()
    }

    /// The report of the continuous solver. With integer variables it is that of the root, after presolve.
    pub fn continuous(&self) -> &ipm::Report {
        &self.continuous
    }

    /// Pivots of the simplex method in all.
    pub fn simplex_iterations(&self) -> usize {
        self.continuous.simplex_iterations()
            + self.search.as_ref().map_or(0, |search| search.pivots)
    }

    /// Whether a start was given whose integer values have no feasible point.
    pub fn start_was_refused(&self) -> bool {
        self.search.as_ref().is_some_and(|search| search.refused_start)
    }

    /// The time of the whole solve.
    pub fn time(&self) -> Duration {
        self.search.as_ref().map_or(self.continuous.time(), |search| search.time)
    }
}
