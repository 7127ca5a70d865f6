//! A Hessian as the text formats list it, by one of its triangles.

use lp_model::Problem;
use sprs::{CsMat, TriMat};

/// Two columns, and their entry of Q.
pub(crate) type Entry = (usize, usize, f64);

/// The entries on and above the diagonal, row by row.
pub(crate) fn entries(problem: &Problem) -> impl Iterator<Item = Entry> {
    let all = problem.hessian().into_iter().flatten();
    all.map(|(&value, (second, first))| (first, second, value)).filter(|entry| entry.0 <= entry.1)
}

/// Q for so many `columns`, if there are entries. Each stands for its mirror image too, and repeated ones add up.
pub(crate) fn hessian(columns: usize, entries: &[Entry]) -> Option<CsMat<f64>> {
    if entries.is_empty() {
        return None;
    }
    let mut both = TriMat::with_capacity((columns, columns), 2 * entries.len());
    for &(first, second, value) in entries {
        both.add_triplet(first, second, value);
        if first != second {
            both.add_triplet(second, first, value);
        }
    }
    Some(both.to_csc())
}
