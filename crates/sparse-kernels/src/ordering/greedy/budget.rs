//! When an ordering gives up: early if it is heading far past its limit, and late if it is nearly done.

use super::quotient::Quotient;
use crate::Error;

pub(super) struct Budget {
    max_work: usize,
    is_nearly_done: bool,
    /// The work and the remaining nodes at the last forecast.
    last: (usize, u32),
}

impl Budget {
    pub fn new(max_work: usize, nodes: u32) -> Self {
        Self { max_work, is_nearly_done: false, last: (0, nodes) }
    }

    /// Fails if the ordering should end before `pivot`.
    #[inline]
    pub fn check(&mut self, quotient: &Quotient, pivot: u32) -> Result<(), Error> {
        let Quotient { work, remaining, .. } = *quotient;
        if work < self.last.0 + self.max_work / 8 {
            return Ok(());
        }
        // What is left is soon one clique, and to give up now would only mean to start again later.
        self.is_nearly_done |= remaining / 16 <= quotient.variables[pivot as usize].degree;
        let (last_work, last_remaining) = std::mem::replace(&mut self.last, (work, remaining));
        let per_node = (work - last_work) as f64 / f64::from(last_remaining - remaining).max(1.0);
        // The last clique takes no work to order, but a larger one would cost far more than the limit to factor.
        let last_clique = (2000.0 * self.max_work as f64).cbrt();
        let forecast = work as f64 + per_node * (f64::from(remaining) - last_clique);
        let is_over = match self.is_nearly_done {
            true => work / 2 > self.max_work,
            false => work >= self.max_work || forecast > 2.0 * self.max_work as f64,
        };
        if is_over { Err(Error::Work { limit: self.max_work }) } else { Ok(()) }
    }
}
