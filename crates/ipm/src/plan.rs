//! All the policy of a solve, as data: which engine runs, on which forms, and what is tried when it fails.
//!
//! Nothing else outside the settings reads the method or the preset.

use lp_presolve::Options;
use precond::{IncompleteCholesky, Splitting, SplittingFactor, SwitchRule};

use crate::tuning::{CENTRALITY_ERROR, IDLE_ITERATIONS_WHEN_CLOSE, PAPER_CENTRALITY_ERROR};
use crate::{Error, Method, Settings};

pub(crate) struct Plan {
    pub tolerance: f64,
    /// What solves a presolved problem.
    pub algorithm: Algorithm,
    /// Whether a symmetric problem is tried folded first.
    pub folds: bool,
    /// Each form is tried with each of these in turn, since postsolve can magnify an error past the check.
    pub presolve_levels: &'static [fn() -> Options],
    pub barrier: BarrierRules,
    pub newton: NewtonPlan,
    /// For the given problem, for the search for a feasible point, and for the search for a ray.
    pub main: Recoveries,
    pub feasibility: Recoveries,
    pub auxiliary: Recoveries,
    /// Whether the simplex method in rational arithmetic may have the last word.
    pub settles_exactly: bool,
    pub wants_vertex: bool,
    pub wants_ranging: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Algorithm {
    InteriorPoint,
    Simplex,
}

/// A part of a solve. One that the incumbent has no need of is skipped.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stage {
    /// Presolve and the algorithm, on each form of the problem until one gives a verdict.
    Solve,
    /// The same without costs: a primal ray proves a problem unbounded only beside a feasible point.
    Feasibility,
    /// Crossover on the given problem, for an optimum that still lacks a basis, as a folded one does.
    Vertex,
    /// Rational arithmetic, as a last resort or a second opinion.
    Exact,
    /// From a dual ray to one that names fewer rows and bounds.
    Narrow,
    Ranging,
}

impl Stage {
    pub const FRESH: &[Self] =
        &[Self::Solve, Self::Feasibility, Self::Vertex, Self::Exact, Self::Narrow, Self::Ranging];
    /// What follows a warm solve that has a verdict. Its ray is not narrowed, which would cost many
    /// times the solve.
    pub const AFTER_WARM: &[Self] = &[Self::Vertex, Self::Exact, Self::Ranging];
}

/// What the interior point method does where the methods and the preset differ.
#[derive(Clone, Copy)]
pub(crate) struct BarrierRules {
    pub tolerance: f64,
    /// Whether the dual is solved where it is the smaller.
    pub may_dualise: bool,
    /// The error that a solve may leave in complementarity, in multiples of √μ.
    pub centrality_error: f64,
    /// Whether Mehrotra's σ is capped under a complete factor.
    pub caps_centring: bool,
    /// Whether a step that cuts μ sharply is solved more exactly.
    pub tightens_on_fast_fall: bool,
    /// Whether the Newton solver is offered δ.
    pub has_dual_regularisation: bool,
    /// How often a starting point that has proved too small gives way to a larger one.
    pub max_restarts: usize,
    /// Gondzio's correctors in one iteration.
    pub max_correctors: usize,
    /// Near the optimum, so many iterations without progress are a stall, and no other Newton solver is
    /// tried: crossover would finish sooner.
    pub idle_iterations_when_close: Option<usize>,
}

/// The preconditioners, when the first gives way to the second, and what the caller has fixed of them.
pub(crate) struct NewtonPlan {
    pub first: FirstPhase,
    pub second: Option<SecondPhase>,
    pub switch: SwitchRule,
    pub incomplete: fn() -> IncompleteCholesky,
    pub splitting: fn() -> Splitting,
    pub splitting_factor: fn() -> SplittingFactor,
    pub drop_tolerance: Option<f64>,
    pub shift: Option<f64>,
    pub fill: Option<isize>,
    pub cg_tolerance: Option<f64>,
    pub max_cg_iterations: Option<usize>,
}

pub(crate) enum FirstPhase {
    Ladder,
    Cholesky,
    Ldl,
    Incomplete,
    Diagonal,
    Network,
}

pub(crate) enum SecondPhase {
    Splitting,
    SplittingFactor,
}

/// What is tried beside the interior point method.
#[derive(Clone, Copy)]
pub(crate) struct Recoveries {
    /// Whether the dual simplex method races it.
    pub races: bool,
    /// Whether the dual simplex method seeks a conflict while the iterates diverge.
    pub seeks_conflicts: bool,
    /// Whether the simplex method may finish any stall, or only one that lacks nothing but digits.
    pub rescues_any_stall: bool,
    /// Whether a ray is sought after a stall, as the optimum of an auxiliary problem.
    pub solves_auxiliary: bool,
}

