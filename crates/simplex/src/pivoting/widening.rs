//! Wider rows for a problem that has no interior.
//!
//! Where some inequalities can hold only as equations, the rounding of the data leaves them in conflict
//! by about 1e-16 of their terms. A row of B⁻¹ magnifies that to a violation. The dual method cannot
//! remove it, and in trying it takes ever smaller pivots, until the duals have no digits left.
//!
//! Moving both bounds of row i outwards by its *width* wᵢ ends the conflict. It also takes Σwᵢ|yᵢ| from
//! the dual objective, which keeps the duals small. That sum is the duality gap on the problem as given,
//! so a row with a large dual gets a small width.

use crate::factored::FactoredBasis;
use crate::options::Task;
use crate::tuning::{ACCEPTED_FRACTION, MAX_NOISE, MAX_TARGET, TARGET_FRACTION};

/// The largest width, as a share of its row's size.
const MAX_WIDTH: f64 = 10.0 * MAX_NOISE;

#[derive(Clone, Default)]
pub(super) struct Widening {
    /// Empty while the rows are as given.
    widths: Vec<f64>,
    /// The gap at the duals for which they were set.
    first_gap: f64,
    /// The least width as a share of a row's terms, whatever that does to the gap.
    min_share: f64,
    /// For each row Σⱼ|aᵢⱼxⱼ|, plus 1 in the problem's own units. Empty until they are needed.
    sizes: Vec<f64>,
}

impl Widening {
    pub fn is_on(&self) -> bool {
        !self.widths.is_empty()
    }

    /// Whether a violation is worth [a closer look](Self::noise), given the squared norm of its row of B⁻¹.
    pub fn is_suspect(violation: f64, weight: f64) -> bool {
        violation * violation <= MAX_TARGET * MAX_TARGET * weight
    }

    pub fn has_sizes(&self) -> bool {
        !self.sizes.is_empty()
    }

    pub fn forget_sizes(&mut self) {
        self.sizes.clear();
    }

    pub fn measure_sizes(&mut self, basis: &mut FactoredBasis) {
        let form = &basis.form;
        self.sizes = form.units[form.columns()..].iter().map(|unit| unit.recip()).collect();
        for (column, value) in basis.x[..form.columns()].iter().enumerate() {
            form.matrix.entries(column).for_each(|(row, a)| self.sizes[row] += (a * value).abs());
        }
        basis.add_work(basis.form.matrix.nonzeros());
    }

    /// The share of their sizes by which the rows must move to remove this violation of the leaving
    /// variable, if it is small enough to be noise.
    pub fn noise(&self, basis: &FactoredBasis, violation: f64) -> Option<f64> {
        Some(self.share(basis, violation)).filter(|&share| share <= MAX_NOISE)
    }

    fn share(&self, basis: &FactoredBasis, violation: f64) -> f64 {
        let terms = basis.inverse_row.entries().map(|(row, v)| v.abs() * self.sizes[row]);
        violation.abs() / terms.sum::<f64>()
    }

    /// Makes room for a conflict of this share that the widths have left. Gives `false` if there is none.
    pub fn insist(&mut self, share: f64) -> bool {
        let has_room = self.min_share < MAX_WIDTH;
        self.min_share = 2.0 * (self.min_share + share).max(f64::EPSILON);
        has_room
    }

    /// Whether the duals have grown so that the widths open too large a gap.
    pub fn is_too_wide(&self, basis: &FactoredBasis, task: &Task<'_>) -> bool {
        self.is_on()
            && self.gaps(basis).sum::<f64>() > 2.0 * allowed_gap(basis, task).max(self.first_gap)
    }

    fn gaps(&self, basis: &FactoredBasis) -> impl Iterator<Item = f64> {
        self.widths.iter().zip(&basis.y).map(|(width, y)| width * y.abs())
    }

    /// Sets the widths to suit the present duals, and solves for the values. The basis stays dual feasible.
    pub fn widen(&mut self, basis: &mut FactoredBasis, task: &Task<'_>) {
        // Pivots leave out the duals, and the reduced costs of equations.
        basis.compute_duals();
        self.measure_sizes(basis);
        let (form, mut random) = (&basis.form, fastrand::Rng::with_seed(0));
        let widest = |(row, size): (usize, &f64)| {
            let allowed = TARGET_FRACTION * task.tolerance() / form.units[form.logical(row)];
            // Equal widths would leave the problem as degenerate as it was.
            (MAX_WIDTH * size).min(allowed.max(0.0)) * (0.5 + 0.5 * random.f64())
        };
        self.widths = self.sizes.iter().enumerate().map(widest).collect();
        // Without costs the final duals are zero.
        if form.cost.iter().any(|&cost| cost != 0.0) {
            let most = water_level(self.gaps(basis).collect(), allowed_gap(basis, task));
            for (row, width) in self.widths.iter_mut().enumerate() {
                let terms = self.sizes[row] - form.units[form.logical(row)].recip();
                *width = width.min((most / basis.y[row].abs()).max(self.min_share * terms));
            }
        }
        self.first_gap = self.gaps(basis).sum();
        set_widths(basis, |row| self.widths[row], task);
    }
}

/// Whether each violation is within `tolerance` in the problem's units, or one that widths could remove.
pub(crate) fn is_feasible_if_widened(basis: &mut FactoredBasis, tolerance: f64) -> bool {
    let mut widening = Widening::default();
    widening.measure_sizes(basis);
    (0..basis.basic.len()).all(|position| {
        let variable = basis.basic[position];
        let violation = basis.violation(variable);
        violation.abs() * basis.form.units[variable] <= tolerance || {
            basis.compute_inverse_row(position);
            widening.share(basis, violation) <= MAX_WIDTH
        }
    })
}

/// Gives each row its bounds in the problem, moved outwards, and solves for the values.
pub(crate) fn set_widths(basis: &mut FactoredBasis, width: impl Fn(usize) -> f64, task: &Task<'_>) {
    for row in 0..basis.form.rows() {
        let (logical, form) = (basis.form.logical(row), &mut basis.form);
        form.lower[logical] = task.problem.row_lower()[row] / form.units[logical] - width(row);
        form.upper[logical] = task.problem.row_upper()[row] / form.units[logical] + width(row);
        (basis.lower[logical], basis.upper[logical]) = (form.lower[logical], form.upper[logical]);
        if basis.position(logical).is_none() {
            let moves = basis.moves[logical];
            let inwards = if moves.is_any() { moves.direction() } else { basis.z[logical] };
            let bound = basis.bound_towards(logical, -inwards);
            basis.place(logical, if bound.is_finite() { bound } else { 0.0 });
        }
    }
    basis.compute_values();
}

fn allowed_gap(basis: &FactoredBasis, task: &Task<'_>) -> f64 {
    let linear: f64 = basis.form.cost.iter().zip(&basis.x).map(|(cost, x)| cost * x).sum();
    let objective = task.problem.sense().sign() * linear + task.problem.constant();
    ACCEPTED_FRACTION * task.tolerance() * (1.0 + linear.abs().min(objective.abs()))
}

/// The level at which `values` must be cut off to add up to `total`. It is infinite if they are less.
fn water_level(mut values: Vec<f64>, mut total: f64) -> f64 {
    values.sort_by(f64::total_cmp);
    for (index, value) in values.iter().enumerate() {
        let level = total / (values.len() - index) as f64;
        if *value > level {
            return level;
        }
        total -= value;
    }
    f64::INFINITY
}
