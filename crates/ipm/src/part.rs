//! Some rows and columns of a problem as a problem of their own, without costs or names.

use lp_model::Problem;
use sprs::CsMat;

pub(crate) struct Part {
    pub problem: Problem,
    /// The index in the whole of each row and each column.
    pub rows: Vec<usize>,
    pub columns: Vec<usize>,
}

impl Part {
    /// The given rows, in rising order, and the columns that meet them.
    pub fn of_rows(whole: &Problem, rows: Vec<usize>) -> Option<Self> {
        let mut places = vec![None; whole.rows()];
        rows.iter().enumerate().for_each(|(place, &row)| places[row] = Some(place));
        let (mut columns, mut starts) = (Vec::new(), vec![0]);
        let mut entries: (Vec<usize>, Vec<f64>) = Default::default();
        for (column, all) in whole.matrix().outer_iterator().enumerate() {
            entries.extend(all.iter().filter_map(|(row, &value)| Some((places[row]?, value))));
            if starts.last() != Some(&entries.0.len()) {
                columns.push(column);
                starts.push(entries.0.len());
            }
        }
        let matrix = CsMat::try_new_csc((rows.len(), columns.len()), starts, entries.0, entries.1);
        Self::new(whole, matrix.ok()?, rows, columns)
    }

    /// One column and no row.
    pub fn of_column(whole: &Problem, column: usize) -> Option<Self> {
        Self::new(whole, CsMat::zero((0, 1)), Vec::new(), vec![column])
    }

    /// As [`of_rows`](Self::of_rows) on this part, with the indices still those of the whole.
    pub fn narrowed(&self, rows: Vec<usize>) -> Option<Self> {
        let Self { problem, rows, columns } = Self::of_rows(&self.problem, rows)?;
        Some(Self {
            problem,
            rows: pick(&self.rows, &rows),
            columns: pick(&self.columns, &columns),
        })
    }

    fn new(
        whole: &Problem,
        matrix: CsMat<f64>,
        rows: Vec<usize>,
        columns: Vec<usize>,
    ) -> Option<Self> {
        let problem = Problem::builder(matrix)
            .row_bounds(pick(whole.row_lower(), &rows), pick(whole.row_upper(), &rows))
            .column_bounds(
                pick(whole.column_lower(), &columns),
                pick(whole.column_upper(), &columns),
            );
        Some(Self { problem: problem.build().ok()?, rows, columns })
    }
}

fn pick<T: Copy>(all: &[T], indices: &[usize]) -> Vec<T> {
    indices.iter().map(|&index| all[index]).collect()
}
