//! What the variables' names mean in each [`Family`].

use lp_model::{Problem, ProblemBuilder};
use sprs::CsMat;

use super::array::Array;
use super::family::{Family, MATLAB_NAMES, SCIPY_NAMES, STANDARD_NAMES};
use super::scope::Scope;
use super::{integers, origin, unread, words};
use crate::warning::Warnings;
use crate::{Limit, ReadError, ReadErrorKind, ReadOptions, WarningKind};

/// Sparse arrays can declare rows and columns that take no bytes. This many are believed.
const UNBACKED_ENTRIES: usize = 1 << 20;

pub(super) struct Layout<'s, 'a> {
    scope: &'s Scope<'a>,
    /// The bytes in all variables, once expanded.
    size: usize,
    options: &'s ReadOptions,
    warnings: Warnings,
}

/// The names of a block of rows.
struct BlockNames {
    matrix: &'static [&'static str],
    side: &'static [&'static str],
    senses: &'static [&'static str],
    /// The sense of rows that are given none.
    sense: char,
}

const AT_MOST: BlockNames = BlockNames {
    matrix: &["Aineq", "A_ub", "A"],
    side: &["bineq", "b_ub", "b"],
    senses: &[],
    sense: '<',
};
const EQUAL: BlockNames =
    BlockNames { matrix: &["Aeq", "A_eq"], side: &["beq", "b_eq"], senses: &[], sense: '=' };
const STANDARD: BlockNames =
    BlockNames { matrix: &["A"], side: &["b"], senses: &["sense"], sense: '=' };
const BALANCES: BlockNames =
    BlockNames { matrix: &["S", "A"], side: &["b"], senses: &["csense"], sense: '=' };
const COUPLINGS: BlockNames =
    BlockNames { matrix: &["C"], side: &["d"], senses: &["dsense"], sense: '<' };
const GUROBI: BlockNames =
    BlockNames { matrix: &["A"], side: &["rhs"], senses: &["sense"], sense: '<' };

/// A matrix, and the bounds of its rows.
type Block = (CsMat<f64>, Vec<(f64, f64)>);

impl<'s, 'a> Layout<'s, 'a> {
    pub fn new(scope: &'s Scope<'a>, size: usize, options: &'s ReadOptions) -> Self {
        Self { scope, size, options, warnings: Warnings::default() }
    }

    pub fn read(mut self) -> Result<(Problem, Warnings), ReadError> {
        let (scope, cost) = (self.scope, self.objective()?);
        let family = Family::of(scope, cost.map(|cost| &*cost.name));
        let blocks = self.blocks(family);
        let (columns, reason) = self.count_columns(blocks, cost)?;
        let hessian = self.hessian(family, columns)?;
        let (matrix, row_bounds) = self.rows(family, blocks, columns)?;
        let (mut lower, mut upper) = self.column_bounds(family, columns, &reason)?;
        let cost = cost.filter(|cost| cost.len() > 0);
        let cost = cost.map_or(Ok(vec![0.0; columns]), |cost| cost.vector(columns, &reason))?;
        let constant = scope.filled(&["z0", "f0", "objcon"])?.map_or(Ok(0.0), Array::number)?;
        let integers = self.integers(&mut lower, &mut upper)?;
        let (shape, (row_lower, row_upper)) = (matrix.shape(), row_bounds.into_iter().unzip());
        let builder = Problem::builder(matrix).cost(cost).hessian(hessian).constant(constant);
        self.finish(
            family,
            builder.row_bounds(row_lower, row_upper).column_bounds(lower, upper).integers(integers),
            shape,
        )
    }

    /// The number of columns, and a clause for messages that says which variable gave it.
    fn count_columns(
        &self,
        blocks: &[BlockNames],
        cost: Option<&Array<'a>>,
    ) -> Result<(usize, String), ReadError> {
        let first = blocks.iter().find_map(|block| self.scope.filled(block.matrix).transpose());
        let (owner, columns, unit) = match (first.transpose()?, cost) {
            (Some(matrix), _) => (matrix, matrix.columns, "columns"),
            (None, Some(cost)) => (cost, cost.len(), "entries"),
            (None, None) => return Err(ReadError::malformed("A is empty, and there is no obj")),
        };
        self.check_declared(owner, columns, unit)?;
        Ok((columns, format!("{} has {columns} {unit}", owner.name)))
    }

