//! From a sum of rows to a cut, and the cuts that the separators have made.

use super::knapsack::Knapsack;
use super::round::Round;
use super::{covers, mir};
use crate::cut::{Cut, RowSum};
use crate::tuning::{INTEGRALITY, MAX_CUT_LENGTH, MAX_CUT_SHARE, MIN_EFFICACY, MIN_VIOLATION};

pub(super) struct Generator {
    /// The sum of rows, which equals zero. A separator fills it.
    pub equation: RowSum,
    pub cuts: Vec<Cut>,
    pub work: usize,
    knapsack: Knapsack,
    scratch: RowSum,
    tries_covers: bool,
}

impl Generator {
    pub fn new(round: &Round<'_>, tries_covers: bool) -> Self {
        let [equation, scratch] = [(); 2].map(|()| RowSum::new(round.values.len()));
        Self {
            equation,
            cuts: Vec::new(),
            work: 0,
            knapsack: Knapsack::default(),
            scratch,
            tries_covers,
        }
    }

    /// Seeks a cut from each side of the equation, and says whether there was one.
    pub fn cut_equation(&mut self, round: &Round<'_>) -> bool {
        let found = [1.0, -1.0]
            .map(|sign| self.cut_side(round, sign).is_some_and(|cut| self.add(round, cut)));
        found.contains(&true)
    }

    fn cut_side(&mut self, round: &Round<'_>, sign: f64) -> Option<Cut> {
        let Self { equation, knapsack, scratch, work, .. } = self;
        *work += 10 * equation.terms().len();
        knapsack.load(round, equation, sign, scratch)?;
        knapsack.integers.iter().find(|item| item.value > INTEGRALITY)?;
        let mut best =
            mir::round(knapsack, MIN_EFFICACY, work).map(|cut| (knapsack.efficacy(&cut), cut));
        if self.tries_covers {
            let (rounded, least) =
                (knapsack.integers.clone(), best.as_ref().map_or(MIN_EFFICACY, |it| 0.999 * it.0));
            match covers::lift(knapsack)
                .map(|cut| (knapsack.efficacy(&cut), cut))
                .filter(|it| it.0 > least)
            {
                Some(cover) => best = Some(cover),
                None => knapsack.integers = rounded,
            }
        }
        let cut = knapsack.restore(&best?.1, round, scratch);
        *work += 20 * scratch.terms().len();
        cut
    }

    /// Takes a cut that is violated and not too long, and says whether it did.
    pub fn add(&mut self, round: &Round<'_>, mut cut: Cut) -> bool {
        if cut.terms.len() as f64 > MAX_CUT_LENGTH + MAX_CUT_SHARE * round.columns() as f64 {
            return false;
        }
        cut.tighten(&round.bounds, &round.is_integer);
        cut.normalise(&round.bounds, &round.is_integer);
        let is_violated = cut.violation(&round.values) > MIN_VIOLATION;
        self.cuts.extend(is_violated.then_some(cut));
        is_violated
    }
}
