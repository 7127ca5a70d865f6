//! Runs the solver on a thread of its own, while the calling thread serves Python.
//!
//! Python handles signals only on its main thread, and a notebook shows only what is printed there.

use std::any::Any;
use std::ops::ControlFlow;
use std::panic::{self, AssertUnwindSafe};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use ipm::{Cancel, Iteration, Pivots};
use numpy::PyArray1;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use splitlp::{Progress, Settings, Solver};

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

/// The fields of `splitlp._result.Progress`, in order.
type SearchLine = (usize, usize, Option<f64>, Option<f64>, Option<f64>, f64, Option<&'static str>);

fn search_line(it: &Progress) -> SearchLine {
    (
        it.nodes(),
        it.open_nodes(),
        it.bound(),
        it.objective(),
        it.gap(),
        it.elapsed().as_secs_f64(),
        it.found_by(),
    )
}

/// The solver waits for a reply to an iteration and to an incumbent.
enum Message {
    Iteration(Step),
    Pivots(PivotsLine),
    Search(SearchLine),
    Incumbent(Vec<f64>, SearchLine),
}

/// Python's functions. Those for an iteration and an incumbent stop the solve if they return something true.
#[derive(Default, FromPyObject)]
pub struct Callbacks {
    on_iteration: Option<Py<PyAny>>,
    on_pivots: Option<Py<PyAny>>,
    on_search: Option<Py<PyAny>>,
    on_incumbent: Option<Py<PyAny>>,
    preconditioner: Option<Py<PyAny>>,
}

impl Callbacks {
    /// Whether a solve without integer variables calls none.
    pub fn is_empty(&self) -> bool {
        self.on_iteration.is_none() && self.on_pivots.is_none() && self.preconditioner.is_none()
    }

    pub fn has_preconditioner(&self) -> bool {
        self.preconditioner.is_some()
    }
}

/// Gives `work` a solver, without the GIL. A callback's exception, or Ctrl-C's, stops the solve and
/// is the result.
pub fn run<T: Send>(
    py: Python<'_>,
    settings: &Settings,
    callbacks: &Callbacks,
    work: impl FnOnce(Solver<'_>) -> T + Send,
) -> PyResult<T> {
    let cancel = Cancel::new();
    let ((messages, from_worker), (replies, from_caller)) = (mpsc::channel(), mpsc::channel());
    // The solver holds a sender in any case, so that `serve` goes on until it is dropped.
    let (tell, from_caller) =
        (move |message| messages.send(message).is_ok(), Arc::new(Mutex::new(from_caller)));
    let ask = {
        let tell = tell.clone();
        move |message| {
            let reply = tell(message).then(|| from_caller.lock().ok()?.recv().ok());
            reply.flatten().unwrap_or(ControlFlow::Break(()))
        }
    };
    let mut solver = Solver::new(settings).cancel_with(&cancel);
    if callbacks.on_iteration.is_some() {
        let ask = ask.clone();
        solver = solver.with_continuous(|it| {
            it.on_iteration(move |iteration| ask(Message::Iteration(step(iteration))))
        });
    }
    if callbacks.on_pivots.is_some() {
        let tell = tell.clone();
        solver = solver.with_continuous(|it| {
            it.on_pivots(move |pivots| _ = tell(Message::Pivots(pivots_line(pivots))))
        });
    }
    if callbacks.on_incumbent.is_some() {
        let ask = ask.clone();
        solver = solver.on_incumbent(move |point, it| {
            ask(Message::Incumbent(point.x().to_vec(), search_line(it)))
        });
    }
    drop(ask);
    let maker = callbacks
        .preconditioner
        .as_ref()
        .map(|function| Maker::new(function.clone_ref(py), &cancel));
    if let Some(maker) = maker.clone() {
        solver = solver.with_continuous(|it| it.first_phase(move || maker.preconditioner()));
    }
    let is_logged = callbacks.on_search.is_some();
    let solver = solver.on_progress(move |progress| {
        _ = is_logged && tell(Message::Search(search_line(progress)));
        ControlFlow::Continue(())
    });
    py.detach(move || {
        std::thread::scope(|scope| {
            let worker = std::thread::Builder::new().spawn_scoped(scope, move || work(solver))?;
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
    let answer =
        |stops: bool| reply(if stops { ControlFlow::Break(()) } else { ControlFlow::Continue(()) });
    loop {
        let message = match messages.recv_timeout(POLL) {
            Err(RecvTimeoutError::Disconnected) => return Ok(()),
            message => message.ok(),
        };
        Python::attach(|py| {
            match (message, callbacks) {
                (Some(Message::Pivots(line)), Callbacks { on_pivots: Some(log), .. }) => {
                    drop(log.call1(py, line)?)
                }
                (Some(Message::Search(line)), Callbacks { on_search: Some(log), .. }) => {
                    drop(log.call1(py, line)?)
                }
                (
                    Some(Message::Iteration(step)),
                    Callbacks { on_iteration: Some(callback), .. },
                ) => {
                    answer(callback.call1(py, step)?.is_truthy(py)?);
                }
                (
                    Some(Message::Incumbent(x, line)),
                    Callbacks { on_incumbent: Some(callback), .. },
                ) => {
                    answer(callback.call1(py, (PyArray1::from_vec(py, x), line))?.is_truthy(py)?);
                }
                _ => {}
            }
            py.check_signals()
        })?;
    }
}
