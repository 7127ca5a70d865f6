//! Rows or columns grouped by their number of entries.

use crate::matrix::NONE;

/// Doubly linked lists, one for each count. Node `lines + count` is the head of a list.
pub(super) struct Buckets {
    lines: usize,
    next: Vec<u32>,
    previous: Vec<u32>,
}

impl Buckets {
    pub fn new(lines: usize, largest_count: usize) -> Self {
        let nodes = lines + largest_count + 1;
        Self { lines, next: vec![NONE; nodes], previous: vec![NONE; nodes] }
    }

    #[inline]
    pub fn first(&self, count: usize) -> Option<usize> {
        self.after(self.lines + count)
    }

    #[inline]
    pub fn after(&self, line: usize) -> Option<usize> {
        self.next.get(line).filter(|&&next| next != NONE).map(|&next| next as usize)
    }

    /// Moves a line to the front of the list for `count`, or out of all lists if that is zero.
    #[inline]
    pub fn place(&mut self, line: usize, count: usize) {
        let (previous, next) = (self.previous[line], self.next[line]);
        if previous != NONE {
            self.link(previous, next);
            self.previous[line] = NONE;
        }
        if count > 0 {
            let head = self.lines + count;
            self.link(line as u32, self.next[head]);
            self.link(head as u32, line as u32);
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
