//! Problems on which rounding error decides: no interior, bases that are close to singular, and rays with
//! little gain. Each must end with a verdict that the exact check accepts, and without spinning.

use fastrand::Rng;
use simplex::lp_model::{Basis, BasisStatus, Model, Point, Problem, Sense, Status};
use simplex::{Options, Simplex, clean_optimum, ranging};

const INFINITY: f64 = f64::INFINITY;

/// A problem around a point at which most rows are tight. The coefficients span four decades that no
/// scaling removes, and the sides are rounded sums of them, so the tight rows conflict in their last digit.
struct Draft {
    columns: Vec<Vec<(usize, f64)>>,
    column_bounds: Vec<[f64; 2]>,
    row_bounds: Vec<[f64; 2]>,
    cost: Vec<f64>,
    x: Vec<f64>,
}

impl Draft {
    /// The costs come from duals that are complementary to the point, so it is optimal.
    fn new(
        random: &mut Rng,
        (rows, columns): (usize, usize),
        length: usize,
        equations: f64,
    ) -> Self {
        let whole = |random: &mut Rng, most: u8| f64::from(random.u8(0..=most));
        let mut draft = Self {
            columns: Vec::new(),
            column_bounds: Vec::new(),
            row_bounds: Vec::new(),
            cost: Vec::new(),
            x: Vec::new(),
        };
        for _ in 0..columns {
            let chosen = random.choose_multiple(0..rows, length);
            let mut entry = || {
                let size =
                    (1.0 + whole(random, 8)) * [0.01, 0.1, 1.0, 10.0, 100.0][random.usize(..5)];
                if random.bool() { size } else { -size }
            };
            draft.columns.push(chosen.into_iter().map(|row| (row, entry())).collect());
            let kinds = [[-INFINITY, INFINITY], [0.0, 5.0], [0.0, 3.0], [0.0, INFINITY]];
            draft.column_bounds.push(kinds[random.usize(..9).min(3)]);
            draft.x.push(whole(random, 3) * whole(random, 1));
        }
        let mut y = Vec::new();
        for activity in draft.product(rows, &draft.x) {
            let slack = if random.f64() < 0.3 { 1.0 + whole(random, 3) } else { 0.0 };
            let is_equation = random.f64() < equations;
            draft.row_bounds.push(if is_equation {
                [activity; 2]
            } else {
                [activity - slack, INFINITY]
            });
            y.push(if is_equation || slack == 0.0 {
                whole(random, 3) * whole(random, 1)
            } else {
                0.0
            });
        }
        for ((column, bounds), &x) in draft.columns.iter().zip(&draft.column_bounds).zip(&draft.x) {
            let z = if x == bounds[0] { whole(random, 3) } else { 0.0 };
            draft.cost.push(z + column.iter().map(|&(row, a)| a * y[row]).sum::<f64>());
        }
        draft
    }

    fn product(&self, rows: usize, x: &[f64]) -> Vec<f64> {
        let mut sums = vec![0.0; rows];
        for (column, x) in self.columns.iter().zip(x) {
            column.iter().for_each(|&(row, a)| sums[row] += a * x);
        }
        sums
    }

    fn objective(&self, x: &[f64]) -> f64 {
        self.cost.iter().zip(x).map(|(cost, x)| cost * x).sum()
    }

    /// Adds a row that asks for an objective better than the optimum by 1, and drops the costs.
    fn cut_past_optimum(mut self) -> Self {
        let row = self.row_bounds.len();
        self.row_bounds.push([-INFINITY, self.objective(&self.x) - 1.0]);
        for (column, cost) in self.columns.iter_mut().zip(&mut self.cost) {
            column.extend(Some((row, std::mem::take(cost))).filter(|entry| entry.1.abs() > 1e-9));
        }
        self
    }

    /// Adds a column that undoes a mix of others, and earns 1 more than they cost.
    fn with_direction(mut self, random: &mut Rng) -> Self {
        let share = |bounds: &[f64; 2]| f64::from(bounds[1] == INFINITY && random.f64() < 0.1);
        let mix: Vec<f64> = self.column_bounds.iter().map(share).collect();
        let entries = self.product(self.row_bounds.len(), &mix).into_iter().map(|a| -a).enumerate();
        self.columns.push(entries.filter(|entry| entry.1.abs() > 1e-9).collect());
        self.cost.push(-self.objective(&mix) - 1.0);
        self.column_bounds.push([0.0, INFINITY]);
        self
    }

