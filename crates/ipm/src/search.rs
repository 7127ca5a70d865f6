//! The interior point method on one presolved problem, until a point passes the check on the
//! problem as given or something gets in the way.

use lp_model::{Point, Problem, Status};
use lp_presolve::Reduction;

use crate::interior::{Failure, Interior, Trouble};
use crate::run::Run;
use crate::standard_form::StandardForm;
use crate::{Error, Phase, method};

/// A failed step is no iteration, so only this ends a preconditioner that always has another try.
const MOST_RECOVERIES: usize = 10;

/// Why [`Search::advance`] returned.
pub(crate) enum Ending {
    /// This point passed the check.
    Optimal(Point),
    /// After divergence the search may be advanced again, and takes a step before it reports more.
    Trouble(Trouble),
    Stopped(Status),
}

pub(crate) struct Search<'p> {
    problem: &'p Problem,
    reduction: Reduction,
    form: StandardForm,
    interior: Option<Interior>,
    best: Option<Best>,
    warned: bool,
    recoveries: usize,
}

/// The scaled iterate whose worst measure was least, or that passed the check.
struct Best {
    merit: f64,
    x: Vec<f64>,
    y: Vec<f64>,
}

impl<'p> Search<'p> {
    pub fn new(
        problem: &'p Problem,
        reduction: Reduction,
        run: &mut Run<'_, '_>,
    ) -> Result<Self, Error> {
        run.enter(Phase::Scale);
        let form = StandardForm::new(reduction.problem(), run.settings.presolve)
            .map_err(|error| Error::TooLarge(error.to_string()))?;
        Ok(Self {
            problem,
            reduction,
            form,
            interior: None,
            best: None,
            warned: false,
            recoveries: 0,
        })
    }

    /// Iterates until there is something to decide.
    pub fn advance(&mut self, run: &mut Run<'_, '_>) -> Result<Ending, Error> {
        let ending = match self.iterate(run) {
            Ok(ending) => ending,
            Err(Failure::Fatal(error)) => return Err(error),
            Err(Failure::Numerical) => Ending::Trouble(Trouble::Stuck),
            Err(Failure::Stopped) => {
                Ending::Stopped(run.limits.reached().unwrap_or(Status::Interrupted))
            }
        };
        // The scaled measures only suggest when to check; the check itself may be content earlier.
        let stuck = matches!(ending, Ending::Trouble(Trouble::Stuck));
        Ok(stuck.then(|| self.checked_best(run)).flatten().map_or(ending, Ending::Optimal))
    }

    fn iterate(&mut self, run: &mut Run<'_, '_>) -> Result<Ending, Failure> {
        if self.form.matrix.columns() == 0 {
            self.best =
                Some(Best { merit: 0.0, x: Vec::new(), y: vec![0.0; self.form.matrix.rows()] });
            return Err(Failure::Numerical);
        }
        let tolerance = run.settings.tolerance;
        loop {
            let Some(interior) = &mut self.interior else {
                let preconditioner = method::preconditioner(run);
                self.interior =
                    Some(Interior::start(&self.form, self.problem, preconditioner, run)?);
                continue;
            };
            let (merit, (x, y)) = (interior.measures().worst(), interior.point());
            if merit <= tolerance || self.best.as_ref().is_none_or(|best| merit < best.merit) {
                self.best = Some(Best { merit, x: x.to_vec(), y: y.to_vec() });
            }
            if let Some(point) = (merit <= tolerance).then(|| self.checked_best(run)).flatten() {
                return Ok(Ending::Optimal(point));
            }
            if let Some(ending) = self.take_step(run)? {
                return Ok(ending);
            }
        }
    }

    fn take_step(&mut self, run: &mut Run<'_, '_>) -> Result<Option<Ending>, Failure> {
        let Some(interior) = &mut self.interior else { return Ok(None) };
        if let Some(status) = run.limit_reached() {
            return Ok(Some(Ending::Stopped(status)));
        }
        if let Some(trouble) = interior.divergence(&self.form).filter(|_| !self.warned) {
            self.warned = true;
            return Ok(Some(Ending::Trouble(trouble)));
        }
        self.warned = false;
        run.enter(Phase::Iterate);
        let stepped = if interior.is_stuck() {
            Err(Failure::Numerical)
        } else {
            interior.step(&self.form, run)
        };
        match stepped {
            Err(Failure::Numerical) if self.recoveries < MOST_RECOVERIES && interior.recover() => {
                self.recoveries += 1;
                Ok(None)
            }
            other => other.map(|()| None),
        }
    }

    fn checked_best(&self, run: &mut Run<'_, '_>) -> Option<Point> {
        run.enter(Phase::Verify);
        let point = self.best_point();
        if crate::knob("V", 0.0) > 0.0 {
            eprintln!("check {:?}", point.as_ref().map(Point::residuals));
        }
        point.filter(|point| point.residuals().worst() <= run.settings.tolerance)
    }

    /// The best point so far, on the problem as given and within its column bounds.
    pub fn best_point(&self) -> Option<Point> {
        let (x, y) = self.best_reduced()?;
        self.restore(&x, &y)
    }

    /// A point of the presolved problem, on the problem as given and within its column bounds.
    pub fn restore(&self, x: &[f64], y: &[f64]) -> Option<Point> {
        let (mut x, y) = self.reduction.restore_point(x, y);
        clamp(self.problem, &mut x);
        Point::new(self.problem, x, y).ok()
    }

    /// x and y of the best point so far, on the presolved problem.
    pub fn best_reduced(&self) -> Option<(Vec<f64>, Vec<f64>)> {
        let best = self.best.as_ref()?;
        let (mut x, y) = self.form.restore_point(&best.x, &best.y);
        clamp(self.reduction.problem(), &mut x);
        Some((x, y))
    }

    pub fn problem(&self) -> &'p Problem {
        self.problem
    }

    pub fn reduction(&self) -> &Reduction {
        &self.reduction
    }

    /// The preconditioner's basis, as indices among the presolved problem's columns and then rows.
    pub fn basis_hint(&self) -> Option<Vec<usize>> {
        let columns = self.interior.as_ref()?.basic_columns()?;
        Some(self.form.restore_basis(&columns))
    }

    /// Where the iterate is and where it last moved, as (x, y) on the presolved problem. When the
    /// method diverges these are close to rays.
    pub fn ray_candidates(&self) -> Vec<(Vec<f64>, Vec<f64>)> {
        let candidates =
            self.interior.iter().flat_map(|interior| [interior.point(), interior.last_direction()]);
        candidates.map(|(x, y)| self.form.restore_direction(x, y)).collect()
    }
}

fn clamp(problem: &Problem, x: &mut [f64]) {
    for ((x, &lower), &upper) in
        x.iter_mut().zip(problem.column_lower()).zip(problem.column_upper())
    {
        if x.is_finite() {
            *x = x.max(lower).min(upper);
        }
    }
}
