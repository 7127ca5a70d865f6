//! The first basis: from an interior point, or from statuses.

use lp_model::{Basis, BasisStatus};
use sparse_kernels::{SparseMatrix, sparse_pivots_and_work};

use crate::crash;
use crate::factored::FactoredBasis;
use crate::form::Form;
use crate::interior::ScaledPoint;
use crate::options::Options;
use crate::run::RunResult;
use crate::tuning::ZERO_TOLERANCE;

/// Makes (x, y) complementary, and takes a basis with as many variables as possible from those
/// that are between their bounds.
pub(crate) fn at_point(
    form: Form,
    (x, y): (&[f64], &[f64]),
    sign: f64,
    hint: &[usize],
    options: &Options<'_>,
) -> RunResult<FactoredBasis> {
    let mut point = ScaledPoint::new(&form, x, y, sign);
    let inside = point.make_complementary(&form);
    let (basic, work) = if is_basis_sized(&form, hint) {
        (hint.to_vec(), 0)
    } else if inside.len() == form.rows() {
        // The optimum is probably unique, which leaves nothing to choose.
        (inside.iter().map(|candidate| candidate.0).collect(), 0)
    } else {
        basis_among(&form, &inside, options)?
    };
    let mut basis = FactoredBasis::new(form, basic, point.x, point.z);
    basis.add_work(work);
    basis.factor(options).map(|()| basis)
}

fn is_basis_sized(form: &Form, variables: &[usize]) -> bool {
    let mut unused = vec![true; form.variables()];
    variables.len() == form.rows()
        && variables.iter().all(|&variable| unused.get_mut(variable).is_some_and(std::mem::take))
}

/// As many of the weighted `candidates` as are independent, and logicals for the rows that those leave
/// over. Also returns the work of choosing them.
///
/// Markowitz's rule runs on the transpose, with each variable scaled by its weight. So each row takes
/// the variable that causes the least fill, among those whose weighted entries in it are large.
fn basis_among(
    form: &Form,
    candidates: &[(usize, f64)],
    options: &Options<'_>,
) -> RunResult<(Vec<usize>, usize)> {
    let weighted = || {
        let mut matrix = SparseMatrix::with_capacity(form.rows(), candidates.len(), 0)?;
        for &(variable, weight) in candidates {
            matrix.push_column(form.matrix.entries(variable).map(|(row, a)| (row, weight * a)))?;
        }
        Ok(matrix.transpose())
    };
    // Past this fill, the logicals are the basis. A row of which less than 1e-4 is left gets its logical.
    let fill = 50_000_000 + 20 * form.matrix.nonzeros();
    let fill = fill.min(form.max_factor_entries(options));
    let eliminate = |by_rows| sparse_pivots_and_work(&by_rows, 1e-4, fill, options.should_stop);
    let (pivots, work) = match weighted().and_then(eliminate) {
        Err(sparse_kernels::Error::Fill { limit }) => (Vec::new(), limit),
        pivots => pivots.map_err(|error| form.stop_for(error))?,
    };
    let mut basic: Vec<usize> = (0..form.rows()).map(|row| form.logical(row)).collect();
    pivots.into_iter().for_each(|(place, row)| basic[row] = candidates[place].0);
    Ok((basic, work))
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
        let candidates: Vec<_> = basic.iter().map(|&variable| (variable, 1.0)).collect();
        basic = basis_among(&form, &candidates, options)?.0;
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

#[cfg(test)]
mod tests {
    use lp_model::{Model, Sense};

    use super::*;

    #[test]
    fn of_columns_that_are_as_sparse_the_heaviest_is_basic() {
        let mut model = Model::new(Sense::Minimize);
        let terms = [0, 1, 2].map(|j| (model.variable(format!("x{j}"), 0.0, 0.0..), 1.0));
        model.constraint("first", terms, 1.0..=1.0);
        model.constraint("second", terms, 1.0..=1.0);
        let form = Form::new(&model.build().unwrap(), &Options::new()).unwrap();
        for heavy in 0..3 {
            let candidates = [0, 1, 2].map(|j| (j, if j == heavy { 1.0 } else { 0.01 }));
            let (basic, _) = basis_among(&form, &candidates, &Options::new()).unwrap();
            assert_eq!(basic.into_iter().filter(|&j| j < 3).collect::<Vec<_>>(), [heavy]);
        }
    }
}
