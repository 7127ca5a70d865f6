//! What a format cannot say to HiGHS, Clp and GLPK alike.

use lp_model::{INFINITE_BOUND, Problem, Sense};

use crate::warning::Warnings;
use crate::{Format, WarningKind};

/// HiGHS drops a coefficient up to the first size, and refuses one from the second on.
const HIGHS_COEFFICIENTS: (f64, f64) = (1e-9, 1e15);
/// Clp or GLPK take a smaller number for zero.
const MIN_NUMBER: f64 = 1e-12;

pub(crate) fn warn(problem: &Problem, format: Format, warnings: &mut Warnings) {
    let (is_mps, is_lp) = (format == Format::Mps, format == Format::Lp);
    let quadratic = problem.hessian().map_or(&[][..], |hessian| hessian.data());
    let entries = || problem.matrix().data().iter().chain(quadratic).map(|value| value.abs());
    let bounds =
        [problem.row_lower(), problem.row_upper(), problem.column_lower(), problem.column_upper()];
    let numbers = bounds.into_iter().chain([problem.cost(), problem.matrix().data()]).flatten();
    let differences = [
        (
            is_mps && problem.sense() == Sense::Maximize,
            "Clp ignores OBJSENSE and minimises, and GLPK refuses it; all read a maximisation in the LP format",
        ),
        (
            is_mps && problem.constant() != 0.0,
            "GLPK gives the objective's constant the opposite sign; all agree on it in the LP format",
        ),
        (
            is_lp && problem.rows() == 0,
            "GLPK refuses an LP file without rows; it reads them in MPS",
        ),
        (is_mps && problem.hessian().is_some(), "GLPK refuses a quadratic objective"),
        (
            is_lp && problem.hessian().is_some(),
            "GLPK and Clp refuse a quadratic objective; Clp reads it in MPS",
        ),
        (problem.columns() == 0, "HiGHS, Clp and GLPK may refuse a problem without columns"),
        (
            problem.crossed_bounds().is_some(),
            "HiGHS, Clp and GLPK may refuse or change a lower bound that is above its upper bound",
        ),
        (
            entries().any(|size| size <= HIGHS_COEFFICIENTS.0 || size >= HIGHS_COEFFICIENTS.1),
            "HiGHS drops coefficients of 1e-9 or less, and refuses those of 1e15 or more",
        ),
        (
            numbers.into_iter().any(|&value| value != 0.0 && value.abs() < MIN_NUMBER),
            "Clp and GLPK may read numbers below 1e-12 as zero",
        ),
        (
            problem.cost().iter().any(|cost| cost.abs() >= INFINITE_BOUND),
            "HiGHS takes a cost of 1e20 or more as infinite, and Clp may refuse it",
        ),
    ];
    for (_, message) in differences.into_iter().filter(|entry| entry.0 && (is_mps || is_lp)) {
        warnings.add_another(WarningKind::ReaderDiffers, message.into());
    }
}
