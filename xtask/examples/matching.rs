//! The splitting factor without an LU: B comes from a weighted matching, and δ is the factor's shift.
//!
//! `cargo run --release -p xtask --example matching -- FILE MIB SECONDS` solves a problem with it and with `auto`,
//! under one memory limit. `docs/reproduction.md` has the results.

use std::ops::ControlFlow;
use std::time::Duration;

use ipm::precond::sparse_kernels::{SparseMatrix, TwoWayMatrix};
use ipm::precond::{Diagonal, Error, IncompleteCholesky, NormalEquations, Preconditioner};
use ipm::{Method, Settings, Solver};

/// The share of the other columns' diagonal that joins δ. A matching cannot see that columns are dependent,
/// and without this the factor would be nearly singular wherever they are.
const LIGHT_SHARE: f64 = 0.1;

/// An incomplete factor of BΘ_BBᵀ + δ.
#[derive(Default)]
struct MatchingFactor(IncompleteCholesky);

impl Preconditioner for MatchingFactor {
    fn name(&self) -> &'static str {
        "matching"
    }

    fn update(&mut self, system: &NormalEquations<'_>) -> Result<(), Error> {
        let (a, theta) = (system.matrix().by_columns(), system.theta());
        let mut shift = system.delta().map_or_else(|| vec![0.0; a.rows()], <[f64]>::to_vec);
        let (mut columns, mut weights) = (SparseMatrix::with_capacity(a.rows(), 0, 0)?, Vec::new());
        for (j, is_basic) in heaviest_matching(a, theta).into_iter().enumerate() {
            if is_basic {
                columns.push_column(a.entries(j))?;
                weights.push(theta[j]);
            } else {
                a.entries(j).for_each(|(row, a)| shift[row] += LIGHT_SHARE * theta[j] * a * a);
            }
        }
        (0..a.rows()).try_for_each(|row| columns.push_column([(row, 1.0)]))?;
        weights.extend(shift);
        let (columns, limit) = (TwoWayMatrix::new(columns), system.memory_limit());
        // The tolerance is so fine that the cap decides what is dropped.
        self.0 = IncompleteCholesky::new().with_drop_tolerance(1e-5).with_fill(20);
        self.0.update(
            &NormalEquations::new(&columns, &weights).with_limits(limit, system.should_stop()),
        )
    }

    fn apply(&mut self, residual: &[f64], out: &mut [f64]) {
        self.0.apply(residual, out);
    }

    fn nonzeros(&self) -> usize {
        self.0.nonzeros()
    }
}

/// Whether each column is matched to a row. Taken by falling θ, a column joins if an augmenting path makes
/// room for it, which gives the heaviest set that can be matched.
fn heaviest_matching(a: &SparseMatrix, theta: &[f64]) -> Vec<bool> {
    let mut order: Vec<usize> = (0..a.columns()).collect();
    order.sort_by(|&j, &k| theta[k].total_cmp(&theta[j]));
    let (mut owners, mut is_matched) = (vec![None; a.rows()], vec![false; a.columns()]);
    let mut is_seen = vec![false; a.rows()];
    for column in order {
        // Breadth first. Each entry is a row, the column that reaches it, and the entry that led to that.
        let (mut queue, mut next) = (Vec::<(usize, usize, Option<usize>)>::new(), 0);
        let mut from = (column, None);
        let free = loop {
            for (row, _) in a.entries(from.0) {
                if !std::mem::replace(&mut is_seen[row], true) {
                    queue.push((row, from.0, from.1));
                }
            }
            match queue.get(next).map(|entry| owners[entry.0]) {
                Some(Some(owner)) => (from, next) = ((owner, Some(next)), next + 1),
                found => break found.map(|_| next),
            }
        };
        // The rows of a search that failed lead to no free row later either, so they stay seen.
        if free.is_some() {
            is_matched[column] = true;
            queue.iter().for_each(|entry| is_seen[entry.0] = false);
            for at in std::iter::successors(free, |&at| queue[at].2) {
                owners[queue[at].0] = Some(queue[at].1);
            }
        }
    }
    is_matched
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [file, mebibytes, seconds] = &std::env::args().skip(1).collect::<Vec<_>>()[..] else {
        return Err("usage: matching FILE MIB SECONDS".into());
    };
    let problem = lp_io::read_path(file, &lp_io::ReadOptions::default())?.into_problem();
    let auto = Settings::default()
        .with_memory_limit(mebibytes.parse::<usize>()? << 20)?
        .with_time_limit(Duration::try_from_secs_f64(seconds.parse()?)?);
    let hybrid = auto.clone().with_method(Method::SplittingFactor);
    for name in ["auto", "matching"] {
        let mut gap = f64::NAN;
        let solver = match name {
            "auto" => Solver::new(&auto),
            _ => Solver::new(&hybrid)
                .first_phase(Diagonal::default)
                .second_phase(MatchingFactor::default),
        };
        let watch = |iteration: &ipm::Iteration<'_>| {
            gap = iteration.gap();
            ControlFlow::Continue(())
        };
        let report = solver.on_iteration(watch).solve(&problem)?;
        let (status, seconds, used) =
            (report.status(), report.time().as_secs_f64(), report.preconditioners().join(", "));
        let (iterations, steps) = (report.iterations(), report.cg_iterations());
        println!(
            "{name}: {status} in {seconds:.1} s, gap {gap:.0e}, {iterations} iterations, {steps} CG steps ({used})"
        );
    }
    Ok(())
}
