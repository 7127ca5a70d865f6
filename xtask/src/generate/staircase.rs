//! Production planned over many periods: only the stocks tie one period to the next.

use lp_model::{Model, Variable};

use super::random::Random;

const GOODS: usize = 15;
const MACHINES: usize = 5;
const PARTS_OF_GOOD: usize = 3;

/// What making one unit of a good takes.
struct Recipe {
    parts: Vec<(usize, f64)>,
    machine_hours: [(usize, f64); 2],
}

pub(super) fn fill(model: &mut Model, rows: usize, random: &mut Random) {
    let recipes: Vec<Recipe> = (0..GOODS).map(|good| recipe(good, random)).collect();
    let mut stocks = Vec::new();
    for period in 0..(rows / (GOODS + MACHINES)).max(1) {
        stocks = add_period(model, period, &recipes, &stocks, random);
    }
}

fn recipe(good: usize, random: &mut Random) -> Recipe {
    let part = |_| ((good + 1 + random.below(GOODS - 1)) % GOODS, random.whole(1, 4) / 32.0);
    let parts = (0..PARTS_OF_GOOD).map(part).collect();
    let machines = [good % MACHINES, random.below(MACHINES)];
    Recipe { parts, machine_hours: machines.map(|machine| (machine, random.whole(1, 9))) }
}

/// Demands and capacities come from a random plan that keeps no stock. Returns the closing stocks.
fn add_period(
    model: &mut Model,
    period: usize,
    recipes: &[Recipe],
    opening_stocks: &[Variable],
    random: &mut Random,
) -> Vec<Variable> {
    // The terms of each row, with their sum under the plan.
    let mut balances = vec![(Vec::new(), 0.0); GOODS];
    let mut machines = vec![(Vec::new(), 0.0); MACHINES];
    let mut stocks = Vec::new();
    for (good, recipe) in recipes.iter().enumerate() {
        let made = model.variable(format!("make{period}_{good}"), random.whole(20, 60), 0.0..);
        let planned = random.whole(40, 100);
        let add = |row: &mut (Vec<_>, f64), coefficient: f64| {
            row.0.push((made, coefficient));
            row.1 += coefficient * planned;
        };
        add(&mut balances[good], 1.0);
        recipe.parts.iter().for_each(|&(part, amount)| add(&mut balances[part], -amount));
        recipe
            .machine_hours
            .iter()
            .for_each(|&(machine, hours)| add(&mut machines[machine], hours));

        let room = 0.0..=random.whole(50, 150);
        let stock = model.variable(format!("keep{period}_{good}"), random.whole(1, 4), room);
        balances[good].0.push((stock, -1.0));
        balances[good].0.extend(opening_stocks.get(good).map(|&opening| (opening, 1.0)));
        stocks.push(stock);
    }
    for (good, (terms, demand)) in balances.into_iter().enumerate() {
        model.constraint(format!("good{period}_{good}"), terms, demand..=demand);
    }
    for (machine, (terms, hours)) in machines.into_iter().enumerate() {
        let capacity = hours + random.whole(10, 300);
        model.constraint(format!("machine{period}_{machine}"), terms, ..=capacity);
    }
    stocks
}
