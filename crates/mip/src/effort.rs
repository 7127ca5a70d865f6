//! What one run of branch and cut may use, and how a heuristic asks for a run of its own.

use lp_model::{Problem, Status};

use crate::incumbent::Incumbent;
use crate::limits::Limits;
use crate::part::Parts;

/// A heuristic's own run gets less than the main one.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    pub parts: Parts,
    pub presolves: bool,
    pub has_two_workers: bool,
    pub cut_rounds: usize,
    /// Whether the rounds go on for longer, since a tree has proved slow.
    pub is_patient: bool,
    pub nodes: usize,
    pub work: usize,
    /// The bytes for the problem's copies and the open nodes.
    pub memory: usize,
}

/// The whole method on a smaller problem. It is handed down to the heuristics, which are a part of it.
pub(crate) type SubSearch = fn(&Problem, Effort, Incumbent<'_>, &Limits) -> SubResult;

pub(crate) struct SubResult {
    pub status: Option<Status>,
    /// The best point that it found.
    pub x: Option<Vec<f64>>,
    pub nodes: usize,
    pub work: usize,
}
