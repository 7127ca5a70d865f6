//! A live line that shows a long solve is at work. Only a terminal gets it.

use std::io::IsTerminal;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use ipm::{Iteration, Phase, Pivots};

use crate::numbers::{count, grouped, scientific};
use crate::{terminal, verdict};

/// A solve that ends sooner shows no line.
const DELAY: Duration = Duration::from_secs(1);
const REDRAW: Duration = Duration::from_millis(120);

/// The line is cleared when this is dropped.
pub struct Progress(Option<Live>);

struct Live {
    bar: ProgressBar,
    /// Dropping this ends the thread.
    running: Sender<()>,
    thread: JoinHandle<()>,
}

impl Progress {
    pub fn start() -> Self {
        let wanted = !terminal::is_quiet() && std::io::stderr().is_terminal();
        Self(wanted.then(Live::start).flatten())
    }

    pub fn note_phase(&self, phase: Phase) {
        let Some(live) = &self.0 else { return };
        live.bar.set_message(match phase {
            Phase::Presolve => "presolving",
            Phase::Scale => "scaling",
            Phase::Factor => "factoring",
            Phase::Solve | Phase::Iterate => "iterating",
            Phase::Crossover => "moving to a vertex",
            Phase::Simplex => "pivoting",
            Phase::Diagnose => "looking for a proof",
            Phase::Verify => "checking",
            _ => phase.name(),
        });
    }

    pub fn note_step(&self, iteration: &Iteration<'_>) {
        let Some(live) = &self.0 else { return };
        let gap = scientific(iteration.gap(), 1);
        live.bar.set_prefix(format!("iteration {}, gap {gap}: ", iteration.number()));
    }

    pub fn note_pivots(&self, pivots: &Pivots) {
        let Some(live) = &self.0 else { return };
        live.bar.set_prefix(format!("{} pivots: ", grouped(pivots.count())));
    }

    pub fn note_search(&self, search: &splitlp::Progress) {
        let Some(live) = &self.0 else { return };
        let [bound, incumbent] = [search.bound(), search.objective()]
            .map(|it| it.map_or("none".into(), verdict::objective));
        live.bar.set_prefix(format!("{}: ", count(search.nodes(), "node")));
        let gap = verdict::percent(search.gap());
        live.bar.set_message(format!("bound {bound}, incumbent {incumbent}, gap {gap}"));
    }

    /// Takes the line away while `print` runs.
    pub fn suspend(&self, print: impl FnOnce()) {
        match &self.0 {
            Some(live) => live.bar.suspend(print),
            None => print(),
        }
    }
}

impl Live {
    fn start() -> Option<Self> {
        let style = ProgressStyle::with_template("{spinner} {elapsed:>3}  {prefix}{wide_msg}");
        let bar = ProgressBar::hidden().with_style(style.ok()?.tick_chars("|/-\\ "));
        let (running, ended) = mpsc::channel();
        let drawn = bar.clone();
        let draw = move || {
            let lasts = |time| ended.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
            if lasts(DELAY) {
                drawn.set_draw_target(ProgressDrawTarget::stderr());
                while lasts(REDRAW) {
                    drawn.tick();
                }
            }
            drawn.finish_and_clear();
        };
        Some(Self { bar, running, thread: thread::Builder::new().spawn(draw).ok()? })
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some(Live { running, thread, .. }) = self.0.take() {
            drop(running);
            let _ = thread.join();
        }
    }
}
