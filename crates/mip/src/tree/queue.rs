//! The nodes that wait, in the order of their bounds and in that of their estimates.

use std::collections::{BTreeMap, BTreeSet};

use super::node::Node;

/// An integer that sorts as a number does, and then the order of arrival.
type Key = (i64, usize);

fn ordered(value: f64) -> i64 {
    let bits = (value + 0.0).to_bits() as i64;
    if bits < 0 { bits ^ i64::MAX } else { bits }
}

#[derive(Default)]
pub(super) struct Queue {
    by_bound: BTreeMap<Key, Node>,
    /// Each estimate with the key of its node.
    by_estimate: BTreeSet<(i64, Key)>,
    arrivals: usize,
    bytes: usize,
}

impl Queue {
    pub fn len(&self) -> usize {
        self.by_bound.len()
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    pub fn bound(&self) -> f64 {
        self.by_bound.first_key_value().map_or(f64::INFINITY, |(_, node)| node.bound)
    }

    pub fn push(&mut self, mut node: Node) {
        node.pack();
        let key = (ordered(node.bound), self.arrivals);
        self.arrivals += 1;
        self.bytes += node.bytes();
        self.by_estimate.insert((ordered(node.estimate), key));
        self.by_bound.insert(key, node);
    }

    pub fn pop_best_bound(&mut self) -> Option<Node> {
        self.remove(*self.by_bound.first_key_value()?.0)
    }

    pub fn pop_best_estimate(&mut self) -> Option<Node> {
        self.remove(self.by_estimate.first()?.1)
    }

    /// Drops the nodes with the highest bounds, as long as `is_excluded` says so.
    pub fn prune(&mut self, mut is_excluded: impl FnMut(f64) -> bool) {
        while let Some((&key, _)) =
            self.by_bound.last_key_value().filter(|last| is_excluded(last.1.bound))
        {
            self.remove(key);
        }
    }

    fn remove(&mut self, key: Key) -> Option<Node> {
        let node = self.by_bound.remove(&key)?;
        self.by_estimate.remove(&(ordered(node.estimate), key));
        self.bytes -= node.bytes();
        Some(node)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_sort_as_their_numbers_do() {
        let values = [f64::NEG_INFINITY, -2.0, -1e-300, 0.0, 1e-300, 3.0, f64::INFINITY];
        assert!(values.map(ordered).is_sorted_by(|a, b| a < b));
        assert_eq!(ordered(-0.0), ordered(0.0));
    }
}
