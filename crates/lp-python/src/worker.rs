//! Runs the solver on a thread of its own, while the calling thread serves Python.
//!
//! Python handles signals only on its main thread, and a notebook shows only what is printed there.

use std::any::Any;
use std::ops::ControlFlow;
use std::panic::{self, AssertUnwindSafe};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use ipm::{Cancel, Iteration, Settings, Solver};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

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

/// Gives `work` a solver, without the GIL. `callback` gets each iteration, and stops the solve if it
/// returns something true. Its exception, or Ctrl-C's, stops the solve and is the result.
pub fn run<T: Send>(
    py: Python<'_>,
    settings: &Settings,
    callback: Option<&Py<PyAny>>,
    work: impl FnOnce(&mut Solver<'_>) -> T + Send,
) -> PyResult<T> {
    let (cancel, is_watched) = (Cancel::new(), callback.is_some());
    let ((steps, from_worker), (replies, from_caller)) = (mpsc::channel(), mpsc::channel());
    let mut solver = Solver::new(settings).cancel_with(&cancel).on_iteration(move |iteration| {
        match is_watched && steps.send(step(iteration)).is_ok() {
            true => from_caller.recv().unwrap_or(ControlFlow::Break(())),
            false => ControlFlow::Continue(()),
        }
    });
    py.detach(move || {
        std::thread::scope(|scope| {
            let worker =
                std::thread::Builder::new().spawn_scoped(scope, move || work(&mut solver))?;
            let served = serve(&from_worker, callback, move |flow| replies.send(flow).is_ok());
            cancel.cancel();
            let result = worker.join().map_err(of_panic);
            served.and(result)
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
    steps: &Receiver<Step>,
    callback: Option<&Py<PyAny>>,
    reply: impl Fn(ControlFlow<()>) -> bool,
) -> PyResult<()> {
    loop {
        match (steps.recv_timeout(POLL), callback) {
            (Err(RecvTimeoutError::Disconnected), _) => return Ok(()),
            (Ok(step), Some(callback)) => {
                let stop = Python::attach(|py| callback.call1(py, step)?.is_truthy(py))?;
                reply(if stop { ControlFlow::Break(()) } else { ControlFlow::Continue(()) });
            }
            _ => Python::attach(|py| py.check_signals())?,
        }
    }
}
