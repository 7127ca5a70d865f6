//! The first basis: from an interior point, or from statuses.

use lp_model::{Basis, BasisStatus};
use sparse_kernels::independent_columns;

use crate::form::Form;
use crate::tableau::{Halting, Limits, Tableau, halt};

/// The selection of a basis may fill in to this many entries, and this many for each nonzero.
const FILL: (usize, usize) = (20_000_000, 20);

/// Makes (x, y) complementary, and takes a basis with as many variables as possible from those
/// that are between their bounds.
pub(crate) fn at_point<'a>(
    form: &'a Form<'a>,
    (x, y): (&[f64], &[f64]),
    hint: Option<&[usize]>,
    limits: Limits<'a>,
) -> Halting<Tableau<'a>> {
    let (mut x, mut z) = scaled_point(form, x, y);
    let mut weights = Vec::with_capacity(form.variables());
    for variable in 0..form.variables() {
        let (lower, upper) = (form.lower[variable], form.upper[variable]);
        let value = x[variable].max(lower).min(upper);
        let bound = if z[variable] > 0.0 { lower } else { upper };
        let distance = (value - lower).min(upper - value);
        if (value - bound).abs() <= z[variable].abs() {
            x[variable] = bound;
            weights.push(1e-8 * (1.0 + z[variable].abs()).recip());
        } else {
            (x[variable], z[variable]) = (value, 0.0);
            weights.push(distance.clamp(1e-7, 1e3));
        }
    }
    let basic = match hint.filter(|hint| is_basis_sized(form, hint)) {
        Some(hint) => hint.to_vec(),
        None => heaviest_basis(form, &weights, limits)?,
    };
    Tableau::new(form, basic, x, z, limits)
}

/// The values and reduced costs of all variables.
fn scaled_point(form: &Form<'_>, x: &[f64], y: &[f64]) -> (Vec<f64>, Vec<f64>) {
    let (columns, sign) = (x.len(), form.problem.sense().sign());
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

fn is_basis_sized(form: &Form<'_>, variables: &[usize]) -> bool {
    let mut unused = vec![true; form.variables()];
    variables.len() == form.rows()
        && variables.iter().all(|&variable| unused.get_mut(variable).is_some_and(std::mem::take))
}

/// The heaviest variables that make a basis.
fn heaviest_basis(form: &Form<'_>, weights: &[f64], limits: Limits<'_>) -> Halting<Vec<usize>> {
    let fill = FILL.0 + FILL.1 * form.matrix.nonzeros();
    let chosen =
        independent_columns(&form.matrix, weights, fill, limits.should_stop).map_err(halt)?;
    Ok(chosen.iter().enumerate().map(|(row, j)| j.unwrap_or(form.logical(row))).collect())
}

/// Takes `basis` as it is if it has one basic entry for each row, and else mends it.
pub(crate) fn at_basis<'a>(
    form: &'a Form<'a>,
    basis: &Basis,
    limits: Limits<'a>,
) -> Halting<Tableau<'a>> {
    let (mut x, mut basic) = (Vec::with_capacity(form.variables()), Vec::new());
    for (variable, &status) in basis.columns().iter().chain(basis.rows()).enumerate() {
        let value = status.value(form.lower[variable], form.upper[variable]);
        x.push(value.filter(|value| value.is_finite()).unwrap_or(0.0));
        if status == BasisStatus::Basic {
            basic.push(variable);
        }
    }
    let fits = basic.len() == form.rows();
    if !fits {
        let mut weights = vec![1e-6; form.variables()];
        basic.iter().for_each(|&variable| weights[variable] = 1.0);
        basic = heaviest_basis(form, &weights, limits)?;
    }
    let mut tableau = Tableau::new(form, basic, x, vec![0.0; form.variables()], limits)?;
    tableau.repaired |= !fits;
    Ok(tableau)
}
