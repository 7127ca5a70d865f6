//! How large a variable must be allowed to be, where a ray has no bound to charge its error to.
//!
//! The text speaks of a dual ray. For a primal one, rows and columns change places, and the
//! variables are duals.

use sprs::CsMatView;

/// A ray must hold for variables this many times the size that the problem's data suggests.
const HORIZON: f64 = 1e6;
/// An entry whose term is below this share of its column's error did not cause that error.
const CAUSE: f64 = 1e-3;
/// Rounds of geometric means.
const PASSES: usize = 12;

/// The size of each row's and each column's bound where that adds to a ray's gain, and else 0.
pub struct Demands {
    pub rows: Vec<f64>,
    pub columns: Vec<f64>,
}

impl Demands {
    pub fn none((rows, columns): (usize, usize)) -> Self {
        Self { rows: vec![0.0; rows], columns: vec![0.0; columns] }
    }

    /// For each column with an error, `HORIZON` times the value that it would need to meet the
    /// largest demand, or to match the largest term, in any of its rows. That is judged in the
    /// problem's own units and in balanced ones, and the smaller counts. The size of the ray's
    /// weights plays no part, so padding them shrinks no horizon.
    pub fn horizons(
        &self,
        matrix: CsMatView<'_, f64>,
        weights: &[f64],
        errors: &[f64],
    ) -> Vec<f64> {
        if errors.iter().all(|&error| error == 0.0) {
            return vec![0.0; errors.len()];
        }
        // Read in place: a check may run beside a factor that has taken the rest of the memory limit.
        let entries = || {
            let used = matrix.iter().filter(|(_, (row, _))| weights[*row] != 0.0);
            used.map(|(value, (i, j))| (i, j, value.abs()))
        };
        let sizes = |(rows, columns): &(Vec<f64>, Vec<f64>)| {
            let of_rows = self.rows.iter().zip(rows).map(|(demand, factor)| demand * factor);
            let of_columns = self.columns.iter().zip(columns).map(|(demand, unit)| demand / unit);
            let demand = of_rows.chain(of_columns).fold(0.0, f64::max);
            let mut largest = vec![1.0_f64; rows.len()];
            for (i, j, size) in entries() {
                largest[i] = largest[i].max(rows[i] * size * columns[j]);
            }
            let mut sizes: Vec<f64> = columns.iter().map(|unit| demand * unit).collect();
            for (i, j, size) in entries() {
                if size * weights[i].abs() >= CAUSE * errors[j].abs() {
                    sizes[j] = sizes[j].max(demand * largest[i] / (rows[i] * size));
                }
            }
            sizes
        };
        let balanced = sizes(&balancing_factors(matrix.shape(), entries()));
        let own = sizes(&(vec![1.0; matrix.rows()], vec![1.0; matrix.cols()]));
        let least = |(own, balanced): (&f64, f64)| (HORIZON * own.min(balanced)).min(f64::MAX);
        own.iter().zip(balanced).map(least).collect()
    }
}

/// Row and column factors that bring the geometric mean of each line's entries near 1.
fn balancing_factors(
    (rows, columns): (usize, usize),
    entries: impl Iterator<Item = (usize, usize, f64)>,
) -> (Vec<f64>, Vec<f64>) {
    let entries: Vec<_> = entries.map(|(i, j, size)| ([i, j], size.log2())).collect();
    let mut logs = [vec![0.0; rows], vec![0.0; columns]];
    for side in (0..2 * PASSES).map(|pass| pass % 2) {
        let mut sums = vec![(0.0, 0.0); logs[side].len()];
        for (place, log) in &entries {
            sums[place[side]].0 += log + logs[1 - side][place[1 - side]];
            sums[place[side]].1 += 1.0;
        }
        logs[side] = sums.into_iter().map(|(sum, count)| -sum / f64::max(count, 1.0)).collect();
    }
    logs.map(|logs| logs.into_iter().map(f64::exp2).collect()).into()
}
