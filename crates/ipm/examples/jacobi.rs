//! A preconditioner of one's own, run as either phase and compared with the built-in ones.

use ipm::precond::{Error, NormalEquations, Preconditioner};
use ipm::{Method, Model, Problem, Sense, Settings, Solver};

/// The diagonal of AΘAᵀ.
#[derive(Default)]
struct Jacobi {
    diagonal: Vec<f64>,
}

impl Preconditioner for Jacobi {
    fn name(&self) -> &'static str {
        "jacobi"
    }

    fn update(&mut self, system: &NormalEquations<'_>) -> Result<(), Error> {
        let (rows, theta) = (system.matrix().by_rows(), system.theta());
        let entry = |row| rows.entries(row).map(|(column, a)| a * a * theta[column]).sum();
        self.diagonal = (0..system.matrix().rows()).map(entry).collect();
        Ok(())
    }

    fn apply(&mut self, residual: &[f64], out: &mut [f64]) {
        for ((out, residual), diagonal) in out.iter_mut().zip(residual).zip(&self.diagonal) {
            *out = residual / diagonal;
        }
    }
}

/// Ships goods from `size` depots to `size` shops.
fn transport(size: usize) -> Result<Problem, ipm::lp_model::ModelError> {
    let mut model = Model::new(Sense::Minimize);
    let mut route = |depot: usize, shop: usize| {
        let cost = 1 + (depot * 31 + shop * 17 + depot * shop) % 97;
        model.variable(format!("route_{depot}_{shop}"), cost as f64, 0.0..)
    };
    let routes: Vec<Vec<_>> =
        (0..size).map(|depot| (0..size).map(|shop| route(depot, shop)).collect()).collect();
    for place in 0..size {
        let (leaving, arriving) = (routes[place].iter(), routes.iter().map(|from| &from[place]));
        model.constraint(format!("stock_{place}"), leaving.map(|&route| (route, 1.0)), ..=20.0);
        model.constraint(
            format!("order_{place}"),
            arriving.map(|&route| (route, 1.0)),
            (10 + place % 9) as f64..,
        );
    }
    model.build()
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let problem = transport(60)?;
    let solver = |method| Solver::new(&Settings::default().with_method(method).with_switch_at(6));
    let solvers = [
        solver(Method::Splitting).first_phase(Jacobi::default),
        solver(Method::Splitting).second_phase(Jacobi::default),
        solver(Method::Splitting),
        solver(Method::SplittingFactor),
        solver(Method::Cholesky),
    ];
    println!(
        "{:<26} {:<8} {:>10} {:>10} {:>6}",
        "preconditioners", "status", "objective", "iterations", "CG"
    );
    for mut solver in solvers {
        let report = solver.solve(&problem)?;
        println!(
            "{:<26} {:<8} {:>10.3} {:>10} {:>6}",
            report.preconditioners().join(", "),
            report.status(),
            report.solution().objective().unwrap_or(f64::NAN),
            report.iterations(),
            report.cg_iterations(),
        );
    }
    Ok(())
}
