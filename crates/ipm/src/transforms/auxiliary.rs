//! Problems that are solved to prove that another has no optimum.

use lp_model::Problem;
use sparse_kernels::Scaling;
use sparse_kernels::vector::max_norm;
use sprs::CsMat;

use crate::candidate::Candidate;
use crate::form::{Form, Transform};
use crate::interior::Infeasibility;

/// A problem that always has an optimum, which is the original's ray of this kind if it has one.
pub(crate) struct Auxiliary {
    problem: Problem,
    kind: Infeasibility,
}

impl Auxiliary {
    pub fn of(form: &Form<'_>, kind: Infeasibility) -> Option<Self> {
        let problem = match kind {
            Infeasibility::Primal => violations(form.problem(), form.scaling()),
            Infeasibility::Dual => match form.problem().with_hessian_as_rows() {
                None => recession(form.problem(), form.scaling()),
                Some(linear) => recession(&linear, &Scaling::new(linear.matrix())),
            },
        };
        Some(Self { problem: problem?, kind })
    }
}

impl Transform for Auxiliary {
    fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The duals at the least sum of violations are a dual ray, and the best direction is a primal one.
    fn undo(&self, found: Candidate) -> Candidate {
        match (found, self.kind) {
            (Candidate::Point { y, .. }, Infeasibility::Primal) => Candidate::DualRay(y),
            (Candidate::Point { x, .. }, Infeasibility::Dual) => Candidate::PrimalRay(x),
            // A ray of this problem is rounding error. An empty one fails every check.
            _ => Candidate::DualRay(Vec::new()),
        }
    }

    fn objective_unit(&self, _: f64) -> f64 {
        1.0
    }
}

/// The search for a feasible point.
pub(crate) struct WithoutCosts(Problem);

impl WithoutCosts {
    pub fn of(problem: &Problem) -> Option<Self> {
        let without = problem.clone().into_builder().cost(vec![0.0; problem.columns()]);
        without.hessian(None).build().ok().map(Self)
    }
}

impl Transform for WithoutCosts {
    fn problem(&self) -> &Problem {
        &self.0
    }

    fn undo(&self, found: Candidate) -> Candidate {
        match found {
            Candidate::Point { x, y, .. } => Candidate::point(x, vec![0.0; y.len()]),
            ray => ray,
        }
    }
}

/// Minimises the sum of the scaled violations: each bound of a row gets a column that relaxes it.
fn violations(problem: &Problem, scaling: &Scaling) -> Option<Problem> {
    let (mut starts, mut rows, mut values) = problem.matrix().clone().into_raw_storage();
    for (row, factor) in scaling.rows.iter().enumerate() {
        for (bound, sign) in [(problem.row_lower()[row], 1.0), (problem.row_upper()[row], -1.0)] {
            if bound.is_finite() {
                rows.push(row);
                values.push(sign / factor);
                starts.push(rows.len());
            }
        }
    }
    let columns = starts.len() - 1;
    let extended = |own: &[f64], added: f64| {
        let mut all = own.to_vec();
        all.resize(columns, added);
        all
    };
    Problem::builder(CsMat::try_new_csc((problem.rows(), columns), starts, rows, values).ok()?)
        .cost(extended(&vec![0.0; problem.columns()], 1.0))
        .row_bounds(problem.row_lower().into(), problem.row_upper().into())
        .column_bounds(
            extended(problem.column_lower(), 0.0),
            extended(problem.column_upper(), f64::INFINITY),
        )
        .build()
        .ok()
}

/// The recession cone, cut to a box: every finite bound becomes zero, and each scaled column
/// stays within ±1.
fn recession(problem: &Problem, scaling: &Scaling) -> Option<Problem> {
    let units = &scaling.columns;
    let rows =
        |bounds: &[f64]| bounds.iter().map(|&b| if b.is_finite() { 0.0 } else { b }).collect();
    let columns = |bounds: &[f64]| {
        let boxed = |(b, unit): (&f64, &f64)| if b.is_finite() { 0.0 } else { unit.copysign(*b) };
        bounds.iter().zip(units).map(boxed).collect()
    };
    let scaled: Vec<f64> = problem.cost().iter().zip(units).map(|(c, unit)| c * unit).collect();
    let largest = Some(max_norm(&scaled)).filter(|&largest| largest > 0.0)?;
    Problem::builder(problem.matrix().clone())
        .sense(problem.sense())
        .cost(problem.cost().iter().map(|cost| cost / largest).collect())
        .row_bounds(rows(problem.row_lower()), rows(problem.row_upper()))
        .column_bounds(columns(problem.column_lower()), columns(problem.column_upper()))
        .build()
        .ok()
}
