use std::time::Duration;

use crate::memory::system::memory_at_hand;
use crate::{Error, Method};

/// How to solve. Every value of this type is valid: the setters that can be misused check.
///
/// ```
/// use ipm::{Method, Settings};
///
/// let settings = Settings::default().with_method(Method::Splitting).with_tolerance(1e-6)?;
/// assert!(settings.with_tolerance(-1.0).is_err());
/// # Ok::<(), ipm::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[must_use]
#[non_exhaustive]
pub struct Settings {
    pub(crate) method: Method,
    pub(crate) paper_rules: bool,
    pub(crate) tolerance: f64,
    pub(crate) drop_tolerance: Option<f64>,
    pub(crate) shift: Option<f64>,
    pub(crate) fill: Option<isize>,
    pub(crate) cg_tolerance: Option<f64>,
    pub(crate) max_cg_iterations: Option<usize>,
    pub(crate) switch_at: Option<usize>,
    pub(crate) threads: Option<usize>,
    pub(crate) time_limit: Option<Duration>,
    pub(crate) max_iterations: usize,
    /// The default of `max_iterations` is far too few pivots, so only one that was set bounds them.
    pub(crate) max_pivots: Option<usize>,
    pub(crate) memory_limit: Option<usize>,
    pub(crate) presolve: bool,
    pub(crate) keeps_dependent_rows: bool,
    pub(crate) vertex: bool,
    pub(crate) ranging: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            method: Method::Auto,
            paper_rules: false,
            tolerance: 1e-8,
            drop_tolerance: None,
            shift: None,
            fill: None,
            cg_tolerance: None,
            max_cg_iterations: None,
            switch_at: None,
            threads: None,
            time_limit: None,
            max_iterations: 500,
            max_pivots: None,
            memory_limit: None,
            presolve: true,
            keeps_dependent_rows: false,
            vertex: false,
            ranging: false,
        }
    }
}

/// More threads than any machine has cores: starting them could only exhaust the system.
const MAX_THREADS: usize = 1024;

impl Settings {
    /// Kikuchi and Oliveira's settings: the splitting factor, drop tolerance 1e-3, their switch
    /// rule, one corrector, and no presolve beyond fixed columns and dependent rows.
    pub fn paper() -> Self {
        Self::default().with_paper_rules()
    }

    pub(crate) fn with_paper_rules(self) -> Self {
        Self { method: Method::SplittingFactor, paper_rules: true, presolve: false, ..self }
    }

    /// Chooses the method.
    pub fn with_method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Sets the relative tolerance on both residuals and the gap; 1e-8 by default.
    ///
    /// # Errors
    /// Unless it is above 0 and below 1.
    pub fn with_tolerance(self, tolerance: f64) -> Result<Self, Error> {
        Ok(Self { tolerance: fraction("the tolerance", tolerance)?, ..self })
    }

    /// Fixes the drop tolerance of incomplete factors; 0 keeps every entry.
    ///
    /// # Errors
    /// If it is negative or not finite.
    pub fn with_drop_tolerance(self, tolerance: f64) -> Result<Self, Error> {
        Ok(Self { drop_tolerance: Some(non_negative("the drop tolerance", tolerance)?), ..self })
    }

    /// Sets the diagonal shift that incomplete factors start from; 0 by default.
    ///
    /// # Errors
    /// If it is negative or not finite.
    pub fn with_shift(self, shift: f64) -> Result<Self, Error> {
        Ok(Self { shift: Some(non_negative("the shift", shift)?), ..self })
    }

    /// Lets each column of an incomplete factor have at most `fill` entries more than that of the matrix.
    /// It may be negative.
    pub fn with_fill(self, fill: isize) -> Self {
        Self { fill: Some(fill), ..self }
    }

    /// Ends each CG solve at this relative residual of the normal equations, in the 2-norm. By default
    /// the accuracy follows what the step needs.
    ///
    /// # Errors
    /// Unless it is above 0 and below 1.
    pub fn with_cg_tolerance(self, tolerance: f64) -> Result<Self, Error> {
        Ok(Self { cg_tolerance: Some(fraction("the tolerance of CG", tolerance)?), ..self })
    }

    /// Ends each CG solve after this many steps. With m rows, none takes more than 1000 + 2m.
    ///
    /// # Errors
    /// If it is 0.
    pub fn with_max_cg_iterations(self, steps: usize) -> Result<Self, Error> {
        require(steps > 0, "the limit on CG iterations", "above 0", steps)?;
        Ok(Self { max_cg_iterations: Some(steps), ..self })
    }

    /// Starts the second phase at this iteration, in place of the switch rule; 0 uses it throughout.
    pub fn with_switch_at(self, iteration: usize) -> Self {
        Self { switch_at: Some(iteration), ..self }
    }

    /// Solves on a pool of this many threads. By default the solve uses the current `rayon` pool:
    /// yours inside `ThreadPool::install`, else the global one with a thread for each core.
    ///
    /// # Errors
    /// Unless it is from 1 to 1024.
    pub fn with_threads(self, threads: usize) -> Result<Self, Error> {
        require(
            (1..=MAX_THREADS).contains(&threads),
            "the number of threads",
            "from 1 to 1024",
            threads,
        )?;
        Ok(Self { threads: Some(threads), ..self })
    }

