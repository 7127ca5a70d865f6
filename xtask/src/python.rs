//! The Python environments of xtask's scripts.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Result, ensure};

use crate::places;

/// Installs `xtask/NAME/requirements.txt` under `target/NAME` unless it is there, and gives that Python.
pub fn environment(name: &str) -> Result<PathBuf> {
    let folder = places::in_target(name)?;
    let (python, installed) = (folder.join("bin/python"), folder.join("installed.txt"));
    let requirements = places::root().join("xtask").join(name).join("requirements.txt");
    let wanted = fs::read_to_string(&requirements)?;
    if !python.exists() || fs::read_to_string(&installed).ok().as_ref() != Some(&wanted) {
        eprintln!("Installing the {name} into {}", folder.display());
        succeed(Command::new("python3").args(["-m", "venv", "--clear"]).arg(&folder))?;
        let pip = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-r"];
        succeed(Command::new(&python).args(pip).arg(&requirements))?;
        places::write(&installed, &wanted)?;
    }
    Ok(python)
}

fn succeed(command: &mut Command) -> Result<()> {
    let succeeded = command.status().is_ok_and(|status| status.success());
    ensure!(succeeded, "{command:?} failed; it needs a recent Python with venv and pip");
    Ok(())
}
