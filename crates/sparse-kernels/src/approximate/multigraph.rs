//! The graph that is left during a sampled elimination, and the order of its nodes by degree.

use crate::Error;
use crate::matrix::{NONE, fit};

/// Degrees from here on count as equal.
const TOP_DEGREE: u32 = 255;

/// An edge as one of its ends sees it: the other end, and the entries at both.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, packed(4))]
pub(super) struct Link {
    pub to: u32,
    pub own: f64,
    pub other: f64,
}

#[derive(Clone, Copy, Debug, Default)]
struct Node {
    start: usize,
    length: u32,
    room: u32,
    /// Parallel edges count one each.
    degree: u32,
    /// Its place in the star that is being gathered, or `NONE`.
    place: u32,
    ground: f64,
}

/// Links to a removed node stay listed until their list is full.
#[derive(Clone, Debug, Default)]
pub(super) struct Multigraph {
    nodes: Vec<Node>,
    links: Vec<Link>,
    is_removed: Vec<bool>,
    /// Each node is in a bucket no higher than its degree: the one in `listed`.
    buckets: Vec<Vec<u32>>,
    listed: Vec<u8>,
    lowest: usize,
    /// The neighbours of the node that was removed last, whose degrees may have fallen.
    touched: Vec<u32>,
}

impl Multigraph {
    pub fn assign(&mut self, grounds: &[f64], edges: &[[(u32, f64); 2]]) -> Result<(), Error> {
        let size = fit("the nodes of a graph", grounds.len())?;
        fit("the edges of a graph", edges.len())?;
        self.nodes.clear();
        self.nodes.extend(grounds.iter().map(|&ground| Node {
            ground,
            place: NONE,
            ..Node::default()
        }));
        for &[(first, _), (second, _)] in edges {
            if first.max(second) >= size || first == second {
                let index = first.max(second) as usize;
                return Err(Error::Index { index, size: size as usize });
            }
            self.nodes[first as usize].room += 1;
            self.nodes[second as usize].room += 1;
        }
        let mut end = 0;
        for node in &mut self.nodes {
            node.room += node.room / 2 + 1;
            node.start = end;
            end += node.room as usize;
        }
        self.links.resize(end, Link::default());
        self.is_removed.clear();
        self.is_removed.resize(grounds.len(), false);
        edges.iter().for_each(|&[first, second]| self.join(first, second));
        self.buckets.resize(TOP_DEGREE as usize + 1, Vec::new());
        self.buckets.iter_mut().for_each(Vec::clear);
        self.listed.resize(grounds.len(), 0);
        self.touched.clear();
        (0..size).rev().for_each(|node| self.list(node));
        Ok(())
    }

    /// Adds the edge with these two (node, entry). One whose entry underflows is a ground.
    #[inline]
    pub fn join(&mut self, (first, a): (u32, f64), (second, b): (u32, f64)) {
        if (a * a).is_normal() && (b * b).is_normal() {
            self.push(first, Link { to: second, own: a, other: b });
            self.push(second, Link { to: first, own: b, other: a });
        } else {
            self.ground(first, a * a);
            self.ground(second, b * b);
        }
    }

    /// Adds to the diagonal.
    #[inline]
    pub fn ground(&mut self, node: u32, weight: f64) {
        self.nodes[node as usize].ground += weight;
    }

    #[inline]
    fn push(&mut self, node: u32, link: Link) {
        if self.nodes[node as usize].length == self.nodes[node as usize].room {
            self.make_room(node);
        }
        let node = &mut self.nodes[node as usize];
        self.links[node.start + node.length as usize] = link;
        node.length += 1;
        node.degree += 1;
    }

    fn make_room(&mut self, node: u32) {
        let node = &mut self.nodes[node as usize];
        let list = &mut self.links[node.start..][..node.length as usize];
        let mut kept = 0;
        for at in 0..list.len() {
            list[kept] = list[at];
            kept += usize::from(!self.is_removed[list[at].to as usize]);
        }
        node.length = kept as u32;
        if 4 * kept >= 3 * node.room as usize {
            let start = self.links.len();
            self.links.extend_from_within(node.start..node.start + kept);
            (node.start, node.room) = (start, node.room.saturating_mul(2));
            self.links.resize(start + node.room as usize, Link::default());
        }
    }

    fn list(&mut self, node: u32) {
        let bucket = self.nodes[node as usize].degree.min(TOP_DEGREE) as usize;
        self.buckets[bucket].push(node);
        self.listed[node as usize] = bucket as u8;
        self.lowest = self.lowest.min(bucket);
    }

    fn pop_lightest(&mut self) -> Option<u32> {
        while let Some(node) = self.touched.pop() {
            if self.nodes[node as usize].degree < u32::from(self.listed[node as usize]) {
                self.list(node);
            }
        }
        loop {
            let Some(node) = self.buckets.get_mut(self.lowest)?.pop() else {
                self.lowest += 1;
                continue;
            };
            let at = node as usize;
            if self.is_removed[at] || usize::from(self.listed[at]) != self.lowest {
                continue;
            } else if self.nodes[at].degree.min(TOP_DEGREE) as usize <= self.lowest {
                return Some(node);
            }
            self.list(node);
        }
    }

    /// Removes a node of least degree, and returns it with its ground. `star` gets its edges, one
    /// for each neighbour.
    pub fn remove_lightest(&mut self, star: &mut Vec<Link>) -> Option<(u32, f64)> {
        let node = self.pop_lightest()?;
        self.is_removed[node as usize] = true;
        let Node { start, length, ground, .. } = self.nodes[node as usize];
        star.clear();
        for &link in &self.links[start..][..length as usize] {
            if self.is_removed[link.to as usize] {
                continue;
            }
            let neighbour = &mut self.nodes[link.to as usize];
            neighbour.degree -= 1;
            match star.get_mut(neighbour.place as usize) {
                Some(parallel) => neighbour.ground += merge(parallel, link),
                None => {
                    neighbour.place = star.len() as u32;
                    star.push(link);
                    self.touched.push(link.to);
                }
            }
        }
        star.iter().for_each(|link| self.nodes[link.to as usize].place = NONE);
        Some((node, ground))
    }
}

/// A Givens rotation turns two parallel edges into one, and a ground at their far end.
#[inline]
fn merge(kept: &mut Link, link: Link) -> f64 {
    let own = (kept.own * kept.own + link.own * link.own).sqrt();
    let (cosine, sine) = (kept.own / own, link.own / own);
    let rest = cosine * link.other - sine * kept.other;
    (kept.own, kept.other) = (own, cosine * kept.other + sine * link.other);
    rest * rest
}
