//! The linear program of the current node, and what can be proved from it.

mod proof;

use ipm::EditableModel;
use lp_model::{Basis, Point, Problem, Status};
use simplex::{Checkpoint, Options, PackedBasis, Reoptimized, Reoptimizer, Stop};

use crate::domain::{Domain, Support};
use crate::limits::{Limited, Limits};
use crate::tuning::{CUTOFF_MARGIN, MAX_LOSS};
use proof::{Node, Prover};

/// What is proved of a node.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Outcome {
    /// There is an optimal point. No feasible one is better than `bound`.
    Solved { bound: f64 },
    /// This bound reaches the cutoff. It is infinite if the node is infeasible.
    Beyond { bound: f64 },
    /// Nothing is known.
    Failed,
}

/// What an attempt may take.
#[derive(Clone, Copy)]
pub(crate) enum Allowance {
    Pivots(usize),
    Work(usize),
}

#[derive(Clone)]
pub(crate) struct Relaxation<'s> {
    limits: &'s Limits,
    lp: Reoptimizer,
    prover: Prover,
    x: Vec<f64>,
    /// The bound that the prover's reduced costs belong to.
    proved: f64,
    /// Of earlier reoptimizers, and of the passes made here.
    pivots: usize,
    work: usize,
}

impl<'s> Relaxation<'s> {
    /// `problem` is minimised.
    pub fn new(problem: Problem, basis: &Basis, limits: &'s Limits) -> Option<Self> {
        let (prover, x) = (Prover::new(&problem)?, vec![0.0; problem.columns()]);
        let should_stop = || limits.check().is_err();
        let lp = Reoptimizer::new(problem, basis, &Options::new().with_stop(&should_stop)).ok()?;
        Some(Self { limits, lp, prover, x, proved: f64::NEG_INFINITY, pivots: 0, work: 0 })
    }

    /// The problem, with the bounds that it was given with.
    pub fn problem(&self) -> &Problem {
        self.lp.problem()
    }

    /// The problem within these `bounds`. Those of continuous columns follow from the rows, and are left out.
    pub fn problem_in(&self, bounds: &[[f64; 2]]) -> Option<Problem> {
        let mut problem = self.problem().clone();
        restrict(&mut problem, bounds).map(|()| problem)
    }

    /// Goes on with another problem on the same columns, whose first rows are the `kept` ones. `domain` must be at
    /// the root.
    pub fn replace(
        &mut self,
        mut problem: Problem,
        basis: &Basis,
        kept: &[usize],
        domain: &Domain,
    ) {
        let work = self.work() + 30 * (problem.nonzeros() + problem.columns());
        if let Some(mut new) = restrict(&mut problem, domain.bounds())
            .and_then(|()| Self::new(problem, basis, self.limits))
        {
            new.lp.inherit_weights(&self.lp, kept);
            *self = Self { pivots: self.pivots(), work, ..new };
        }
    }

    /// The basic solution at which the last solve ended.
    pub fn x(&self) -> &[f64] {
        &self.x
    }

    pub fn objective(&self) -> f64 {
        objective(self.problem(), &self.x)
    }

    /// After a solve, a bound, and what a unit step of each column that is not fixed adds to it.
    pub fn reduced_costs(&self) -> (f64, &[f64]) {
        (self.proved, &self.prover.reduced_costs)
    }

    pub fn tableau_row(&mut self, column: usize) -> impl Iterator<Item = (usize, f64)> {
        self.lp.tableau_row(column)
    }

    pub fn edge_weight(&self, column: usize) -> f64 {
        self.lp.edge_weight(column).unwrap_or(f64::INFINITY)
    }

    pub fn basis(&mut self) -> Basis {
        self.lp.basis()
    }

    pub fn pivots(&self) -> usize {
        self.pivots + self.lp.pivots()
    }

    pub fn work(&self) -> usize {
        self.work + self.lp.work()
    }

    /// Solves the node. Where the proof falls short of what the simplex method claims, it solves again with more care.
    pub fn solve(&mut self, domain: &mut Domain, cutoff: f64) -> Limited<Outcome> {
        let quick = self.attempt(domain, cutoff, Allowance::Work(usize::MAX))?;
        if let Some(outcome) = self.judge(quick, domain, cutoff, MAX_LOSS) {
            return Ok(outcome);
        }
        let precise = self.run(Options::new(), Reoptimizer::solve_precisely)?;
        match self.judge(precise, domain, cutoff, f64::INFINITY) {
            Some(outcome) => Ok(outcome),
            None => self.solve_checked(domain, cutoff),
        }
    }

    /// Gives what the simplex method claims, if it has come to an end.
    pub fn attempt(
        &mut self,
        domain: &mut Domain,
        cutoff: f64,
        allowance: Allowance,
    ) -> Limited<Option<Reoptimized>> {
        self.follow(domain);
        let cutoff = cutoff + CUTOFF_MARGIN * (1.0 + cutoff.abs());
        let options = match allowance {
            Allowance::Pivots(pivots) => Options::new().with_pivot_limit(pivots),
            Allowance::Work(work) => Options::new().with_work_limit(work),
        };
        self.run(options.with_cutoff(cutoff), Reoptimizer::solve)
    }

