//! The CG iterations of each preconditioner as Θ spreads, the way it does near an optimum.

use precond::sparse_kernels::{SparseMatrix, TwoWayMatrix};
use precond::{
    Cholesky, Direction, Error, IncompleteCholesky, NewtonRequest, NormalEquations, Preconditioner,
    Splitting, SplittingFactor,
};

const NODES: usize = 500;
const ARCS: usize = 4 * NODES;
const DIGITS: [i32; 4] = [0, 4, 8, 12];

/// A random network in which each arc loses a tenth of its flow.
fn network(random: &mut fastrand::Rng) -> Result<TwoWayMatrix, Error> {
    let mut matrix = SparseMatrix::with_capacity(NODES, ARCS, 2 * ARCS)?;
    for arc in 0..ARCS {
        matrix.push_column([(arc % NODES, -1.0), ((arc + random.usize(1..NODES)) % NODES, 0.9)])?;
    }
    Ok(TwoWayMatrix::new(matrix))
}

fn main() -> Result<(), Error> {
    let mut random = fastrand::Rng::with_seed(1);
    let matrix = network(&mut random)?;
    let powers: Vec<f64> = (0..ARCS).map(|_| random.f64() - 0.5).collect();
    let request = NewtonRequest::new(&[0.0; ARCS], &[1.0; NODES], 1e-6, 1e-6);
    let preconditioners: [Box<dyn Preconditioner>; 4] = [
        Box::new(IncompleteCholesky::paper()),
        Box::new(SplittingFactor::paper()),
        Box::new(Splitting::paper()),
        Box::new(Cholesky::new()),
    ];
    println!("{:<18}{}", "digits in Θ", DIGITS.map(|digits| format!("{digits:>6}")).concat());
    for mut preconditioner in preconditioners {
        print!("{:<18}", preconditioner.name());
        for digits in DIGITS {
            let theta: Vec<f64> = powers.iter().map(|&p| 10f64.powi(digits).powf(p)).collect();
            let system = NormalEquations::new(&matrix, &theta);
            preconditioner.update(&system)?;
            let report = preconditioner.solve(&system, &request, &mut Direction::new(&matrix))?;
            print!("{:>5}{}", report.iterations(), if report.converged() { ' ' } else { '+' });
        }
        println!();
    }
    Ok(())
}
