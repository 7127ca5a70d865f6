//! One run of branch and cut: presolve, the root and the tree, and all of it again after a restart.

use ipm::EditableModel;
use lp_model::{Basis, BasisStatus, Problem, Status};

use crate::domain::Domain;
use crate::effort::{Effort, SubResult};
use crate::heuristics::{Heuristics, feasibility_jump};
use crate::incumbent::Incumbent;
use crate::limits::{Limits, work_of};
use crate::monitor::{Callbacks, Monitor};
use crate::part::Part;
use crate::presolve::{Halt, Postsolve, Presolve, Presolved};
use crate::relaxation::{Relaxation, dual_objective};
use crate::restart::Restart;
use crate::root::Root;
use crate::search::Search;
use crate::subproblem::{Subproblem, locks};
use crate::team::Team;
use crate::witness::Witness;

/// Solves the first relaxation.
pub(crate) type RootSolver<'r> = &'r mut dyn FnMut(Problem) -> Option<ipm::Report>;

pub(crate) struct Run<'r, 's, 'a> {
    effort: Effort,
    limits: &'s Limits,
    monitor: &'r mut Monitor<'s, 'a>,
    postsolve: Postsolve,
    witness: Witness,
    work: usize,
}

impl<'r, 's, 'a> Run<'r, 's, 'a> {
    pub fn new(
        effort: Effort,
        limits: &'s Limits,
        monitor: &'r mut Monitor<'s, 'a>,
        witness: Witness,
    ) -> Self {
        Self { effort, limits, monitor, postsolve: Postsolve::default(), witness, work: 0 }
    }

    /// The incumbent and the bound are left with the monitor. The status is `InfeasibleOrUnbounded` if the relaxation
    /// has a primal ray, and there is none if a number has overflowed.
    pub fn run(
        &mut self,
        given: &Problem,
        mut first_solver: Option<RootSolver<'_>>,
    ) -> Option<Status> {
        let mut restarted = None;
        let unfinished = loop {
            match self.search(restarted.as_ref().unwrap_or(given), first_solver.take()) {
                Ok(Restart { problem, is_for_cuts }) => {
                    restarted = Some(problem);
                    self.effort.is_patient |= is_for_cuts;
                }
                Err(Halt::Ended(status)) => break status,
                Err(Halt::TooLarge) => return None,
            }
            self.effort.parts = self.effort.parts.without(Part::FeasibilityJump);
            self.witness.retire_at(self.monitor.incumbent.cutoff());
        };
        let Monitor { incumbent, open_bound, .. } = self.monitor;
        if unfinished == Status::Infeasible {
            *open_bound = f64::INFINITY;
            if self.witness.refutes_bound(incumbent.cutoff()) {
                self.limits.blame("presolve");
            }
        }
        Some(match incumbent.point() {
            _ if *open_bound < incumbent.cutoff() => unfinished,
            Some(_) => Status::Optimal,
            None => Status::Infeasible,
        })
    }

    /// Gives the problem for a restart, or else why the run ends.
    fn search(&mut self, given: &Problem, solver: Option<RootSolver<'_>>) -> Result<Restart, Halt> {
        let Presolved { problem, domain, implications, work } = self.presolve(given)?;
        let relaxed = self.solve_relaxation(&problem, solver)?;
        let memory = self.effort.memory.saturating_sub(4 * simplex::bytes_needed(&problem));
        let mut node = self.root_node(problem, domain, &relaxed)?;
        node.other_work += work;
        let effort = Effort { work: self.effort.work.saturating_sub(self.work), ..self.effort };
        let mut heuristics = Heuristics::default();
        let root = Root {
            effort: &effort,
            implications: &implications,
            interior: relaxed.interior_x(),
            work: work_of(&relaxed),
            heuristics: &mut heuristics,
        };
        let outcome = root.strengthen(&mut node, self.monitor);
        self.monitor.exchange(&mut node.incumbent);
        let (outcome, bound) = (outcome.map_err(Halt::Ended)?, self.monitor.open_bound);
        let mut team = Team::new(Search::new(node, outcome, bound, heuristics, memory));
        let ending = team.run(&effort, self.monitor);
        self.work += team.work();
        ending.map_err(Halt::Ended)?.ok_or(Halt::Ended(Status::Stalled))
    }

    /// Also seeks a first point, which needs no relaxation.
    fn presolve(&mut self, given: &Problem) -> Result<Presolved, Halt> {
        let Self { effort: Effort { presolves, parts, .. }, limits, postsolve, witness, .. } = self;
        let mut presolve =
            Presolve { is_on: *presolves, parts: *parts, limits, postsolve, witness };
        let presolved = presolve.run(given)?;
        self.monitor.incumbent.search_in(&presolved.problem, postsolve.clone());
        if parts.has(Part::FeasibilityJump)
            && self.monitor.incumbent.point().is_none()
            && let Some(x) = feasibility_jump(&presolved.problem, &presolved.domain, limits)
        {
            self.monitor.offer(x, Part::FeasibilityJump.name());
        }
        Ok(presolved)
    }

    fn root_node(
        &self,
        problem: Problem,
        domain: Domain,
        relaxed: &ipm::Report,
    ) -> Result<Subproblem<'s>, Halt> {
        let basis = relaxed.solution().basis().cloned().unwrap_or_else(|| slack_basis(&problem));
        Ok(Subproblem {
            domain,
            incumbent: self.monitor.incumbent.clone(),
            witness: self.witness.clone(),
            limits: self.limits,
            parts: self.effort.parts,
            integers: problem.integers().collect(),
            locks: locks(&problem),
            learning: Default::default(),
            sub_search,
            other_work: work_of(relaxed),
            relaxation: Relaxation::new(problem, &basis, self.limits)
                .ok_or_else(|| Halt::Ended(self.limits.status()))?,
        })
    }

    fn solve_relaxation(
        &mut self,
        problem: &Problem,
        solver: Option<RootSolver<'_>>,
    ) -> Result<ipm::Report, Halt> {
        let report = match solver {
            Some(solve) => solve(problem.clone()),
            None => self.limits.solve(&mut EditableModel::new(problem.clone())).ok(),
        };
        let report = report.ok_or(Halt::Ended(Status::Stalled))?;
        match (report.status(), report.solution().point()) {
            (Status::Optimal, Some(point)) => {
                self.monitor.raise_bound(dual_objective(problem, point));
            }
            (Status::Stalled, _) => {}
            (Status::Unbounded, _) => return Err(Halt::Ended(Status::InfeasibleOrUnbounded)),
            (Status::TimeLimit, _) => {
                return Err(Halt::Ended(self.limits.check().err().unwrap_or(Status::TimeLimit)));
            }
            (status, _) => return Err(Halt::Ended(status)),
        }
        Ok(report)
    }
}

fn sub_search(
    problem: &Problem,
    effort: Effort,
    incumbent: Incumbent<'_>,
    limits: &Limits,
) -> SubResult {
    let mut callbacks = Callbacks::default();
    let mut monitor = Monitor::new(limits, &mut callbacks, None, incumbent);
    let mut run = Run::new(effort, limits, &mut monitor, Witness::default());
    let (status, work) = (run.run(problem, None), run.work);
    SubResult {
        status,
        x: monitor.incumbent.point().map(|point| point.x().to_vec()),
        nodes: monitor.nodes,
        work,
    }
}

fn slack_basis(problem: &Problem) -> Basis {
    Basis::new(
        vec![BasisStatus::Lower; problem.columns()],
        vec![BasisStatus::Basic; problem.rows()],
    )
}
