use sparse_kernels::parallel::in_own_pool;

use crate::{Error, Settings};

impl Settings {
    /// Runs `work` inside a `rayon` pool of these settings' [threads](Self::with_threads), where a parallel kernel
    /// starts without a hand-over. Solves inside `work` share that pool. A thread that this call starts has ended
    /// when it returns.
    ///
    /// # Errors
    /// If the threads cannot be started.
    pub fn on_threads<T: Send>(&self, work: impl FnOnce() -> T + Send) -> Result<T, Error> {
        let is_current = |count| {
            rayon::current_thread_index().is_some() && rayon::current_num_threads() == count
        };
        let Some(count) = self.threads.filter(|&count| !is_current(count)) else {
            return Ok(rayon::scope(|_| work()));
        };
        in_own_pool(count, work).map_err(|(error, _)| Error::Threads(error.to_string()))
    }
}

#[cfg(test)]
mod tests {
    use std::thread;

    use super::*;

    #[test]
    fn a_pool_of_the_right_size_is_shared() -> Result<(), Error> {
        let (one, three) =
            (Settings::default().with_threads(1)?, Settings::default().with_threads(3)?);
        let id = || thread::current().id();
        assert_eq!(one.on_threads(|| three.on_threads(rayon::current_num_threads))??, 3);
        let (outer, inner) = one.on_threads(|| (id(), one.on_threads(id)))?;
        assert!(outer == inner? && outer != id());
        Ok(())
    }
}
