//! Finds the problems to run: on disk, by download, or else generated.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use lp_model::Status;

use super::download;
use super::paper::Entry;
use crate::generate::Family;
use crate::places;
use crate::suite::{Case, Kind, problem_name};
use crate::verdict::Answer;

const GENERATED_ROWS: [usize; 2] = [200, 600];

/// Where the paper's problems come from.
#[derive(clap::Args)]
pub struct Source {
    /// The folder of the problems, as NAME.* or lp_NAME.* [default: ../shared/lp/table2 if it
    /// exists, else a download]
    #[arg(long, value_name = "DIR")]
    data: Option<PathBuf>,
    /// Download from this copy of the SuiteSparse Matrix Collection
    #[arg(long, value_name = "URL", conflicts_with = "data")]
    download_from: Option<String>,
}

/// A problem, with the paper's figures if it is one of the paper's.
pub struct Subject {
    pub case: Case,
    pub entry: Option<Entry>,
}

impl Source {
    /// Downloads and generated problems go into subfolders of `out`.
    pub fn subjects(&self, entries: &[Entry], out: &Path) -> Result<Vec<Subject>> {
        let beside = places::root().join("../shared/lp/table2");
        let usual = (self.download_from.is_none() && beside.is_dir()).then_some(&beside);
        if let Some(folder) = self.data.as_ref().or(usual) {
            return entries
                .iter()
                .map(|entry| Ok(subject(entry, find(folder, entry.name)?)))
                .collect();
        }
        let collection = self.download_from.as_deref().unwrap_or(download::COLLECTION);
        let cache = places::made(&out.join("data"))?;
        download_missing(collection, entries, &cache).or_else(|error| {
            eprintln!(
                "The paper's problems are not here, and the download failed:\n  {error:#}\n\
                 Run this again when online. Or save, for each NAME in xtask/data/paper.txt,\n  {}\n\
                 (Qaplib in place of LPnetlib for the nug problems), and pass the folder as --data.\n\
                 Generated problems of the same families run instead.\n",
                download::address(download::COLLECTION, "NAME")
            );
            generated(&places::made(&out.join("generated"))?)
        })
    }
}

fn subject(entry: &Entry, path: PathBuf) -> Subject {
    let answer = Answer { status: Status::Optimal, objective: Some(entry.optimum) };
    let case = Case { name: entry.name.into(), path, answer, kind: Kind::Continuous(entry.size) };
    Subject { case, entry: Some(entry.clone()) }
}

fn find(folder: &Path, name: &str) -> Result<PathBuf> {
    let place = folder.display();
    let files = fs::read_dir(folder).with_context(|| format!("cannot open the folder {place}"))?;
    let paths = files.flatten().map(|file| file.path());
    let found = paths.filter(|path| problem_name(path).trim_start_matches("lp_") == name).min();
    found.with_context(|| format!("{place} has no file {name}.* or lp_{name}.*"))
}

fn download_missing(collection: &str, entries: &[Entry], cache: &Path) -> Result<Vec<Subject>> {
    let agent = download::agent();
    let in_cache = |entry: &Entry| subject(entry, cache.join(format!("lp_{}.mat", entry.name)));
    let subjects: Vec<Subject> = entries.iter().map(in_cache).collect();
    for Subject { case, .. } in subjects.iter().filter(|subject| !subject.case.path.exists()) {
        let address = download::address(collection, &case.name);
        eprintln!("Downloading {address}");
        download::fetch(&agent, &address, case).context(address)?;
    }
    Ok(subjects)
}

fn generated(folder: &Path) -> Result<Vec<Subject>> {
    let families = Family::OF_THE_PAPER.iter();
    let cases =
        families.flat_map(|family| GENERATED_ROWS.map(|rows| family.write(rows, 1, folder)));
    cases.map(|case| Ok(Subject { case: case?, entry: None })).collect()
}
