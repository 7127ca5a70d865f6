//! Presolves a small blending problem, and recovers its solution.

use lp_model::{Model, Point, Sense};
use lp_presolve::{Options, PresolveOutcome, presolve};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut model = Model::new(Sense::Minimize);
    let oats = model.variable("oats", 2.0, 0.0..);
    let nuts = model.variable("nuts", 9.0, 0.0..);
    model.constraint("weight", [(oats, 1.0), (nuts, 1.0)], 100.0..=100.0);
    model.constraint("protein", [(oats, 0.1), (nuts, 0.3)], 15.0..);
    let problem = model.build()?;

    let PresolveOutcome::Reduced(reduction) = presolve(&problem, &Options::full(), &|| false)
    else {
        return Err("the problem has no optimum".into());
    };
    let reduced = reduction.problem();
    println!("{} rows and {} columns are left", reduced.rows(), reduced.columns());

    // Nothing is left here. Otherwise a solver's x and y for `reduced` go in.
    let (x, y) = reduction.restore_point(&[], &[]);
    let point = Point::new(&problem, x, y)?;
    println!("x = {:.3?}, y = {:.3?}, cost {:.3}", point.x(), point.y(), point.objective());
    Ok(())
}
