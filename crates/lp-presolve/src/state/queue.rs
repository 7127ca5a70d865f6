//! Which rows, or columns, have changed since a rule last looked at them.

/// A rule that handles the changes in batches, once a round. Each has one bit in a mark.
#[derive(Clone, Copy)]
pub(crate) enum Sweep {
    Dominated = 2,
    Free = 4,
    Implied = 8,
    Parallel = 16,
}

/// The bit of a line that waits in the queue of the fast rules.
const QUEUED: u8 = 1;
/// Marks are scanned in blocks of this many bytes, one vector register.
const BLOCK: usize = 32;

pub(crate) struct ChangeQueue {
    queue: Vec<u32>,
    marks: Vec<u8>,
}

impl ChangeQueue {
    /// At first every line is queued, and marked for every sweep.
    pub fn new(lines: usize) -> Self {
        Self { queue: (0..lines as u32).collect(), marks: vec![u8::MAX; lines] }
    }

    /// Queues a line, and marks it for every sweep.
    #[inline]
    pub fn push(&mut self, line: usize) {
        if std::mem::replace(&mut self.marks[line], u8::MAX) & QUEUED == 0 {
            self.queue.push(line as u32);
        }
    }

    pub fn is_queue_empty(&self) -> bool {
        self.queue.is_empty()
    }

    /// Hands over the queue. No line can join it again until it is [`release`](Self::release)d.
    pub fn take_queue(&mut self) -> impl Iterator<Item = usize> + use<> {
        std::mem::take(&mut self.queue).into_iter().map(|line| line as usize)
    }

    #[inline]
    pub fn release(&mut self, line: usize) {
        self.marks[line] &= !QUEUED;
    }

    /// Marks a line for one sweep only.
    #[inline]
    pub fn mark_for(&mut self, sweep: Sweep, line: usize) {
        self.marks[line] |= sweep as u8;
    }

    #[inline]
    pub fn is_marked_for(&self, sweep: Sweep, line: usize) -> bool {
        self.marks[line] & sweep as u8 != 0
    }

    /// The lines that are marked for a sweep, in rising order. Clears those marks.
    pub fn take(&mut self, sweep: Sweep) -> impl ExactSizeIterator<Item = usize> + use<> {
        let count = self.marks.iter().filter(|&&mark| mark & sweep as u8 != 0).count();
        // Every line is written and only a marked one kept, which needs no branch.
        let (mut lines, mut kept) = (vec![0_u32; count + 1], 0);
        for (block, marks) in self.marks.chunks_mut(BLOCK).enumerate() {
            if marks.iter().fold(0, |all, mark| all | mark) & sweep as u8 == 0 {
                continue;
            }
            for (line, mark) in (block * BLOCK..).zip(marks) {
                lines[kept] = line as u32;
                kept += usize::from(*mark & sweep as u8 != 0);
                *mark &= !(sweep as u8);
            }
        }
        lines.truncate(count);
        lines.into_iter().map(|line| line as usize)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_reader_sees_each_change_once() {
        let mut changes = ChangeQueue::new(4);
        changes.take_queue().for_each(|line| changes.release(line));
        assert_eq!(changes.take(Sweep::Free).len(), 4);
        [3, 1, 3].into_iter().for_each(|line| changes.push(line));
        changes.mark_for(Sweep::Free, 0);
        assert!(changes.take_queue().eq([3, 1]));
        assert!(changes.take(Sweep::Free).eq([0, 1, 3]));
        assert_eq!(changes.take(Sweep::Free).len(), 0);
        assert_eq!(changes.take(Sweep::Parallel).len(), 4);
    }
}