    /// Bounds the binary columns, and gives the integer ones.
    fn integers(&mut self, lower: &mut [f64], upper: &mut [f64]) -> Result<Vec<usize>, ReadError> {
        let mut integers = words::apply_types(self.scope, lower, upper)?;
        let mut has_any = !integers.is_empty();
        for name in ["intcon", "integrality"] {
            let array = self.scope.numeric(&[name]);
            if let (true, Some(array)) = (self.has_nonzero(array)?, array) {
                has_any = true;
                let listed = match name {
                    "intcon" => integers::numbered(array, lower.len()),
                    _ => integers::flagged(array, lower, upper),
                };
                match listed {
                    Ok(columns) => integers.extend(columns),
                    // A relaxation has no need to know which columns are meant.
                    Err(error)
                        if error.kind() == ReadErrorKind::Malformed
                            && !self.options.keeps_integers() => {}
                    Err(error) => return Err(error),
                }
            }
        }
        if has_any {
            self.warnings.add(WarningKind::IntegralityDropped, || {
                "integrality is dropped, leaving the LP relaxation: the file lists integer variables".into()
            });
        }
        Ok(integers)
    }

    /// Adds the sense and the names, and accounts for the variables that are left.
    fn finish(
        self,
        family: Family,
        builder: ProblemBuilder,
        shape: (usize, usize),
    ) -> Result<(Problem, Warnings), ReadError> {
        let Self { scope, options, mut warnings, .. } = self;
        let builder = builder.sense(words::objective_sense(scope, family, &mut warnings)?);
        let flat = words::add_names(builder, scope, shape, &mut warnings).build();
        let problem = origin::restore(flat.map_err(ReadError::model)?, scope, &mut warnings);
        unread::account_for(scope, family, &problem, options, &mut warnings)?;
        Ok((problem, warnings))
    }

    fn has_nonzero(&self, array: Option<&Array<'_>>) -> Result<bool, ReadError> {
        let Some(array) = array else { return Ok(false) };
        self.check_declared(array, array.rows, "rows")?;
        self.check_declared(array, array.columns, "columns")?;
        Ok(array.matrix()?.data().iter().any(|&value| value != 0.0))
    }

    /// `quadprog` minimises ½xᵀHx, and Gurobi xᵀQx. Neither needs its matrix to be symmetric.
    fn hessian(&self, family: Family, columns: usize) -> Result<Option<CsMat<f64>>, ReadError> {
        let (name, weight) = if family == Family::Gurobi { ("Q", 1.0) } else { ("H", 0.5) };
        let square = |name| {
            let is_square =
                |a: &&Array<'_>| a.is_numeric() && (a.rows, a.columns) == (columns, columns);
            self.scope.exactly(name).filter(is_square)
        };
        for other in ["H", "Q", "F"].into_iter().filter(|&other| other != name) {
            if self.has_nonzero(square(other))? {
                return Err(ReadError::unsupported(format!(
                    "{other} may be a quadratic objective, whose factor and sign differ from tool to \
                     tool; name it H for quadprog's x'Hx/2, or Q in Gurobi's struct for x'Qx"
                )));
            }
        }
        let Some(given) = square(name) else { return Ok(None) };
        let part = &given.matrix()? * weight;
        Ok(Some(&part + &part.transpose_view()))
    }

