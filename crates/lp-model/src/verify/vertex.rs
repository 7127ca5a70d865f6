//! Whether a basis describes a point, and is nonsingular.

use std::collections::BTreeSet;

use super::audit::Audit;
use crate::error::check_length;
use crate::{Basis, BasisStatus, Flaw, Problem};

/// A determinant that is not zero modulo a prime is not zero. One that is zero modulo both of these
/// by chance is refused, about once in 10¹⁹.
const PRIMES: [u64; 2] = [4_294_967_291, 4_294_967_279];

/// Nonbasic entries are at their bounds and basic ones have no dual. That is exact for what the
/// point states, x and y, and within the audit's allowance for what follows from them.
pub(crate) fn check_vertex(problem: &Problem, basis: &Basis, audit: &Audit) -> Result<(), Flaw> {
    check_length("the list of column statuses", basis.columns().len(), problem.columns())?;
    check_length("the list of row statuses", basis.rows().len(), problem.rows())?;
    let statuses = || basis.columns().iter().chain(basis.rows());
    let basic = statuses().filter(|&&status| status == BasisStatus::Basic).count();
    if basic != problem.rows() {
        return Err(Flaw::Basis(format!("{basic} basic entries for {} rows", problem.rows())));
    }
    for (index, (status, slack)) in statuses().zip(&audit.slacks).enumerate() {
        let [above, below, value] = slack.distances;
        let allowed = if index < problem.columns() { 0.0 } else { slack.allowed_distance };
        let fault = match status {
            BasisStatus::Basic if slack.multiplier.abs() <= slack.allowed_multiplier => continue,
            BasisStatus::Basic => "is basic, but its dual is not zero",
            BasisStatus::Lower if above.abs() <= allowed => continue,
            BasisStatus::Upper if below.abs() <= allowed => continue,
            BasisStatus::Free if value.abs() <= allowed && above.min(-below).is_infinite() => {
                continue;
            }
            _ => "is not where its status says",
        };
        return Err(Flaw::Basis(format!("{} {fault}", problem.place(index))));
    }
    if is_regular::<{ PRIMES[0] }>(problem, basis) || is_regular::<{ PRIMES[1] }>(problem, basis) {
        return Ok(());
    }
    Err(Flaw::Basis("it is singular".into()))
}

/// Gaussian elimination modulo `P` on the basic columns and the nonbasic rows, shortest column first.
fn is_regular<const P: u64>(problem: &Problem, basis: &Basis) -> bool {
    let is_basic = |status: BasisStatus| status == BasisStatus::Basic;
    let mut columns: Vec<Vec<(usize, u64)>> = Vec::new();
    // For each row, the columns that have had an entry there.
    let mut users = vec![Vec::new(); problem.rows()];
    for column in (0..problem.columns()).filter(|&j| is_basic(basis.columns()[j])) {
        let (rows, values) = problem.column(column);
        let entries = rows.iter().zip(values).map(|(&row, &value)| (row, residue::<P>(value)));
        let kept = entries.filter(|&(row, value)| value != 0 && !is_basic(basis.rows()[row]));
        columns.push(kept.inspect(|entry| users[entry.0].push(columns.len())).collect());
    }
    let mut queue: BTreeSet<(usize, usize)> = columns.iter().map(Vec::len).zip(0..).collect();
    while let Some((_, column)) = queue.pop_first() {
        let pivots = std::mem::take(&mut columns[column]);
        let Some(&(row, pivot)) = pivots.iter().min_by_key(|entry| users[entry.0].len()) else {
            return false;
        };
        let inverse = power::<P>(pivot, P - 2);
        for other in std::mem::take(&mut users[row]) {
            let Ok(at) = columns[other].binary_search_by_key(&row, |entry| entry.0) else {
                continue;
            };
            queue.remove(&(columns[other].len(), other));
            let factor = P - columns[other][at].1 * inverse % P;
            columns[other] =
                add::<P>(&columns[other], factor, &pivots, |row| users[row].push(other));
            queue.insert((columns[other].len(), other));
        }
    }
    true
}

/// own + factor·added, for entries in the order of their rows.
fn add<const P: u64>(
    own: &[(usize, u64)],
    factor: u64,
    added: &[(usize, u64)],
    mut on_fill: impl FnMut(usize),
) -> Vec<(usize, u64)> {
    let (mut sum, mut own) = (Vec::with_capacity(own.len()), own.iter().copied().peekable());
    for &(row, value) in added {
        sum.extend(std::iter::from_fn(|| own.next_if(|entry| entry.0 < row)));
        let before = own.next_if(|entry| entry.0 == row).map_or(0, |entry| entry.1);
        if before == 0 {
            on_fill(row);
        }
        sum.extend(Some((row, (before + factor * value) % P)).filter(|entry| entry.1 != 0));
    }
    sum.extend(own);
    sum
}

/// The whole number value·2¹⁰⁷⁵, modulo `P`.
fn residue<const P: u64>(value: f64) -> u64 {
    let (exponent, fraction) = (value.abs().to_bits() >> 52, value.to_bits() % (1 << 52));
    let mantissa = if exponent == 0 { fraction } else { fraction + (1 << 52) };
    let size = mantissa % P * power::<P>(2, exponent.max(1)) % P;
    if value < 0.0 { (P - size) % P } else { size }
}

fn power<const P: u64>(base: u64, exponent: u64) -> u64 {
    let bits = (0..u64::BITS - exponent.leading_zeros()).rev();
    bits.fold(1, |result, bit| {
        result * result % P * if exponent >> bit & 1 == 1 { base } else { 1 } % P
    })
}
