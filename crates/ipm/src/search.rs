//! The interior point method on one presolved problem, until a point passes the check on the
//! problem as given or something gets in the way.

use lp_model::{Point, Problem, Status};
use lp_presolve::Reduction;

use crate::interior::{Failure, Interior, Trouble};
use crate::run::Run;
use crate::standard_form::StandardForm;
use crate::{Error, Method, Phase, method};

/// A failed step is no iteration, so only this ends a preconditioner that always has another try.
const MOST_RECOVERIES: usize = 10;

/// Iterations without progress after which the method is stuck.
const PATIENCE: usize = 12;
/// The same, once the worst measure has been down to `CLOSE`.
const CLOSE_PATIENCE: usize = 4;
const CLOSE: f64 = 1e-6;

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

/// The scaled iterate whose worst measure was least.
struct Best {
    merit: f64,
    /// Whether `merit` was measured on the problem as given. Such a point outranks any other.
    checked: bool,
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
            self.best = Some(Best {
                merit: 0.0,
                checked: false,
                x: Vec::new(),
                y: vec![0.0; self.form.matrix.rows()],
            });
            return Err(Failure::Numerical);
        }
        loop {
            if self.interior.is_none() {
                let preconditioner = method::preconditioner(run);
                self.interior =
                    Some(Interior::start(&self.form, self.problem, preconditioner, run)?);
            }
            if let Some(point) = self.weigh_iterate(run) {
                return Ok(Ending::Optimal(point));
            }
            if let Some(ending) = self.take_step(run)? {
                return Ok(ending);
            }
        }
    }

    /// Keeps the iterate if it is the best so far, and gives its point if that passes the check.
    fn weigh_iterate(&mut self, run: &mut Run<'_, '_>) -> Option<Point> {
        let interior = self.interior.as_ref()?;
        let (merit, (x, y)) = (interior.measures().worst(), interior.point());
        let copy = |merit, checked| Some(Best { merit, checked, x: x.to_vec(), y: y.to_vec() });
        if merit > run.settings.tolerance {
            if self.best.as_ref().is_none_or(|best| !best.checked && merit < best.merit) {
                self.best = copy(merit, false);
            }
            return None;
        }
        run.enter(Phase::Verify);
        let earlier = std::mem::replace(&mut self.best, copy(merit, true));
        let point = self.best_point();
        let merit = point.as_ref().map_or(f64::INFINITY, Point::error);
        let latest = self.best.take().map(|best| Best { merit, ..best });
        self.best = earlier.filter(|best| best.checked && best.merit < merit).or(latest);
        point.filter(|_| merit <= run.settings.tolerance)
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
        // This close, crossover finishes sooner than another preconditioner would.
        let is_close = self.best.as_ref().is_some_and(|best| best.checked || best.merit <= CLOSE);
        let may_cross_over = is_close && run.settings.method == Method::Auto;
        if may_cross_over && interior.idle_iterations() >= CLOSE_PATIENCE {
            return Err(Failure::Numerical);
        }
        let stepped = if interior.idle_iterations() >= PATIENCE {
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
        self.best_point().filter(|point| point.error() <= run.settings.tolerance)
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
