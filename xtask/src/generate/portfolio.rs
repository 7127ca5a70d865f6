//! The rebalancing of a portfolio: return less risk and trading costs, with a factor model of the risk.
//!
//! The covariance is FFᵀ + D. With the exposures y = Fᵀx as variables, the risk is yᵀy + xᵀDx, so the Hessian
//! is diagonal. Keeping what is held is feasible.

use lp_model::Model;

use super::random::Random;

const FACTORS: usize = 30;
const TRADING_COST: f64 = 0.002;

pub(super) fn fill(model: &mut Model, assets: usize, random: &mut Random) {
    let mut exposures = Vec::new();
    for factor in 0..FACTORS {
        let exposure = model.variable(format!("exposure{factor}"), 0.0, ..);
        model.quadratic_term(exposure, exposure, 1.0);
        exposures.push(vec![(exposure, -1.0)]);
    }
    let (mut budget, held) = (Vec::new(), 1.0 / assets as f64);
    for asset in 0..assets {
        let weight =
            model.variable(format!("weight{asset}"), -0.1 * random.fraction(), 0.0..=50.0 * held);
        model.quadratic_term(weight, weight, 0.01 + 0.2 * random.fraction());
        for terms in &mut exposures {
            if random.fraction() < 0.5 {
                terms.push((weight, 0.4 * random.fraction() - 0.1));
            }
        }
        let [bought, sold] = ["bought", "sold"]
            .map(|trade| model.variable(format!("{trade}{asset}"), TRADING_COST, 0.0..));
        let trades = [(weight, 1.0), (bought, -1.0), (sold, 1.0)];
        model.constraint(format!("trade{asset}"), trades, held..=held);
        budget.push((weight, 1.0));
    }
    model.constraint("budget", budget, 1.0..=1.0);
    for (factor, terms) in exposures.into_iter().enumerate() {
        model.constraint(format!("factor{factor}"), terms, 0.0..=0.0);
    }
}
