//! What the variables' names mean: the standard form of the test collections, or the arguments of
//! MATLAB's or SciPy's `linprog`.

use lp_model::{Problem, ProblemBuilder};
use sprs::CsMat;

use super::array::Array;
use super::origin;
use super::scope::Scope;
use crate::warning::Warnings;
use crate::{Limit, ReadError, ReadOptions, WarningKind};

/// Sparse arrays can declare rows and columns that take no bytes. This many are believed.
const UNBACKED_ENTRIES: usize = 1 << 20;

const MATLAB_NAMES: [&str; 4] = ["Aineq", "Aeq", "bineq", "beq"];
const SCIPY_NAMES: [&str; 4] = ["A_ub", "A_eq", "b_ub", "b_eq"];
const STANDARD_NAMES: [&str; 4] = ["lo", "hi", "lbounds", "ubounds"];

pub(super) struct Layout<'s, 'a> {
    scope: &'s Scope<'a>,
    /// The bytes in all variables, once expanded.
    size: usize,
    options: &'s ReadOptions,
    warnings: Warnings,
}

/// A matrix and its right-hand side.
type Block = (CsMat<f64>, Vec<f64>);

impl<'s, 'a> Layout<'s, 'a> {
    pub fn new(scope: &'s Scope<'a>, size: usize, options: &'s ReadOptions) -> Self {
        Self { scope, size, options, warnings: Warnings::default() }
    }

    pub fn read(mut self) -> Result<(Problem, Warnings), ReadError> {
        self.refuse_other_problems()?;
        let cost = self.objective()?;
        let is_matlab = cost.name == "f" || self.has(&MATLAB_NAMES);
        let is_standard = !is_matlab && !self.has(&SCIPY_NAMES);
        let matrix = self.scope.filled(&["A"])?.or(self.scope.filled(&["Aineq", "A_ub"])?);
        let (owner, columns, unit) = match matrix.or(self.scope.filled(&["Aeq", "A_eq"])?) {
            Some(matrix) => (matrix, matrix.columns, "columns"),
            None => (cost, cost.len(), "entries"),
        };
        self.check_declared(owner, columns, unit)?;
        let reason = format!("{} has {columns} {unit}", owner.name);
        let builder =
            if is_standard { self.standard_rows(columns)? } else { self.linprog_rows(columns)? };
        let default_lower = if is_matlab { f64::NEG_INFINITY } else { 0.0 };
        let (lower, upper) = self.column_bounds(columns, &reason, default_lower)?;
        let cost =
            if cost.len() == 0 { vec![0.0; columns] } else { vector(cost, columns, &reason)? };
        let constant = self.scope.filled(&["z0", "f0"])?;
        let constant =
            constant.map_or(Ok(0.0), |array| Ok(vector(array, 1, "it must be one number")?[0]))?;
        if self.scope.filled(&["intcon"])?.is_some() || self.has_nonzero("integrality")? {
            self.warnings.add(WarningKind::IntegralityDropped, || {
                "integrality is dropped, leaving the LP relaxation: the file lists integer variables".into()
            });
        }
        let builder = builder.cost(cost).constant(constant).column_bounds(lower, upper);
        let problem = builder.build().map_err(ReadError::model)?;
        let problem = origin::restore(problem, self.scope, &mut self.warnings);
        Ok((problem, self.warnings))
    }

    fn has(&self, names: &[&str]) -> bool {
        self.scope.get(names).is_some()
    }

    fn has_nonzero(&self, name: &str) -> Result<bool, ReadError> {
        self.scope.numeric(&[name]).map_or(Ok(false), |array| self.is_nonzero(array))
    }

    fn is_nonzero(&self, array: &Array<'_>) -> Result<bool, ReadError> {
        self.check_declared(array, array.rows, "rows")?;
        self.check_declared(array, array.columns, "columns")?;
        Ok(array.matrix()?.data().iter().any(|&value| value != 0.0))
    }

    /// Other solvers' files share our names, and leaving their extras out would change the problem.
    fn refuse_other_problems(&self) -> Result<(), ReadError> {
        let refuse = |name: &str, what: &str| {
            Err(ReadError::unsupported(format!("{name}: {what} are not supported")))
        };
        for name in ["H", "Q"] {
            let is_square = self.scope.get(&[name]).is_some_and(|array| {
                array.rows == array.columns
                    && self.objective().is_ok_and(|cost| cost.len() == array.rows)
            });
            if is_square && self.has_nonzero(name)? {
                return refuse(name, "quadratic objectives");
            }
        }
        if let Some(array) = self.scope.get(&["ctype", "csense", "sense"]) {
            return refuse(
                &array.name,
                "senses given beside the data, in place of linprog's names,",
            );
        }
        if let Some(cones) = self.scope.get(&["K"]).filter(|array| array.is_struct()) {
            for cone in cones.fields()?.iter().filter(|cone| cone.name != "l" && cone.is_numeric())
            {
                if self.is_nonzero(cone)? {
                    return refuse("K", "cones other than K.l");
                }
            }
        }
        Ok(())
    }

    fn objective(&self) -> Result<&'s Array<'a>, ReadError> {
        match (self.scope.numeric(&["f"]), self.scope.numeric(&["c"])) {
            (Some(cost), None) | (None, Some(cost)) => Ok(cost),
            (Some(f), Some(_)) if self.has(&MATLAB_NAMES) => Ok(f),
            (Some(_), Some(c)) if self.has(&STANDARD_NAMES) || self.has(&SCIPY_NAMES) => Ok(c),
            _ => Err(ReadError::malformed("either f or c could be the objective; save only one")),
        }
    }

