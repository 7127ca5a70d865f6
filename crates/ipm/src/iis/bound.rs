use lp_model::{ActiveBound, DualRay, ModelError, Problem};

/// One side of a row or a column.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Bound {
    pub is_column: bool,
    pub index: usize,
    pub is_upper: bool,
}

impl Bound {
    /// The finite ones, in rising order.
    pub fn all(problem: &Problem) -> Vec<Self> {
        let members = [(false, problem.rows()), (true, problem.columns())].into_iter();
        let members =
            members.flat_map(|(is_column, count)| (0..count).map(move |index| (is_column, index)));
        let both =
            |(is_column, index)| [false, true].map(|is_upper| Self { is_column, index, is_upper });
        members.flat_map(both).filter(|bound| bound.value(problem).is_finite()).collect()
    }

    /// Those that `ray` uses, in rising order.
    pub fn support(ray: &DualRay) -> Vec<Self> {
        let of = |is_column| {
            move |active: &ActiveBound| Self {
                is_column,
                index: active.index(),
                is_upper: active.multiplier() < 0.0,
            }
        };
        ray.rows().iter().map(of(false)).chain(ray.columns().iter().map(of(true))).collect()
    }

    pub fn value(self, problem: &Problem) -> f64 {
        self.pair(problem)[usize::from(self.is_upper)]
    }

    fn pair(self, problem: &Problem) -> [f64; 2] {
        match self.is_column {
            true => [problem.column_lower()[self.index], problem.column_upper()[self.index]],
            false => [problem.row_lower()[self.index], problem.row_upper()[self.index]],
        }
    }

    /// Gives the value that it had.
    pub fn set(self, problem: &mut Problem, value: f64) -> Result<f64, ModelError> {
        let mut pair = self.pair(problem);
        let before = std::mem::replace(&mut pair[usize::from(self.is_upper)], value);
        let set = if self.is_column { Problem::set_column_bounds } else { Problem::set_row_bounds };
        set(problem, self.index, pair[0], pair[1]).map(|()| before)
    }

    pub fn drop_from(self, problem: &mut Problem) -> Result<f64, ModelError> {
        self.set(problem, if self.is_upper { f64::INFINITY } else { f64::NEG_INFINITY })
    }
}
