/// Why presolve ends early. A ray is sparse, and belongs to the problem as reduced so far.
pub(crate) enum PresolveStatus {
    Infeasible(Vec<(usize, f64)>),
    DualInfeasible(Vec<(usize, f64)>),
    IntegerInfeasible,
    Interrupted,
    OutOfRange,
}

pub(crate) type PresolveResult<T> = Result<T, PresolveStatus>;
