//! The folding of a symmetric problem (Grohe, Kersting, Mladenov and Selman).
//!
//! Averaging x over each class of columns keeps it feasible and keeps its cost. So one variable can
//! stand for a class of columns, and one row for a class of rows.

mod colours;

use lp_model::Problem;
use sparse_kernels::ShouldStop;
use sprs::CsMat;

use self::colours::Classes;
use crate::candidate::Candidate;
use crate::form::Transform;

/// Each finer folding cuts a run into `PARTS`, and has under `FINEST_SHARE` of the rows and columns.
const PARTS: usize = 4;
const FINEST_SHARE: f64 = 0.5;

/// A folded problem, and the class of each row and column of the original.
pub(crate) struct Folding {
    problem: Problem,
    rows: Classes,
    columns: Classes,
}

impl Folding {
    /// The folded problem, if it is much the smaller and `should_stop` lets it be found.
    pub fn of(problem: &Problem, should_stop: ShouldStop<'_>) -> Option<Self> {
        Self::by_classes(problem, colours::coarsest(problem, 0.7, should_stop)?)
    }

    /// Foldings that split the classes of [`of`](Self::of) again and again, while they stay much smaller
    /// than the problem. One class is cut into ever shorter runs, and the others follow it.
    pub fn ever_finer<'a>(
        problem: &'a Problem,
        should_stop: ShouldStop<'a>,
    ) -> impl Iterator<Item = Self> + 'a {
        // A step multiplies the classes by about `PARTS`, so the first one needs that much room.
        let mut classes =
            colours::coarsest(problem, FINEST_SHARE / PARTS as f64 / 2.0, should_stop);
        let members = classes.as_ref().map_or(Vec::new(), |(_, columns)| columns.typical_class());
        let mut length = members.len();
        std::iter::from_fn(move || {
            let (rows, columns) = classes.take().filter(|_| length > 1)?;
            length = length.div_ceil(PARTS);
            classes = colours::split(
                problem,
                (&rows, &columns),
                (&members, length),
                FINEST_SHARE,
                should_stop,
            );
            Self::by_classes(problem, classes.clone()?)
        })
    }

    fn by_classes(problem: &Problem, (rows, columns): (Classes, Classes)) -> Option<Self> {
        let (row_leaders, column_leaders) = (rows.leaders(), columns.leaders());
        let mut entries = Vec::new();
        for (column, &class) in columns.of.iter().enumerate() {
            let (indices, values) = problem.column(column);
            for (&row, &value) in indices.iter().zip(values) {
                let row_class = rows.of[row] as usize;
                if row_leaders[row_class] == row {
                    entries.push(((class as usize, row_class), value));
                }
            }
        }
        let pick = |all: &[f64], leaders: &[usize]| leaders.iter().map(|&k| all[k]).collect();
        let of_rows = |all| pick(all, &row_leaders);
        let of_columns = |all| pick(all, &column_leaders);
        let costs = column_leaders.iter().zip(columns.sizes());
        let folded = Problem::builder(summed(entries, (rows.count, columns.count))?)
            .sense(problem.sense())
            .constant(problem.constant())
            .cost(costs.map(|(&column, size)| size * problem.cost()[column]).collect())
            .row_bounds(of_rows(problem.row_lower()), of_rows(problem.row_upper()))
            .column_bounds(of_columns(problem.column_lower()), of_columns(problem.column_upper()));
        Some(Self { problem: folded.build().ok()?, rows, columns })
    }

    /// The value of each class, from an `x` that is the same for all its members.
    pub fn fold_primal(&self, x: &[f64]) -> Vec<f64> {
        self.columns.leaders().into_iter().map(|column| x[column]).collect()
    }

    /// Each column takes the value of its class.
    pub fn unfold_primal(&self, x: &[f64]) -> Vec<f64> {
        self.columns.of.iter().map(|&class| x[class as usize]).collect()
    }

    /// The rows of a class share its dual.
    fn unfold_dual(&self, y: &[f64]) -> Vec<f64> {
        let sizes = self.rows.sizes();
        self.rows.of.iter().map(|&class| y[class as usize] / sizes[class as usize]).collect()
    }
}

