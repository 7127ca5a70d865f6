//! The temporary file that is being written, for an end of the process that runs no destructors.

use std::path::{Path, PathBuf};
use std::sync::Mutex;

static PATH: Mutex<Option<PathBuf>> = Mutex::new(None);

pub fn set(path: Option<&Path>) {
    // The copy is made outside the lock, so that a failed allocation finds the lock free.
    let path = path.map(Path::to_owned);
    if let Ok(mut noted) = PATH.lock() {
        *noted = path;
    }
}

/// Removes the file, if there is one.
pub fn remove() {
    let path = PATH.lock().ok().and_then(|mut noted| noted.take());
    if let Some(path) = path {
        // The process is ending, and has no better course if this fails.
        let _ = std::fs::remove_file(path);
    }
}
