//! Which rows, or columns, have changed since a rule last looked at them.

/// A rule that sweeps over the changes in its own time. Each is one bit of a mark.
#[derive(Clone, Copy)]
pub(crate) enum Sweep {
    Dominated = 2,
    Free = 4,
    Implied = 8,
    Parallel = 16,
}

/// The bit of a line that waits in the queue of the cheap rules.
const QUEUED: u8 = 1;
/// This many lines are passed over at once if none is marked.
const BLOCK: usize = 32;

pub(crate) struct Changes {
    queue: Vec<u32>,
    marks: Vec<u8>,
}

impl Changes {
    /// At first every line is new to every rule.
    pub fn new(lines: usize) -> Self {
        Self { queue: (0..lines as u32).collect(), marks: vec![u8::MAX; lines] }
    }

    /// Tells all rules of a change.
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

    /// Asks one sweep to look at a line again.
    #[inline]
    pub fn remind(&mut self, sweep: Sweep, line: usize) {
        self.marks[line] |= sweep as u8;
    }

    #[inline]
    pub fn is_new_to(&self, sweep: Sweep, line: usize) -> bool {
        self.marks[line] & sweep as u8 != 0
    }

    /// The lines that are new to a sweep, in rising order. From now on it has seen them.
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
        let mut changes = Changes::new(4);
        changes.take_queue().for_each(|line| changes.release(line));
        assert_eq!(changes.take(Sweep::Free).len(), 4);
        [3, 1, 3].into_iter().for_each(|line| changes.push(line));
        changes.remind(Sweep::Free, 0);
        assert!(changes.take_queue().eq([3, 1]));
        assert!(changes.take(Sweep::Free).eq([0, 1, 3]));
        assert_eq!(changes.take(Sweep::Free).len(), 0);
        assert_eq!(changes.take(Sweep::Parallel).len(), 4);
    }
}