    /// Gurobi's struct may have none.
    fn objective(&self) -> Result<Option<&'s Array<'a>>, ReadError> {
        let scope = self.scope;
        let exactly = |name| scope.exactly(name).filter(|array| array.is_numeric());
        match (exactly("f"), exactly("c")) {
            (Some(f), Some(_)) if scope.has(&MATLAB_NAMES) => Ok(Some(f)),
            (Some(_), Some(c)) if scope.has(&STANDARD_NAMES) || scope.has(&SCIPY_NAMES) => {
                Ok(Some(c))
            }
            (Some(_), Some(_)) => {
                Err(ReadError::malformed("either f or c could be the objective; save only one"))
            }
            _ => Ok(scope.numeric(&["f", "c", "obj"])),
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

    fn blocks(&mut self, family: Family) -> &'static [BlockNames] {
        let scope = self.scope;
        match family {
            Family::Matlab | Family::Scipy => &[AT_MOST, EQUAL],
            Family::Cobra if scope.exactly("C").is_some() && scope.exactly("c").is_some() => {
                &[BALANCES, COUPLINGS]
            }
            Family::Cobra => &[BALANCES],
            Family::Gurobi => &[GUROBI],
            Family::Standard => {
                if scope.has(&["lb", "ub"]) && scope.has(&["A"]) && !scope.has(&["sense", "osense"])
                {
                    self.warnings.add(WarningKind::Ambiguous, || {
                        "with the objective named c, the rows are Ax = b; name it f for linprog's Ax <= b".into()
                    });
                }
                &[STANDARD]
            }
        }
    }

    fn rows(
        &self,
        family: Family,
        blocks: &[BlockNames],
        columns: usize,
    ) -> Result<Block, ReadError> {
        let mut all = self.block(family, &blocks[0], columns)?;
        for names in &blocks[1..] {
            let (matrix, bounds) = self.block(family, names, columns)?;
            all.0 = sprs::vstack(&[all.0.view(), matrix.view()]);
            all.1.extend(bounds);
        }
        Ok(all)
    }

    fn block(
        &self,
        family: Family,
        names: &BlockNames,
        columns: usize,
    ) -> Result<Block, ReadError> {
        let (matrices, sides) = (names.matrix, names.side);
        // A matrix with rows is not absent just because there are no columns.
        let without_columns =
            || self.scope.get(matrices).filter(|array| array.rows > 0 && columns == 0);
        let lacks = |present: &Array<'_>, absent: &[&str]| {
            let (name, absent) = (&present.name, absent.join(" or "));
            Err(ReadError::malformed(format!("{name} is given, but {absent} is missing or empty")))
        };
        let matrix = self.scope.filled(matrices)?.or_else(without_columns);
        if let Some(declaring) = matrix.or(self.scope.get(matrices)) {
            self.check_declared(declaring, declaring.rows, "rows")?;
        }
        let side = self.scope.filled(sides)?;
        let Some(matrix) = matrix else {
            return side
                .map_or(Ok((CsMat::zero((0, columns)), Vec::new())), |side| lacks(side, matrices));
        };
        if matrix.columns != columns {
            let (name, own) = (&matrix.name, matrix.columns);
            let message = format!("{name} has {own} columns but the other rows have {columns}");
            return Err(ReadError::malformed(message));
        }
        let side = match side {
            Some(side) => {
                side.vector(matrix.rows, &format!("{} has {} rows", matrix.name, matrix.rows))?
            }
            None if matches!(family, Family::Cobra | Family::Gurobi) => vec![0.0; matrix.rows],
            None => return lacks(matrix, sides),
        };
        let matrix = matrix.matrix()?;
        Ok((matrix, words::row_bounds(side, self.scope.filled(names.senses)?, names.sense)?))
    }

    fn column_bounds(
        &self,
        family: Family,
        columns: usize,
        reason: &str,
    ) -> Result<(Vec<f64>, Vec<f64>), ReadError> {
        if let Some(pairs) = self.scope.filled(&["bounds"])? {
            self.scope.filled(&["bounds", "lb", "lo", "lbounds", "ub", "hi", "ubounds"])?;
            return bound_pairs(pairs, columns, reason);
        }
        let side = |names: &[&str], default: f64| match self.scope.filled(names)? {
            Some(array) => array.vector(columns, reason),
            None => Ok(vec![default; columns]),
        };
        let default_lower = if family == Family::Matlab { f64::NEG_INFINITY } else { 0.0 };
        let lower = side(&["lb", "lo", "lbounds"], default_lower)?;
        Ok((lower, side(&["ub", "hi", "ubounds"], f64::INFINITY)?))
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
        let bounds = given.iter().map(|&value| if value.is_nan() { none } else { value });
        bounds.cycle().take(columns).collect()
    };
    Ok((side(lower, f64::NEG_INFINITY), side(upper, f64::INFINITY)))
}
