//! What rank 0 keeps of the ranks' replies.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::world::Reply;

/// What one rank held at most, as MUMPS counts it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct RankMemory {
    factor_bytes: usize,
    working_bytes: usize,
}

impl RankMemory {
    /// Its part of the factor, which is on disk if that is out of core.
    pub fn factor_bytes(&self) -> usize {
        self.factor_bytes
    }

    /// All the memory that MUMPS used during a factorization, in whole millions of bytes.
    pub fn working_bytes(&self) -> usize {
        self.working_bytes
    }
}

/// Clones share one record.
#[derive(Clone, Debug, Default)]
pub(super) struct Record(Arc<Mutex<Contents>>);

#[derive(Debug, Default)]
struct Contents {
    peaks: Vec<RankMemory>,
    wants_stop: bool,
}

impl Record {
    pub fn add(&self, replies: &[Reply]) {
        let Contents { peaks, wants_stop } = &mut *self.contents();
        peaks.resize(replies.len(), RankMemory::default());
        for (peak, reply) in peaks.iter_mut().zip(replies) {
            peak.factor_bytes = peak.factor_bytes.max(reply.factor_bytes);
            peak.working_bytes = peak.working_bytes.max(reply.working_bytes);
            *wants_stop |= reply.wants_stop;
        }
    }

    pub fn take_peaks(&self) -> Vec<RankMemory> {
        std::mem::take(&mut self.contents().peaks)
    }

    pub fn wants_stop(&self) -> bool {
        self.contents().wants_stop
    }

    fn contents(&self) -> MutexGuard<'_, Contents> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
