//! Rows or columns grouped by their number of entries.

use crate::matrix::NONE;

/// Doubly linked lists, one for each count. Node `members + count` is the head of a list.
pub(super) struct Buckets {
    members: usize,
    next: Vec<u32>,
    previous: Vec<u32>,
}

impl Buckets {
    pub fn new(members: usize, largest_count: usize) -> Self {
        let nodes = members + largest_count + 1;
        Self { members, next: vec![NONE; nodes], previous: vec![NONE; nodes] }
    }

    #[inline]
    pub fn first(&self, count: usize) -> Option<usize> {
        self.after(self.members + count)
    }

    #[inline]
    pub fn after(&self, member: usize) -> Option<usize> {
        self.next.get(member).filter(|&&next| next != NONE).map(|&next| next as usize)
    }

    /// Moves a row or column to the front of the list for `count`, or out of all lists if that is zero.
    #[inline]
    pub fn place(&mut self, member: usize, count: usize) {
        let (previous, next) = (self.previous[member], self.next[member]);
        if previous != NONE {
            self.link(previous, next);
            self.previous[member] = NONE;
        }
        if count > 0 {
            let head = self.members + count;
            self.link(member as u32, self.next[head]);
            self.link(head as u32, member as u32);
        }
    }

    #[inline]
    fn link(&mut self, first: u32, second: u32) {
        self.next[first as usize] = second;
        if second != NONE {
            self.previous[second as usize] = first;
        }
    }
}