    fn check_declared(&self, array: &Array<'_>, count: usize, what: &str) -> Result<(), ReadError> {
        let declared = || format!("{} declares {count} {what}", array.name);
        self.options.check(Limit::Dimension, count, declared)?;
        if count > self.size + UNBACKED_ENTRIES {
            let message =
                format!("{} but the file holds only {} bytes of data", declared(), self.size);
            return Err(ReadError::malformed(message));
        }
        Ok(())
    }

    /// Ax = b.
    fn standard_rows(&mut self, columns: usize) -> Result<ProblemBuilder, ReadError> {
        if self.has(&["lb", "ub"]) && self.has(&["A"]) {
            self.warnings.add(WarningKind::Ambiguous, || {
                "with the objective named c, the rows are Ax = b; name it f for linprog's Ax <= b".into()
            });
        }
        let (matrix, side) = self.block(&["A"], &["b"], columns)?;
        Ok(Problem::builder(matrix).row_bounds(side.clone(), side))
    }

    /// The inequalities, then the equalities.
    fn linprog_rows(&self, columns: usize) -> Result<ProblemBuilder, ReadError> {
        let (above, at_most) =
            self.block(&["Aineq", "A_ub", "A"], &["bineq", "b_ub", "b"], columns)?;
        let (below, equal) = self.block(&["Aeq", "A_eq"], &["beq", "b_eq"], columns)?;
        let lower =
            at_most.iter().map(|_| f64::NEG_INFINITY).chain(equal.iter().copied()).collect();
        let matrix = sprs::vstack(&[above.view(), below.view()]);
        Ok(Problem::builder(matrix).row_bounds(lower, [at_most, equal].concat()))
    }

    fn block(&self, matrices: &[&str], sides: &[&str], columns: usize) -> Result<Block, ReadError> {
        // A matrix with rows is not absent just because there are no columns.
        let without_columns =
            || self.scope.get(matrices).filter(|array| array.rows > 0 && columns == 0);
        let lacks = |present: &Array<'_>, absent: &[&str]| {
            let message = format!(
                "{} is given, but {} is missing or empty",
                present.name,
                absent.join(" or ")
            );
            Err(ReadError::malformed(message))
        };
        let matrix = self.scope.filled(matrices)?.or_else(without_columns);
        if let Some(declaring) = matrix.or(self.scope.get(matrices)) {
            self.check_declared(declaring, declaring.rows, "rows")?;
        }
        match (matrix, self.scope.filled(sides)?) {
            (None, None) => Ok((CsMat::zero((0, columns)), Vec::new())),
            (Some(matrix), None) => lacks(matrix, sides),
            (None, Some(side)) => lacks(side, matrices),
            (Some(matrix), Some(_)) if matrix.columns != columns => {
                Err(ReadError::malformed(format!(
                    "{} has {} columns but the inequalities have {columns}",
                    matrix.name, matrix.columns
                )))
            }
            (Some(matrix), Some(side)) => {
                let reason = format!("{} has {} rows", matrix.name, matrix.rows);
                let side = vector(side, matrix.rows, &reason)?;
                Ok((matrix.matrix()?, side))
            }
        }
    }

    fn column_bounds(
        &self,
        columns: usize,
        reason: &str,
        default_lower: f64,
    ) -> Result<(Vec<f64>, Vec<f64>), ReadError> {
        if let Some(pairs) = self.scope.filled(&["bounds"])? {
            self.scope.filled(&["bounds", "lb", "lo", "lbounds", "ub", "hi", "ubounds"])?;
            return bound_pairs(pairs, columns, reason);
        }
        let side = |names: &[&str], default: f64| match self.scope.filled(names)? {
            Some(array) => vector(array, columns, reason),
            None => Ok(vec![default; columns]),
        };
        Ok((
            side(&["lb", "lo", "lbounds"], default_lower)?,
            side(&["ub", "hi", "ubounds"], f64::INFINITY)?,
        ))
    }
}

/// The entries of a row or column vector, which must be `expected` many for the given `reason`.
pub(super) fn vector(
    array: &Array<'_>,
    expected: usize,
    reason: &str,
) -> Result<Vec<f64>, ReadError> {
    let Array { name, rows, columns, .. } = array;
    if array.len() != expected {
        return Err(ReadError::malformed(format!(
            "{name} has {} entries but {reason}",
            array.len()
        )));
    }
    if *rows > 1 && *columns > 1 {
        return Err(ReadError::malformed(format!("{name} is {rows} by {columns}, not a vector")));
    }
    let values = array.values()?;
    match values.iter().position(|value| value.is_nan()) {
        Some(index) => Err(ReadError::malformed(format!("{name}({}) is NaN", index + 1))),
        None => Ok(values),
    }
}

/// SciPy's `bounds`: one pair for all columns or a pair for each, where NaN stands for `None`.
fn bound_pairs(
    pairs: &Array<'_>,
    columns: usize,
    reason: &str,
) -> Result<(Vec<f64>, Vec<f64>), ReadError> {
    if pairs.len() != 2 && (pairs.rows, pairs.columns) != (columns, 2) {
        let message = format!("bounds is {} by {} but {reason}", pairs.rows, pairs.columns);
        return Err(ReadError::malformed(message));
    }
    let values = pairs.values()?;
    let (lower, upper) = values.split_at(values.len() / 2);
    let side = |given: &[f64], none: f64| {
        given
            .iter()
            .cycle()
            .take(columns)
            .map(|&value| if value.is_nan() { none } else { value })
            .collect()
    };
    Ok((side(lower, f64::NEG_INFINITY), side(upper, f64::INFINITY)))
}
