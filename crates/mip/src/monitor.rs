//! Gathers what the workers find, and tells the caller how the search goes.

use std::ops::ControlFlow;

use lp_model::Point;

use crate::Progress;
use crate::incumbent::{Find, Incumbent};
use crate::limits::Limits;

type OnProgress<'a> = Box<dyn FnMut(&Progress) -> ControlFlow<()> + Send + 'a>;
type OnIncumbent<'a> = Box<dyn FnMut(&Point, &Progress) -> ControlFlow<()> + Send + 'a>;

#[derive(Default)]
pub(crate) struct Callbacks<'a> {
    pub on_progress: Option<OnProgress<'a>>,
    pub on_incumbent: Option<OnIncumbent<'a>>,
}

/// The figures of the search, with objectives as for a problem that minimises.
pub(crate) struct Monitor<'s, 'a> {
    limits: &'s Limits,
    callbacks: &'s mut Callbacks<'a>,
    /// Turns an objective into the problem's own. There is none while the search only seeks a feasible point.
    sign: Option<f64>,
    pub incumbent: Incumbent<'s>,
    pub nodes: usize,
    pub open_nodes: usize,
    pub pivots: usize,
    /// Of all that is still to be searched.
    pub open_bound: f64,
}

impl<'s, 'a> Monitor<'s, 'a> {
    pub fn new(
        limits: &'s Limits,
        callbacks: &'s mut Callbacks<'a>,
        sign: Option<f64>,
        incumbent: Incumbent<'s>,
    ) -> Self {
        Self {
            limits,
            callbacks,
            sign,
            incumbent,
            nodes: 0,
            open_nodes: 0,
            pivots: 0,
            open_bound: f64::NEG_INFINITY,
        }
    }

    pub fn report(&mut self) {
        self.send(self.progress(None));
    }

    /// Offers a candidate, as [`Incumbent::offer`] does, and reports it if it is taken.
    pub fn offer(&mut self, x: Vec<f64>, found_by: &'static str) -> bool {
        let is_settled = self.incumbent.offer(x, found_by);
        if let Some(find) = self.incumbent.finds.pop() {
            self.report_incumbent(&find);
        }
        is_settled
    }

    /// Reports the points of a worker that are better than all before, and brings its incumbent up to date.
    pub fn exchange(&mut self, worker: &mut Incumbent<'_>) {
        for find in std::mem::take(&mut worker.finds) {
            if self.incumbent.adopt(find.point.clone()) {
                self.report_incumbent(&find);
            }
        }
        self.incumbent.follow(worker);
        worker.follow(&self.incumbent);
    }

    /// From the bound to the incumbent.
    pub fn gap(&self) -> f64 {
        self.incumbent.objective() - self.open_bound
    }

    pub fn raise_bound(&mut self, bound: f64) {
        self.open_bound = self.open_bound.max(bound);
    }

    fn report_incumbent(&mut self, Find { point, found_by }: &Find) {
        if self.sign.is_none() || self.limits.is_stopped() {
            return;
        }
        let progress = self.progress(Some(found_by));
        self.send(progress);
        if let Some(callback) = &mut self.callbacks.on_incumbent
            && callback(point, &progress).is_break()
        {
            self.limits.stop();
        }
    }

    fn send(&mut self, progress: Progress) {
        if let Some(callback) = &mut self.callbacks.on_progress
            && callback(&progress).is_break()
        {
            self.limits.stop();
        }
    }

    fn progress(&self, found_by: Option<&'static str>) -> Progress {
        let own =
            |value: f64| self.sign.filter(|_| value.is_finite()).map(|sign| sign * value + 0.0);
        Progress {
            nodes: self.nodes,
            open_nodes: self.open_nodes,
            pivots: self.pivots,
            objective: own(self.incumbent.objective()),
            bound: own(self.incumbent.bound(self.open_bound)),
            found_by,
            elapsed: self.limits.elapsed(),
        }
    }
}