    fn run(
        &mut self,
        options: Options<'_>,
        solve: fn(&mut Reoptimizer, &Options<'_>) -> Result<Reoptimized, Stop>,
    ) -> Limited<Option<Reoptimized>> {
        let should_stop = || self.limits.check().is_err();
        let claim = solve(&mut self.lp, &options.with_stop(&should_stop)).ok();
        self.limits.check()?;
        self.x.iter_mut().zip(self.lp.values()).for_each(|(x, value)| *x = value);
        self.work += self.x.len();
        Ok(claim)
    }

    /// The bound that the last attempt proves, which is infinite for a ray that holds.
    pub fn prove(&mut self, claim: Reoptimized, domain: &Domain) -> f64 {
        self.work += self.problem().nonzeros();
        let multipliers: Vec<_> = match claim {
            Reoptimized::Infeasible => self.lp.ray().collect(),
            _ => self.lp.duals().collect(),
        };
        let node = Node { problem: self.lp.problem(), bounds: domain.bounds(), x: &self.x };
        self.proved = match claim {
            Reoptimized::Infeasible if self.prover.is_ray(node, multipliers.iter().copied()) => {
                f64::INFINITY
            }
            Reoptimized::Infeasible => f64::NEG_INFINITY,
            _ => self.prover.bound(node, multipliers.into_iter()),
        };
        self.proved
    }

    /// The local bounds that the last proof rests on, and by how much it passes `threshold`, if it does.
    pub fn supports(&mut self, domain: &Domain, threshold: f64) -> Option<(Vec<Support>, f64)> {
        let node = Node { problem: self.lp.problem(), bounds: domain.bounds(), x: &self.x };
        self.work += 16 * domain.mark();
        (self.proved >= threshold).then(|| self.prover.supports(node, domain, threshold))
    }

    /// None if the proof loses more than the share `loss` of the objective, or keeps a node that should be pruned.
    fn judge(
        &mut self,
        claim: Option<Reoptimized>,
        domain: &Domain,
        cutoff: f64,
        loss: f64,
    ) -> Option<Outcome> {
        let bound = self.prove(claim?, domain);
        if bound >= cutoff {
            return Some(Outcome::Beyond { bound });
        }
        let objective = self.objective();
        let is_close = objective < cutoff && objective - bound < loss * (1.0 + objective.abs());
        (claim == Some(Reoptimized::Optimal) && is_close).then_some(Outcome::Solved { bound })
    }

    /// At the root, goes to the optimal basis of a solve from scratch. That has presolve and the interior point method.
    pub fn start_afresh(&mut self, domain: &Domain) {
        let Some(mut model) = self.problem_in(domain.bounds()).map(EditableModel::new) else {
            return;
        };
        let Some((solution, work)) = self.limits.verdict(&mut model) else { return };
        self.work += work;
        if let Some(basis) = solution.basis() {
            self.replace(
                model.into_problem(),
                basis,
                &Vec::from_iter(0..basis.rows().len()),
                domain,
            );
        }
    }

    /// Has the continuous solver decide the node. Its verdict is checked as that of any linear program is.
    pub fn solve_checked(&mut self, domain: &Domain, cutoff: f64) -> Limited<Outcome> {
        let Some(mut model) = self.problem_in(domain.bounds()).map(EditableModel::new) else {
            return Ok(Outcome::Failed);
        };
        let verdict =
            model.set_basis(self.lp.basis()).ok().and_then(|()| self.limits.verdict(&mut model));
        let (solution, work) = verdict.unzip();
        self.work += work.unwrap_or(0);
        self.limits.check()?;
        self.proved = f64::NEG_INFINITY;
        Ok(match solution.as_ref().map(|solution| (solution.status(), solution.point())) {
            Some((Status::Infeasible, _)) => Outcome::Beyond { bound: f64::INFINITY },
            Some((Status::Optimal, Some(point))) => {
                self.x.copy_from_slice(point.x());
                match dual_objective(self.lp.problem(), point) {
                    bound if bound >= cutoff => Outcome::Beyond { bound },
                    bound => Outcome::Solved { bound },
                }
            }
            _ => Outcome::Failed,
        })
    }

    fn follow(&mut self, domain: &mut Domain) {
        for (column, [lower, upper]) in domain.take_changed() {
            self.lp.set_bounds(column, lower, upper);
        }
    }

    pub fn checkpoint(&mut self, domain: &mut Domain) -> Checkpoint {
        self.follow(domain);
        self.lp.checkpoint()
    }

    /// The domain must have been backtracked to where it was at the checkpoint, and may since have been tightened.
    pub fn restore(&mut self, checkpoint: &Checkpoint) {
        self.lp.restore(checkpoint);
    }

    pub fn load(&mut self, basis: &PackedBasis, domain: &mut Domain) {
        self.follow(domain);
        self.lp.load(basis);
    }
}

fn restrict(problem: &mut Problem, bounds: &[[f64; 2]]) -> Option<()> {
    let integers: Vec<_> = problem.integers().collect();
    integers
        .into_iter()
        .try_for_each(|j| problem.set_column_bounds(j, bounds[j][0], bounds[j][1]).ok())
}

/// The lower bound on the objective of `problem` that a checked optimum gives, in whichever sense it was solved.
pub(crate) fn dual_objective(problem: &Problem, point: &Point) -> f64 {
    objective(problem, point.x()) - point.residuals().gap() * (1.0 + point.objective().abs())
}

fn objective(problem: &Problem, x: &[f64]) -> f64 {
    sparse_kernels::vector::dot(problem.cost(), x) + problem.constant()
}
