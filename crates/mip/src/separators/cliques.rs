//! Clique cuts: literals that exclude each other, and whose values add up to more than 1.
//!
//! A greedy search starts at each fractional literal. Its clique is then extended by literals at zero.

use std::collections::BTreeSet;

use super::bits::Bits;
use super::{Generator, Round, Separator};
use crate::cut::Cut;
use crate::implications::{self, Literal, Neighbours};
use crate::part::Part;
use crate::tuning::{INTEGRALITY, MAX_CLIQUE_CANDIDATES, MIN_CLIQUE_EXCESS};

pub(super) struct Cliques;

impl Separator for Cliques {
    fn part(&self) -> Part {
        Part::Cliques
    }

    fn separate(&self, round: &Round<'_>, generator: &mut Generator) {
        let (table, x) = (&round.implications.cliques, &round.values);
        let literals = (0..round.columns())
            .flat_map(|column| [false, true].map(|value| Literal::new(column, value)));
        let is_candidate = |&it: &Literal| {
            table.neighbours(it).next().is_some()
                && it.at(x) > INTEGRALITY
                && it.at(x) < 1.0 - INTEGRALITY
        };
        let mut candidates: Vec<_> = literals.filter(is_candidate).collect();
        candidates.sort_by(|a, b| b.at(x).total_cmp(&a.at(x)));
        candidates.truncate(MAX_CLIQUE_CANDIDATES);
        let graph = subgraph(table, &candidates, round.columns());
        let mut found = BTreeSet::new();
        for start in 0..candidates.len() {
            let (mut clique, mut common) = (vec![start], graph[start].clone());
            while let Some(next) = { common.iter().next() } {
                clique.push(next);
                common.merge(&graph[next], |a, b| a & b);
            }
            generator.work += clique.len() * (8 + candidates.len() / 64);
            if clique.iter().map(|&k| candidates[k].at(x)).sum::<f64>() > 1.0 + MIN_CLIQUE_EXCESS {
                clique.sort_unstable();
                found.insert(clique);
            }
        }
        let (mut neighbours, mut work) = (Neighbours::new(round.columns()), round.work);
        for clique in found {
            let mut clique = clique.into_iter().map(|k| candidates[k]).collect();
            table.extend(
                &mut clique,
                |column| round.range(column) > 0.0,
                &mut neighbours,
                &mut work,
            );
            generator.add(round, Cut::of_clique(clique));
        }
        generator.work += round.work - work;
    }
}

/// The neighbours of each candidate among the others.
fn subgraph(table: &implications::Cliques, candidates: &[Literal], columns: usize) -> Vec<Bits> {
    let (mut members, mut places) = (vec![None::<Bits>; table.len()], vec![None; 2 * columns]);
    for (place, &literal) in candidates.iter().enumerate() {
        places[literal.index()] = Some(place);
        for &clique in table.cliques_of(literal) {
            members[clique as usize]
                .get_or_insert_with(|| Bits::new(candidates.len()))
                .set(place, true);
        }
    }
    let neighbours = |(place, &literal): (usize, &Literal)| {
        let mut all = Bits::new(candidates.len());
        let cliques = table
            .cliques_of(literal)
            .iter()
            .filter_map(|&clique| members[clique as usize].as_ref());
        cliques.for_each(|clique| all.merge(clique, |a, b| a | b));
        table
            .edges_of(literal)
            .iter()
            .filter_map(|other| places[other.index()])
            .for_each(|other| all.set(other, true));
        all.set(place, false);
        all
    };
    candidates.iter().enumerate().map(neighbours).collect()
}
