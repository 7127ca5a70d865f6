//! What the value of one integer column implies for others. Rows give some of it, and probing the rest.

mod cliques;

pub(crate) use cliques::{Cliques, Literal, Neighbours};

use lp_model::Problem;

use crate::domain::{Domain, Side};
use crate::tuning::MAX_VARIABLE_BOUNDS;

/// A bound of `offset` + `slope`·y, where y is the integer `column`.
#[derive(Clone, Copy)]
pub(crate) struct VariableBound {
    pub column: usize,
    pub slope: f64,
    pub offset: f64,
}

impl VariableBound {
    pub fn at(self, x: &[f64]) -> f64 {
        self.offset + self.slope * x[self.column]
    }
}

pub(crate) struct Implications {
    pub cliques: Cliques,
    /// For each side of each column that is not binary.
    variable_bounds: Vec<[Vec<VariableBound>; 2]>,
}

impl Implications {
    /// Those that single rows show.
    pub fn of(problem: &Problem, domain: &Domain) -> Self {
        let mut new = Self {
            cliques: Cliques::of(problem, domain),
            variable_bounds: vec![Default::default(); problem.columns()],
        };
        for row in 0..problem.rows() {
            let (&[first, second], &[a, b]) = domain.by_rows().column(row) else { continue };
            let (first, second) = ((first as usize, a), (second as usize, b));
            for ((x, a), (y, b)) in [(first, second), (second, first)] {
                let sides = Side::BOTH
                    .into_iter()
                    .zip([problem.row_lower()[row], problem.row_upper()[row]]);
                for (side, value) in sides
                    .filter(|it| it.1.is_finite() && domain.is_integer(y) && !domain.is_binary(x))
                {
                    let bound = VariableBound { column: y, slope: -b / a, offset: value / a };
                    new.add_variable_bound(x, if a > 0.0 { side } else { side.opposite() }, bound);
                }
            }
        }
        new
    }

    pub fn variable_bounds(&self, column: usize, side: Side) -> &[VariableBound] {
        &self.variable_bounds[column][side as usize]
    }

    pub fn add_variable_bound(&mut self, column: usize, side: Side, bound: VariableBound) {
        let bounds = &mut self.variable_bounds[column][side as usize];
        if bounds.len() < MAX_VARIABLE_BOUNDS {
            bounds.push(bound);
        }
    }
}
