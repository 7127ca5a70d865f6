//! CG on one system with one preconditioner after another.

use std::time::Instant;

use ipm::precond::sparse_kernels::vector::{add_scaled, dot};
use ipm::precond::sparse_kernels::{CgOutcome, CgSystem, Pcg, SparseMatrix, TwoWayMatrix};
use ipm::precond::{NormalEquations, Preconditioner};
use lp_io::NormalSystem;
use serde::Serialize;

use crate::exit::Failure;

/// When CG ends.
#[derive(Clone, Copy)]
pub struct Rule {
    pub tolerance: f64,
    pub max_steps: Option<usize>,
}

/// Scripts rely on these names, and on those of the two types below.
#[derive(Serialize)]
pub struct Comparison {
    pub system: String,
    pub trials: Vec<Trial>,
}

#[derive(Serialize)]
pub struct Trial {
    pub preconditioner: String,
    /// `converged`, `step_limit` or `breakdown`, or why the preconditioner could not be built.
    pub result: String,
    #[serde(flatten)]
    pub figures: Option<Figures>,
}

#[derive(Serialize)]
pub struct Figures {
    pub build_seconds: f64,
    pub entries: usize,
    pub steps: usize,
    pub lambda_min: Option<f64>,
    pub lambda_max: Option<f64>,
    pub condition: Option<f64>,
    /// ‖r − AΘAᵀΔy‖₂/‖r‖₂, computed anew.
    pub residual: f64,
    pub solve_seconds: f64,
    /// CG's own relative residual, before the first step and after each.
    pub history: Vec<f64>,
}

impl Comparison {
    pub fn run(
        name: String,
        given: &NormalSystem,
        preconditioners: Vec<(String, Box<dyn Preconditioner>)>,
        rule: Rule,
    ) -> Result<Self, Failure> {
        let matrix = SparseMatrix::from_sprs(given.matrix().view());
        let matrix =
            TwoWayMatrix::new(matrix.map_err(|error| Failure::new(format!("{name}: {error}")))?);
        // The first product lays the matrix out, which must not count against one preconditioner.
        matrix.prepare();
        let system = NormalEquations::new(&matrix, given.theta());
        let system = given.delta().map_or(system, |delta| system.with_delta(delta));
        let trial = |(preconditioner, mut built): (String, Box<dyn Preconditioner>)| {
            let started = Instant::now();
            if let Err(error) = built.update(&system) {
                return Trial { preconditioner, result: error.to_string(), figures: None };
            }
            let build_seconds = started.elapsed().as_secs_f64();
            let (result, figures) = solve(&system, given.right_hand_side(), &mut *built, rule);
            Trial {
                preconditioner,
                result: result.into(),
                figures: Some(Figures { build_seconds, ..figures }),
            }
        };
        Ok(Self { system: name, trials: preconditioners.into_iter().map(trial).collect() })
    }
}

struct Recorded<'a> {
    system: &'a NormalEquations<'a>,
    preconditioner: &'a mut dyn Preconditioner,
    /// ‖r‖₂.
    size: f64,
    tolerance: f64,
    history: Vec<f64>,
    work: Vec<f64>,
}

impl Recorded<'_> {
    fn relative(&self, residual: &[f64]) -> f64 {
        dot(residual, residual).sqrt() / self.size.max(f64::MIN_POSITIVE)
    }
}

impl CgSystem for Recorded<'_> {
    fn multiply(&mut self, v: &[f64], out: &mut [f64]) {
        self.system.matrix().multiply_normal(self.system.theta(), v, out, &mut self.work);
        for ((out, delta), v) in out.iter_mut().zip(self.system.delta().unwrap_or_default()).zip(v)
        {
            *out += delta * v;
        }
    }

    fn precondition(&mut self, residual: &[f64], out: &mut [f64]) {
        self.preconditioner.apply(residual, out);
    }

    fn converged(&mut self, residual: &[f64]) -> bool {
        let relative = self.relative(residual);
        self.history.push(relative);
        relative <= self.tolerance
    }
}

/// CG from Δy = 0.
fn solve(
    system: &NormalEquations<'_>,
    rhs: &[f64],
    preconditioner: &mut dyn Preconditioner,
    Rule { tolerance, max_steps }: Rule,
) -> (&'static str, Figures) {
    let (entries, size) = (preconditioner.nonzeros(), dot(rhs, rhs).sqrt());
    let mut cg =
        Recorded { system, preconditioner, size, tolerance, history: Vec::new(), work: Vec::new() };
    let (mut pcg, mut dy, mut residual) = (Pcg::new(), vec![0.0; rhs.len()], rhs.to_vec());
    let (max_steps, started) = (max_steps.unwrap_or(1000 + 2 * rhs.len()), Instant::now());
    let report = pcg.solve(&mut cg, &mut dy, &mut residual, max_steps, &|| false);
    let (solve_seconds, spectrum) = (started.elapsed().as_secs_f64(), pcg.spectrum());
    cg.multiply(&dy, &mut residual);
    add_scaled(&mut residual, -1.0, rhs);
    let result = match report.outcome() {
        CgOutcome::Converged => "converged",
        CgOutcome::IterationLimit => "step_limit",
        _ => "breakdown",
    };
    let figures = Figures {
        build_seconds: 0.0,
        entries,
        steps: report.iterations(),
        lambda_min: spectrum.map(|ends| ends.0),
        lambda_max: spectrum.map(|ends| ends.1),
        condition: spectrum.map(|ends| ends.1 / ends.0),
        residual: cg.relative(&residual),
        solve_seconds,
        history: cg.history,
    };
    (result, figures)
}
