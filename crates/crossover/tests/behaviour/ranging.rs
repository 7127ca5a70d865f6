//! The expected ranges are those of HiGHS 1.16. Both problems have a unique optimal basis.

use crossover::lp_model::{Interval, Problem, Ranging, Sense};
use crossover::{Crossover, Error};

use crate::{INFINITY, dense, slack_basis};

fn problem(sense: Sense, fourth_cost: f64) -> Problem {
    let columns = [
        (7.0, 0.0, INFINITY),
        (9.0, 0.0, 30.0),
        (4.0, 1.0, INFINITY),
        (fourth_cost, -INFINITY, INFINITY),
        (5.0, 0.0, 4.0),
        (3.5, -2.0, 9.0),
    ];
    let rows: [(&[f64], _, _); 5] = [
        (&[2.0, 1.0, 3.0, 1.0, 0.0, 1.0], -INFINITY, 41.0),
        (&[1.0, 4.0, 0.0, 2.0, 1.0, 0.0], 10.0, 37.0),
        (&[0.0, 1.0, 1.0, -1.0, 2.0, 0.0], 7.0, 7.0),
        (&[3.0, 0.0, 1.0, 0.0, -1.0, 2.0], 5.0, INFINITY),
        (&[1.0; 6], 6.0, 60.0),
    ];
    dense(sense, &columns, &rows)
}

fn ranging(problem: &Problem) -> Ranging {
    let crossover = Crossover::new(problem);
    let outcome = crossover.start_at_basis(&slack_basis(problem)).unwrap();
    crossover.ranging(outcome.solution().basis().unwrap()).unwrap()
}

/// `expected` lists the indices that have a range, each with its ends.
#[track_caller]
fn assert_ranges<T: Copy + Into<Option<Interval>>>(found: &[T], expected: &[(usize, f64, f64)]) {
    let found = found.iter().enumerate().filter_map(|(index, &range)| Some((index, range.into()?)));
    assert_eq!(found.clone().count(), expected.len());
    let near = |a: f64, b: f64| a == b || (a - b).abs() < 1e-9;
    for ((index, range), &(place, low, high)) in found.zip(expected) {
        let agrees = index == place && near(range.low(), low) && near(range.high(), high);
        assert!(agrees, "{index}: {range:?}");
    }
}

#[test]
fn the_ranges_of_a_maximum() {
    let ranging = ranging(&problem(Sense::Maximize, 2.0));
    let costs = [
        (0, 3.0, 7.6666666667),
        (1, 7.5, 40.0),
        (2, -INFINITY, 12.0),
        (3, -2.0, 3.0),
        (4, -INFINITY, 6.2),
        (5, 3.1, INFINITY),
    ];
    assert_ranges(ranging.costs(), &costs);
    let columns = [(2, -INFINITY, 6.6), (4, -18.1666666667, 4.0), (5, -2.0, 27.6666666667)];
    assert_ranges(ranging.column_bounds(), &columns);
    let rows = [(0, 22.3333333333, 104.0), (1, 10.0, 93.0), (2, -14.0, 86.0)];
    assert_ranges(ranging.row_bounds(), &rows);
}

#[test]
fn the_ranges_of_a_minimum() {
    let ranging = ranging(&problem(Sense::Minimize, -2.0));
    let costs = [
        (0, 3.8571428571, INFINITY),
        (1, 4.5714285714, INFINITY),
        (2, 2.4, 4.85),
        (3, -3.0, 0.8181818182),
        (4, 2.875, 9.0),
        (5, 2.2857142857, INFINITY),
    ];
    assert_ranges(ranging.costs(), &costs);
    let columns = [(0, -1.2, 3.875), (1, -2.8181818182, 1.0), (5, -3.5, 3.5)];
    assert_ranges(ranging.column_bounds(), &columns);
    assert_ranges(ranging.row_bounds(), &[(1, 4.0, 20.3333333333), (2, 4.0, 18.0), (3, -6.0, 8.0)]);
}

#[test]
fn a_basis_that_is_not_optimal_has_no_ranges() {
    let problem = problem(Sense::Maximize, 2.0);
    assert_eq!(Crossover::new(&problem).ranging(&slack_basis(&problem)), Err(Error::NotOptimal));
}
