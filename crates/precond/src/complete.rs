//! The names under which the direct solver was first released, as preconditioners.

use crate::as_preconditioner::AsPreconditioner;
use crate::direct::{Assembled, Direct, DirectSolver, Supernodal, Wanted};
use crate::preconditioner::forward;

/// [`direct::cholesky`](crate::direct::cholesky) as a preconditioner, with which CG ends in a step or two.
#[derive(Debug)]
pub struct Cholesky {
    inner: AsPreconditioner<Direct<Supernodal>>,
}

impl Cholesky {
    /// A preconditioner that analyses A at its first update.
    pub fn new() -> Self {
        Self { inner: AsPreconditioner(Direct::new(Supernodal::default(), Wanted::Normal)) }
    }
}

impl Default for Cholesky {
    fn default() -> Self {
        Self::new()
    }
}

/// [`direct::ldl`](crate::direct::ldl) as a preconditioner.
#[derive(Debug)]
pub struct Ldl {
    inner: AsPreconditioner<Direct<Supernodal>>,
}

impl Ldl {
    /// A preconditioner that analyses A at its first update.
    pub fn new() -> Self {
        Self { inner: AsPreconditioner(Direct::new(Supernodal::default(), Wanted::Augmented)) }
    }
}

impl Default for Ldl {
    fn default() -> Self {
        Self::new()
    }
}

/// [`direct::external`](crate::direct::external) as a preconditioner.
#[derive(Debug)]
pub struct External<S> {
    inner: AsPreconditioner<Direct<Assembled<S>>>,
}

impl<S: DirectSolver> External<S> {
    /// A preconditioner that orders A at its first update.
    pub fn new(solver: S) -> Self {
        Self { inner: AsPreconditioner(Direct::new(Assembled::new(solver), Wanted::Cheaper)) }
    }
}

forward!(Cholesky => inner);
forward!(Ldl => inner);
forward!(External<S> => inner, S: DirectSolver);
