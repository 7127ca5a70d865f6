//! The basic solution to twice the precision of `f64`, by iterative refinement.

use twofloat::TwoFloat;

use crate::factored::FactoredBasis;

/// The scaled values of all variables, and the duals of the rows.
#[derive(Clone)]
pub(crate) struct PreciseVertex {
    pub x: Vec<TwoFloat>,
    pub y: Vec<TwoFloat>,
}

impl PreciseVertex {
    pub fn of(basis: &mut FactoredBasis) -> Self {
        let widened = |values: &[f64]| values.iter().map(|&value| value.into()).collect();
        let mut vertex = Self { x: widened(&basis.x), y: widened(&basis.y) };
        let mut last = f64::INFINITY;
        for _ in 0..8 {
            let change = vertex.correct_values(basis).max(vertex.correct_duals(basis));
            // The next correction would be about the square of this one.
            if change <= 1e-14 || change > 0.5 * std::mem::replace(&mut last, change) {
                break;
            }
        }
        vertex
    }

    /// The same duals with the values as the simplex method has them. Under an ill-conditioned basis
    /// those are far from the vertex, but they meet the rows as well, and it is they that are within bounds.
    pub fn with_values_of(&self, basis: &FactoredBasis) -> Self {
        Self { x: basis.x.iter().map(|&value| value.into()).collect(), y: self.y.clone() }
    }

    /// cⱼ − aⱼᵀy.
    pub fn reduced_cost(&self, basis: &FactoredBasis, variable: usize) -> f64 {
        let entries = basis.form.matrix.entries(variable).filter(|e| self.y[e.0].hi() != 0.0);
        let cost = TwoFloat::from(basis.form.cost[variable]);
        entries.fold(cost, |rest, (row, entry)| rest - self.y[row] * entry).hi()
    }

    /// Rounding large duals leaves each basic column a small reduced cost, which opens a gap if its
    /// sign points at a far bound. These duals are moved just so far that it points at the nearer one.
    pub fn with_dual_perturbation(&self, basis: &mut FactoredBasis) -> Self {
        let FactoredBasis { form, basic, inverse_row, lu, x, y, .. } = basis;
        let shift = |(position, &j): (usize, &usize)| {
            let terms: f64 = form.matrix.entries(j).map(|(row, a)| (a * y[row]).abs()).sum();
            let is_lower_nearer = x[j] - form.lower[j] <= form.upper[j] - x[j];
            (position, 0.5 * f64::EPSILON * if is_lower_nearer { -terms } else { terms })
        };
        let is_boxed = |&(_, &j): &(usize, &usize)| {
            j < form.columns() && (form.upper[j] - form.lower[j]).is_finite()
        };
        inverse_row.assign(basic.iter().enumerate().filter(is_boxed).map(shift));
        lu.solve_transposed_sparse(inverse_row);
        let mut moved = self.clone();
        correct(&mut moved.y, inverse_row.entries());
        moved
    }

    fn correct_values(&mut self, basis: &mut FactoredBasis) -> f64 {
        let mut residuals = vec![TwoFloat::default(); self.y.len()];
        for (variable, &value) in self.x.iter().enumerate().filter(|entry| entry.1.hi() != 0.0) {
            basis.form.matrix.entries(variable).for_each(|(row, a)| residuals[row] -= value * a);
        }
        let FactoredBasis { column, lu, basic, .. } = basis;
        column.assign(residuals.iter().map(TwoFloat::hi).enumerate().filter(|e| e.1 != 0.0));
        lu.solve_sparse(column);
        correct(&mut self.x, column.entries().map(|(position, change)| (basic[position], change)))
    }

    fn correct_duals(&mut self, basis: &mut FactoredBasis) -> f64 {
        let residuals: Vec<f64> =
            basis.basic.iter().map(|&variable| self.reduced_cost(basis, variable)).collect();
        basis.inverse_row.assign(residuals.into_iter().enumerate().filter(|e| e.1 != 0.0));
        basis.lu.solve_transposed_sparse(&mut basis.inverse_row);
        correct(&mut self.y, basis.inverse_row.entries())
    }
}

/// Adds the changes, and gives the largest as a fraction of the largest value.
fn correct(values: &mut [TwoFloat], changes: impl Iterator<Item = (usize, f64)>) -> f64 {
    let mut largest_change = 0.0_f64;
    for (index, change) in changes {
        values[index] += change;
        largest_change = largest_change.max(change.abs());
    }
    largest_change / values.iter().map(|value| value.hi().abs()).fold(f64::MIN_POSITIVE, f64::max)
}
