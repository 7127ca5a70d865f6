//! The tolerances of the pushes, on the scaled problem. Both were set by trial on the problems of
//! `docs/performance.md`.

/// Smaller entries do not block a push. The simplex method removes the infeasibility that is left.
pub const MIN_PUSH_PIVOT: f64 = 1e-6;
/// How far a push may pass a bound to find a larger pivot.
pub const PUSH_OVERSHOOT: f64 = 1e-9;
