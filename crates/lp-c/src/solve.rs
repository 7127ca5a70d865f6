//! Options, solves and how they end.

use std::ffi::{CString, c_char, c_int};
use std::ptr;
use std::sync::LazyLock;

use splitlp::{Error, Point, Report, Solver, Status, ipm};

use self::splitlp_status::*;
use crate::border::{array, text};
use crate::callback::watched;
use crate::handle::{State, open, read, splitlp_model, visit};
use crate::messages::{Checked, guard, set_error, set_warnings};

/// How a solve has ended. The first three verdicts have been checked against the model as it was given.
/// A negative status is a failure, which `splitlp_error` describes. Later versions may add statuses.
#[repr(C)]
#[derive(Clone, Copy)]
pub enum splitlp_status {
    /// The point is optimal.
    SPLITLP_OPTIMAL = 0,
    /// No point is feasible.
    SPLITLP_INFEASIBLE = 1,
    /// The point is feasible, and the objective improves without end along the primal ray.
    SPLITLP_UNBOUNDED = 2,
    /// There is a primal ray, so no optimum. Whether any point is feasible is not known.
    SPLITLP_INFEASIBLE_OR_UNBOUNDED = 3,
    /// The time ran out.
    SPLITLP_TIME_LIMIT = 4,
    /// The iterations ran out.
    SPLITLP_ITERATION_LIMIT = 5,
    /// The callback stopped the solve.
    SPLITLP_INTERRUPTED = 6,
    /// The numerics failed before a verdict.
    SPLITLP_STALLED = 7,
    /// The search over integer variables has used up its nodes.
    SPLITLP_NODE_LIMIT = 8,
    /// The solve could not run.
    SPLITLP_ERROR = -1,
    /// The quadratic objective is not convex, or not concave if it is maximised.
    SPLITLP_NOT_CONVEX = -2,
}

const STATUSES: [(splitlp_status, Status); 9] = [
    (SPLITLP_OPTIMAL, Status::Optimal),
    (SPLITLP_INFEASIBLE, Status::Infeasible),
    (SPLITLP_UNBOUNDED, Status::Unbounded),
    (SPLITLP_INFEASIBLE_OR_UNBOUNDED, Status::InfeasibleOrUnbounded),
    (SPLITLP_TIME_LIMIT, Status::TimeLimit),
    (SPLITLP_ITERATION_LIMIT, Status::IterationLimit),
    (SPLITLP_INTERRUPTED, Status::Interrupted),
    (SPLITLP_STALLED, Status::Stalled),
    (SPLITLP_NODE_LIMIT, Status::NodeLimit),
];

/// Sets an option for the solves to come, such as "time_limit" to "60" or "vertex" to "true".
///
/// The options are the command line's, with underscores: method, preset, tol, drop_tol, shift, fill,
/// switch_at, cg_tol, cg_max_iter, keep_dependent_rows, presolve, threads, time_limit, max_iter,
/// memory_limit in bytes, vertex, ranging, gap, abs_gap and node_limit. preset sets the method and
/// presolve too, so it goes first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn splitlp_set_option(
    model: *mut splitlp_model,
    name: *const c_char,
    value: *const c_char,
) -> c_int {
    visit(model, |state| Ok(state.settings.set(text("name", name)?, text("value", value)?)?))
}

/// Gives the next solve, if it has integer variables, a value for each column. The integer ones are
/// rounded and the others solved for, which gives the first incumbent.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn splitlp_set_start(model: *mut splitlp_model, x: *const f64) -> c_int {
    visit(model, |state| {
        let problem = state.problem();
        let x = array("x", x, problem.columns())?.to_vec();
        Point::new(problem, x.clone(), vec![0.0; problem.rows()])?;
        state.start = Some(x);
        Ok(())
    })
}

/// Solves the model, by branch and cut if it has integer variables.
///
/// The optimum of a linear program is a vertex if the option vertex asks for one. Once the model has
/// a basis, later solves go on from there, unless the option method names an interior point method.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn splitlp_solve(model: *mut splitlp_model) -> splitlp_status {
    guard(SPLITLP_ERROR, || {
        let mut state = open(model)?;
        state.report = None;
        let solved = solve(&mut state)?;
        set_warnings(solved.iter().flat_map(warnings));
        if let Err(error @ Error::Continuous(ipm::Error::NotConvex { .. })) = &solved {
            set_error(error);
            return Ok(SPLITLP_NOT_CONVEX);
        }
        let status = state.report.insert(solved?).status();
        let known = STATUSES.iter().find(|pair| pair.1 == status);
        Ok(known.ok_or_else(|| format!("the status {status} has no name in C"))?.0)
    })
}

/// A status as the command line names it, such as "time_limit". Any other number gives "error".
#[unsafe(no_mangle)]
pub extern "C" fn splitlp_status_name(status: c_int) -> *const c_char {
    static NAMES: LazyLock<[CString; STATUSES.len()]> =
        LazyLock::new(|| STATUSES.map(|pair| CString::new(pair.1.name()).unwrap_or_default()));
    let place = STATUSES.iter().position(|pair| pair.0 as c_int == status);
    place.map_or(c"error".as_ptr(), |place| NAMES[place].as_ptr())
}

/// Solves the model with its integer variables relaxed, and makes a new model of an irreducible
/// infeasible subsystem, with the names that its rows and columns have here. It fails unless the
/// solve proves the model infeasible, and warns if the subsystem may not be minimal.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn splitlp_iis(model: *const splitlp_model) -> *mut splitlp_model {
    read(model, ptr::null_mut(), |state| {
        let settings = state.settings.clone().with_own_threads(state.problem())?;
        let (status, iis) = Solver::new(&settings).diagnose(state.problem())?;
        let iis =
            iis.ok_or_else(|| format!("there is no subsystem: the solve ended as {status}"))?;
        set_warnings((!iis.is_minimal()).then_some("the subsystem may not be minimal"));
        Ok(State::new(iis.problem().clone()).into_pointer())
    })
}

fn solve(state: &mut State) -> Checked<Result<Report, Error>> {
    // The threads of a global pool would outlive the call, and be gone in a forked child.
    let settings = state.settings.clone().with_own_threads(state.problem())?;
    let (start, model) = (state.start.take(), &mut state.model);
    watched(&settings, state.callback, |solver| {
        start.into_iter().fold(solver, Solver::start_at).solve_model(model)
    })
}

fn warnings(report: &Report) -> impl Iterator<Item = &'static str> {
    let start = "the start's integer values leave no feasible point, so it was not used";
    let basis = "the basis was singular, or had too few or too many members, and was repaired";
    let all =
        [(report.start_was_refused(), start), (report.continuous().basis_was_repaired(), basis)];
    all.into_iter().filter_map(|(applies, warning)| applies.then_some(warning))
}
