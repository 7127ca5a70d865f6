//! The problem as the interior point method sees it: minimise ½xᵀQx + cᵀx with Ax = b and bounds on x.

mod dual;
mod hessian;

use std::borrow::Cow;

use lp_model::Problem;
use sparse_kernels::vector::add_scaled;
use sparse_kernels::{Scaling, ShouldStop, SparseMatrix, TwoWayMatrix};

use dual::Dual;
pub(crate) use hessian::Hessian;

/// A scaled problem with equations only. An inequality row is aᵀx − s = 0, with the row's bounds on
/// its slack s. Nothing is shifted by a bound, so a huge bound costs no digits.
///
/// Columns are ordered by kind, and one with only an upper bound is negated. So `lower` belongs to
/// the first columns, `upper` to the very first of those, the rest are free, and no loop branches.
pub(crate) struct StandardForm {
    pub matrix: TwoWayMatrix,
    pub rhs: Vec<f64>,
    pub cost: Vec<f64>,
    pub hessian: Option<Hessian>,
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    pub constant: f64,
    /// The scaled row residual that is at most 1 unscaled, in every row.
    pub finest_row_unit: f64,
    /// For each column, its index among the problem's columns and then rows.
    origins: Vec<usize>,
    scaling: Scaling,
    /// Present if this is the form of the problem's dual.
    dual: Option<Dual>,
}

/// One column of the form before it is placed.
struct Variable {
    origin: usize,
    lower: f64,
    upper: f64,
}

impl StandardForm {
    /// Converts a problem that minimises and has no fixed column, or its dual if that is allowed
    /// and smaller, and the objective is linear.
    pub fn new(
        problem: &Problem,
        allow_dual: bool,
        should_stop: ShouldStop<'_>,
    ) -> Result<Self, sparse_kernels::Error> {
        let allow_dual = allow_dual && problem.hessian().is_none();
        match allow_dual.then(|| Dual::if_smaller(problem)).flatten() {
            Some((problem, dual)) => Self::convert(&problem, Some(dual), should_stop),
            None => Self::convert(problem, None, should_stop),
        }
    }

    fn convert(
        problem: &Problem,
        dual: Option<Dual>,
        should_stop: ShouldStop<'_>,
    ) -> Result<Self, sparse_kernels::Error> {
        let mut scaling = match problem.hessian() {
            None => Scaling::interruptible(problem.matrix(), should_stop)?,
            Some(hessian) => hessian::scaling(problem.matrix(), hessian, should_stop)?,
        };
        let variables = variables_by_kind(problem);
        let (rows, columns) = (problem.rows(), problem.columns());
        let mut matrix =
            SparseMatrix::with_capacity(rows, variables.len(), problem.nonzeros() + rows)?;
        let (mut cost, mut lower, mut upper) = (Vec::new(), Vec::new(), Vec::new());
        for variable in &variables {
            let negated = variable.lower.is_infinite() && variable.upper.is_finite();
            let sign = if negated { -1.0 } else { 1.0 };
            let factor = if let Some(row) = variable.origin.checked_sub(columns) {
                matrix.push_column([(row, -sign)])?;
                cost.push(0.0);
                sign / scaling.rows[row]
            } else {
                scaling.columns[variable.origin] *= sign;
                let factor = scaling.columns[variable.origin];
                let (rows, values) = problem.column(variable.origin);
                matrix.push_column(
                    rows.iter().zip(values).map(|(&row, a)| (row, a * scaling.rows[row] * factor)),
                )?;
                cost.push(problem.cost()[variable.origin] * factor);
                factor
            };
            let (first, second) = if negated {
                (variable.upper, variable.lower)
            } else {
                (variable.lower, variable.upper)
            };
            lower.extend(first.is_finite().then_some(first / factor));
            upper.extend(second.is_finite().then_some(second / factor));
        }
        let rhs_of = |row| {
            if is_equation(problem, row) {
                problem.row_lower()[row] * scaling.rows[row]
            } else {
                0.0
            }
        };
        let origins: Vec<usize> = variables.iter().map(|variable| variable.origin).collect();
        let hessian =
            problem.hessian().map(|given| Hessian::new(given, &origins, &scaling.columns));
        Ok(Self {
            matrix: TwoWayMatrix::new(matrix),
            rhs: (0..rows).map(rhs_of).collect(),
            cost,
            hessian: hessian.transpose()?,
            lower,
            upper,
            constant: problem.constant(),
            finest_row_unit: scaling.rows.iter().copied().fold(1.0, f64::min),
            origins,
            scaling,
            dual,
        })
    }

    /// Whether primal and dual have changed places, and the objective its sign.
    pub fn is_dual(&self) -> bool {
        self.dual.is_some()
    }

    /// c + Qx.
    pub fn gradient(&self, x: &[f64]) -> Cow<'_, [f64]> {
        let Some(hessian) = &self.hessian else { return Cow::Borrowed(&self.cost) };
        let mut gradient = vec![0.0; x.len()];
        hessian.multiply(x, &mut gradient);
        add_scaled(&mut gradient, 1.0, &self.cost);
        gradient.into()
    }

    /// Whether it is the problem itself, and has no costs.
    pub fn is_feasibility(&self) -> bool {
        !self.is_dual() && self.hessian.is_none() && self.cost.iter().all(|&cost| cost == 0.0)
    }

    /// A basis of the form as indices among the problem's columns and then rows.
    pub fn restore_basis(&self, columns: &[usize]) -> Vec<usize> {
        let origins = columns.iter().map(|&column| self.origins[column]);
        match &self.dual {
            Some(dual) => dual.complement(origins),
            None => origins.collect(),
        }
    }

    /// A point (x, y) in the problem's terms.
    pub fn restore_point(&self, x: &[f64], y: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let (mut x, y) = self.restore_direction(x, y);
        self.dual.iter().for_each(|dual| add_scaled(&mut x, 1.0, dual.anchors()));
        (x, y)
    }

    /// A step or a pair of rays in the problem's terms.
    pub fn restore_direction(&self, x: &[f64], y: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let (x, y) = (self.unscale_primal(x), self.unscale_dual(y));
        match &self.dual {
            Some(dual) => dual.direction(&x, &y),
            None => (x, y),
        }
    }

    pub fn is_slack(&self, column: usize) -> bool {
        self.origins[column] >= self.scaling.columns.len()
    }

    fn unscale_primal(&self, x: &[f64]) -> Vec<f64> {
        let mut values = self.scaling.columns.clone();
        for (&origin, x) in self.origins.iter().zip(x) {
            if let Some(factor) = values.get_mut(origin) {
                *factor *= x;
            }
        }
        values
    }

    fn unscale_dual(&self, y: &[f64]) -> Vec<f64> {
        y.iter().zip(&self.scaling.rows).map(|(y, factor)| y * factor).collect()
    }
}

fn is_equation(problem: &Problem, row: usize) -> bool {
    problem.row_lower()[row] == problem.row_upper()[row]
}

/// The columns and slacks: those with two bounds, then one, then none.
fn variables_by_kind(problem: &Problem) -> Vec<Variable> {
    let columns = problem.column_lower().iter().zip(problem.column_upper());
    let rows = problem.row_lower().iter().zip(problem.row_upper());
    let mut kinds = [Vec::new(), Vec::new(), Vec::new()];
    for (origin, (&lower, &upper)) in columns.chain(rows).enumerate() {
        if origin < problem.columns() || lower != upper {
            let absent = usize::from(lower.is_infinite()) + usize::from(upper.is_infinite());
            kinds[absent].push(Variable { origin, lower, upper });
        }
    }
    kinds.into_iter().flatten().collect()
}