    /// Stops after this long, with the best point so far.
    pub fn with_time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), ..self }
    }

    /// Stops after this many interior point iterations; 500 by default. The simplex method gets as
    /// many pivots, and by default has no limit. Those of crossover are not limited.
    pub fn with_max_iterations(self, max_iterations: usize) -> Self {
        Self { max_iterations, max_pivots: Some(max_iterations), ..self }
    }

    /// Bounds the memory of the solve, in bytes. By default it is what the machine or container has.
    ///
    /// # Errors
    /// If it is 0.
    pub fn with_memory_limit(self, bytes: usize) -> Result<Self, Error> {
        require(bytes > 0, "the memory limit", "above 0", bytes)?;
        Ok(Self { memory_limit: Some(bytes), ..self })
    }

    /// Turns presolve on or off. Fixed columns, empty rows and columns and dependent equations always go.
    pub fn with_presolve(self, presolve: bool) -> Self {
        Self { presolve, ..self }
    }

    /// Leaves dependent equations in the problem, to see how a method copes. That turns presolve off.
    pub fn with_dependent_rows(self, keeps_dependent_rows: bool) -> Self {
        Self { keeps_dependent_rows, ..self }
    }

    /// Finishes at a vertex, so that the solution has a [`basis`](crate::Solution::basis).
    pub fn with_vertex(self, vertex: bool) -> Self {
        Self { vertex, ..self }
    }

    /// Adds [`ranging`](crate::Solution::ranging) to the solution, which finishes at a vertex.
    pub fn with_ranging(self, ranging: bool) -> Self {
        Self { ranging, ..self }
    }

    /// The method.
    pub fn method(&self) -> Method {
        self.method
    }

    /// The relative tolerance on both residuals and the gap.
    pub fn tolerance(&self) -> f64 {
        self.tolerance
    }

    /// The time after which a solve stops, if there is one.
    pub fn time_limit(&self) -> Option<Duration> {
        self.time_limit
    }

    /// The threads of the solve's own pool, if it has one.
    pub fn threads(&self) -> Option<usize> {
        self.threads
    }

    /// The bytes that a solve may take: the limit that was set, or else what the machine or container has.
    pub fn memory_limit(&self) -> usize {
        self.memory_limit.unwrap_or_else(memory_at_hand)
    }

    /// Whether presolve is on.
    pub fn presolves(&self) -> bool {
        self.presolve
    }

    /// Whether the solution is to have sensitivity ranges.
    pub fn wants_ranging(&self) -> bool {
        self.ranging
    }

    /// Whether the solve is to finish at a vertex.
    pub fn wants_vertex(&self) -> bool {
        self.vertex || self.ranging || self.method == Method::Simplex
    }

    /// Whether a solve starts from a basis, where there is one. A named interior point method runs as
    /// named, and so does not.
    pub fn uses_basis(&self) -> bool {
        matches!(self.method, Method::Auto | Method::Simplex)
    }

    /// The names of the [options](Self::OPTIONS) that are set, but have no effect under this method.
    pub fn idle_options(&self) -> impl Iterator<Item = &'static str> + use<> {
        let is_complete = matches!(self.method, Method::Cholesky | Method::Ldl | Method::Simplex);
        let drops_nothing =
            is_complete || matches!(self.method, Method::Diagonal | Method::Network);
        let has_one_phase = drops_nothing || self.method == Method::Ichol;
        let options = [
            ("drop_tol", self.drop_tolerance.is_some() && drops_nothing),
            ("shift", self.shift.is_some() && drops_nothing),
            ("fill", self.fill.is_some() && drops_nothing),
            ("cg_tol", self.cg_tolerance.is_some() && is_complete),
            ("cg_max_iter", self.max_cg_iterations.is_some() && is_complete),
            ("switch_at", self.switch_at.is_some() && has_one_phase),
        ];
        options.into_iter().filter_map(|(name, is_idle)| is_idle.then_some(name))
    }
}

fn require(
    holds: bool,
    name: &'static str,
    requirement: &'static str,
    value: impl ToString,
) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::setting(name, requirement, value)) }
}

fn fraction(name: &'static str, value: f64) -> Result<f64, Error> {
    require(value > 0.0 && value < 1.0, name, "above 0 and below 1", value).map(|()| value)
}

fn non_negative(name: &'static str, value: f64) -> Result<f64, Error> {
    require(value >= 0.0 && value.is_finite(), name, "finite and at least 0", value).map(|()| value)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn senseless_values_are_refused_by_name() {
        let message = |result: Result<Settings, Error>| result.unwrap_err().to_string();
        assert!(message(Settings::default().with_tolerance(f64::NAN)).contains("tolerance"));
        assert!(message(Settings::default().with_drop_tolerance(-1.0)).contains("drop tolerance"));
        assert!(message(Settings::default().with_shift(f64::INFINITY)).contains("shift"));
        assert!(message(Settings::default().with_threads(0)).contains("threads"));
        assert!(message(Settings::default().with_memory_limit(0)).contains("memory"));
    }
}
