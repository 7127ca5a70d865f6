//! A primal and a dual solution on their way to a basic one, and the single steps that move them.

use std::fmt;

use lp_model::Problem;

use crate::error::{Error, check_vector};
use crate::factored::{Exchange, FactoredBasis};
use crate::form::Form;
use crate::options::Options;
use crate::ratio::RatioTest;
use crate::run::Stop;
use crate::solver::Simplex;
use crate::start;

/// Complementary values and reduced costs with a factored basis, from which a crossover works.
///
/// Variable j is column j, or else row j minus the number of columns. The steps use Harris's ratio
/// test on the scaled problem: an entry up to `min_pivot` does not block, and a bound may be passed
/// by `overshoot` for the sake of a larger pivot. A step returns `false`, with nothing moved, if it met
/// [its limit](Self::limit_steps) or had to factor the basis anew. It panics if there is no such variable.
pub struct ComplementaryPair {
    basis: FactoredBasis,
    test: RatioTest,
    max_work: usize,
}

impl ComplementaryPair {
    /// The pair nearest to `x` and the duals `y`. The basis is `hint` if that has one distinct variable
    /// for each row. Otherwise it has as many variables as possible that are between their bounds.
    ///
    /// # Errors
    /// If a length is wrong, an entry is not finite, the problem is too large, or a limit is reached.
    pub fn near(
        problem: &Problem,
        x: &[f64],
        y: &[f64],
        hint: &[usize],
        options: &Options<'_>,
    ) -> Result<Self, Error> {
        check_vector("x", x, problem.columns())?;
        check_vector("y", y, problem.rows())?;
        let (form, sign) = (Form::new(problem, options)?, problem.sense().sign());
        let basis = start::at_point(form, (x, y), sign, hint, options)?;
        Ok(Self { basis, test: RatioTest::default(), max_work: usize::MAX })
    }

    /// Makes each later step give up if its row or column of the tableau costs `max_work` or more.
    pub fn limit_steps(&mut self, max_work: usize) {
        self.max_work = max_work;
    }

    /// The basic variables whose reduced cost is not zero.
    pub fn dual_superbasics(&self) -> Vec<usize> {
        self.basis.basic.iter().copied().filter(|&j| self.basis.z[j] != 0.0).collect()
    }

    /// The nonbasic variables that are at no bound.
    pub fn primal_superbasics(&self) -> Vec<usize> {
        (0..self.basis.x.len()).filter(|&j| self.basis.moves[j].is_both_ways()).collect()
    }

    /// Moves a basic variable's reduced cost towards zero. A variable that blocks takes its place.
    ///
    /// # Errors
    /// If a limit is reached, or the basis cannot be factored.
    pub fn dual_step(
        &mut self,
        variable: usize,
        min_pivot: f64,
        overshoot: f64,
        options: &Options<'_>,
    ) -> Result<bool, Stop> {
        let Self { basis, test, max_work } = self;
        let Some(position) = basis.position(variable) else { return Ok(true) };
        basis.check_limits(options)?;
        if !basis.try_row(position, *max_work) {
            return Ok(false);
        }
        let mut step = basis.z[variable];
        let block = test.dual(basis, step, min_pivot, overshoot);
        if let Some(block) = block {
            // No value moves, so the whole column serves only to check a pivot that cancellation has left.
            if basis.inverse_row.entries().any(|(_, entry)| entry.abs() > 1e3 * block.pivot.abs()) {
                basis.compute_column(block.index);
            } else {
                basis.prepare_column(block.index, position, block.pivot);
            }
            if basis.exchange(position, block.index, options)? == Exchange::Retry {
                return Ok(false);
            }
            step = block.length.copysign(step);
        }
        if step != 0.0 {
            for &(other, entry) in basis.row.entries() {
                let z = basis.z[other] - step * entry;
                basis.z[other] = if basis.moves[other].allows(-z) { 0.0 } else { z };
            }
        }
        basis.z[variable] -= step;
        if let Some(block) = block {
            basis.z[block.index] = 0.0;
        }
        Ok(true)
    }

    /// Moves a nonbasic variable towards its nearer bound. It takes the place of a variable that blocks.
    ///
    /// # Errors
    /// If a limit is reached, or the basis cannot be factored.
    pub fn primal_step(
        &mut self,
        variable: usize,
        min_pivot: f64,
        overshoot: f64,
        options: &Options<'_>,
    ) -> Result<bool, Stop> {
        let Self { basis, test, max_work } = self;
        let target = basis.nearest_bound(variable);
        let step = target - basis.x[variable];
        if step == 0.0 || basis.position(variable).is_some() {
            return Ok(true);
        }
        basis.check_limits(options)?;
        if !basis.try_column(variable, *max_work) {
            return Ok(false);
        }
        let Some(block) = test.primal(basis, step, min_pivot, |_| overshoot) else {
            basis.move_primal(variable, step);
            basis.place(variable, target);
            return Ok(true);
        };
        let leaving = basis.basic[block.index];
        if basis.exchange(block.index, variable, options)? == Exchange::Retry {
            return Ok(false);
        }
        basis.move_primal(variable, block.length.copysign(step));
        basis.place(leaving, basis.bound_towards(leaving, -block.pivot * step));
        Ok(true)
    }

    /// The matrix entries visited so far.
    pub fn work(&self) -> usize {
        self.basis.work()
    }

    /// The simplex method at this basis, with each nonbasic variable at its nearer bound.
    pub fn into_simplex(mut self) -> Simplex {
        self.basis.place_at_nearest_bounds();
        self.basis.repaired = false;
        Simplex::from_factored(self.basis)
    }
}

impl fmt::Debug for ComplementaryPair {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("ComplementaryPair").finish_non_exhaustive()
    }
}
