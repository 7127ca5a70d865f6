//! Cuts at the root: rows that its fractional point violates, and no integer point does.
//!
//! Three separators choose sums of rows, which become knapsacks and then cuts by rounding or by a cover. The other
//! two work from the implications.

mod bits;
mod cliques;
mod covers;
mod generator;
mod gomory;
mod implied_bounds;
mod knapsack;
mod mir;
mod paths;
mod pool;
mod round;
mod separator;
mod zero_half;

use lp_model::{Basis, BasisStatus};
use rayon::prelude::*;

use crate::cut::append_rows;
use crate::implications::Implications;
use crate::part::{Part, Parts};
use crate::subproblem::Subproblem;
use generator::Generator;
use pool::Pool;
use round::Round;
use separator::Separator;

const SEPARATORS: &[&dyn Separator] = &[
    &paths::Paths,
    &implied_bounds::ImpliedBounds,
    &gomory::Gomory,
    &cliques::Cliques,
    &zero_half::ZeroHalf,
];

/// The cuts of one root. Those in the relaxation are its last rows.
pub(crate) struct Cuts<'c> {
    implications: &'c Implications,
    pool: Pool,
    model_rows: usize,
    pub rounds: usize,
    /// The cuts that the last round added, and for each separator the rounds since one of its new cuts was tight.
    added: usize,
    idle: [usize; SEPARATORS.len()],
}

impl<'c> Cuts<'c> {
    pub fn new(root: &Subproblem<'_>, implications: &'c Implications) -> Self {
        Self {
            implications,
            pool: Pool::default(),
            model_rows: root.relaxation.problem().rows(),
            rounds: 0,
            added: 0,
            idle: [0; SEPARATORS.len()],
        }
    }

    /// Adds the best cuts against the relaxation's point, and says whether there were any. Those that have been
    /// slack for some rounds go back to the pool. Each separator may do so much `work`.
    pub fn add_round(
        &mut self,
        root: &mut Subproblem<'_>,
        max_entries: usize,
        work: usize,
    ) -> bool {
        let Some(mut round) =
            Round::of(root, self.implications, self.model_rows, self.rounds, work)
        else {
            return false;
        };
        let basis = root.relaxation.basis();
        let parts = self.due_parts(root.parts, &basis.rows()[self.model_rows..]);
        self.rounds += 1;
        if parts.has(Part::Gomory) {
            round.read_tableau(&mut root.relaxation);
        }
        let separate = |separator: &&dyn Separator| {
            let mut generator = Generator::new(&round, parts.has(Part::Covers));
            separator.separate(&round, &mut generator);
            (separator.part(), generator.cuts, generator.work)
        };
        let found: Vec<_> =
            SEPARATORS.par_iter().filter(|it| parts.has(it.part())).map(separate).collect();
        for (part, cuts, work) in found {
            root.other_work += work;
            for cut in cuts {
                if root.witness.refutes_cut(&cut.terms, cut.side, &root.domain) {
                    root.limits.blame(part.name());
                }
                self.pool.add(cut, part);
            }
        }
        let gone = self.pool.retire(&basis.rows()[self.model_rows..], false);
        let chosen = self.pool.choose(&round, max_entries);
        root.other_work += 10 * root.relaxation.problem().nonzeros() + self.pool.take_work();
        self.rebuild(root, &basis, &gone, chosen);
        self.added = chosen;
        chosen > 0
    }

    /// A separator whose cuts do not stay tight is called ever more seldom.
    fn due_parts(&mut self, mut parts: Parts, statuses: &[BasisStatus]) -> Parts {
        for (separator, idle) in SEPARATORS.iter().zip(&mut self.idle) {
            *idle = if self.pool.has_tight(separator.part(), self.added, statuses) {
                0
            } else {
                *idle + 1
            };
            if *idle > 0 && !idle.is_power_of_two() {
                parts = parts.without(separator.part());
            }
        }
        parts
    }

    /// Takes the slack cuts out of the relaxation.
    pub fn remove_slack(&mut self, root: &mut Subproblem<'_>) {
        let basis = root.relaxation.basis();
        let gone = self.pool.retire(&basis.rows()[self.model_rows..], true);
        self.rebuild(root, &basis, &gone, 0);
    }

    /// Removes the cuts at the places `gone`, and appends the last `added` of the pool's active ones.
    fn rebuild(&self, root: &mut Subproblem<'_>, basis: &Basis, gone: &[usize], added: usize) {
        if gone.is_empty() && added == 0 {
            return;
        }
        let gone: Vec<_> = gone.iter().map(|place| self.model_rows + place).collect();
        let kept: Vec<_> =
            (0..basis.rows().len()).filter(|row| gone.binary_search(row).is_err()).collect();
        let rows = kept
            .iter()
            .map(|&row| basis.rows()[row])
            .chain(std::iter::repeat_n(BasisStatus::Basic, added));
        let mut problem = root.relaxation.problem().clone();
        let new =
            self.pool.last_active(added).map(|cut| (&cut.terms, [f64::NEG_INFINITY, cut.side]));
        if (gone.is_empty() || problem.remove_rows(&gone).is_ok())
            && append_rows(&mut problem, new).is_some()
        {
            root.relaxation.replace(
                problem,
                &Basis::new(basis.columns().to_vec(), rows.collect()),
                &kept,
                &root.domain,
            );
        }
    }
}
