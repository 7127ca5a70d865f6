//! The division of the elimination tree among threads.
//!
//! A *group* is a few subtrees of what the earlier *stages* have left. The groups of one stage are
//! independent, in a factorization and in a solve. They follow from the tree alone, so the number of
//! threads never changes a result.

use std::ops::Range;

use crate::matrix::NONE;
use crate::tuning::{COLUMN_WORK, GROUP_WORK};

pub(super) struct Grouping {
    /// The group of each column.
    pub groups: Vec<u32>,
    /// The groups of each stage.
    pub stages: Vec<Range<usize>>,
}

impl Grouping {
    /// The columns are in postorder, and `tops` gives the last column of each one's supernode.
    pub fn new(parents: &[u32], counts: &[u32], tops: &[u32]) -> Self {
        let mut grouping = Self { groups: vec![NONE; parents.len()], stages: Vec::new() };
        let mut left: Vec<u32> = (0..parents.len() as u32).collect();
        let mut works = vec![0; parents.len() + 1];
        // The leaves make many small groups, which fit the cache. Further up, subtrees are few.
        for parts in [32, 8].into_iter().chain(std::iter::repeat(2)) {
            let total = weigh_subtrees(&left, parents, counts, &mut works);
            if total < 2 * GROUP_WORK {
                break;
            }
            let limit = (total / parts).max(GROUP_WORK.min(total / 4));
            let is_small = |j: u32| j != NONE && works[tops[j as usize] as usize] <= limit;
            let roots = left.iter().filter(|&&j| is_small(j) && !is_small(parents[j as usize]));
            let roots: Vec<_> = roots.map(|&root| (root, works[root as usize])).collect();
            if grouping.add_stage(&roots) {
                for &j in left.iter().rev().filter(|&&j| is_small(parents[j as usize])) {
                    grouping.groups[j as usize] = grouping.groups[parents[j as usize] as usize];
                }
                left.retain(|&j| !is_small(j));
            } else if parts == 2 {
                break;
            }
        }
        let last = grouping.count();
        left.iter().for_each(|&j| grouping.groups[j as usize] = last as u32);
        grouping.stages.push(last..last + 1);
        grouping
    }

    pub fn count(&self) -> usize {
        self.stages.last().map_or(0, |stage| stage.end)
    }

    /// Packs neighbouring `roots`, each with its subtree's work, into groups of about equal work. Declines if
    /// threads would save too little.
    fn add_stage(&mut self, roots: &[(u32, usize)]) -> bool {
        let works = || roots.iter().map(|root| root.1);
        let total: usize = works().sum();
        if total - works().max().unwrap_or(0) < GROUP_WORK / 2 {
            return false;
        }
        let share = total.div_ceil(total.div_ceil(GROUP_WORK).next_multiple_of(2));
        let (first, mut load) = (self.count(), 0);
        let mut group = first;
        for &(root, work) in roots {
            if load > 0 && load + work / 2 > share {
                (group, load) = (group + 1, 0);
            }
            self.groups[root as usize] = group as u32;
            load += work;
        }
        self.stages.push(first..group + 1);
        true
    }
}

/// Sets the work of a solve in each subtree of the forest `columns`, and returns the total.
fn weigh_subtrees(columns: &[u32], parents: &[u32], counts: &[u32], works: &mut [usize]) -> usize {
    let above_all = parents.len();
    columns.iter().for_each(|&j| works[j as usize] = counts[j as usize] as usize + COLUMN_WORK);
    works[above_all] = 0;
    for &j in columns {
        works[(parents[j as usize] as usize).min(above_all)] += works[j as usize];
    }
    works[above_all]
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The grouping of so many chains, which meet in one root.
    fn of_chains(chains: u32, length: u32) -> (Grouping, Vec<u32>) {
        let root = chains * length;
        let parent = |j: u32| if (j + 1).is_multiple_of(length) { root } else { j + 1 };
        let parents: Vec<u32> = (0..root).map(parent).chain([NONE]).collect();
        let tops: Vec<u32> = (0..=root).collect();
        (Grouping::new(&parents, &vec![100; parents.len()], &tops), parents)
    }

    #[test]
    fn a_larger_tree_has_more_groups_and_a_single_chain_has_one() {
        assert!(of_chains(2000, 50).0.stages[0].len() > 100);
        assert_eq!(of_chains(20, 50).0.count(), 1);
        assert_eq!(of_chains(1, 100_000).0.count(), 1);
    }

    #[test]
    fn a_parent_is_in_the_same_group_or_in_a_later_stage() {
        let (Grouping { groups, stages }, parents) = of_chains(3, 30_000);
        let stage = |group: u32| stages.iter().position(|all| all.contains(&(group as usize)));
        assert!(stages.len() > 2);
        for (&own, &parent) in groups.iter().zip(&parents).filter(|pair| *pair.1 != NONE) {
            let above = groups[parent as usize];
            assert!(own == above || stage(own).unwrap() < stage(above).unwrap());
        }
    }
}
