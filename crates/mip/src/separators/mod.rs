//! Cuts at the root: rows that its fractional point violates, and no integer point does.

mod cut;
mod gomory;

use lp_model::sprs::CsMat;
use lp_model::{Basis, BasisStatus};
use sparse_kernels::SparseMatrix;

use crate::limits::Limited;
use crate::relaxation::Outcome;
use crate::subproblem::{Subproblem, Vertex};
use crate::tuning::{
    CUT_ENTRIES, CUT_ROUNDS, CUT_STALL, MAX_PARALLELISM, MIN_CUT_GAIN, MIN_EFFICACY,
};
use cut::Cut;

trait Separator {
    /// `vertex` is the relaxation's current point, and `rows` has each of its rows as a column.
    fn separate(
        &self,
        node: &mut Subproblem<'_, '_>,
        vertex: &Vertex,
        rows: &SparseMatrix,
    ) -> Vec<Cut>;
}

const SEPARATORS: &[&dyn Separator] = &[&gomory::Gomory];

/// Solves the root, and adds rounds of cuts for as long as they raise its bound. Only those that are tight stay.
pub(crate) fn solve_with_cuts(root: &mut Subproblem<'_, '_>) -> Limited<Outcome> {
    let (mut outcome, plain) = (root.solve()?, root.relaxation.problem().clone());
    let Outcome::Solved { bound: first } = outcome else { return Ok(outcome) };
    let (plain_basis, mut last) = (root.relaxation.basis(), first);
    let most_entries = ((1.0 + CUT_ENTRIES) * plain.nonzeros() as f64) as usize + 100;
    for _ in 0..CUT_ROUNDS {
        let room = most_entries.saturating_sub(root.relaxation.problem().nonzeros());
        let cuts = choose(separate(root), root.relaxation.x(), room);
        if cuts.is_empty() {
            break;
        }
        add(root, &cuts);
        root.solve()?;
        remove_slack_cuts(root, plain.rows());
        outcome = root.solve()?;
        let Outcome::Solved { bound } = outcome else { break };
        if bound - std::mem::replace(&mut last, bound) <= CUT_STALL * (bound - first) {
            break;
        }
    }
    let is_in_vain = match outcome {
        Outcome::Solved { bound } => {
            bound - first <= MIN_CUT_GAIN * first.abs() && !root.vertex().fractional.is_empty()
        }
        Outcome::Beyond { .. } => false,
        Outcome::Failed => true,
    };
    if is_in_vain && root.relaxation.problem().rows() > plain.rows() {
        root.relaxation.replace(plain, &plain_basis);
        return root.solve();
    }
    Ok(outcome)
}

fn separate(root: &mut Subproblem<'_, '_>) -> Vec<Cut> {
    let Ok(columns) = SparseMatrix::from_sprs(root.relaxation.problem().matrix().view()) else {
        return Vec::new();
    };
    let (vertex, rows) = (root.vertex(), columns.transpose());
    SEPARATORS.iter().flat_map(|separator| separator.separate(root, &vertex, &rows)).collect()
}

/// The most efficacious for their length that are not nearly parallel, with at most so many `entries` in all.
fn choose(cuts: Vec<Cut>, x: &[f64], mut entries: usize) -> Vec<Cut> {
    let violated =
        cuts.into_iter().map(|cut| (cut.efficacy(x), cut)).filter(|it| it.0 > MIN_EFFICACY);
    let mut ranked: Vec<_> =
        violated.map(|(efficacy, cut)| (efficacy / (cut.terms.len() as f64).sqrt(), cut)).collect();
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut chosen: Vec<Cut> = Vec::new();
    for (_, cut) in ranked {
        if cut.terms.len() <= entries
            && chosen.iter().all(|other| cut.parallelism(other) < MAX_PARALLELISM)
        {
            entries -= cut.terms.len();
            chosen.push(cut);
        }
    }
    chosen
}

fn add(root: &mut Subproblem<'_, '_>, cuts: &[Cut]) {
    let (mut problem, basis) = (root.relaxation.problem().clone(), root.relaxation.basis());
    let (mut starts, mut indices, mut values) = (vec![0], Vec::new(), Vec::new());
    for cut in cuts {
        indices.extend(cut.terms.iter().map(|term| term.0));
        values.extend(cut.terms.iter().map(|term| term.1));
        starts.push(indices.len());
    }
    let matrix = CsMat::new((cuts.len(), problem.columns()), starts, indices, values);
    let sides: Vec<_> = cuts.iter().map(|cut| cut.side).collect();
    if problem.add_rows(matrix.view(), &vec![f64::NEG_INFINITY; cuts.len()], &sides).is_ok() {
        let rows = [basis.rows(), &vec![BasisStatus::Basic; cuts.len()]].concat();
        root.relaxation.replace(problem, &Basis::new(basis.columns().to_vec(), rows));
    }
}

fn remove_slack_cuts(root: &mut Subproblem<'_, '_>, first_cut: usize) {
    let basis = root.relaxation.basis();
    let is_slack = |&row: &usize| row >= first_cut && basis.rows()[row] == BasisStatus::Basic;
    let (gone, kept): (Vec<_>, Vec<_>) = (0..basis.rows().len()).partition(is_slack);
    let mut problem = root.relaxation.problem().clone();
    if !gone.is_empty() && problem.remove_rows(&gone).is_ok() {
        let rows = kept.into_iter().map(|row| basis.rows()[row]).collect();
        root.relaxation.replace(problem, &Basis::new(basis.columns().to_vec(), rows));
    }
}
