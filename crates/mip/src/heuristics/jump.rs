//! Feasibility jump, after Luteberget and Sartor: a local search that needs no relaxation.
//!
//! It lowers a weighted sum of the rows' violations by moving one column at a time to its best value. Where no
//! move helps, the weights of the violated rows rise.

use fastrand::Rng;
use lp_model::Problem;

use crate::domain::Domain;
use crate::limits::Limits;
use crate::tuning::{JUMP_PASSES, LENIENCY, MAX_DERIVED_RANGE};

/// The columns of a violated row that are tried for one move.
const SAMPLES: usize = 25;

/// A point that meets all rows, if one is found within the budget.
pub(crate) fn feasibility_jump(
    problem: &Problem,
    domain: &Domain,
    limits: &Limits,
) -> Option<Vec<f64>> {
    let start = |(&[lower, upper], &cost): (&[f64; 2], &f64)| match if cost < 0.0 {
        upper
    } else {
        lower
    } {
        bound if bound.abs() <= MAX_DERIVED_RANGE => bound,
        _ => 0_f64.max(lower).min(upper),
    };
    let x = domain.bounds().iter().zip(problem.cost()).map(start).collect();
    let mut jump = Jump::new(problem, domain, x);
    let (mut random, most) = (Rng::with_seed(0), JUMP_PASSES * problem.nonzeros());
    for step in 0_usize.. {
        if jump.violated.is_empty() {
            return Some(jump.x);
        }
        if jump.work > most || step.is_multiple_of(1024) && limits.check().is_err() {
            break;
        }
        jump.step(&mut random);
    }
    None
}

struct Row {
    activity: f64,
    sides: [f64; 2],
    /// The weight of a unit of violation, and what it rises by.
    weight: f64,
    unit: f64,
    /// Its place in the list of violated rows.
    place: Option<usize>,
}

impl Row {
    fn violation(&self, activity: f64) -> f64 {
        (self.sides[0] - activity).max(activity - self.sides[1]).max(0.0)
    }
}

struct Jump<'j> {
    problem: &'j Problem,
    domain: &'j Domain,
    x: Vec<f64>,
    rows: Vec<Row>,
    violated: Vec<usize>,
    /// Where the slope of the weighted violation changes along one column, and by how much.
    breakpoints: Vec<(f64, f64)>,
    work: usize,
}

impl<'j> Jump<'j> {
    fn new(problem: &'j Problem, domain: &'j Domain, x: Vec<f64>) -> Self {
        let row = |row: usize| {
            let terms = domain.by_rows().entries(row);
            let unit =
                terms.clone().map(|term| term.1.abs()).fold(f64::MIN_POSITIVE, f64::max).recip();
            let sides = [problem.row_lower()[row], problem.row_upper()[row]];
            Row {
                activity: terms.map(|(column, a)| a * x[column]).sum(),
                sides,
                weight: unit,
                unit,
                place: None,
            }
        };
        let rows = (0..problem.rows()).map(row).collect();
        let mut jump = Self {
            problem,
            domain,
            x,
            rows,
            violated: Vec::new(),
            breakpoints: Vec::new(),
            work: 0,
        };
        (0..problem.rows()).for_each(|row| jump.file(row));
        jump
    }

    /// Keeps the list of violated rows up to date.
    fn file(&mut self, index: usize) {
        let row = &mut self.rows[index];
        match (row.violation(row.activity) > LENIENCY, row.place) {
            (true, None) => {
                row.place = Some(self.violated.len());
                self.violated.push(index);
            }
            (false, Some(place)) => {
                row.place = None;
                self.violated.swap_remove(place);
                self.violated
                    .get(place)
                    .into_iter()
                    .for_each(|&moved| self.rows[moved].place = Some(place));
            }
            _ => {}
        }
    }

    /// Makes the best move among some columns of one violated row, or else raises that row's weight.
    fn step(&mut self, random: &mut Rng) {
        let row = self.violated[random.usize(..self.violated.len())];
        let columns = self.domain.by_rows().column(row).0;
        let (mut best, first) = ((1e-9, None), random.usize(..columns.len().max(1)));
        for place in 0..columns.len().min(SAMPLES) {
            let place = if columns.len() > SAMPLES {
                random.usize(..columns.len())
            } else {
                (first + place) % columns.len()
            };
            let column = columns[place] as usize;
            let value = self.jump_value(column);
            let cost = self.problem.cost()[column] * (value - self.x[column]);
            // The cost only decides between moves that gain about the same.
            let gain = self.gain(column, value) * (1.0 - 0.1 * cost / (1.0 + cost.abs()));
            if gain > best.0 {
                best = (gain, Some((column, value)));
            }
        }
        self.work += 8;
        let Some((column, value)) = best.1 else {
            self.rows[row].weight += self.rows[row].unit;
            return;
        };
        let change = value - std::mem::replace(&mut self.x[column], value);
        for (row, a) in self.domain.by_columns().entries(column) {
            self.rows[row].activity += a * change;
            self.file(row);
        }
    }

    /// The value of a column with the least weighted violation. A binary one flips.
    fn jump_value(&mut self, column: usize) -> f64 {
        let ([lower, upper], value) = (self.domain.bounds()[column], self.x[column]);
        if self.domain.is_integer(column) && upper - lower == 1.0 {
            return lower + upper - value;
        }
        let mut slope = 0.0;
        self.breakpoints.clear();
        for (row, a) in self.domain.by_columns().entries(column) {
            let Row { activity, sides, weight, .. } = self.rows[row];
            let [first, second] = sides.map(|side| value + (side - activity) / a);
            let (from, to) = (first.min(second), first.max(second));
            let (from, to) = if self.domain.is_integer(column) {
                ((from - 1e-9).ceil(), (to + 1e-9).floor())
            } else {
                (from, to)
            };
            slope -= if from.is_finite() { weight * a.abs() } else { 0.0 };
            self.breakpoints.extend(
                [from, to].into_iter().filter(|it| it.is_finite()).map(|it| (it, weight * a.abs())),
            );
        }
        self.work += 8 * self.breakpoints.len();
        self.breakpoints.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
        let flat =
            self.breakpoints.iter().find(|&&(_, rise)| (slope += rise, slope).1 >= -1e-12 * rise);
        flat.map_or(value, |it| it.0.max(lower).min(upper))
    }

    fn gain(&mut self, column: usize, value: f64) -> f64 {
        let (change, entries) = (value - self.x[column], self.domain.by_columns().entries(column));
        self.work += entries.len() + 2;
        let of_row = |(row, a): (usize, f64)| {
            let row = &self.rows[row];
            row.weight * (row.violation(row.activity) - row.violation(row.activity + a * change))
        };
        entries.map(of_row).sum()
    }
}

#[cfg(test)]
mod tests {
    use lp_model::{Model, Point, Sense};

    use super::*;

    #[test]
    fn it_opens_plants_until_the_need_is_met() {
        let mut model = Model::new(Sense::Minimize);
        let made: Vec<_> = (0..8).map(|_| (model.variable("made", 1.0, 0.0..=10.0), 1.0)).collect();
        for &plant in &made {
            let open = model.integer("open", 5.0, 0.0..=1.0);
            model.constraint("capacity", [plant, (open, -10.0)], ..=0.0);
        }
        model.constraint("need", made, 25.0..);
        let (problem, limits) =
            (model.build().unwrap(), Limits::start(&Default::default(), &Default::default()));
        let x = feasibility_jump(&problem, &Domain::new(&problem).unwrap(), &limits).unwrap();
        assert!(Point::new(&problem, x, vec![0.0; 9]).unwrap().primal_error() < 1e-9);
    }
}
