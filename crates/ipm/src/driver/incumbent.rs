//! The best that is known of the given problem, across all attempts.

use lp_model::{Point, PrimalRay, Solution, Status};

/// What a solve still lacks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Need {
    Verdict,
    /// There is a primal ray.
    FeasiblePoint,
    /// There is an optimum without a basis, and one is wanted.
    Vertex,
    Nothing,
}

pub(super) struct Incumbent {
    tolerance: f64,
    wants_vertex: bool,
    verdict: Option<Solution>,
    /// Until there is a verdict: a primal ray, and the best point.
    ray: Option<PrimalRay>,
    point: Option<Point>,
}

impl Incumbent {
    pub fn new(tolerance: f64, wants_vertex: bool) -> Self {
        Self { tolerance, wants_vertex, verdict: None, ray: None, point: None }
    }

    pub fn need(&self) -> Need {
        let lacks_basis =
            |found: &Solution| found.status() == Status::Optimal && found.basis().is_none();
        match &self.verdict {
            None if self.ray.is_some() => Need::FeasiblePoint,
            None => Need::Verdict,
            Some(verdict) if self.wants_vertex && lacks_basis(verdict) => Need::Vertex,
            Some(_) => Need::Nothing,
        }
    }

    pub fn verdict(&self) -> Option<&Solution> {
        self.verdict.as_ref()
    }

    /// The best point, while there is no verdict.
    pub fn point(&self) -> Option<&Point> {
        self.point.as_ref()
    }

    /// What has been proved, if anything.
    pub fn status(&self) -> Option<Status> {
        let of_ray = self.ray.as_ref().map(|_| Status::InfeasibleOrUnbounded);
        self.verdict.as_ref().map(Solution::status).or(of_ray)
    }

    /// Takes a checked solution. Only an optimum gives way, to crossover's.
    pub fn offer(&mut self, found: Solution) {
        match (self.status(), found.status()) {
            (Some(Status::Optimal), Status::Optimal) => self.verdict = Some(found),
            _ if self.verdict.is_some() => {}
            (None, Status::Optimal) | (_, Status::Infeasible | Status::Unbounded) => {
                self.verdict = Some(found);
            }
            _ => {
                self.ray = self.ray.take().or(found.primal_ray().cloned());
                self.offer_point(found.point().cloned());
            }
        }
    }

    /// Keeps the better point. Beside a primal ray, a feasible one proves the problem unbounded.
    pub fn offer_point(&mut self, point: Option<Point>) {
        let error = if self.ray.is_some() { Point::primal_error } else { Point::error };
        if let Some(point) = point
            && self.point.as_ref().is_none_or(|best| error(&point) < error(best))
        {
            self.point = Some(point);
        }
        if let (None, Some(ray), Some(point)) = (&self.verdict, &self.ray, &self.point)
            && point.primal_error() <= self.tolerance
        {
            let unbounded = Solution::new(Status::Unbounded).with_primal_ray(ray.clone());
            self.verdict = Some(unbounded.with_point(point.clone()));
        }
    }

    /// Puts `solution` in the place of whatever was proved, even if it has no verdict.
    pub fn replace(&mut self, solution: Solution) {
        (self.verdict, self.ray) = (None, None);
        self.offer(solution);
    }

    /// The verdict, or else the best point with the status `otherwise`.
    pub fn solution(&self, otherwise: Status) -> Solution {
        match (&self.verdict, &self.ray, &self.point) {
            (Some(verdict), ..) => verdict.clone(),
            (_, Some(ray), _) => {
                Solution::new(Status::InfeasibleOrUnbounded).with_primal_ray(ray.clone())
            }
            (.., Some(point)) => Solution::new(otherwise).with_point(point.clone()),
            _ => Solution::new(otherwise),
        }
    }

    pub fn into_solution(mut self, otherwise: Status) -> Solution {
        self.verdict.take().unwrap_or_else(|| self.solution(otherwise))
    }
}
