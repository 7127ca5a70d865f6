//! Where things are on disk.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

/// The top of the checkout.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask lies inside the workspace")
}

/// A folder under `target/`, made if need be.
pub fn in_target(name: &str) -> Result<PathBuf> {
    made(&root().join("target").join(name))
}

/// The folder that the user chose, or else one under `target/`; made if need be.
pub fn output_folder(chosen: Option<&Path>, name: &str) -> Result<PathBuf> {
    chosen.map_or_else(|| in_target(name), made)
}

pub fn made(folder: &Path) -> Result<PathBuf> {
    fs::create_dir_all(folder).with_context(|| format!("cannot make {}", folder.display()))?;
    Ok(folder.to_owned())
}

pub fn write(path: &Path, text: &str) -> Result<()> {
    fs::write(path, text).with_context(|| format!("cannot write {}", path.display()))
}
