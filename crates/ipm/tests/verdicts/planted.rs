//! Degenerate, rank-deficient problems built around an optimum or a ray.

use fastrand::Rng;
use ipm::{Problem, Sense, Status, sprs};

const INFINITY: f64 = f64::INFINITY;

pub struct Planted {
    pub problem: Problem,
    /// The optimum, if there is one.
    pub objective: Option<f64>,
}

/// A problem with this status. Each row and each column is multiplied or divided by up to
/// 10^`decades`.
pub fn planted(status: Status, seed: u64, decades: f64) -> Planted {
    planted_with(Curvature::None, status, seed, decades)
}

/// The kind of Hessian. One that is not diagonal is mostly singular.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Curvature {
    None,
    Diagonal,
    Coupled,
}

/// The same with a Hessian.
pub fn planted_with(curvature: Curvature, status: Status, seed: u64, decades: f64) -> Planted {
    let random = &mut Rng::with_seed(seed);
    let mut draft = Draft::new(random);
    match status {
        Status::Infeasible => draft.plant_conflict(random),
        Status::Unbounded => draft.plant_direction(random),
        _ => draft.plant_optimum(random),
    }
    if curvature != Curvature::None {
        draft.add_hessian(random, curvature);
    }
    let sense = pick(random, &[Sense::Minimize, Sense::Maximize]);
    let curved: f64 = draft.hessian.iter().zip(&draft.x).map(|(q, x)| x * dot(q, &draft.x)).sum();
    let objective = sense.sign() * (dot(&draft.cost, &draft.x) + 0.5 * curved);
    let objective = (status == Status::Optimal).then_some(objective);
    Planted { problem: draft.rescaled(random, sense, decades), objective }
}

/// Whole numbers throughout, so that what is planted is exact.
struct Draft {
    matrix: Vec<Vec<f64>>,
    x: Vec<f64>,
    cost: Vec<f64>,
    hessian: Vec<Vec<f64>>,
    /// The planted direction, or zeros.
    direction: Vec<f64>,
    row_bounds: Vec<[f64; 2]>,
    column_bounds: Vec<[f64; 2]>,
}

impl Draft {
    fn new(random: &mut Rng) -> Self {
        let (rows, columns) = (random.usize(3..25), random.usize(3..35));
        let density = 0.1 + 0.3 * random.f64();
        let matrix = (0..rows).map(|_| sparse(random, columns, density)).collect();
        let (x, cost) = (sparse(random, columns, 0.6), vec![0.0; columns]);
        let (hessian, row_bounds, column_bounds) = Default::default();
        Self { matrix, x, direction: cost.clone(), cost, hessian, row_bounds, column_bounds }
    }

    /// Q = Σ weight·vvᵀ, where each v is normal to the direction. The gradient at x stays as it is.
    fn add_hessian(&mut self, random: &mut Rng, curvature: Curvature) {
        let (columns, weight) = (self.x.len(), 2_f64.powi(random.i32(-8..=8)));
        self.hessian = vec![vec![0.0; columns]; columns];
        for _ in 0..random.usize(1..2 * columns) / pick(random, &[1, 4]) + 1 {
            let mut v = vec![0.0; columns];
            if curvature == Curvature::Diagonal {
                let column = random.usize(..columns);
                v[column] = f64::from(self.direction[column] == 0.0);
            } else {
                let density = pick(random, &[0.1, 0.5]);
                v = sparse(random, columns, density);
                v[0] -= dot(&v, &self.direction);
            }
            for (row, a) in self.hessian.iter_mut().zip(&v) {
                row.iter_mut().zip(&v).for_each(|(q, b)| *q += weight * a * b);
            }
        }
        self.cost.iter_mut().zip(&self.hessian).for_each(|(c, row)| *c -= dot(row, &self.x));
    }

    fn add_dependent_rows(&mut self, random: &mut Rng) {
        for _ in 0..random.usize(..4) {
            let [a, b] = [(); 2].map(|()| &self.matrix[random.usize(..self.matrix.len())]);
            self.matrix.push(a.iter().zip(b).map(|(a, b)| 2.0 * a - b).collect());
        }
    }

    /// Aᵀy.
    fn priced(&self, y: &[f64]) -> Vec<f64> {
        let column = |j: usize| self.matrix.iter().zip(y).map(|(row, y)| row[j] * y).sum();
        (0..self.x.len()).map(column).collect()
    }

    /// Bounds that x meets, exactly where these multipliers say so.
    fn bound(&mut self, random: &mut Rng, y: &[f64], z: &[f64]) {
        let equations = random.f64();
        let rows = self.matrix.iter().zip(y);
        self.row_bounds =
            rows.map(|(row, &y)| around(random, dot(row, &self.x), y, equations)).collect();
        self.column_bounds =
            self.x.iter().zip(z).map(|(&x, &z)| around(random, x, z, 0.03)).collect();
    }

