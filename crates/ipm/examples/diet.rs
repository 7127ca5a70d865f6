//! Builds a small model by name, solves it, and reads values and duals by handle.

use ipm::{Model, Sense, Settings};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut model = Model::new(Sense::Minimize);
    let oats = model.variable("oats", 0.3, 0.0..=4.0);
    let milk = model.variable("milk", 0.9, 0.0..);
    let beans = model.variable("beans", 1.2, 0.0..);
    model.constraint("energy", [(oats, 110.0), (milk, 160.0), (beans, 260.0)], 2000.0..);
    let calcium = model.constraint("calcium", [(oats, 2.0), (milk, 285.0), (beans, 80.0)], 800.0..);

    let solution = ipm::solve(&model.build()?, &Settings::default())?.into_solution();
    println!("status: {}", solution.status());
    println!("cost: {:.4}", solution.objective().ok_or("no point")?);
    println!("servings of milk: {:.4}", solution.value(milk).ok_or("no point")?);
    println!("cost of one more mg of calcium: {:.6}", solution.dual(calcium).ok_or("no point")?);
    Ok(())
}
