//! Ways to share work among threads, which cost nothing where there is too little to share.

use rayon::prelude::*;

use crate::tuning::CHUNK;

/// One vector or a pair of them, to be cut into parts for threads.
pub trait Split: Send + Sized {
    /// The number of entries.
    fn length(&self) -> usize;
    /// The entries before `middle`, and the rest.
    fn split(self, middle: usize) -> (Self, Self);
}

impl<T: Send> Split for &mut [T] {
    fn length(&self) -> usize {
        self.len()
    }

    fn split(self, middle: usize) -> (Self, Self) {
        self.split_at_mut(middle)
    }
}

impl<A: Split, B: Split> Split for (A, B) {
    fn length(&self) -> usize {
        self.0.length().min(self.1.length())
    }

    fn split(self, middle: usize) -> (Self, Self) {
        let (a, b) = (self.0.split(middle), self.1.split(middle));
        ((a.0, b.0), (a.1, b.1))
    }
}

/// Gives `work` each chunk of `out` with the index at which it starts.
pub fn in_chunks<T: Send>(out: &mut [T], work: impl Fn(usize, &mut [T]) + Sync) {
    if out.len() < 4 * CHUNK {
        return work(0, out);
    }
    out.par_chunks_mut(CHUNK).enumerate().for_each(|(index, chunk)| work(index * CHUNK, chunk));
}

/// Consecutive parts of `all` with these lengths.
pub(crate) fn split_mut<T>(mut all: &mut [T], lengths: impl Iterator<Item = usize>) -> Vec<&mut [T]> {
    lengths.map_while(|length| all.split_off_mut(..length)).collect()
}

/// Runs `work` on each item with its index, as a task of its own.
pub(crate) fn each<T: Send>(items: &mut [T], work: impl Fn(usize, &mut T) + Sync) {
    match items {
        [only] => work(0, only),
        _ => items.par_iter_mut().enumerate().with_max_len(1).for_each(|(k, item)| work(k, item)),
    }
}

/// The same, until one fails.
pub(crate) fn try_each<T: Send, E: Send>(
    items: &mut [T],
    work: impl Fn(usize, &mut T) -> Result<(), E> + Sync,
) -> Result<(), E> {
    match items {
        [only] => work(0, only),
        _ => items.par_iter_mut().enumerate().with_max_len(1).try_for_each(|(k, item)| work(k, item)),
    }
}

/// Maps each item, with scratch space that a thread keeps from one item to the next.
pub(crate) fn map_with<T: Send, S, R: Send>(
    items: &mut [T],
    scratch: impl Fn() -> S + Sync + Send,
    work: impl Fn(&mut S, &mut T) -> R + Sync + Send,
) -> Vec<R> {
    match items {
        [only] => vec![work(&mut scratch(), only)],
        _ => items.par_iter_mut().map_init(scratch, work).collect(),
    }
}