    fn plant_optimum(&mut self, random: &mut Rng) {
        self.add_dependent_rows(random);
        let (y, z) = (sparse(random, self.matrix.len(), 0.6), sparse(random, self.x.len(), 0.5));
        self.bound(random, &y, &z);
        self.cost = self.priced(&y).iter().zip(&z).map(|(priced, z)| priced + z).collect();
    }

    /// The bounds leave a ray no gain, until the first row's is raised.
    fn plant_conflict(&mut self, random: &mut Rng) {
        let mut y = sparse(random, self.matrix.len(), 0.5);
        y[0] = 1.0;
        for (column, sum) in self.priced(&y).into_iter().enumerate() {
            self.matrix[0][column] -= pick(random, &[0.0, sum, sum]);
        }
        let z: Vec<f64> = self.priced(&y).iter().map(|sum| -sum).collect();
        self.add_dependent_rows(random);
        y.resize(self.matrix.len(), 0.0);
        self.bound(random, &y, &z);
        self.row_bounds[0] = self.row_bounds[0].map(|bound| bound + 1.0);
        self.cost = sparse(random, self.x.len(), 0.7);
    }

    /// Most rows stay still along the direction, and the bounds that it would meet are dropped.
    fn plant_direction(&mut self, random: &mut Rng) {
        let mut direction = sparse(random, self.x.len(), 0.4);
        direction[0] = 1.0;
        for row in &mut self.matrix {
            row[0] -= pick(random, &[0.0, 1.0, 1.0, 1.0]) * dot(row, &direction);
        }
        self.plant_optimum(random);
        let moves =
            self.matrix.iter().map(|row| dot(row, &direction)).chain(direction.iter().copied());
        for (bounds, change) in self.row_bounds.iter_mut().chain(&mut self.column_bounds).zip(moves)
        {
            if change != 0.0 {
                bounds[usize::from(change > 0.0)] = INFINITY.copysign(change);
            }
        }
        self.cost[0] -= dot(&self.cost, &direction) + 1.0;
        self.direction = direction;
    }

    fn rescaled(&self, random: &mut Rng, sense: Sense, decades: f64) -> Problem {
        let mut factors = |count: usize| -> Vec<f64> {
            (0..count).map(|_| 10_f64.powf(decades * (2.0 * random.f64() - 1.0))).collect()
        };
        let (rows, columns) = (factors(self.matrix.len()), factors(self.x.len()));
        let mut entries = sprs::TriMat::new((rows.len(), columns.len()));
        for (i, row) in self.matrix.iter().enumerate() {
            row.iter()
                .enumerate()
                .for_each(|(j, a)| entries.add_triplet(i, j, rows[i] * a * columns[j]));
        }
        let mut hessian = sprs::TriMat::new((columns.len(), columns.len()));
        for (k, row) in self.hessian.iter().enumerate() {
            for (j, q) in row.iter().enumerate() {
                hessian.add_triplet(k, j, sense.sign() * q * (columns[k] * columns[j]));
            }
        }
        let row_side =
            |side: usize| self.row_bounds.iter().zip(&rows).map(|(b, f)| b[side] * f).collect();
        let column_side = |side: usize| {
            self.column_bounds.iter().zip(&columns).map(|(b, f)| b[side] / f).collect()
        };
        Problem::builder(entries.to_csc())
            .sense(sense)
            .hessian(hessian.to_csc())
            .cost(self.cost.iter().zip(&columns).map(|(c, f)| sense.sign() * c * f).collect())
            .row_bounds(row_side(0), row_side(1))
            .column_bounds(column_side(0), column_side(1))
            .build()
            .unwrap()
    }
}

/// Bounds that hold `value`, with the lower one active if `multiplier` is positive and the upper
/// one if it is negative. A share of them are equal.
fn around(random: &mut Rng, value: f64, multiplier: f64, equal_share: f64) -> [f64; 2] {
    let is_equal = random.f64() < equal_share;
    let mut gap = |active: bool| match active || is_equal {
        true => 0.0,
        false => pick(random, &[0.0, 1.0, 6.0, INFINITY, INFINITY, INFINITY]),
    };
    [value - gap(multiplier > 0.0), value + gap(multiplier < 0.0)]
}

fn sparse(random: &mut Rng, length: usize, density: f64) -> Vec<f64> {
    let entry =
        |_| if random.f64() < density { pick(random, &[1.0, -1.0, 2.0, -3.0]) } else { 0.0 };
    (0..length).map(entry).collect()
}

fn pick<T: Copy>(random: &mut Rng, choices: &[T]) -> T {
    choices[random.usize(..choices.len())]
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
