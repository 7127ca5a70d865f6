use crate::work::Work;

/// One run of an engine or of a recovery. `docs/method.md` lists the names, reasons and results.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Attempt {
    pub(crate) name: &'static str,
    pub(crate) reason: &'static str,
    pub(crate) work: Work,
    pub(crate) result: &'static str,
    /// Whether the engine is called again, so that its next run belongs to this attempt.
    pub(crate) goes_on: bool,
}

impl Attempt {
    /// What ran, such as `interior-point` or `crossover`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Why it ran, such as `start` or `stalled`.
    pub fn reason(&self) -> &'static str {
        self.reason
    }

    /// Its counted work, in matrix entries visited, which is the same on every run. Presolve's is not counted.
    pub fn work(&self) -> u64 {
        self.work.0 as u64
    }

    /// How it ended: the name of a [`Status`](crate::Status), or a word such as `diverging`.
    pub fn result(&self) -> &'static str {
        self.result
    }
}
