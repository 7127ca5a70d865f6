//! Checks a proof of infeasibility and prints the bounds that conflict.

use lp_model::{DualRay, Model, Sense};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut model = Model::new(Sense::Minimize);
    let north = model.variable("north", 1.0, 0.0..=40.0);
    let south = model.variable("south", 2.0, 0.0..=50.0);
    model.constraint("demand", [(north, 1.0), (south, 1.0)], 100.0..);
    let problem = model.build()?;

    let ray = DualRay::new(&problem, vec![1.0])?;
    for row in ray.rows() {
        println!("row {} at {}", problem.row_name(row.index()), row.bound());
    }
    for column in ray.columns() {
        println!("column {} at {}", problem.column_name(column.index()), column.bound());
    }
    Ok(())
}
