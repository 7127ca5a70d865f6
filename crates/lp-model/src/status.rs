use std::fmt;

/// How a solve ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
pub enum Status {
    /// The point is optimal.
    Optimal,
    /// No point is feasible.
    Infeasible,
    /// The point is feasible, and the objective improves without end along the primal ray.
    Unbounded,
    /// There is a primal ray, so no optimum; whether any point is feasible is not known.
    InfeasibleOrUnbounded,
    /// The time ran out.
    TimeLimit,
    /// The iterations ran out.
    IterationLimit,
    /// The caller stopped the solve.
    Interrupted,
    /// The numerics failed before a verdict.
    Stalled,
    /// The search over integer variables has used up its nodes.
    NodeLimit,
}

impl Status {
    pub(crate) const NAMES: [(Self, &'static str); 9] = [
        (Self::Optimal, "optimal"),
        (Self::Infeasible, "infeasible"),
        (Self::Unbounded, "unbounded"),
        (Self::InfeasibleOrUnbounded, "infeasible_or_unbounded"),
        (Self::TimeLimit, "time_limit"),
        (Self::IterationLimit, "iteration_limit"),
        (Self::Interrupted, "interrupted"),
        (Self::Stalled, "stalled"),
        (Self::NodeLimit, "node_limit"),
    ];

    /// The name in JSON and on the command line, such as `time_limit`.
    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize].1
    }

    /// The status with this [`name`](Self::name).
    pub fn from_name(name: &str) -> Option<Self> {
        Self::NAMES.iter().find(|entry| entry.1 == name).map(|entry| entry.0)
    }
}

impl fmt::Display for Status {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}
