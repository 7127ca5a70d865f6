//! Ways to share work among threads, which cost nothing where there is too little to share.

use std::{io, thread};

use rayon::ThreadPoolBuilder;
use rayon::prelude::*;

use crate::tuning::CHUNK;
use crate::vector;

/// Gives `work` each chunk of the vectors `outs`, which have one length, with the index at which it starts.
/// Returns the largest of its results, or NaN if one is. None may be negative.
pub fn max_in_chunks<T: Send, const N: usize>(
    outs: [&mut [T]; N],
    work: impl Fn(usize, [&mut [T]; N]) -> f64 + Sync,
) -> f64 {
    fn halve<T: Send, const N: usize>(
        first: usize,
        outs: [&mut [T]; N],
        work: &(impl Fn(usize, [&mut [T]; N]) -> f64 + Sync),
    ) -> f64 {
        let middle = outs[0].len() / (2 * CHUNK) * CHUNK;
        if middle == 0 {
            return work(first, outs);
        }
        let (left, right) = split(outs, middle);
        let (left, right) =
            rayon::join(|| halve(first, left, work), || halve(first + middle, right, work));
        larger(left, right)
    }
    if outs[0].len() < 4 * CHUNK { work(0, outs) } else { halve(0, outs, &work) }
}

/// ‖v‖∞; NaN if any entry is.
pub fn max_norm(v: &[f64]) -> f64 {
    if v.len() < 4 * CHUNK {
        return vector::max_norm(v);
    }
    v.par_chunks(CHUNK).map(vector::max_norm).reduce(|| 0.0, larger)
}

/// Unlike `f64::max`, this keeps NaN.
pub(crate) fn larger(a: f64, b: f64) -> f64 {
    if a > b || a.is_nan() { a } else { b }
}

/// The entries of each vector before `middle`, and the rest.
pub(crate) fn split<T, const N: usize>(
    mut all: [&mut [T]; N],
    middle: usize,
) -> ([&mut [T]; N], [&mut [T]; N]) {
    let before = all.each_mut().map(|vector| {
        let (before, rest) = std::mem::take(vector).split_at_mut(middle);
        *vector = rest;
        before
    });
    (before, all)
}

/// Gives `work` each chunk of `out` with the index at which it starts.
pub fn in_chunks<T: Send>(out: &mut [T], work: impl Fn(usize, &mut [T]) + Sync) {
    max_in_chunks([out], |first, [out]| {
        work(first, out);
        0.0
    });
}

/// Consecutive parts of `all` with these lengths.
pub(crate) fn split_mut<T>(
    mut all: &mut [T],
    lengths: impl Iterator<Item = usize>,
) -> Vec<&mut [T]> {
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
        _ => {
            items.par_iter_mut().enumerate().with_max_len(1).try_for_each(|(k, item)| work(k, item))
        }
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

/// Runs both, side by side if they are `large`.
pub fn join_if<A: Send, B: Send>(
    large: bool,
    a: impl FnOnce() -> A + Send,
    b: impl FnOnce() -> B + Send,
) -> (A, B) {
    if large { rayon::join(a, b) } else { (a(), b()) }
}

/// Runs `work` in a new pool of `count` threads, which have all ended when it returns.
///
/// # Errors
/// If the threads cannot be started. `work` comes back then, and has not run.
pub fn in_own_pool<T: Send, W: FnOnce() -> T + Send>(
    count: usize,
    work: W,
) -> Result<T, (io::Error, W)> {
    let mut started = Vec::new();
    let pool = ThreadPoolBuilder::new().num_threads(count).spawn_handler(|worker| {
        started.push(thread::Builder::new().spawn(|| worker.run())?);
        Ok(())
    });
    let result = match pool.build() {
        Ok(pool) => Ok(pool.install(work)),
        Err(error) => Err((io::Error::other(error), work)),
    };
    for worker in started {
        // A panic of `work` has come out of `install` already.
        _ = worker.join();
    }
    result
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;

    #[test]
    fn the_threads_of_a_pool_end_with_it() {
        thread_local!(static HELD: std::cell::Cell<Option<Arc<()>>> = const { std::cell::Cell::new(None) });
        let token = Arc::new(());
        let hold = || rayon::broadcast(|_| HELD.set(Some(token.clone()))).len();
        assert_eq!(in_own_pool(3, hold).ok(), Some(3));
        assert_eq!(Arc::strong_count(&token), 1);
    }

    #[test]
    fn chunks_cover_each_entry_once_and_keep_nan() {
        for length in [0, 5, 4 * CHUNK, 7 * CHUNK + 3] {
            let (mut a, mut b) = (vec![0.0; length], vec![0.0; length]);
            let largest = max_in_chunks([&mut a, &mut b], |first, [a, b]| {
                (first..).zip(&mut *a).for_each(|(index, a)| *a += index as f64);
                b.copy_from_slice(a);
                vector::max_norm(a)
            });
            assert!(a == b && a.iter().enumerate().all(|(index, &a)| a == index as f64));
            assert_eq!([largest, max_norm(&a)], [length.saturating_sub(1) as f64; 2]);
            a.insert(length / 3, f64::NAN);
            assert!(max_norm(&a).is_nan());
        }
    }
}