/// An auxiliary problem has an optimum. At a vertex, what should be zero in its ray is exactly so.
const AUXILIARY: Recoveries = Recoveries {
    races: false,
    seeks_conflicts: false,
    rescues_any_stall: true,
    solves_auxiliary: false,
};

impl Plan {
    /// `has_own_parts` says that the caller brings a preconditioner or a Newton solver.
    pub fn of(settings: &Settings, has_own_parts: bool) -> Self {
        let Settings { method, paper_rules, tolerance, keeps_dependent_rows, .. } = *settings;
        let presolve = settings.presolve && !keeps_dependent_rows;
        let is_auto = method == Method::Auto;
        // A named method is there to be compared with others, so it finds its own rays and its own optimum.
        let main = Recoveries {
            races: is_auto && !paper_rules && !has_own_parts,
            seeks_conflicts: is_auto,
            rescues_any_stall: is_auto || settings.wants_vertex(),
            solves_auxiliary: !is_auto,
        };
        Self {
            tolerance,
            algorithm: match method {
                Method::Simplex => Algorithm::Simplex,
                _ => Algorithm::InteriorPoint,
            },
            // Whoever names a method wants to see it work on the whole problem.
            folds: is_auto && presolve && !paper_rules,
            presolve_levels: match presolve {
                true => &[Options::full, Options::essential],
                false if keeps_dependent_rows => &[Options::trivial],
                false => &[Options::essential],
            },
            barrier: BarrierRules {
                tolerance,
                // The paper's standard form has no free column and fewer rows than columns. A tall
                // problem has that form in its dual.
                may_dualise: presolve || paper_rules && !keeps_dependent_rows,
                centrality_error: if paper_rules {
                    PAPER_CENTRALITY_ERROR
                } else {
                    CENTRALITY_ERROR
                },
                caps_centring: !paper_rules,
                tightens_on_fast_fall: !paper_rules,
                has_dual_regularisation: !paper_rules,
                max_restarts: if paper_rules { 0 } else { 4 },
                max_correctors: if paper_rules { 0 } else { 8 },
                idle_iterations_when_close: is_auto.then_some(IDLE_ITERATIONS_WHEN_CLOSE),
            },
            newton: NewtonPlan::of(settings),
            main,
            feasibility: Recoveries { races: false, rescues_any_stall: true, ..main },
            auxiliary: AUXILIARY,
            settles_exactly: true,
            wants_vertex: settings.wants_vertex(),
            wants_ranging: settings.ranging,
        }
    }

    /// The same for a quadratic objective. Its optimum need not be a vertex, so the simplex method serves
    /// only linear programs on the way: what presolve may leave, and the searches for a point and for a ray.
    pub fn quadratic(self) -> Result<Self, Error> {
        let (what, advice) = if self.algorithm == Algorithm::Simplex {
            ("the method simplex", "use auto or another interior point method")
        } else if self.wants_ranging {
            ("ranging", "it needs a vertex, and the optimum need not be one")
        } else if self.wants_vertex {
            ("a finish at a vertex", "the optimum need not be one, and has no basis")
        } else {
            let main = Recoveries { solves_auxiliary: true, ..self.main };
            return Ok(Self { folds: false, main, settles_exactly: false, ..self });
        };
        Err(Error::Unsupported { what: what.into(), model: "a quadratic objective", advice })
    }
}

impl NewtonPlan {
    pub fn of(settings: &Settings) -> Self {
        let Settings { method, paper_rules, switch_at, drop_tolerance, shift, fill, .. } =
            *settings;
        let switch = if paper_rules { SwitchRule::Paper } else { SwitchRule::Adaptive };
        Self {
            first: match method {
                Method::Auto => FirstPhase::Ladder,
                Method::Cholesky => FirstPhase::Cholesky,
                Method::Ldl => FirstPhase::Ldl,
                Method::Diagonal => FirstPhase::Diagonal,
                Method::Network => FirstPhase::Network,
                _ => FirstPhase::Incomplete,
            },
            second: match method {
                Method::Splitting => Some(SecondPhase::Splitting),
                Method::SplittingFactor => Some(SecondPhase::SplittingFactor),
                _ => None,
            },
            switch: switch_at.map_or(switch, SwitchRule::At),
            incomplete: if paper_rules {
                IncompleteCholesky::paper
            } else {
                IncompleteCholesky::new
            },
            splitting: if paper_rules { Splitting::paper } else { Splitting::new },
            splitting_factor: if paper_rules {
                SplittingFactor::paper
            } else {
                SplittingFactor::new
            },
            drop_tolerance,
            shift,
            fill,
            cg_tolerance: settings.cg_tolerance,
            max_cg_iterations: settings.max_cg_iterations,
        }
    }
}
