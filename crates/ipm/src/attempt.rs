/// One run of an engine or of a recovery. `docs/method.md` lists the names, reasons and results.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Attempt {
    pub(crate) name: &'static str,
    pub(crate) reason: &'static str,
    pub(crate) work: usize,
    pub(crate) result: &'static str,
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

    /// Its counted work, in matrix entries visited. It is the same on every run.
    pub fn work(&self) -> u64 {
        self.work as u64
    }

    /// How it ended: the name of a [`Status`](crate::Status), or a word such as `diverging`.
    pub fn result(&self) -> &'static str {
        self.result
    }
}
