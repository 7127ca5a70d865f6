//! Which rows, or columns, have changed since a rule last looked at them.

/// A rule that handles the changes in batches, once a round. Each has one bit in a mark.
#[derive(Clone, Copy)]
pub(crate) enum Sweep {
    Dominated = 2,
    Free = 4,
    Implied = 8,
    Parallel = 16,
}

/// The bit of an index that waits in the queue of the fast rules.
const QUEUED: u8 = 1;
/// Marks are scanned in blocks of this many bytes, one vector register.
const BLOCK: usize = 32;

pub(crate) struct ChangeQueue {
    queue: Vec<u32>,
    marks: Vec<u8>,
}

impl ChangeQueue {
    /// At first every index is queued, and marked for every sweep.
    pub fn new(count: usize) -> Self {
        Self { queue: (0..count as u32).collect(), marks: vec![u8::MAX; count] }
    }

    /// Queues an index, and marks it for every sweep.
    #[inline]
    pub fn push(&mut self, index: usize) {
        if std::mem::replace(&mut self.marks[index], u8::MAX) & QUEUED == 0 {
            self.queue.push(index as u32);
        }
    }

    pub fn is_queue_empty(&self) -> bool {
        self.queue.is_empty()
    }

    /// Hands over the queue. No index can join it again until it is [`release`](Self::release)d.
    pub fn take_queue(&mut self) -> impl Iterator<Item = usize> + use<> {
        std::mem::take(&mut self.queue).into_iter().map(|index| index as usize)
    }

    #[inline]
    pub fn release(&mut self, index: usize) {
        self.marks[index] &= !QUEUED;
    }

    /// Marks an index for one sweep only.
    #[inline]
    pub fn mark_for(&mut self, sweep: Sweep, index: usize) {
        self.marks[index] |= sweep as u8;
    }

    #[inline]
    pub fn is_marked_for(&self, sweep: Sweep, index: usize) -> bool {
        self.marks[index] & sweep as u8 != 0
    }

    /// The rows or columns that are marked for a sweep, in rising order. Clears those marks.
    pub fn take(&mut self, sweep: Sweep) -> impl ExactSizeIterator<Item = usize> + use<> {
        let count = self.marks.iter().filter(|&&mark| mark & sweep as u8 != 0).count();
        // Every index is written and only a marked one kept, which needs no branch.
        let (mut indices, mut kept) = (vec![0_u32; count + 1], 0);
        for (block, marks) in self.marks.chunks_mut(BLOCK).enumerate() {
            if marks.iter().fold(0, |all, mark| all | mark) & sweep as u8 == 0 {
                continue;
            }
            for (index, mark) in (block * BLOCK..).zip(marks) {
                indices[kept] = index as u32;
                kept += usize::from(*mark & sweep as u8 != 0);
                *mark &= !(sweep as u8);
            }
        }
        indices.truncate(count);
        indices.into_iter().map(|index| index as usize)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_reader_sees_each_change_once() {
        let mut changes = ChangeQueue::new(4);
        changes.take_queue().for_each(|index| changes.release(index));
        assert_eq!(changes.take(Sweep::Free).len(), 4);
        [3, 1, 3].into_iter().for_each(|index| changes.push(index));
        changes.mark_for(Sweep::Free, 0);
        assert!(changes.take_queue().eq([3, 1]));
        assert!(changes.take(Sweep::Free).eq([0, 1, 3]));
        assert_eq!(changes.take(Sweep::Free).len(), 0);
        assert_eq!(changes.take(Sweep::Parallel).len(), 4);
    }
}
