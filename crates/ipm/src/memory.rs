//! How much memory a solve may use, and how much of it is left for the preconditioner.

use std::fs;
use std::sync::LazyLock;

use crate::standard_form::StandardForm;
use crate::{Error, Settings};

/// Bytes for each nonzero: the presolved problem, and the scaled matrix by columns and by rows.
const BYTES_A_NONZERO: usize = 16 + 2 * 12;
/// Bytes for each row and column: the iterate, two steps, the best point and CG's vectors.
const BYTES_A_LINE: usize = 30 * 8;

pub(crate) struct Budget {
    limit: usize,
    taken: usize,
}

impl Budget {
    /// Sets aside what the interior point loop needs on `form`.
    pub fn new(form: &StandardForm, settings: &Settings) -> Result<Self, Error> {
        let matrix = form.matrix.by_columns();
        let taken =
            BYTES_A_NONZERO * matrix.nonzeros() + BYTES_A_LINE * (matrix.rows() + matrix.columns());
        let at_hand = || if is_tiny(form) { usize::MAX } else { *INSTALLED };
        let budget = Self { limit: settings.memory_limit.unwrap_or_else(at_hand), taken };
        if taken > budget.limit {
            return Err(budget.refusal("the interior point method", 0));
        }
        Ok(budget)
    }

    pub fn left(&self) -> usize {
        self.limit - self.taken
    }

    /// The error for a part that needs `bytes` beyond what is set aside.
    pub fn refusal(&self, what: &'static str, bytes: usize) -> Error {
        Error::Memory { what, needed: self.taken.saturating_add(bytes), limit: self.limit }
    }
}

/// Whether even a dense factor takes only a few megabytes. Asking the system for its limits would
/// then be a good part of the solve.
fn is_tiny(form: &StandardForm) -> bool {
    form.matrix.rows() <= 1000 && form.matrix.by_columns().nonzeros() <= 50_000
}

/// The least of the machine's memory, its container's limit and the address space limit. Only Linux
/// tells; elsewhere there is no default limit.
static INSTALLED: LazyLock<usize> = LazyLock::new(|| {
    let read = |path: &str, label: &str| number_after(&fs::read_to_string(path).ok()?, label);
    let group = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let group = group.lines().find_map(|line| line.strip_prefix("0::")).unwrap_or("/");
    let groups = std::path::Path::new(group).ancestors();
    let group_limits =
        groups.map(|group| read(&format!("/sys/fs/cgroup{}/memory.max", group.display()), ""));
    let other_limits = [
        read("/proc/meminfo", "MemTotal:").map(|kibibytes| kibibytes.saturating_mul(1024)),
        read("/sys/fs/cgroup/memory/memory.limit_in_bytes", ""),
        read("/proc/self/limits", "Max address space"),
    ];
    group_limits.chain(other_limits).flatten().min().unwrap_or(usize::MAX)
});

fn number_after(text: &str, label: &str) -> Option<usize> {
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn limits_are_read_and_their_absence_is_no_limit() {
        assert_eq!(number_after("MemFree: 1 kB\nMemTotal:   24 kB\n", "MemTotal:"), Some(24));
        assert_eq!(number_after("1048576\n", ""), Some(1 << 20));
        assert_eq!(number_after("max\n", ""), None);
    }
}
