//! The memory of each rank under `--method mumps`.

use serde::Serialize;

/// Scripts rely on these names.
#[derive(Clone, Copy, Serialize)]
pub struct RankMemory {
    pub factor_bytes: usize,
    pub working_bytes: usize,
}

/// The number of ranks and the memory of the fullest, if there are any.
pub fn text(ranks: &[RankMemory]) -> Option<String> {
    let fullest = ranks.iter().map(|rank| rank.working_bytes).max()?;
    Some(format!("{}; MUMPS used {} MiB on the fullest", ranks.len(), fullest.div_ceil(1 << 20)))
}
