//! Clique merging: a row that allows one of some literals grows to a larger clique, if that makes other rows redundant.
//!
//! The edges of a colouring or a schedule thus become few long rows, with a much stronger relaxation.

use lp_model::Problem;

use crate::cut::{Cut, append_rows, one_sided};
use crate::domain::Domain;
use crate::implications::{Cliques, Literal, Neighbours};
use crate::tuning::{MERGING_PASSES, MERGING_WORK};

/// A row that says no more than that at most one of these holds.
struct Packing {
    row: usize,
    literals: Vec<Literal>,
    is_covered: bool,
}

/// Gives the number of rows that have gone. There is no answer on overflow.
pub(super) fn merge(problem: &mut Problem, domain: &Domain, table: &Cliques) -> Option<usize> {
    let mut packings: Vec<_> =
        (0..problem.rows()).filter_map(|row| Packing::of(problem, domain, row)).collect();
    packings.sort_by_key(|packing| std::cmp::Reverse(packing.literals.len()));
    let mut holders = vec![Vec::new(); 2 * problem.columns()];
    for (place, packing) in packings.iter().enumerate() {
        packing.literals.iter().for_each(|literal| holders[literal.index()].push(place));
    }
    let (mut neighbours, mut hits) = (Neighbours::new(problem.columns()), vec![0; packings.len()]);
    let (mut work, mut cliques) = (MERGING_PASSES * problem.nonzeros() + MERGING_WORK, Vec::new());
    for place in 0..packings.len() {
        if packings[place].is_covered || work == 0 {
            continue;
        }
        let mut clique = packings[place].literals.clone();
        table.extend(&mut clique, |column| !domain.is_fixed(column), &mut neighbours, &mut work);
        let touched = || clique.iter().flat_map(|literal| &holders[literal.index()]).copied();
        work = work.saturating_sub(2 * touched().count());
        touched().for_each(|other| hits[other] += 1);
        let is_inside =
            |&other: &usize| std::mem::take(&mut hits[other]) == packings[other].literals.len();
        let covered: Vec<_> =
            touched().filter(is_inside).filter(|&other| !packings[other].is_covered).collect();
        if covered.len() > 1 {
            covered.into_iter().for_each(|other| packings[other].is_covered = true);
            cliques.push(Cut::of_clique(clique));
        }
    }
    let mut gone: Vec<_> =
        packings.iter().filter(|packing| packing.is_covered).map(|packing| packing.row).collect();
    gone.sort_unstable();
    if !gone.is_empty() {
        problem.remove_rows(&gone).ok()?;
        append_rows(
            problem,
            cliques.iter().map(|cut| (&cut.terms, [f64::NEG_INFINITY, cut.side])),
        )?;
    }
    Some(gone.len() - cliques.len())
}

impl Packing {
    fn of(problem: &Problem, domain: &Domain, row: usize) -> Option<Self> {
        let (sign, side) = one_sided(problem, row)?;
        let literal = |(column, a): (usize, f64)| {
            (domain.is_binary(column) && a.abs() == 1.0)
                .then(|| Literal::new(column, sign * a > 0.0))
        };
        let literals: Vec<_> = domain.by_rows().entries(row).map(literal).collect::<Option<_>>()?;
        let negated = literals.iter().filter(|literal| !literal.is_one()).count();
        (literals.len() > 1 && side + negated as f64 == 1.0).then_some(Self {
            row,
            literals,
            is_covered: false,
        })
    }
}

#[cfg(test)]
mod tests {
    use lp_model::{Model, Sense};

    use super::*;
    use crate::implications::Implications;

    #[test]
    fn the_edges_of_a_triangle_become_one_row() {
        let mut model = Model::new(Sense::Minimize);
        let [a, b, c, used] =
            ["a", "b", "c", "used"].map(|name| model.integer(name, 0.0, 0.0..=1.0));
        for [first, second] in [[a, b], [b, c], [a, c]] {
            model.constraint("edge", [(used, 1.0), (first, -1.0), (second, -1.0)], 0.0..);
        }
        let mut problem = model.build().unwrap();
        let domain = Domain::new(&problem).unwrap();
        let table = Implications::of(&problem, &domain).cliques;
        assert_eq!(merge(&mut problem, &domain, &table), Some(2));
        assert_eq!(
            (problem.matrix().data(), problem.row_upper()),
            (&[1.0, 1.0, 1.0, -1.0][..], &[0.0][..])
        );
    }
}
