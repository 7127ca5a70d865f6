//! Runs the solver on a thread of its own, while the calling thread serves Python.
//!
//! Python handles signals only on its main thread, and a notebook shows only what is printed there.

use std::any::Any;
use std::ops::ControlFlow;
use std::panic::{self, AssertUnwindSafe};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use ipm::{Cancel, Iteration, Pivots, Settings, Solver};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::users_precond::Maker;

/// How often Ctrl-C is looked for.
const POLL: Duration = Duration::from_millis(50);

/// The fields of `splitlp.Iteration`, in order.
type Step = (usize, f64, f64, f64, f64, usize, f64, &'static str, bool);

fn step(it: &Iteration<'_>) -> Step {
    (
        it.number(),
        it.primal_objective(),
        it.primal_residual(),
        it.dual_residual(),
        it.gap(),
        it.cg_iterations(),
        it.elapsed().as_secs_f64(),
        it.preconditioner(),
        it.is_auxiliary(),
    )
}

/// The fields of `splitlp._result.Pivots`, in order.
type PivotsLine = (usize, f64, f64, f64, f64, &'static str);

fn pivots_line(it: &Pivots) -> PivotsLine {
    let (primal, dual) = (it.primal_infeasibility(), it.dual_infeasibility());
    (it.count(), it.objective(), primal, dual, it.elapsed().as_secs_f64(), it.stage())
}

enum Message {
    Iteration(Step),
    Pivots(PivotsLine),
}

/// Python's functions for each iteration, for each line of the simplex method's log, and for making a
/// preconditioner. The first stops the solve if it returns something true.
#[derive(Default, FromPyObject)]
pub struct Callbacks(Option<Py<PyAny>>, Option<Py<PyAny>>, Option<Py<PyAny>>);

impl Callbacks {
    pub fn is_empty(&self) -> bool {
        self.0.is_none() && self.1.is_none() && self.2.is_none()
    }

    pub fn has_preconditioner(&self) -> bool {
        self.2.is_some()
    }
}

/// Gives `work` a solver, without the GIL. A callback's exception, or Ctrl-C's, stops the solve and
/// is the result.
pub fn run<T: Send>(
    py: Python<'_>,
    settings: &Settings,
    callbacks: &Callbacks,
    work: impl FnOnce(&mut Solver<'_>) -> T + Send,
) -> PyResult<T> {
    let (cancel, is_watched) = (Cancel::new(), callbacks.0.is_some());
    let ((steps, from_worker), (replies, from_caller)) = (mpsc::channel(), mpsc::channel());
    let mut solver = Solver::new(settings).cancel_with(&cancel);
    if callbacks.1.is_some() {
        let lines = steps.clone();
        solver =
            solver.on_pivots(move |pivots| drop(lines.send(Message::Pivots(pivots_line(pivots)))));
    }
    let maker = callbacks.2.as_ref().map(|function| Maker::new(function.clone_ref(py), &cancel));
    if let Some(maker) = maker.clone() {
        solver = solver.first_phase(move || maker.preconditioner());
    }
    let mut solver = solver.on_iteration(move |iteration| {
        match is_watched && steps.send(Message::Iteration(step(iteration))).is_ok() {
            true => from_caller.recv().unwrap_or(ControlFlow::Break(())),
            false => ControlFlow::Continue(()),
        }
    });
    py.detach(move || {
        std::thread::scope(|scope| {
            let worker =
                std::thread::Builder::new().spawn_scoped(scope, move || work(&mut solver))?;
            let served = serve(&from_worker, callbacks, move |flow| replies.send(flow).is_ok());
            cancel.cancel();
            let result = worker.join().map_err(of_panic);
            served.and(maker.map_or(Ok(()), |maker| maker.finish())).and(result)
        })
    })
}

/// Runs `work` on this thread, without the GIL. Ctrl-C waits for its end.
pub fn run_here<T: Send>(py: Python<'_>, work: impl FnOnce() -> T + Send) -> PyResult<T> {
    py.detach(|| panic::catch_unwind(AssertUnwindSafe(work)).map_err(of_panic))
}

fn of_panic(_: Box<dyn Any + Send>) -> PyErr {
    PyRuntimeError::new_err("splitlp failed, which is a bug")
}

/// Until the solver is dropped.
fn serve(
    messages: &Receiver<Message>,
    callbacks: &Callbacks,
    reply: impl Fn(ControlFlow<()>) -> bool,
) -> PyResult<()> {
    loop {
        match (messages.recv_timeout(POLL), callbacks) {
            (Err(RecvTimeoutError::Disconnected), _) => return Ok(()),
            (Ok(Message::Pivots(line)), Callbacks(_, Some(log), _)) => {
                Python::attach(|py| log.call1(py, line).map(drop))?;
            }
            (Ok(Message::Iteration(step)), Callbacks(Some(callback), ..)) => {
                let stop = Python::attach(|py| callback.call1(py, step)?.is_truthy(py))?;
                reply(if stop { ControlFlow::Break(()) } else { ControlFlow::Continue(()) });
            }
            _ => Python::attach(|py| py.check_signals())?,
        }
    }
}
