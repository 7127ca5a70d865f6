//! Zero-half cuts, after Caprara and Fischetti: half the sum of some integer rows, rounded down.
//!
//! With each variable measured from its nearer bound, the cut is violated if the sum has an odd side, and the distances
//! of the variables with odd coefficients add up to less than 1. Elimination modulo 2 seeks such sums.

use std::collections::BTreeSet;

use super::bits::Bits;
use super::{Generator, Round, Separator};
use crate::part::Part;
use crate::tuning::{INTEGRALITY, MAX_PARITY_ROWS, MAX_PARITY_WEIGHT, MAX_ZERO_HALF_CUTS};

pub(super) struct ZeroHalf;

/// A sum of rows modulo 2.
#[derive(Clone)]
struct Parity {
    /// By their places in the order of falling distance.
    odd_variables: Bits,
    rows: Bits,
    has_odd_side: bool,
}

impl Separator for ZeroHalf {
    fn part(&self) -> Part {
        Part::ZeroHalf
    }

    fn separate(&self, round: &Round<'_>, generator: &mut Generator) {
        let distance = |variable: usize| round.nearer_bound(variable).1;
        let is_usable = |&row: &usize| {
            round.is_integer[round.columns() + row]
                && distance(round.columns() + row) < MAX_PARITY_WEIGHT
        };
        let mut rows: Vec<_> =
            (0..round.rows()).filter(is_usable).map(|row| (row, odd_part(round, row))).collect();
        rows.retain(|(_, (odd, _))| !odd.is_empty());
        rows.sort_by_key(|(row, (odd, _))| (!round.is_tight(*row), odd.len()));
        rows.truncate(MAX_PARITY_ROWS);
        let mut variables: Vec<_> =
            rows.iter().flat_map(|(_, (odd, _))| odd.iter().copied()).collect();
        variables.sort_unstable_by(|&a, &b| distance(b).total_cmp(&distance(a)).then(a.cmp(&b)));
        variables.dedup();
        let mut places = vec![0; round.values.len()];
        variables.iter().enumerate().for_each(|(place, &variable)| places[variable] = place);
        let parity = |(place, (_, (odd, has_odd_side))): (usize, &(usize, (Vec<usize>, bool)))| {
            let mut new = Parity {
                odd_variables: Bits::new(variables.len()),
                rows: Bits::new(rows.len()),
                has_odd_side: *has_odd_side,
            };
            odd.iter().for_each(|&variable| new.odd_variables.set(places[variable], true));
            new.rows.set(place, true);
            new
        };
        let weights: Vec<_> = variables.iter().map(|&variable| distance(variable)).collect();
        for sum in
            eliminate(rows.iter().enumerate().map(parity).collect(), &weights, &mut generator.work)
        {
            generator.equation.clear();
            sum.iter().for_each(|place| round.add_row(&mut generator.equation, rows[place].0, 0.5));
            generator.cut_equation(round);
            if generator.work > round.work {
                break;
            }
        }
    }
}

/// A row's variables that have odd coefficients and are off their bounds, and whether its side is odd.
fn odd_part(round: &Round<'_>, row: usize) -> (Vec<usize>, bool) {
    let is_odd = |value: f64| value as i64 & 1 == 1;
    let (mut odd, mut has_odd_side) = (Vec::new(), false);
    for (variable, _) in
        round.by_rows.entries(row).chain([(round.columns() + row, 1.0)]).filter(|it| is_odd(it.1))
    {
        let (side, distance) = round.nearer_bound(variable);
        has_odd_side ^= is_odd(round.bounds[variable][side as usize]);
        odd.extend((distance > INTEGRALITY).then_some(variable));
    }
    (odd, has_odd_side)
}

/// Removes the heaviest variables from all sums but one, and gives the rows of those that promise a cut on the way.
fn eliminate(mut sums: Vec<Parity>, weights: &[f64], work: &mut usize) -> BTreeSet<Bits> {
    let is_promising = |sum: &Parity| {
        let mut weight = 0.0;
        sum.has_odd_side
            && sum
                .odd_variables
                .iter()
                .all(|place| (weight += weights[place], weight).1 < MAX_PARITY_WEIGHT)
    };
    let mut found = BTreeSet::new();
    for place in 0..weights.len() {
        *work += sums.len();
        let Some(first) = sums.iter().position(|sum| sum.odd_variables.contains(place)) else {
            continue;
        };
        let pivot = sums.remove(first);
        for sum in sums[first..].iter_mut().filter(|sum| sum.odd_variables.contains(place)) {
            sum.odd_variables.merge(&pivot.odd_variables, |a, b| a ^ b);
            sum.rows.merge(&pivot.rows, |a, b| a ^ b);
            sum.has_odd_side ^= pivot.has_odd_side;
            *work += 30 + weights.len() / 64;
            if found.len() < MAX_ZERO_HALF_CUTS && is_promising(sum) {
                found.insert(sum.rows.clone());
            }
        }
    }
    found
}
