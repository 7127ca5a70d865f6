//! What every measurement needs: the problems, the solver and other programs.

use std::path::{self, Path, PathBuf};
use std::process::{Command, Stdio};
use std::{fs, iter};

use anyhow::{Context, Result, ensure};

use crate::solver::{Choice, Solver};
use crate::suite::{Case, INDEX, Selection};
use crate::{places, python};

pub struct Lab {
    problems: PathBuf,
    pub solver: Solver,
}

impl Lab {
    pub fn new(problems: Option<&Path>) -> Result<Self> {
        let problems = problems.map_or(Ok(places::root().join("../shared/lp")), path::absolute)?;
        ensure!(problems.is_dir(), "there is no folder {}; give --problems", problems.display());
        Ok(Self { problems, solver: parse::<Choice>([""; 0])?.program()? })
    }

    /// The folder of a set. One that we make is generated at its first use.
    pub fn folder(&self, set: &str) -> Result<String> {
        let is_ours = matches!(set, "fill" | "models");
        let folder = if is_ours { generate(set)? } else { self.problems.join(set) };
        Ok(folder.to_str().context("the path of the problems is not UTF-8")?.into())
    }

    /// The options of another task, on this set.
    pub fn options<T: clap::Args>(&self, set: &str, words: &[&str]) -> Result<T> {
        parse(iter::once(&*self.folder(set)?).chain(words.iter().copied()))
    }

    /// The problem that is named as `set/problem`.
    pub fn case(&self, name: &str) -> Result<Case> {
        let (set, problem) = name.split_once('/').context("a problem is named set/problem")?;
        let suites = self.options::<Selection>(set, &["--only", problem])?.suites()?;
        Ok(suites[0].cases[0].clone())
    }
}

/// Reads a task's options, as its command line would.
pub fn parse<T: clap::Args>(words: impl IntoIterator<Item = impl AsRef<str>>) -> Result<T> {
    let command = T::augment_args(clap::Command::new("xtask").no_binary_name(true));
    let words = words.into_iter().map(|word| word.as_ref().to_owned());
    Ok(T::from_arg_matches(&command.try_get_matches_from(words)?)?)
}

/// Runs a program at the top of the checkout, and gives what it prints.
pub fn output_of(command: &mut Command) -> Result<String> {
    let output = command.current_dir(places::root()).stderr(Stdio::inherit()).output();
    let output =
        output.with_context(|| format!("cannot run {}", command.get_program().display()))?;
    ensure!(output.status.success(), "{command:?} failed");
    Ok(String::from_utf8(output.stdout)?.trim_end().into())
}

/// Runs the set's script in `xtask/generators` on each file of its answer table.
fn generate(set: &str) -> Result<PathBuf> {
    let scripts = places::root().join("xtask/generators");
    let table = fs::read_to_string(scripts.join(format!("{set}.tsv")))?;
    let folder = places::in_target(&format!("report/{set}"))?;
    // The table is copied last, so it shows that the problems are whole.
    if fs::read_to_string(folder.join(INDEX)).ok().as_ref() != Some(&table) {
        let files = table.lines().skip(1).filter_map(|line| line.split('\t').next());
        let mut python = Command::new(python::environment("generators")?);
        python.arg("-B").arg(scripts.join(format!("{set}.py")));
        output_of(python.args(files.map(|file| folder.join(file))))?;
        places::write(&folder.join(INDEX), &table)?;
    }
    Ok(folder)
}
