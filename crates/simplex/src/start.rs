//! The first basis: from an interior point, or from statuses.

use lp_model::{Basis, BasisStatus};
use sparse_kernels::sparse_pivots;

use crate::crash;
use crate::factored::FactoredBasis;
use crate::form::Form;
use crate::options::Options;
use crate::run::RunResult;
use crate::tuning::{MAX_TARGET, ZERO_TOLERANCE};

/// Makes (x, y) complementary, and takes a basis with as many variables as possible from those
/// that are between their bounds.
pub(crate) fn at_point(
    form: Form,
    (x, y): (&[f64], &[f64]),
    sign: f64,
    hint: &[usize],
    options: &Options<'_>,
) -> RunResult<FactoredBasis> {
    let (mut x, mut z) = scaled_point(&form, x, y, sign);
    let inside = make_complementary(&form, &mut x, &mut z);
    let basic = if is_basis_sized(&form, hint) {
        hint.to_vec()
    } else {
        basis_among(&form, &inside, options)?
    };
    let mut basis = FactoredBasis::new(form, basic, x, z);
    basis.factor(options).map(|()| basis)
}

/// Puts each variable at a bound, or its reduced cost at zero, whichever is the smaller change. Where
/// both are rounding error, both go, which saves a push. Returns the variables between their bounds.
fn make_complementary(form: &Form, x: &mut [f64], z: &mut [f64]) -> Vec<usize> {
    let mut inside = Vec::new();
    for (variable, (x, z)) in x.iter_mut().zip(z).enumerate() {
        let (lower, upper) = (form.lower[variable], form.upper[variable]);
        let value = x.max(lower).min(upper);
        let priced = if *z > 0.0 { lower } else { upper };
        let nearest = if value - lower <= upper - value { lower } else { upper };
        if (value - priced).abs() <= z.abs() && z.abs() > 0.01 * MAX_TARGET {
            *x = priced;
        } else if (value - nearest).abs() <= MAX_TARGET {
            (*x, *z) = (nearest, 0.0);
        } else {
            (*x, *z) = (value, 0.0);
            inside.push(variable);
        }
    }
    inside
}

/// The values and reduced costs of all variables.
fn scaled_point(form: &Form, x: &[f64], y: &[f64], sign: f64) -> (Vec<f64>, Vec<f64>) {
    let columns = x.len();
    let y: Vec<f64> =
        y.iter().zip(&form.units[columns..]).map(|(y, unit)| sign * y * unit).collect();
    let mut x: Vec<f64> = x.iter().zip(&form.units).map(|(x, unit)| x / unit).collect();
    x.resize(form.variables(), 0.0);
    let (values, activities) = x.split_at_mut(columns);
    for (column, value) in values.iter().enumerate() {
        form.matrix.entries(column).for_each(|(row, entry)| activities[row] += entry * value);
    }
    let z = form.cost.iter().enumerate().map(|(variable, cost)| cost - form.price(variable, &y));
    (x, z.collect())
}

fn is_basis_sized(form: &Form, variables: &[usize]) -> bool {
    let mut unused = vec![true; form.variables()];
    variables.len() == form.rows()
        && variables.iter().all(|&variable| unused.get_mut(variable).is_some_and(std::mem::take))
}

/// As many of `preferred` as are independent, and logicals for the rows that those leave over.
fn basis_among(form: &Form, preferred: &[usize], options: &Options<'_>) -> RunResult<Vec<usize>> {
    // In the transpose each pivot is large within its row of A, so a column with a small entry
    // is not chosen over one with a large entry.
    let by_rows = form.gather(preferred)?.transpose();
    // Past this fill, the logicals are the basis. A row of which less than 1e-4 is left gets its logical.
    let fill = 50_000_000 + 20 * form.matrix.nonzeros();
    let fill = fill.min(form.max_factor_entries(options));
    let pivots = match sparse_pivots(&by_rows, 1e-4, fill, options.should_stop) {
        Err(sparse_kernels::Error::Fill { .. }) => Vec::new(),
        pivots => pivots.map_err(|error| form.stop_for(error))?,
    };
    let mut basic: Vec<usize> = (0..form.rows()).map(|row| form.logical(row)).collect();
    pivots.into_iter().for_each(|(place, row)| basic[row] = preferred[place]);
    Ok(basic)
}

/// Takes `basis` as it is if it has one basic entry for each row, and else repairs it.
pub(crate) fn at_basis(
    form: Form,
    statuses: &Basis,
    options: &Options<'_>,
) -> RunResult<FactoredBasis> {
    let all = statuses.columns().iter().chain(statuses.rows()).enumerate();
    let mut basic: Vec<usize> =
        all.filter(|(_, status)| **status == BasisStatus::Basic).map(|(j, _)| j).collect();
    let fits = basic.len() == form.rows();
    if !fits {
        basic = basis_among(&form, &basic, options)?;
    }
    let mut basis = unfactored(form, statuses, basic);
    basis.factor(options)?;
    basis.repaired |= !fits;
    Ok(basis)
}

/// The basis of `basic`, with the other variables where `statuses` puts them.
pub(crate) fn unfactored(form: Form, statuses: &Basis, basic: Vec<usize>) -> FactoredBasis {
    let value = |(variable, status): (usize, &BasisStatus)| {
        let value = status.value(form.lower[variable], form.upper[variable]);
        value.filter(|value| value.is_finite()).unwrap_or(0.0)
    };
    let x = statuses.columns().iter().chain(statuses.rows()).enumerate().map(value).collect();
    let z = vec![0.0; form.variables()];
    FactoredBasis::new(form, basic, x, z)
}

/// The crash basis.
pub(crate) fn at_crash_basis(form: Form, options: &Options<'_>) -> RunResult<FactoredBasis> {
    let (basic, zeros) = (crash::basis(&form), vec![0.0; form.variables()]);
    let mut basis = FactoredBasis::new(form, basic, zeros.clone(), zeros);
    basis.factor(options).map(|()| basis)
}

/// Moves each ranged row to the side that its dual calls for, unless that makes the basic solution
/// less feasible. Basis files do not agree on which side of a range is which.
pub(crate) fn settle_ranges(basis: &mut FactoredBasis) {
    let has_range = |j: &usize| (basis.upper[*j] - basis.lower[*j]).is_finite();
    let logicals = basis.form.columns()..basis.form.variables();
    let mut rows: Vec<usize> =
        logicals.filter(|&j| basis.moves[j].is_any()).filter(has_range).collect();
    if rows.is_empty() {
        return;
    }
    basis.compute_duals();
    rows.retain(|&j| basis.dual_violation(j) > ZERO_TOLERANCE);
    let infeasibility = |basis: &mut FactoredBasis| {
        basis.compute_values();
        basis.basic.iter().map(|&j| basis.violation(j).abs()).sum::<f64>()
    };
    let flip = |basis: &mut FactoredBasis| {
        for &j in &rows {
            basis.place(j, basis.bound_towards(j, basis.moves[j].direction()));
        }
    };
    let before = infeasibility(basis);
    flip(basis);
    if infeasibility(basis) > before {
        flip(basis);
    }
}
