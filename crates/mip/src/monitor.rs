//! Tells the caller how the search goes.

use std::ops::ControlFlow;

use lp_model::Point;

use crate::Progress;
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
    pub nodes: usize,
    pub open_nodes: usize,
    pub pivots: usize,
    pub objective: f64,
    pub bound: f64,
}

impl<'s, 'a> Monitor<'s, 'a> {
    pub fn new(limits: &'s Limits, callbacks: &'s mut Callbacks<'a>, sign: Option<f64>) -> Self {
        let (objective, bound) = (f64::INFINITY, f64::NEG_INFINITY);
        Self { limits, callbacks, sign, nodes: 0, open_nodes: 0, pivots: 0, objective, bound }
    }

    pub fn report(&mut self) {
        self.send(self.progress(None));
    }

    pub fn report_incumbent(&mut self, point: &Point, found_by: &'static str) {
        let Some(sign) = self.sign else { return };
        self.objective = sign * point.objective();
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
            objective: own(self.objective),
            bound: own(self.bound.min(self.objective)),
            found_by,
            elapsed: self.limits.elapsed(),
        }
    }
}
