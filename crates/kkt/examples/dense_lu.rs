//! A Newton solver of one's own: a dense LU of the whole system. It suits only tiny problems.

use kkt::{Direction, Error, KktSolver, NewtonRequest, NewtonSystem, SolveReport};

/// Keeps the system nonsingular where A has dependent rows.
const DUAL_REGULARISATION: f64 = 1e-12;

/// L and U by rows, and for each of those its row in the system.
#[derive(Default)]
pub struct DenseLu(Vec<(Vec<f64>, usize)>);

impl KktSolver for DenseLu {
    fn name(&self) -> &'static str {
        "dense-lu"
    }

    fn factor(&mut self, system: &NewtonSystem<'_>) -> Result<(), Error> {
        let (n, size) = (system.theta().len(), system.theta().len() + system.matrix().rows());
        self.0 = (0..size).map(|i| (vec![0.0; size], i)).collect();
        (n..size).for_each(|i| self.0[i].0[i] = DUAL_REGULARISATION);
        for (j, theta) in system.theta().iter().enumerate() {
            self.0[j].0[j] = -1.0 / theta;
            for (i, a) in system.matrix().by_columns().entries(j) {
                (self.0[j].0[n + i], self.0[n + i].0[j]) = (a, a);
            }
        }
        for k in 0..size {
            let height = |i: &usize| self.0[*i].0[k].abs();
            let best = (k..size).max_by(|a, b| height(a).total_cmp(&height(b)));
            self.0.swap(k, best.unwrap_or(k));
            let pivots = self.0[k].0.clone();
            for (row, _) in &mut self.0[k + 1..] {
                row[k] /= pivots[k];
                (k + 1..size).for_each(|j| row[j] -= row[k] * pivots[j]);
            }
        }
        Ok(())
    }

    fn solve(
        &mut self,
        system: &NewtonSystem<'_>,
        request: &NewtonRequest<'_>,
        direction: &mut Direction,
    ) -> Result<SolveReport, Error> {
        let side = [request.dual(), request.primal()].concat();
        let mut v: Vec<f64> = self.0.iter().map(|(_, row)| side[*row]).collect();
        for (i, (row, _)) in self.0.iter().enumerate() {
            v[i] -= (0..i).map(|j| row[j] * v[j]).sum::<f64>();
        }
        for (i, (row, _)) in self.0.iter().enumerate().rev() {
            v[i] = (v[i] - (i + 1..v.len()).map(|j| row[j] * v[j]).sum::<f64>()) / row[i];
        }
        let (dx, dy) = v.split_at(request.dual().len());
        direction.set(system.matrix(), dx, dy);
        Ok(SolveReport::measure(system, request, direction))
    }
}

#[cfg_attr(test, test)]
fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../testdata/pottery.lp");
    let problem = lp_io::read_path(path, &lp_io::ReadOptions::default())?.into_problem();
    let report =
        ipm::Solver::new(&ipm::Settings::default()).kkt_solver(DenseLu::default).solve(&problem)?;
    println!("{}: {:?}", report.status(), report.solution().objective());
    assert!(report.status() == ipm::Status::Optimal && !report.was_rescued());
    assert_eq!(report.preconditioners(), ["dense-lu"]);
    Ok(())
}
