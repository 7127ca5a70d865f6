//! The hypergraph with the columns of A as *cells* and its rows as *nets*, and its coarsening.
//!
//! The nets that a division of the cells cuts are a separator of the graph of AAᵀ. Unlike a
//! coarsened graph, a coarsened hypergraph still gives that separator's exact size.

use crate::SparseMatrix;
use crate::matrix::NONE;
use crate::tuning::MATCHING_WINDOW;

/// Lists of indices, one after another.
pub(super) struct Lists {
    starts: Vec<u32>,
    members: Vec<u32>,
}

impl Lists {
    fn with_capacity(members: usize) -> Self {
        Self { starts: vec![0], members: Vec::with_capacity(members) }
    }

    #[inline]
    pub fn of(&self, owner: u32) -> &[u32] {
        &self.members
            [self.starts[owner as usize] as usize..self.starts[owner as usize + 1] as usize]
    }

    fn push(&mut self, members: impl IntoIterator<Item = u32>) {
        self.members.extend(members);
        self.starts.push(self.members.len() as u32);
    }

    fn transpose(&self, size: usize) -> Self {
        let mut starts = vec![0; size + 2];
        self.members.iter().for_each(|&member| starts[member as usize + 2] += 1);
        (2..size + 2).for_each(|at| starts[at] += starts[at - 1]);
        let mut members = vec![0; self.members.len()];
        for owner in 0..self.starts.len() as u32 - 1 {
            for &member in self.of(owner) {
                let next = &mut starts[member as usize + 1];
                members[*next as usize] = owner;
                *next += 1;
            }
        }
        starts.pop();
        Self { starts, members }
    }
}

pub(super) struct Hypergraph {
    /// The cells of each net.
    pub cells: Lists,
    /// The nets of each cell.
    pub nets: Lists,
    /// How many rows each net stands for.
    pub net_weights: Vec<i32>,
    /// Each row divides a weight of 1 equally among its cells.
    pub cell_weights: Vec<f32>,
}

impl Hypergraph {
    /// A net for each of `rows`, and a cell for each column not `skipped` that has two or more of
    /// them.
    pub fn of_rows(by_rows: &SparseMatrix, skipped: &[bool], rows: &[u32]) -> Self {
        let columns = |&row: &u32| by_rows.column(row as usize).0.iter().map(|&j| j as usize);
        let (mut meetings, mut pins) = (vec![0u8; skipped.len()], 0);
        for column in rows.iter().flat_map(columns) {
            meetings[column] = meetings[column].saturating_add(u8::from(!skipped[column]));
            pins += 1;
        }
        let (mut names, mut cell_weights) = (vec![0u32; skipped.len()], Vec::new());
        let mut cells = Lists::with_capacity(pins);
        for (net, row) in (0..).zip(rows) {
            cells.push(columns(row).filter(|&column| meetings[column] > 1).map(|column| {
                if names[column] == 0 {
                    cell_weights.push(0.0);
                    names[column] = cell_weights.len() as u32;
                }
                names[column] - 1
            }));
            let share = 1.0 / cells.of(net).len() as f32;
            cells.of(net).iter().for_each(|&cell| cell_weights[cell as usize] += share);
        }
        let nets = cells.transpose(cell_weights.len());
        Self { cells, nets, net_weights: vec![1; rows.len()], cell_weights }
    }

    pub fn cell_count(&self) -> usize {
        self.cell_weights.len()
    }

    pub fn pins(&self) -> usize {
        self.cells.members.len()
    }

