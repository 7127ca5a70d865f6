//! `--export`: the normal equations of chosen iterations, each written as its iteration ends.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use ipm::SolvedSystem;
use lp_io::NormalSystem;

use crate::exit::Failure;
use crate::output::Output;
use crate::terminal;

/// The value of `--export-at`.
#[derive(Clone)]
pub enum Iterations {
    All,
    Listed(BTreeSet<usize>),
}

impl Iterations {
    pub fn parse(text: &str) -> Result<Self, String> {
        if text == "all" {
            return Ok(Self::All);
        }
        let numbers: Result<_, _> = text.split(',').map(str::parse).collect();
        numbers.map(Self::Listed).map_err(|_| "expected whole numbers such as 3,5, or all".into())
    }
}

pub struct Export {
    stem: PathBuf,
    iterations: Iterations,
    done: BTreeSet<usize>,
    /// The first ends the export, but not the solve.
    failure: Option<Failure>,
}

impl Export {
    pub fn new(stem: &Path, iterations: &Iterations) -> Self {
        Self {
            stem: stem.into(),
            iterations: iterations.clone(),
            done: BTreeSet::new(),
            failure: None,
        }
    }

    /// The files that can be named before the solve.
    pub fn known_paths(&self) -> Vec<PathBuf> {
        match &self.iterations {
            Iterations::All => self.paths(0),
            Iterations::Listed(all) => all.iter().flat_map(|&number| self.paths(number)).collect(),
        }
    }

    /// One MAT file, or the Matrix Market files of A, Θ and the right-hand side.
    fn paths(&self, number: usize) -> Vec<PathBuf> {
        let named = |stem: &Path, ending: String| {
            let mut name = stem.as_os_str().to_owned();
            name.push(ending);
            name.into()
        };
        if self.stem.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("mat")) {
            return vec![named(&self.stem.with_extension(""), format!("-{number}.mat"))];
        }
        let tag = match &self.iterations {
            Iterations::Listed(all) if all.len() == 1 => String::new(),
            _ => format!("-{number}"),
        };
        ["A", "theta", "rhs"].map(|part| named(&self.stem, format!("{tag}-{part}.mtx"))).into()
    }

    /// Writes `solved` if it is wanted. A recovery's starting point repeats a number, and is left out.
    pub fn offer(&mut self, solved: &SolvedSystem<'_>) {
        let number = solved.iteration().number();
        let is_wanted =
            !matches!(&self.iterations, Iterations::Listed(all) if !all.contains(&number));
        if is_wanted && self.failure.is_none() && self.done.insert(number) {
            self.failure = write(solved, &self.paths(number)).err();
        }
    }

    pub fn finish(self) -> Result<(), Failure> {
        match (self.failure, self.iterations) {
            (Some(failure), _) => return Err(failure),
            (None, Iterations::Listed(all)) => {
                for number in all.difference(&self.done) {
                    terminal::warning(format!("the solve had no iteration {number} to export"));
                }
            }
            (None, Iterations::All) if self.done.is_empty() => {
                terminal::warning("the solve had no iteration to export");
            }
            (None, Iterations::All) => {}
        }
        Ok(())
    }
}

fn write(solved: &SolvedSystem<'_>, paths: &[PathBuf]) -> Result<(), Failure> {
    let iteration = solved.iteration();
    let (matrix, theta, rhs) = (iteration.matrix(), iteration.theta(), iteration.right_hand_side());
    if let [of_matrix, of_theta, of_rhs] = paths {
        Output::open(of_matrix)?.write(|out| lp_io::write_market_matrix(&matrix, out))?;
        Output::open(of_theta)?.write(|out| lp_io::write_market_vector(theta, out))?;
        return Output::open(of_rhs)?.write(|out| lp_io::write_market_vector(&rhs, out));
    }
    let mut system = NormalSystem::new(matrix, theta.into(), rhs).with_dy(solved.dy().into());
    if let Some(delta) = solved.delta() {
        system = system.with_delta(delta.into());
    }
    if let Some(basis) = solved.basis() {
        system = system.with_basis(basis);
    }
    if let Some(factor) = solved.lower_factor() {
        system = system.with_factor(factor.lower().clone(), factor.permutation().into());
    }
    Output::open(&paths[0])?.write(|out| lp_io::write_system(&system, out))
}
