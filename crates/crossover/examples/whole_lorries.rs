//! Turns a transport plan with half lorries into one with whole lorries, and prints its ranges.

use crossover::Crossover;
use crossover::lp_model::{Model, Sense};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut model = Model::new(Sense::Minimize);
    let routes = [("north-a", 4.0), ("north-b", 6.0), ("south-a", 5.0), ("south-b", 7.0)];
    let [north_a, north_b, south_a, south_b] =
        routes.map(|(name, cost)| model.variable(name, cost, 0.0..));
    model.constraint("north", [(north_a, 1.0), (north_b, 1.0)], ..=3.0);
    model.constraint("south", [(south_a, 1.0), (south_b, 1.0)], ..=4.0);
    model.constraint("a", [(north_a, 1.0), (south_a, 1.0)], 3.0..);
    model.constraint("b", [(north_b, 1.0), (south_b, 1.0)], 3.0..);
    let problem = model.build()?;

    // The middle of the optimal face, where an interior point method ends.
    let (x, y) = ([1.5; 4], [-1.0, 0.0, 5.0, 7.0]);
    let crossover = Crossover::new(&problem);
    let solution = crossover.start_at_point(&x, &y)?.into_solution();
    let (point, basis) = solution.point().zip(solution.basis()).ok_or("no vertex was found")?;
    for (column, range) in crossover.ranging(basis)?.costs().iter().enumerate() {
        let (name, lorries) = (problem.column_name(column), point.x()[column]);
        println!("{name}: {lorries} lorries, at any cost from {} to {}", range.low(), range.high());
    }
    Ok(())
}
