//! The conflict graph of the binary columns, as cliques and single edges.

use lp_model::Problem;

use crate::domain::{Change, Domain, Side};
use crate::numbers::{leniency, rounding_error};

/// A binary column at one of its values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Literal(u32);

impl Literal {
    pub fn new(column: usize, is_one: bool) -> Self {
        Self(2 * column as u32 + u32::from(is_one))
    }

    /// The value that a change of a binary column leaves.
    pub fn of(change: Change) -> Self {
        Self::new(change.column(), change.side == Side::Lower)
    }

    pub fn column(self) -> usize {
        self.index() / 2
    }

    pub fn is_one(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn negated(self) -> Self {
        Self(self.0 ^ 1)
    }

    /// How far it holds at `x`, from 0 to 1.
    pub fn at(self, x: &[f64]) -> f64 {
        if self.is_one() { x[self.column()] } else { 1.0 - x[self.column()] }
    }
}

/// At most one literal of a clique holds, and at most one end of an edge.
pub(crate) struct Cliques {
    members: Vec<Box<[Literal]>>,
    /// For each literal, its cliques and the other ends of its edges.
    cliques: Vec<Vec<u32>>,
    edges: Vec<Vec<Literal>>,
}

impl Cliques {
    /// From each side of each row, the largest set of binary terms of which no two fit into its slack.
    pub(super) fn of(problem: &Problem, domain: &Domain) -> Self {
        let literals = 2 * problem.columns();
        let mut new = Self {
            members: Vec::new(),
            cliques: vec![Vec::new(); literals],
            edges: vec![Vec::new(); literals],
        };
        let mut binaries = Vec::new();
        for row in 0..problem.rows() {
            let sides = [(1.0, problem.row_upper()[row]), (-1.0, -problem.row_lower()[row])];
            for (sign, side) in sides.into_iter().filter(|it| it.1.is_finite()) {
                let (mut slack, mut size, terms) =
                    (side + leniency(side), side.abs(), domain.by_rows().entries(row));
                binaries.clear();
                for (column, a) in terms.clone().map(|(column, a)| (column, sign * a)) {
                    let least = a * domain.bounds()[column][usize::from(a < 0.0)];
                    (slack, size) = (slack - least, size + least.abs());
                    if domain.is_binary(column) {
                        binaries.push((a.abs(), Literal::new(column, a > 0.0)));
                    }
                }
                slack += rounding_error(terms.len(), size);
                binaries.sort_by(|a, b| b.0.total_cmp(&a.0));
                match 1 + binaries
                    .windows(2)
                    .take_while(|pair| pair[0].0 + pair[1].0 > slack)
                    .count()
                {
                    1 => {}
                    2 => new.add_edge(binaries[0].1, binaries[1].1),
                    count => new.add_clique(binaries[..count].iter().map(|it| it.1).collect()),
                }
            }
        }
        new
    }

    fn add_clique(&mut self, members: Box<[Literal]>) {
        members
            .iter()
            .for_each(|literal| self.cliques[literal.index()].push(self.members.len() as u32));
        self.members.push(members);
    }

    /// Their columns must differ.
    pub fn add_edge(&mut self, first: Literal, second: Literal) {
        self.edges[first.index()].push(second);
        self.edges[second.index()].push(first);
    }

    pub fn len(&self) -> usize {
        self.members.len()
    }

    pub fn cliques_of(&self, literal: Literal) -> &[u32] {
        &self.cliques[literal.index()]
    }

    pub fn edges_of(&self, literal: Literal) -> &[Literal] {
        &self.edges[literal.index()]
    }

    /// The literals that `literal` excludes, some of them many times.
    pub fn neighbours(&self, literal: Literal) -> impl Iterator<Item = Literal> {
        let in_cliques =
            self.cliques_of(literal).iter().flat_map(|&clique| &self.members[clique as usize]);
        in_cliques
            .chain(self.edges_of(literal))
            .copied()
            .filter(move |&other| other.column() != literal.column())
    }

    /// Adds literals of free columns that all members of `clique` exclude, for as long as the `work` lasts.
    pub fn extend(
        &self,
        clique: &mut Vec<Literal>,
        is_free: impl Fn(usize) -> bool,
        marks: &mut Neighbours,
        work: &mut usize,
    ) {
        if *work == 0 {
            return;
        }
        let (mut common, mut next) =
            (Vec::from_iter(self.neighbours(clique[0]).filter(|it| is_free(it.column()))), 1);
        while !common.is_empty() && *work > 0 {
            if next == clique.len() {
                clique.extend(common.pop());
            }
            *work = work.saturating_sub(marks.mark(self, clique[next]) + common.len());
            common.retain(|&other| marks.contains(other));
            next += 1;
        }
    }
}

/// Marks on the neighbours of one literal.
pub(crate) struct Neighbours {
    stamps: Vec<u32>,
    stamp: u32,
}

impl Neighbours {
    pub fn new(columns: usize) -> Self {
        Self { stamps: vec![0; 2 * columns], stamp: 1 }
    }

    /// Gives the work that it took.
    pub fn mark(&mut self, cliques: &Cliques, literal: Literal) -> usize {
        self.stamp += 1;
        cliques.neighbours(literal).map(|other| self.stamps[other.index()] = self.stamp).count()
    }

    pub fn contains(&self, literal: Literal) -> bool {
        self.stamps[literal.index()] == self.stamp
    }
}
