//! A status, with what a search over integer variables adds to it.

use crate::Status;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Ending {
    pub status: Status,
    pub search: Option<Search>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Search {
    pub bound: Option<f64>,
    pub nodes: usize,
}

/// |objective − bound| / |objective|. It is zero if the two are equal, and else infinite at an objective of zero.
pub fn relative_gap(objective: f64, bound: f64) -> f64 {
    if objective == bound { 0.0 } else { ((objective - bound) / objective).abs() }
}
