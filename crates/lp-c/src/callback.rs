//! Runs the solver on a thread of its own, while the caller's thread runs the callback.
//!
//! Matlab, R and many other hosts may be entered only on the thread that called out.

use std::ffi::{CString, c_int, c_void};
use std::ops::ControlFlow;
use std::ptr;
use std::sync::{Barrier, Mutex, PoisonError};

use splitlp::{Cancel, Settings, Solver};

use crate::handle::{splitlp_model, visit};
use crate::messages::Checked;
use crate::progress::{News, splitlp_callback, splitlp_progress};
use crate::worker::beside;

/// Has each solve call `callback` with `data`, on the thread that called `splitlp_solve`, while the
/// solver waits. A callback of NULL removes it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn splitlp_set_callback(
    model: *mut splitlp_model,
    callback: splitlp_callback,
    data: *mut c_void,
) -> c_int {
    visit(model, |state| {
        state.callback = (callback, data);
        Ok(())
    })
}

/// Where the solver and the caller meet, once before each callback and once after it.
struct Meeting {
    /// Held by the one of the solver's threads that has news.
    turn: Mutex<()>,
    /// None ends the meetings.
    news: Mutex<Option<News>>,
    both: Barrier,
}

impl Meeting {
    fn tell(&self, news: Option<News>) {
        let _turn = self.turn.lock();
        *self.news.lock().unwrap_or_else(PoisonError::into_inner) = news;
        self.both.wait();
        self.both.wait();
    }

    /// Hands each piece of news to `hear`, until the solver has ended.
    fn listen(&self, mut hear: impl FnMut(News)) {
        let mut goes_on = true;
        while goes_on {
            self.both.wait();
            let news = self.news.lock().unwrap_or_else(PoisonError::into_inner).take();
            goes_on = news.map(&mut hear).is_some();
            self.both.wait();
        }
    }
}

/// Ends the meetings when it is dropped, so also if the solver panics.
struct Farewell<'a>(&'a Meeting);

impl Drop for Farewell<'_> {
    fn drop(&mut self) {
        self.0.tell(None);
    }
}

/// Gives `work` a solver that reports to the callback.
pub(crate) fn watched<T: Send>(
    settings: &Settings,
    (callback, data): (splitlp_callback, *mut c_void),
    work: impl FnOnce(Solver<'_>) -> T + Send,
) -> Checked<T> {
    let Some(callback) = callback else { return Ok(work(Solver::new(settings))) };
    let meeting = &Meeting { turn: Mutex::new(()), news: Mutex::new(None), both: Barrier::new(2) };
    let cancel = &Cancel::new();
    let solve = move || {
        let _farewell = Farewell(meeting);
        let solver = reporting(Solver::new(settings).cancel_with(cancel), |news| {
            meeting.tell(Some(news));
            if cancel.is_cancelled() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        work(solver)
    };
    let call_back = |News { progress, name, x }| {
        let name = CString::new(name).unwrap_or_default();
        let x = x.as_ref().map_or(ptr::null(), Vec::as_ptr);
        let progress = splitlp_progress { name: name.as_ptr(), x, ..progress };
        // SAFETY: the caller vouches for the function and its data, and `name` and `x` outlive the call.
        if !cancel.is_cancelled() && unsafe { callback(&progress, data) } != 0 {
            cancel.cancel();
        }
    };
    Ok(beside(solve, || meeting.listen(call_back))?)
}

fn reporting<'a>(
    solver: Solver<'a>,
    tell: impl Fn(News) -> ControlFlow<()> + Clone + Send + 'a,
) -> Solver<'a> {
    let [of_iteration, of_pivots, of_search, of_incumbent] = std::array::repeat(tell);
    solver
        .with_continuous(|continuous| {
            continuous
                .on_iteration(move |iteration| of_iteration(News::of_iteration(iteration)))
                .on_pivots(move |pivots| _ = of_pivots(News::of_pivots(pivots)))
        })
        .on_progress(move |search| match search.found_by() {
            None => of_search(News::of_search(search, None)),
            Some(_) => ControlFlow::Continue(()),
        })
        .on_incumbent(move |point, search| of_incumbent(News::of_search(search, Some(point.x()))))
}
