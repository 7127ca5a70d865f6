//! Aggregation, after Marchand and Wolsey: from each tight row, other rows are added one by one, each to cancel the
//! continuous column that is furthest from its bounds. In a network these rows are a path.

use super::{Generator, Round, Separator};
use crate::cut::RowSum;
use crate::part::Part;
use crate::tuning::{INTEGRALITY, MAX_PATH_MULTIPLIER, MAX_PATH_ROWS, PATH_SHARES};

pub(super) struct Paths;

impl Separator for Paths {
    fn part(&self) -> Part {
        Part::Mir
    }

    fn separate(&self, round: &Round<'_>, generator: &mut Generator) {
        let distance = |column: usize| match round.least_distances(column) {
            _ if round.is_integer[column]
                && round.variable_bounds[column].iter().all(Option::is_none) =>
            {
                0.0
            }
            [below, above] => below.min(above),
        };
        let distances: Vec<_> = (0..round.columns()).map(distance).collect();
        let is_inner = |term: &(usize, f64)| distances[term.0] > INTEGRALITY;
        let costs = (0..round.model_rows)
            .map(|row| round.by_rows.entries(row).filter(is_inner).count())
            .collect();
        let network = Network { round, costs, distances };
        // A path from an earlier cut takes further nodes into that cut's set.
        let mut starts: Vec<_> = (0..round.rows()).filter(|&row| round.is_tight(row)).collect();
        // Where the work does not reach for all, each round takes others.
        let mut random = fastrand::Rng::with_seed(round.number as u64);
        random.shuffle(&mut starts);
        let mut path = Vec::new();
        for start in starts {
            generator.equation.clear();
            path.clear();
            let mut next = Some((start, 1.0));
            while let Some((row, multiplier)) =
                next.filter(|_| generator.work <= PATH_SHARES * round.work)
            {
                round.add_row(&mut generator.equation, row, multiplier);
                path.push(row);
                if generator.cut_equation(round) || path.len() == MAX_PATH_ROWS {
                    break;
                }
                next = network.next_row(&generator.equation, &path, &mut random);
            }
        }
    }
}

struct Network<'n> {
    round: &'n Round<'n>,
    /// For each row, how many columns it has that are off their bounds.
    costs: Vec<usize>,
    /// For each column, how far off its bounds it is. Integer columns count as on them.
    distances: Vec<f64>,
}

impl Network<'_> {
    fn next_row(
        &self,
        sum: &RowSum,
        path: &[usize],
        random: &mut fastrand::Rng,
    ) -> Option<(usize, f64)> {
        let (mut best, mut furthest) = (None, INTEGRALITY);
        for (column, entry) in
            sum.terms().filter(|term| term.0 < self.round.columns() && !term.1.has_cancelled())
        {
            if self.distances[column] > furthest {
                let rows =
                    self.round.by_columns.entries(column).map(|(row, a)| (row, -entry.value / a));
                let usable = rows.filter(|&(row, multiplier)| {
                    row < self.round.model_rows
                        && self.round.is_tight(row)
                        && !path.contains(&row)
                        && multiplier.abs().max(multiplier.abs().recip()) <= MAX_PATH_MULTIPLIER
                });
                if let Some(row) = usable.min_by_key(|it| (self.costs[it.0], random.u32(..))) {
                    (best, furthest) = (Some(row), self.distances[column]);
                }
            }
        }
        best
    }
}
