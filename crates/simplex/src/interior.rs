//! From an interior point to a complementary pair, with a weight for each variable between its bounds.

use crate::form::Form;
use crate::tuning::MAX_TARGET;

/// A variable has its full weight if θ, its distance over its reduced cost, is at least this.
const CLEARLY_INSIDE: f64 = 1e6;

/// The scaled values and reduced costs of all variables.
pub(crate) struct ScaledPoint {
    pub x: Vec<f64>,
    pub z: Vec<f64>,
}

impl ScaledPoint {
    pub fn new(form: &Form, x: &[f64], y: &[f64], sign: f64) -> Self {
        let columns = x.len();
        let y: Vec<f64> =
            y.iter().zip(&form.units[columns..]).map(|(y, unit)| sign * y * unit).collect();
        let mut x: Vec<f64> = x.iter().zip(&form.units).map(|(x, unit)| x / unit).collect();
        x.resize(form.variables(), 0.0);
        let (values, activities) = x.split_at_mut(columns);
        for (column, value) in values.iter().enumerate() {
            form.matrix.entries(column).for_each(|(row, entry)| activities[row] += entry * value);
        }
        let z = form.cost.iter().enumerate().map(|(j, cost)| cost - form.price(j, &y));
        Self { x, z: z.collect() }
    }

    /// Puts each variable at a bound, or its reduced cost at zero, whichever is the smaller change. Where
    /// both are noise, both go, which saves a push.
    ///
    /// Returns the variables between their bounds. Each has a weight of at most 1, which falls with √θ,
    /// since a variable that is barely inside would soon block a push, or belongs at its bound after all.
    pub fn make_complementary(&mut self, form: &Form) -> Vec<(usize, f64)> {
        let (typical_distance, typical_cost) = self.typical_sizes(form);
        // Distances and costs have units of their own. The root guards against a poor estimate of those.
        let rate = (typical_distance / typical_cost).sqrt();
        let violation = (0..self.x.len()).map(|j| -self.distance(form, j)).fold(0.0, f64::max);
        let noise = (10.0 * violation).clamp(MAX_TARGET, 100.0 * MAX_TARGET);
        let mut inside = Vec::new();
        for j in 0..self.x.len() {
            let (lower, upper, z) = (form.lower[j], form.upper[j], self.z[j]);
            let (value, distance) = (self.x[j].max(lower).min(upper), self.distance(form, j));
            let priced = if z > 0.0 { lower } else { upper };
            (self.x[j], self.z[j]) = if is_nonzero(z) && (value - priced).abs() <= rate * z.abs() {
                (priced, z)
            } else if distance <= noise {
                (if value - lower <= upper - value { lower } else { upper }, 0.0)
            } else {
                // A column with one entry keeps B⁻¹ sparse, which matters more.
                let is_singleton = form.matrix.entries(j).len() == 1;
                let weight = (distance / (CLEARLY_INSIDE * rate * z.abs())).sqrt();
                inside.push((j, if is_singleton { 1.0 } else { weight.clamp(0.01, 1.0) }));
                (value, 0.0)
            };
        }
        inside
    }

    /// How far a variable is inside its nearer bound.
    fn distance(&self, form: &Form, variable: usize) -> f64 {
        (self.x[variable] - form.lower[variable]).min(form.upper[variable] - self.x[variable])
    }

    /// The median of the distances that exceed their reduced costs, and of the reduced costs that exceed
    /// their distances.
    fn typical_sizes(&self, form: &Form) -> (f64, f64) {
        let (mut distances, mut costs) = (Vec::new(), Vec::new());
        for j in (0..self.x.len()).filter(|&j| !form.is_fixed(j)) {
            let (distance, cost) = (self.distance(form, j), self.z[j].abs());
            if distance > cost.max(MAX_TARGET) && distance.is_finite() {
                distances.push(distance);
            } else if cost > distance && is_nonzero(cost) {
                costs.push(cost);
            }
        }
        (median(distances), median(costs))
    }
}

/// Whether a reduced cost is too large to be dropped unnoticed by the simplex method.
fn is_nonzero(z: f64) -> bool {
    z.abs() > 0.01 * MAX_TARGET
}

/// It is 1 if there are no values.
fn median(mut values: Vec<f64>) -> f64 {
    let middle = values.len() / 2;
    if values.is_empty() { 1.0 } else { *values.select_nth_unstable_by(middle, f64::total_cmp).1 }
}

#[cfg(test)]
mod tests {
    use lp_model::{Model, Sense};

    use super::*;
    use crate::options::Options;

    /// Columns with these costs, each in both of two equations.
    fn form(costs: &[f64], sum: f64) -> Form {
        let mut model = Model::new(Sense::Minimize);
        let add = |(j, &cost)| (model.variable(format!("x{j}"), cost, 0.0..), 1.0);
        let terms: Vec<_> = costs.iter().enumerate().map(add).collect();
        model.constraint("first", terms.clone(), sum..=sum);
        model.constraint("second", terms, sum..=sum);
        Form::new(&model.build().unwrap(), &Options::new()).unwrap()
    }

    #[test]
    fn large_costs_do_not_drive_a_small_value_to_its_bound() {
        let x = [1.0, 1.0, 1e-4, 1e-12, 1e-12];
        let form = form(&[0.0, 0.0, 1e-3, 1e5, 1e5], x.iter().sum());
        let inside = ScaledPoint::new(&form, &x, &[0.0; 2], 1.0).make_complementary(&form);
        assert_eq!(inside.iter().map(|candidate| candidate.0).collect::<Vec<_>>(), [0, 1, 2]);
    }

    #[test]
    fn a_column_that_is_barely_inside_is_light() {
        let form = form(&[1e-9, 1e-6], 1.001);
        let inside =
            ScaledPoint::new(&form, &[1.0, 1e-3], &[0.0; 2], 1.0).make_complementary(&form);
        assert!(inside[0].1 == 1.0 && inside[1].1 < 0.1, "{inside:?}");
    }
}
