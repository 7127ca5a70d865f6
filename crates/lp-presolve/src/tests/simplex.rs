//! A dense simplex method with Bland's rule, to solve the tests' tiny problems exactly enough.

use lp_model::{Basis, BasisStatus, Problem};

use crate::bounds::{Bounds, Pair, Side};

const TINY: f64 = 1e-9;

pub enum Answer {
    Vertex(Vec<f64>, Vec<f64>, Basis),
    DualRay(Vec<f64>),
    PrimalRay(Vec<f64>),
}

/// The tableau of Ax − r = 0, over the columns and then the rows' activities r.
struct Tableau {
    rows: Vec<Vec<f64>>,
    basic: Vec<usize>,
    bounds: Vec<Bounds>,
    status: Vec<BasisStatus>,
}

fn denoised(value: f64) -> f64 {
    if value.abs() < TINY { 0.0 } else { value }
}

impl Tableau {
    fn new(problem: &Problem) -> Self {
        let (m, n) = (problem.rows(), problem.columns());
        let mut rows = vec![vec![0.0; n + m]; m];
        problem.matrix().iter().for_each(|(value, (row, column))| rows[row][column] = -value);
        (0..m).for_each(|row| rows[row][n + row] = 1.0);
        let lower = problem.column_lower().iter().chain(problem.row_lower());
        let upper = problem.column_upper().iter().chain(problem.row_upper());
        let bounds: Vec<_> = lower.zip(upper).map(|(&l, &u)| Pair([l, u])).collect();
        let mut status: Vec<_> = bounds.iter().map(|bounds| bounds.nearest_zero().1).collect();
        status[n..].fill(BasisStatus::Basic);
        Self { rows, basic: (n..n + m).collect(), bounds, status }
    }

    fn values(&self) -> Vec<f64> {
        let nonbasic = self.status.iter().zip(&self.bounds);
        let mut x: Vec<_> = nonbasic.map(|(s, b)| s.value(b.0[0], b.0[1]).unwrap_or(0.0)).collect();
        for (row, &basic) in self.rows.iter().zip(&self.basic) {
            x[basic] = -row.iter().zip(&x).map(|(a, x)| a * x).sum::<f64>();
        }
        x
    }

    fn pivot(&mut self, row: usize, column: usize) {
        let pivot: Vec<_> = self.rows[row].iter().map(|a| a / self.rows[row][column]).collect();
        for line in &mut self.rows {
            let multiplier = line[column];
            line.iter_mut().zip(&pivot).for_each(|(a, p)| *a = denoised(*a - multiplier * p));
        }
        (self.rows[row], self.basic[row]) = (pivot, column);
    }

    fn violated(&self, x: &[f64], index: usize) -> Option<Side> {
        Side::BOTH.into_iter().find(|&s| s.sign() * (self.bounds[index][s] - x[index]) > TINY)
    }

    /// The variable that first meets a bound along `direction`, and that bound.
    fn blocking(&self, x: &[f64], direction: &[f64]) -> Option<(usize, Side)> {
        let mut best = (f64::INFINITY, None);
        for (index, &rate) in direction.iter().enumerate().filter(|(_, rate)| **rate != 0.0) {
            let ahead = Side::of(-rate);
            let side = match self.violated(x, index) {
                Some(side) if side == ahead => continue,
                other => other.unwrap_or(ahead),
            };
            let step = (self.bounds[index][side] - x[index]) / rate;
            if step < best.0 - TINY {
                best = (step, Some((index, side)));
            }
        }
        best.1
    }
}

/// Minimises.
pub fn solve(problem: &Problem) -> Answer {
    let (n, total) = (problem.columns(), problem.columns() + problem.rows());
    let mut tableau = Tableau::new(problem);
    loop {
        let x = tableau.values();
        let mut cost: Vec<_> =
            (0..total).map(|k| tableau.violated(&x, k).map_or(0.0, |s| -s.sign())).collect();
        let feasible = cost.iter().all(|&c| c == 0.0);
        if feasible {
            cost[..n].copy_from_slice(problem.cost());
        }
        let basics = || tableau.rows.iter().zip(&tableau.basic);
        let reduced_cost =
            |k: usize| denoised(cost[k] - basics().map(|(row, &b)| cost[b] * row[k]).sum::<f64>());
        let entering = (0..total).find(|&k| {
            let z = reduced_cost(k);
            z != 0.0 && x[k] != tableau.bounds[k][Side::of(z)]
        });
        let Some(entering) = entering else {
            let y = (n..total).map(|k| reduced_cost(k) - cost[k]).collect();
            let basis = Basis::new(tableau.status[..n].to_vec(), tableau.status[n..].to_vec());
            return if feasible {
                Answer::Vertex(x[..n].to_vec(), y, basis)
            } else {
                Answer::DualRay(y)
            };
        };
        let mut direction = vec![0.0; total];
        direction[entering] = -reduced_cost(entering).signum();
        basics().for_each(|(row, &basic)| direction[basic] = -row[entering] * direction[entering]);
        let Some((leaving, side)) = tableau.blocking(&x, &direction) else {
            return Answer::PrimalRay(direction[..n].to_vec());
        };
        tableau.status[entering] = BasisStatus::Basic;
        tableau.status[leaving] = side.status();
        if let Some(row) = tableau.basic.iter().position(|&basic| basic == leaving) {
            tableau.pivot(row, entering);
        }
    }
}

/// Whether the basic columns and rows are independent.
pub fn is_regular(problem: &Problem, basis: &Basis) -> bool {
    let wanted: Vec<_> =
        basis.columns().iter().chain(basis.rows()).map(|&s| s == BasisStatus::Basic).collect();
    let mut tableau = Tableau::new(problem);
    (0..problem.columns()).filter(|&column| wanted[column]).all(|column| {
        let row = (0..problem.rows())
            .find(|&row| !wanted[tableau.basic[row]] && tableau.rows[row][column] != 0.0);
        row.map(|row| tableau.pivot(row, column)).is_some()
    })
}
