//! One run of branch and bound: the start, presolve, the root and the search.

use ipm::EditableModel;
use lp_model::{Basis, BasisStatus, Point, Problem, Sense, Status};

use crate::domain::{Domain, Infeasible};
use crate::incumbent::Incumbent;
use crate::limits::Limits;
use crate::monitor::Monitor;
use crate::presolve::presolve;
use crate::relaxation::{Relaxation, dual_objective};
use crate::search::{Root, Search};
use crate::subproblem::{Subproblem, locks};
use crate::{Error, Settings};

/// The program's code and stacks.
const PROGRAM_BYTES: usize = 10 << 20;

pub(crate) struct Run<'s, 'a> {
    pub given: &'s Problem,
    pub settings: &'s Settings,
    pub limits: &'s Limits,
    pub continuous: &'s mut ipm::Solver<'a>,
    pub start: Option<&'s [f64]>,
}

pub(crate) struct Ended {
    /// It is `InfeasibleOrUnbounded` if the relaxation has a primal ray.
    pub status: Status,
    pub point: Option<Point>,
    /// As for a problem that minimises.
    pub bound: f64,
    pub nodes: usize,
    pub pivots: usize,
    pub refused_start: bool,
    /// The solve of the relaxation: after presolve, or as it was given if that left no optimum.
    pub root: ipm::Report,
}

impl<'s, 'a> Run<'s, 'a> {
    pub fn run(self, mut monitor: Monitor<'s, 'a>) -> Result<Ended, Error> {
        let Self { given, settings, limits, continuous, start } = self;
        let mut incumbent = Incumbent::new(given, settings, limits);
        if let Some(x) = start {
            incumbent.offer(x.to_vec(), "start", &mut monitor);
        }
        let refused_start = start.is_some() && incumbent.point().is_none();
        let end = |root, ending| conclude(root, ending, refused_start);
        let (reduced, postsolve) = match presolve(given, settings.continuous.presolves(), limits) {
            Ok(presolved) => presolved.ok_or_else(too_large)?,
            Err(Infeasible) => {
                return Ok(end(
                    continuous.solve(given)?,
                    (incumbent, monitor, f64::INFINITY, Status::Infeasible),
                ));
            }
        };
        incumbent.search_in(&reduced);
        let root = continuous
            .solve_editable(&mut EditableModel::new(in_sense(&reduced, given.sense())?))?;
        let (no_bound, sign) = (f64::NEG_INFINITY, given.sense().sign());
        let bound = match (root.status(), root.solution().point()) {
            (Status::Optimal, Some(point)) => dual_objective(point, sign),
            (Status::Stalled, _) => no_bound,
            // A ray is evidence only if it is one of the problem as given.
            (Status::Infeasible, _) => {
                return Ok(end(
                    continuous.solve(given)?,
                    (incumbent, monitor, f64::INFINITY, Status::Infeasible),
                ));
            }
            (Status::Unbounded | Status::InfeasibleOrUnbounded, _) => {
                return Ok(end(
                    continuous.solve(given)?,
                    (incumbent, monitor, no_bound, Status::InfeasibleOrUnbounded),
                ));
            }
            (limit, _) => return Ok(end(root, (incumbent, monitor, no_bound, limit))),
        };
        let taken = PROGRAM_BYTES + 4 * given.bytes() + 3 * simplex::bytes_needed(&reduced);
        let memory = settings.continuous.memory_limit().saturating_sub(taken);
        let (domain, locks) = (Domain::new(&reduced).ok_or_else(too_large)?, locks(&reduced));
        let basis = root.solution().basis().cloned().unwrap_or_else(|| slack_basis(&reduced));
        let integers = reduced.integers().collect();
        let Some(relaxation) = Relaxation::new(reduced, &basis, limits) else {
            return Ok(end(
                root,
                (incumbent, monitor, bound, limits.check().err().unwrap_or(Status::Stalled)),
            ));
        };
        let node = Subproblem {
            domain,
            relaxation,
            incumbent,
            monitor,
            postsolve: &postsolve,
            integers,
            locks,
        };
        let work = root.attempts().iter().map(|attempt| attempt.work() as usize).sum();
        let mut search = Search::new(node, Root { bound, work }, settings.node_limit, memory);
        let unfinished = search.run().err().unwrap_or(Status::Stalled);
        search.measure();
        let open = search.open_bound();
        Ok(end(root, (search.node.incumbent, search.node.monitor, open, unfinished)))
    }
}

/// `open` bounds all that has not been searched. If that leaves room for a better point, the status is `unfinished`.
fn conclude(
    root: ipm::Report,
    (incumbent, mut monitor, open, unfinished): (Incumbent<'_>, Monitor<'_, '_>, f64, Status),
    refused_start: bool,
) -> Ended {
    let status = match incumbent.point() {
        _ if open < incumbent.cutoff() => unfinished,
        Some(_) => Status::Optimal,
        None => Status::Infeasible,
    };
    monitor.bound = incumbent.bound(open);
    monitor.report();
    let Monitor { bound, nodes, pivots, .. } = monitor;
    Ended { status, point: incumbent.into_point(), bound, nodes, pivots, refused_start, root }
}

/// A minimised problem as the same one in `sense`, so that the root's log shows the user's objective.
fn in_sense(problem: &Problem, sense: Sense) -> Result<Problem, Error> {
    let cost = problem.cost().iter().map(|cost| sense.sign() * cost).collect();
    let builder = problem.clone().into_builder().sense(sense).cost(cost);
    builder.constant(sense.sign() * problem.constant()).build().map_err(|_| too_large())
}

fn slack_basis(problem: &Problem) -> Basis {
    Basis::new(
        vec![BasisStatus::Lower; problem.columns()],
        vec![BasisStatus::Basic; problem.rows()],
    )
}

fn too_large() -> Error {
    ipm::Error::TooLarge("its numbers overflow, or it has 2³¹ nonzeros".into()).into()
}