impl Transform for Folding {
    fn problem(&self) -> &Problem {
        &self.problem
    }

    /// An unfolded vertex is an average of vertices, so it has no basis.
    fn undo(&self, found: Candidate) -> Candidate {
        match found.map(|x| self.unfold_primal(x), |y| self.unfold_dual(y)) {
            Candidate::Point { x, y, .. } => Candidate::point(x, y),
            ray => ray,
        }
    }

    /// Two colours may have collided.
    fn may_mislead(&self) -> bool {
        true
    }
}

/// The matrix of these ((column, row), value), with those at one place added up.
fn summed(mut entries: Vec<((usize, usize), f64)>, shape: (usize, usize)) -> Option<CsMat<f64>> {
    entries.sort_by_key(|entry| entry.0);
    let (mut starts, mut rows, mut values) = (vec![0; shape.1 + 1], Vec::new(), Vec::new());
    for terms in entries.chunk_by(|a, b| a.0 == b.0) {
        let (sum, size) =
            terms.iter().fold((0.0, 0.0), |(sum, size), (_, a)| (sum + a, size + a.abs()));
        // What is left of terms that cancel is rounding error.
        if f64::abs(sum) > 4.0 * f64::EPSILON * size {
            let (column, row) = terms[0].0;
            starts[column + 1] += 1;
            rows.push(row);
            values.push(sum);
        }
    }
    (0..shape.1).for_each(|column| starts[column + 1] += starts[column]);
    CsMat::try_new_csc(shape, starts, rows, values).ok()
}

#[cfg(test)]
mod tests {
    use lp_model::{Model, Point, Sense};

    use super::*;

    /// Covers the edges of rings of these lengths. The first node of all costs `first_cost`.
    fn rings(lengths: &[usize], first_cost: f64) -> Problem {
        let mut model = Model::new(Sense::Minimize);
        for (ring, &length) in lengths.iter().enumerate() {
            let cost = |node| if ring + node == 0 { first_cost } else { 1.0 };
            let nodes: Vec<_> = (0..length)
                .map(|k| model.variable(format!("x{ring}_{k}"), cost(k), 0.0..))
                .collect();
            for k in 0..length {
                let ends = [(nodes[k], 1.0), (nodes[(k + 1) % length], 1.0)];
                model.constraint(format!("e{ring}_{k}"), ends, 1.0..);
            }
        }
        model.build().unwrap()
    }

    #[test]
    fn rings_of_any_length_fold_to_one_row_whose_optimum_is_theirs() {
        let problem = rings(&[3, 4, 7], 1.0);
        let folding = Folding::of(&problem, &|| false).unwrap();
        let folded = folding.problem();
        assert_eq!((folded.column(0), folded.cost()), ((&[0][..], &[2.0][..]), &[14.0][..]));
        let (x, y) = (folding.unfold_primal(&[0.5]), folding.unfold_dual(&[7.0]));
        assert_eq!(Point::new(&problem, x, y).unwrap().error(), 0.0);
    }

    #[test]
    fn one_dearer_node_leaves_only_the_mirror_image() {
        let folded = Folding::of(&rings(&[9], 2.0), &|| false).unwrap().problem;
        assert_eq!((folded.rows(), folded.columns()), (5, 5));
    }

    #[test]
    fn a_problem_without_symmetry_is_left_alone() {
        let costs = (0..9).map(f64::from).collect();
        let problem = rings(&[9], 1.0).into_builder().cost(costs).build().unwrap();
        assert!(Folding::of(&problem, &|| false).is_none());
    }

    #[test]
    fn folding_can_be_stopped() {
        assert!(Folding::of(&rings(&[9], 2.0), &|| true).is_none());
    }
}
