//! An equation that is a combination of others is either redundant or contradicts them.

use sparse_kernels::{Error, SparseMatrix};

use crate::bounds::{Side, is_clear_violation};
use crate::work::{Halt, Work};

/// The search visits at most this many entries, and this many more for each nonzero.
const BASE_EFFORT: usize = 200_000_000;
const EFFORT_PER_NONZERO: usize = 1000;

/// Returns the number of equations removed.
pub(crate) fn apply(work: &mut Work<'_>) -> Result<usize, Halt> {
    let is_equation = |&row: &usize| work.rows[row].alive && work.rows[row].bounds.is_point();
    let equations: Vec<_> = (0..work.rows.len()).filter(is_equation).collect();
    if equations.len() < 2 {
        return Ok(0);
    }
    let found = gather(work, &equations).and_then(|matrix| {
        let limit = BASE_EFFORT + EFFORT_PER_NONZERO * matrix.nonzeros();
        sparse_kernels::dependent_rows(&matrix, limit, work.should_stop)
    });
    let found = found.map_err(|error| match error {
        Error::Interrupted => Halt::Interrupted,
        _ => Halt::OutOfRange,
    })?;
    for dependent in &found {
        let others = dependent.combination().iter().map(|&(k, weight)| (equations[k], -weight));
        let ray = others.chain([(equations[dependent.row()], 1.0)]);
        let (mut gain, mut size) = (0.0, 0.0);
        for (row, weight) in ray.clone() {
            let row = &work.rows[row];
            gain += weight * row.bounds[Side::Lower];
            size += weight.abs() * (row.bounds.size() + row.moved);
        }
        if is_clear_violation(gain.abs(), size) {
            return Err(Halt::DualRay(ray.map(|(row, y)| (row, y * gain.signum())).collect()));
        }
    }
    found.iter().for_each(|dependent| work.remove_row(equations[dependent.row()]));
    Ok(found.len())
}

fn gather(work: &Work<'_>, equations: &[usize]) -> Result<SparseMatrix, Error> {
    let mut place = vec![None; work.rows.len()];
    equations.iter().enumerate().for_each(|(k, &row)| place[row] = Some(k));
    let mut matrix =
        SparseMatrix::with_capacity(equations.len(), work.columns.len(), work.matrix.nonzeros())?;
    for column in (0..work.columns.len()).filter(|&column| work.columns[column].alive) {
        let entries = work.matrix.columns.get(column).iter();
        matrix
            .push_column(entries.filter_map(|entry| Some((place[entry.index()]?, entry.value))))?;
    }
    Ok(matrix)
}