    /// Joins each cell to the cluster with the best ratio of shared nets to weight, up to a weight
    /// of `heaviest`. The ratio uses the cluster's weight, or if `evenly` the cell's too; neither
    /// is always better. Returns the hypergraph of the clusters, and each cell's cluster.
    pub fn coarsen(
        &self,
        heaviest: f32,
        evenly: bool,
        random: &mut fastrand::Rng,
    ) -> (Self, Vec<u32>) {
        let count = self.cell_count();
        let mut leaders: Vec<u32> = (0..count as u32).collect();
        let mut visits = leaders.clone();
        // Shuffling only within windows keeps the visits in the cache.
        visits.chunks_mut(4096).for_each(|near| random.shuffle(near));
        let (mut weights, mut joined) = (self.cell_weights.clone(), vec![false; count]);
        let (mut ratings, mut rated, mut loner) = (vec![0f32; count], Vec::new(), NONE);
        for cell in visits {
            if joined[cell as usize] {
                continue;
            }
            rated.resize(rated.len().max(MATCHING_WINDOW * self.nets.of(cell).len()), 0);
            let met = self.rate(cell, &leaders, &mut ratings, &mut rated, random);
            let (weight, mut best) = (weights[cell as usize], (0.0, NONE));
            if met == 0 {
                // Isolated cells are merged with each other, or they would hold up the coarsening.
                let fits = weights.get(loner as usize).is_some_and(|&w| w + weight <= heaviest);
                if fits { best.1 = loner } else { loner = cell }
            }
            let own = if evenly { weight } else { 0.0 };
            for &leader in &rated[..met] {
                let other = weights[leader as usize];
                let rating = std::mem::take(&mut ratings[leader as usize]) / (other + own);
                let is_best = (rating > best.0) & (other + weight <= heaviest) & (leader != cell);
                best = std::hint::select_unpredictable(is_best, (rating, leader), best);
            }
            if best.1 != NONE {
                leaders[cell as usize] = best.1;
                weights[best.1 as usize] += weight;
                joined[best.1 as usize] = true;
            }
        }
        let (mut names, mut cell_weights) = (vec![0; count], Vec::new());
        for cell in (0..count).filter(|&cell| leaders[cell] as usize == cell) {
            names[cell] = cell_weights.len() as u32;
            cell_weights.push(weights[cell]);
        }
        leaders.iter_mut().for_each(|leader| *leader = names[*leader as usize]);
        (self.contract(&leaders, cell_weights), leaders)
    }

    /// Adds to `ratings` the net weight that `cell` shares with each cluster. Lists those clusters
    /// in `rated`, and returns their number.
    #[inline]
    fn rate(
        &self,
        cell: u32,
        leaders: &[u32],
        ratings: &mut [f32],
        rated: &mut [u32],
        random: &mut fastrand::Rng,
    ) -> usize {
        let (mut count, chance) = (0, u64::from(random.u32(..)));
        for &net in self.nets.of(cell) {
            let others = self.cells.of(net);
            let share = self.net_weights[net as usize] as f32 / (others.len() - 1).max(1) as f32;
            let length = others.len().min(MATCHING_WINDOW);
            let start = (chance * (others.len() - length + 1) as u64) >> 32;
            for &other in &others[start as usize..][..length] {
                let leader = leaders[other as usize];
                let rating = &mut ratings[leader as usize];
                rated[count] = leader;
                count += usize::from(*rating == 0.0);
                *rating += share;
            }
        }
        count
    }

    /// Drops the nets that lie within one cluster, and merges equal ones.
    fn contract(&self, clusters: &[u32], cell_weights: Vec<f32>) -> Self {
        let (mut cells, mut net_weights) = (Lists::with_capacity(self.pins()), Vec::new());
        let mut last_nets = vec![NONE; cell_weights.len()];
        let mut found = vec![0; cell_weights.len() + 1];
        let mut by_hash = vec![NONE; (2 * self.net_weights.len()).next_power_of_two()];
        for (net, &weight) in (0..).zip(&self.net_weights) {
            let mut count = 0;
            for &cell in self.cells.of(net) {
                let cluster = clusters[cell as usize];
                found[count] = cluster;
                count +=
                    usize::from(std::mem::replace(&mut last_nets[cluster as usize], net) != net);
            }
            if count < 2 {
                continue;
            }
            let mix = |&cell: &u32| u64::from((cell + 1).wrapping_mul(0x9e37_79b9)).pow(2);
            let hash = found[..count].iter().map(mix).fold(0, u64::wrapping_add) >> 24;
            let slot = hash as usize & (by_hash.len() - 1);
            let twin = by_hash[slot];
            let is_equal = |list: &[u32]| {
                list.len() == count && list.iter().all(|&cell| last_nets[cell as usize] == net)
            };
            if twin != NONE && is_equal(cells.of(twin)) {
                net_weights[twin as usize] += weight;
            } else {
                by_hash[slot] = net_weights.len() as u32;
                net_weights.push(weight);
                cells.push(found[..count].iter().copied());
            }
        }
        Self { nets: cells.transpose(cell_weights.len()), cells, net_weights, cell_weights }
    }
}
