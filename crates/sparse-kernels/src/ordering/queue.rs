//! A bucket queue of nodes, which distinguishes scores to about two digits.

/// The bits of a score's mantissa that count.
const PRECISION: u32 = 6;
/// All scores of 2^OCTAVES or more share the last bucket.
const OCTAVES: usize = 40;

/// Buckets of doubly linked nodes. Of equal scores, the latest comes out first.
pub(super) struct Queue {
    /// [previous, next] for each node, then for each bucket's head, then for a sentinel.
    links: Vec<[u32; 2]>,
    nodes: usize,
    /// A bit for each bucket that may hold a node.
    occupied: [u64; OCTAVES],
}

impl Queue {
    pub fn new(nodes: usize) -> Self {
        let end = (nodes + (OCTAVES << PRECISION)) as u32;
        Self { links: vec![[end; 2]; end as usize + 1], nodes, occupied: [0; OCTAVES] }
    }

    #[inline]
    pub fn insert(&mut self, node: u32, score: f32) {
        let steps = ((score.max(0.0) + 1.0).to_bits() - 1f32.to_bits()) >> (23 - PRECISION);
        let bucket = (steps as usize).min((OCTAVES << PRECISION) - 1);
        self.occupied[bucket / 64] |= 1 << (bucket % 64);
        let head = self.nodes + bucket;
        let next = std::mem::replace(&mut self.links[head][1], node);
        self.links[node as usize] = [head as u32, next];
        self.links[next as usize][0] = node;
    }

    /// Takes `node` out, if it is in.
    #[inline]
    pub fn remove(&mut self, node: u32) {
        let end = self.links.len() as u32 - 1;
        let [previous, next] = std::mem::replace(&mut self.links[node as usize], [end; 2]);
        self.links[previous as usize][1] = next;
        self.links[next as usize][0] = previous;
    }

    pub fn pop(&mut self) -> Option<u32> {
        loop {
            let word = self.occupied.iter().position(|&word| word != 0)?;
            let bucket = 64 * word + self.occupied[word].trailing_zeros() as usize;
            let node = self.links[self.nodes + bucket][1];
            if (node as usize) < self.nodes {
                self.remove(node);
                return Some(node);
            }
            self.occupied[word] &= self.occupied[word] - 1;
        }
    }
}
