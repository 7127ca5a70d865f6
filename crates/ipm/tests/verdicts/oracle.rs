//! A textbook simplex method in rational arithmetic. It shares no code with the solver.

use dashu_ratio::RBig;
use ipm::{Problem, Status, sprs};

/// A lower and an upper bound, where there is one.
pub type Bounds = [Option<RBig>; 2];

/// Minimise cᵀx, in exact numbers.
#[derive(Clone, Debug)]
pub struct Rational {
    pub matrix: Vec<Vec<RBig>>,
    pub cost: Vec<RBig>,
    pub rows: Vec<Bounds>,
    pub columns: Vec<Bounds>,
}

pub fn rounded(value: &RBig) -> f64 {
    value.to_f64().value()
}

impl Rational {
    /// As a reader would take it from a file.
    pub fn problem(&self) -> Problem {
        let mut entries = sprs::TriMat::new((self.rows.len(), self.columns.len()));
        for (i, row) in self.matrix.iter().enumerate() {
            row.iter().enumerate().for_each(|(j, a)| entries.add_triplet(i, j, rounded(a)));
        }
        let side = |all: &[Bounds], side: usize| {
            let absent = [f64::NEG_INFINITY, f64::INFINITY][side];
            all.iter().map(|bounds| bounds[side].as_ref().map_or(absent, rounded)).collect()
        };
        Problem::builder(entries.to_csc())
            .cost(self.cost.iter().map(rounded).collect())
            .row_bounds(side(&self.rows, 0), side(&self.rows, 1))
            .column_bounds(side(&self.columns, 0), side(&self.columns, 1))
            .build()
            .unwrap()
    }

    /// The status, and the optimum if there is one.
    pub fn solve(&self) -> (Status, Option<f64>) {
        // Each x is u − v with u, v ≥ 0, and each bound is a row aᵀx ≤ b.
        let count = self.columns.len();
        let unit = |j: usize| (0..count).map(|k| RBig::from(u8::from(j == k))).collect();
        let lines = self.matrix.iter().cloned().chain((0..count).map(unit));
        let split = |line: &[RBig], sign: i8| -> Vec<RBig> {
            line.iter().flat_map(|a| [a * RBig::from(sign), a * RBig::from(-sign)]).collect()
        };
        let mut table = Vec::new();
        for (line, bounds) in lines.zip(self.rows.iter().chain(&self.columns)) {
            for (bound, sign) in bounds.iter().zip([-1, 1]) {
                let row = |b: &RBig| [vec![b * RBig::from(sign)], split(&line, -sign)].concat();
                table.extend(bound.as_ref().map(row));
            }
        }
        let basic = (0..table.len()).map(|row| 2 * count + 1 + row).collect();
        table.push([vec![RBig::ZERO], split(&self.cost, 1)].concat());
        Dictionary { table, basic, nonbasic: (0..=2 * count).collect() }.solve()
    }
}

/// Each basic variable, and last the objective, as a constant plus multiples of the nonbasic ones.
struct Dictionary {
    table: Vec<Vec<RBig>>,
    basic: Vec<usize>,
    /// The first stands for the constant.
    nonbasic: Vec<usize>,
}

impl Dictionary {
    /// Bland's rule, first in the dual method without costs, and then in the primal method.
    fn solve(mut self) -> (Status, Option<f64>) {
        let (rows, columns) = (0..self.basic.len(), 1..self.nonbasic.len());
        let objective = rows.end;
        loop {
            let negative = rows.clone().filter(|&i| self.table[i][0] < RBig::ZERO);
            let Some(row) = negative.min_by_key(|&i| self.basic[i]) else { break };
            let helpful = columns.clone().filter(|&k| self.table[row][k] > RBig::ZERO);
            let Some(column) = helpful.min_by_key(|&k| self.nonbasic[k]) else {
                return (Status::Infeasible, None);
            };
            self.pivot(row, column);
        }
        loop {
            let improving = columns.clone().filter(|&k| self.table[objective][k] < RBig::ZERO);
            let Some(column) = improving.min_by_key(|&k| self.nonbasic[k]) else {
                return (Status::Optimal, Some(rounded(&self.table[objective][0])));
            };
            let blocking = rows.clone().filter(|&i| self.table[i][column] < RBig::ZERO);
            let ratio = |&i: &usize| (-&self.table[i][0] / &self.table[i][column], self.basic[i]);
            let Some(row) = blocking.min_by_key(ratio) else { return (Status::Unbounded, None) };
            self.pivot(row, column);
        }
    }

    fn pivot(&mut self, row: usize, column: usize) {
        std::mem::swap(&mut self.basic[row], &mut self.nonbasic[column]);
        let pivot = std::mem::replace(&mut self.table[row][column], RBig::NEG_ONE);
        let solved: Vec<RBig> = self.table[row].iter().map(|entry| -entry / &pivot).collect();
        for line in &mut self.table {
            let factor = std::mem::take(&mut line[column]);
            line.iter_mut().zip(&solved).for_each(|(entry, added)| *entry += &factor * added);
        }
        self.table[row] = solved;
    }
}