    fn problem(&self) -> Problem {
        let (mut model, mut rows) =
            (Model::new(Sense::Minimize), vec![vec![]; self.row_bounds.len()]);
        for (j, (column, [lower, upper])) in
            self.columns.iter().zip(&self.column_bounds).enumerate()
        {
            let variable = model.variable(format!("x{j}"), self.cost[j], *lower..=*upper);
            column.iter().for_each(|&(row, a)| rows[row].push((variable, a)));
        }
        for (i, (terms, [lower, upper])) in rows.into_iter().zip(&self.row_bounds).enumerate() {
            model.constraint(format!("r{i}"), terms, *lower..=*upper);
        }
        model.build().unwrap()
    }
}

/// Gives the objective.
#[track_caller]
fn assert_verdict(
    mut simplex: Simplex,
    problem: &Problem,
    status: Status,
    seed: u64,
) -> Option<f64> {
    let run = simplex.solve(problem, &Options::new()).unwrap();
    let solution = run.result.unwrap_or_else(|stop| panic!("seed {seed}: {stop}"));
    assert_eq!(
        (solution.status(), solution.verify(problem, 1e-8)),
        (status, Ok(())),
        "seed {seed}"
    );
    assert!(run.pivots <= 3 * (problem.rows() + problem.columns()), "seed {seed}: {}", run.pivots);
    if let Some(basis) = solution.basis() {
        assert!(ranging(problem, basis, &Options::new()).is_ok(), "seed {seed}");
    }
    solution.objective()
}

#[test]
fn rows_that_conflict_in_their_last_digit_are_not_chased() {
    for seed in 0..40 {
        let draft = Draft::new(&mut Rng::with_seed(seed), (300, 60), 12, 0.03);
        let found = assert_verdict(Simplex::new(), &draft.problem(), Status::Optimal, seed);
        let planted = draft.objective(&draft.x);
        assert!((found.unwrap() - planted).abs() <= 1e-7 * (1.0 + planted.abs()), "seed {seed}");
    }
}

#[test]
fn a_dual_ray_with_little_gain_survives_its_rounding() {
    for seed in 0..20 {
        let draft = Draft::new(&mut Rng::with_seed(seed), (200, 140), 5, 0.4).cut_past_optimum();
        assert_verdict(Simplex::new(), &draft.problem(), Status::Infeasible, seed);
    }
}

#[test]
fn a_primal_ray_and_a_feasible_point_are_found_from_any_start() {
    for seed in 0..15 {
        let random = &mut Rng::with_seed(seed);
        let draft = Draft::new(random, (100, 200), 5, 0.3);
        let mut warm = Simplex::new();
        warm.solve(&draft.problem(), &Options::new()).unwrap();
        let problem = draft.with_direction(random).problem();
        let columns = vec![BasisStatus::Lower; problem.columns()];
        let slacks = Simplex::from_basis(Basis::new(columns, vec![BasisStatus::Basic; 100]));
        for simplex in [Simplex::new(), warm, slacks] {
            assert_verdict(simplex, &problem, Status::Unbounded, seed);
        }
        let run = Simplex::new().solve(&problem, &Options::new().with_cutoff(-1e9)).unwrap();
        assert_eq!(run.result.map(|it| it.status()), Ok(Status::Unbounded), "seed {seed}");
    }
}

#[test]
fn a_run_that_cannot_pass_its_check_soon_gives_up() {
    for seed in 0..5 {
        let problem = Draft::new(&mut Rng::with_seed(seed), (300, 60), 12, 0.03).problem();
        let run = Simplex::new().solve(&problem, &Options::new().with_tolerance(1e-30)).unwrap();
        assert!(run.result.is_err() || run.result.is_ok_and(|it| it.status() == Status::Stalled));
        assert!(run.pivots <= 3 * (problem.rows() + problem.columns()), "{seed}: {}", run.pivots);
    }
}

#[test]
fn huge_duals_are_rounded_to_the_side_that_their_columns_allow() {
    // Each row forces its second column to zero, and has a dual thirty times as large as the last.
    let mut model = Model::new(Sense::Minimize);
    let cost = |j| if j == 0 { -1.0 } else { 0.0 };
    let x: Vec<_> = (0..=12).map(|j| model.variable(format!("x{j}"), cost(j), 0.0..)).collect();
    for k in 0..12 {
        model.constraint(format!("r{k}"), [(x[k], 0.07), (x[k + 1], -2.1)], ..=0.0);
    }
    model.constraint("last", [(x[12], 0.07)], ..=0.0);
    let problem = model.build().unwrap();
    let y: Vec<f64> = (0..=12).map(|k| -30_f64.powi(k) / 0.07).collect();
    let point = Point::new(&problem, vec![0.0; 13], y).unwrap();
    assert!(point.error() > 1e-3);
    assert!(clean_optimum(&problem, &point, 1e-8).unwrap().error() <= 1e-8);

    let wrong = Point::new(&problem, vec![0.0; 13], vec![-1.0; 13]).unwrap();
    assert_eq!(clean_optimum(&problem, &wrong, 1e-8), None);
}
