//! `linprog`'s form has no names, no sense, and no rows but ≤ and =. Our files keep those in a
//! struct beside it, from which the problem is restored as it was written.

use lp_model::{Problem, Sense};
use sprs::CsMat;

use super::scope::Scope;
use crate::WarningKind;
use crate::warning::Warnings;

pub(super) const STRUCT: &str = "splitlp";
pub(super) const NAME: &str = "name";
/// 1, or −1 where `H`, `f` and `z0` are the negated objective of a maximisation.
pub(super) const SIGN: &str = "objective_sign";
/// For each row of `Aineq` and then of `Aeq`, the original row, from 1; negative if it was negated.
pub(super) const ROWS: &str = "rows";
pub(super) const ROW_NAMES: &str = "row_names";
pub(super) const COLUMN_NAMES: &str = "column_names";

/// The problem as it was written, or `flat` itself if the file does not say, or was since edited.
pub(super) fn restore(flat: Problem, scope: &Scope<'_>, warnings: &mut Warnings) -> Problem {
    let Some(origin) = scope.get(&[STRUCT]).filter(|array| array.is_struct()) else { return flat };
    origin.mark_read();
    Scope::of_struct(origin).ok().and_then(|origin| restored(&flat, &origin)).unwrap_or_else(|| {
        warnings.add(WarningKind::DataIgnored, || {
            format!("the struct {STRUCT} does not fit the other variables, so its names and sense are ignored")
        });
        flat
    })
}

fn restored(flat: &Problem, origin: &Scope<'_>) -> Option<Problem> {
    let numbers = |name, count| origin.get(&[name])?.vector(count, "").ok();
    let sign = numbers(SIGN, 1)?[0];
    let sense =
        [Sense::Minimize, Sense::Maximize].into_iter().find(|sense| sense.sign() == sign)?;
    let row_names = origin.get(&[ROW_NAMES])?.texts()?;
    let rows = row_names.len();
    let target = |number: f64| {
        let is_row = number.fract() == 0.0 && (1.0..=rows as f64).contains(&number.abs());
        is_row.then(|| (number.abs() as usize - 1, number.signum()))
    };
    let targets: Vec<_> =
        numbers(ROWS, flat.rows())?.into_iter().map(target).collect::<Option<_>>()?;

    let (mut lower, mut upper) = (vec![f64::NEG_INFINITY; rows], vec![f64::INFINITY; rows]);
    let mut copies = vec![0; rows];
    for (row, &(target, sign)) in targets.iter().enumerate() {
        let (low, high) = (sign * flat.row_lower()[row], sign * flat.row_upper()[row]);
        lower[target] = lower[target].max(low.min(high));
        upper[target] = upper[target].min(low.max(high));
        copies[target] += 1;
    }
    Problem::builder(merged_rows(flat, &targets, &copies)?)
        .name(origin.get(&[NAME])?.text()?)
        .sense(sense)
        .cost(flat.cost().iter().map(|cost| sign * cost).collect())
        .hessian(flat.hessian().map(|hessian| hessian * sign))
        .constant(sign * flat.constant())
        .row_bounds(lower, upper)
        .column_bounds(flat.column_lower().to_vec(), flat.column_upper().to_vec())
        .integers(flat.integers())
        .row_names(row_names)
        .column_names(origin.get(&[COLUMN_NAMES])?.texts()?)
        .build()
        .ok()
}

/// The original matrix, if all copies of each row still agree.
fn merged_rows(flat: &Problem, targets: &[(usize, f64)], copies: &[usize]) -> Option<CsMat<f64>> {
    let (mut starts, mut indices, mut data) = (vec![0], Vec::new(), Vec::new());
    let mut entries = Vec::new();
    for column in 0..flat.columns() {
        let (rows, values) = flat.column(column);
        entries.clear();
        entries.extend(
            rows.iter().zip(values).map(|(&row, value)| (targets[row].0, targets[row].1 * value)),
        );
        entries.sort_unstable_by_key(|entry| entry.0);
        for same in entries.chunk_by(|a, b| a == b) {
            let (row, value) = same[0];
            (same.len() == copies[row]).then_some(())?;
            indices.push(row);
            data.push(value);
        }
        starts.push(indices.len());
    }
    CsMat::try_new_csc((copies.len(), flat.columns()), starts, indices, data).ok()
}
