//! The simplex method's side of the race: its forecast, and the share of the work that follows from it.

use lp_model::{Problem, Status};
use simplex::{Run, Simplex, Stop};

use crate::limits::Limits;
use crate::tuning::{
    MIN_RACE_WORK, MIN_SIMPLEX_SHARE, PIVOT_OVERHEAD, PIVOTS_AN_INFEASIBILITY, PROMISING_SIMPLEX,
    RESTART_SHARE, SIMPLEX_SLICE_WORK,
};

/// The work that the interior point method is expected to do.
#[derive(Clone, Copy)]
pub(super) struct Forecast {
    pub epoch: f64,
    pub total: f64,
}

#[derive(Default)]
pub(super) struct Rival {
    pub simplex: Simplex,
    /// The work and the pivots since its start.
    work: usize,
    pivots: usize,
    /// The work of earlier starts.
    lost_work: usize,
    /// Where it stood after each slice.
    history: Vec<Progress>,
    /// The work that it is expected to need in all.
    forecast: f64,
}

#[derive(Clone, Copy)]
struct Progress {
    work: f64,
    pivots: f64,
    infeasible: f64,
}

/// How the rival's part of an epoch ended.
pub(super) enum Standing {
    Behind,
    Out(&'static str),
    Finished(Box<Run>),
}

impl Rival {
    pub fn total_work(&self) -> usize {
        self.lost_work + self.work
    }

    pub fn is_started(&self) -> bool {
        self.work > 0
    }

    /// Whether it takes part in the next epoch.
    pub fn enters(&self, barrier: Forecast) -> bool {
        self.is_started()
            || barrier.total >= MIN_RACE_WORK && self.share(barrier.total) >= RESTART_SHARE
    }

    /// Its share of an epoch: all of it while it promises to finish long before the other, and then ever less.
    fn share(&self, barrier_forecast: f64) -> f64 {
        (PROMISING_SIMPLEX * barrier_forecast / self.forecast.max(1.0)).powi(4).min(1.0)
    }

    /// Pivots for its share of an epoch, in slices after each of which that share is judged again.
    pub fn run(
        &mut self,
        problem: &Problem,
        (options, limits): (simplex::Options<'_>, &Limits),
        barrier: Forecast,
    ) -> Standing {
        let work_before = self.work;
        loop {
            // A pivot's few entries lie far apart, so its visits take longer than the interior point method's.
            let slowness = 1.0 + (PIVOT_OVERHEAD * self.pivots) as f64 / self.work.max(1) as f64;
            let share = self.share(barrier.total) * barrier.epoch / slowness;
            let left = (share as usize).saturating_sub(self.work - work_before);
            if self.share(barrier.total) < MIN_SIMPLEX_SHARE {
                // The factor can have its memory. It starts again if the iterations grow dear enough.
                *self = Self {
                    lost_work: self.total_work(),
                    forecast: self.forecast,
                    ..Self::default()
                };
                return Standing::Behind;
            } else if left == 0 {
                return Standing::Behind;
            }
            // Once the dual method is through, a pause would lose work, and little is left to do.
            let is_finishing = self.is_started() && self.simplex.infeasibilities().is_none();
            let slice =
                if is_finishing { self.work } else { left.min(SIMPLEX_SLICE_WORK.on(problem).0) };
            let options =
                options.with_work_limit(slice).with_pivot_limit(limits.pivots_left(self.pivots));
            let Ok(mut run) = self.simplex.resume(problem, &options) else {
                return Standing::Out("out_of_memory");
            };
            (self.work, self.pivots) = (self.work + run.work, self.pivots + run.pivots);
            match &run.result {
                Ok(solution) if solution.status() != Status::Stalled => {
                    (run.work, run.pivots) = (self.total_work(), self.pivots);
                    return Standing::Finished(Box::new(run));
                }
                Err(Stop::WorkLimit) if !is_finishing => {}
                Err(Stop::Interrupted) => return Standing::Behind,
                Err(Stop::WorkLimit | Stop::PivotLimit) => return Standing::Out("out_of_work"),
                Err(Stop::Memory { .. }) => return Standing::Out("out_of_memory"),
                _ => return Standing::Out("stalled"),
            }
            self.follow();
        }
    }

    /// The forecast is w + t·(k·n·p + t·w), after the work w and with n infeasible variables. Over the second half of
    /// that work, a pivot has cost p, and n has changed by the factor t. So one that gains nothing is far from its end.
    fn follow(&mut self) {
        let infeasible = self.simplex.infeasibilities().unwrap_or(0) as f64;
        let now = Progress { work: self.work as f64, pivots: self.pivots as f64, infeasible };
        // The first slice is mostly the start, and gives no forecast.
        let halfway = self.history.partition_point(|past| past.work <= 0.5 * now.work);
        if let Some(then) = self.history.get(halfway.saturating_sub(1)) {
            let pivot = (now.work - then.work) / (now.pivots - then.pivots).max(1.0);
            let trend = (infeasible / then.infeasible.max(1.0)).min(2.0);
            let pivots = PIVOTS_AN_INFEASIBILITY * infeasible;
            self.forecast = now.work + trend * (pivots * pivot + trend * now.work);
        }
        self.history.push(now);
    }
}

#[cfg(test)]
mod tests {
    use lp_model::{Model, Sense};

    use super::*;
    use crate::{Cancel, Settings};

    fn covering(rows: usize) -> Problem {
        let (mut random, mut model) = (fastrand::Rng::with_seed(1), Model::new(Sense::Minimize));
        let column = |j| model.variable(format!("x{j}"), 1.0 + random.f64(), 0.0..);
        let columns: Vec<_> = (0..2 * rows).map(column).collect();
        for row in 0..rows {
            let chosen = random.choose_multiple(columns.iter().copied(), 6);
            model.constraint(format!("r{row}"), chosen.into_iter().map(|x| (x, 1.0)), 1.0..);
        }
        model.build().unwrap()
    }

    #[test]
    fn it_withdraws_against_cheap_iterations_and_starts_again_against_dear_ones() {
        let (problem, mut rival) = (covering(300), Rival::default());
        let limits = Limits::start(&Settings::default(), &Cancel::new());
        let limits = (simplex::Options::new(), &limits);
        let [cheap, dear] = [1e4, 1e12].map(|total| Forecast { epoch: 1e12, total });
        assert!(matches!(rival.run(&problem, limits, cheap), Standing::Behind));
        let lost = rival.total_work();
        assert!(lost > 0 && !rival.is_started() && rival.simplex.basis().is_none());
        assert!(!rival.enters(cheap) && rival.enters(dear));

        let Standing::Finished(run) = rival.run(&problem, limits, dear) else { panic!() };
        let alone = Simplex::new().solve(&problem, &simplex::Options::new()).unwrap();
        assert_eq!(run.pivots, alone.pivots);
        assert!(run.work >= lost + alone.work);
    }
}
