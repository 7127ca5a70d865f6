//! `cargo xtask generate`: seeded problems at any size.
//!
//! Each has a feasible point by construction, and an objective that is bounded below, so each has an
//! optimum.

mod assignment;
mod covering;
mod expansion;
mod filling;
mod flow;
mod random;
mod staircase;

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::ValueEnum;
use fastrand::Rng;
use lp_io::{Format, OutputFile};
use lp_model::{Model, Problem, Sense, Status};

use self::random::Random;
use crate::places;
use crate::suite::{Case, enter_in_table, size_of};
use crate::verdict::Answer;

/// What is known of every generated problem.
const ANSWER: Answer = Answer { status: Status::Optimal, objective: None };

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Family {
    /// Multicommodity flow, like ken and pds
    Flow,
    /// The relaxation of a quadratic assignment problem, like nug and qap
    Assignment,
    /// Production planned over many periods, like grow and sc
    Staircase,
    /// Set covering, like osa
    Covering,
    /// Capacity expansion of a power system, hour by hour
    Expansion,
    /// Minimum cost flow on a random graph. This family and those after it fill a Cholesky factor in
    Network,
    /// Multicommodity flow on a random graph
    Commodities,
    /// A discounted Markov decision process
    Markov,
    /// Set covering with members from anywhere
    Sets,
    /// PageRank as a feasibility problem
    Pagerank,
    /// Total variation denoising on a cube of voxels
    Volume,
    /// The relaxation of a quadratic assignment problem with few flows
    Placement,
}

impl Family {
    pub const OF_THE_PAPER: [Self; 4] =
        [Self::Flow, Self::Assignment, Self::Staircase, Self::Covering];

    /// A problem of about `rows` rows, named for its family, `rows` and `seed`.
    fn generate(self, rows: usize, seed: u64) -> Result<Problem> {
        let fill = match self {
            Self::Flow => flow::fill,
            Self::Assignment => assignment::fill,
            Self::Staircase => staircase::fill,
            Self::Covering => covering::fill,
            Self::Expansion => expansion::fill,
            Self::Network => filling::graphs::network,
            Self::Commodities => filling::graphs::commodities,
            Self::Markov => filling::stochastic::markov,
            Self::Sets => filling::sets::fill,
            Self::Pagerank => filling::stochastic::pagerank,
            Self::Volume => filling::graphs::volume,
            Self::Placement => filling::placement::fill,
        };
        let mut model = Model::new(Sense::Minimize);
        fill(&mut model, rows, &mut Random(Rng::with_seed(seed)));
        let name = format!("{self:?}-{rows}-{seed}").to_lowercase();
        Ok(model.build()?.into_builder().name(name).build()?)
    }

    /// Writes that problem into `folder` as an MPS file.
    pub fn write(self, rows: usize, seed: u64, folder: &Path) -> Result<Case> {
        let problem = self.generate(rows, seed)?;
        let name = problem.name().to_owned();
        let path = folder.join(format!("{name}.mps"));
        OutputFile::create(&path)?.write(|out| lp_io::write(&problem, Format::Mps, out))?;
        Ok(Case { name, path, answer: ANSWER, size: size_of(&problem) })
    }
}

#[derive(clap::Args)]
pub struct Options {
    /// The families to write [default: all]
    #[arg(value_name = "FAMILY")]
    families: Vec<Family>,
    /// About how many rows; a problem is written for each number
    #[arg(long, value_delimiter = ',', value_name = "N,...", default_value = "1000")]
    #[arg(value_parser = row_count())]
    rows: Vec<usize>,
    /// The same seed gives the same problem
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// The folder for the MPS files and their index.tsv [default: target/generated]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

/// Past the upper end, some families have more nonzeros than the solver can index.
pub fn row_count() -> clap::builder::RangedU64ValueParser<usize> {
    (1..=10_000_000).into()
}

pub fn run(options: &Options) -> Result<()> {
    let folder = places::output_folder(options.out.as_deref(), "generated")?;
    let chosen = &options.families[..];
    for family in if chosen.is_empty() { Family::value_variants() } else { chosen } {
        for &rows in &options.rows {
            let case = family.write(rows, options.seed, &folder)?;
            let [rows, columns, nonzeros] = case.size;
            println!(
                "{}: {rows} rows, {columns} columns, {nonzeros} nonzeros",
                case.path.display()
            );
            enter_in_table(&case)?;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use ipm::Settings;

    use super::*;
    use crate::verdict::Verdict;

    #[test]
    fn every_problem_has_an_optimum() {
        let settings = Settings::default();
        for family in Family::value_variants() {
            for (rows, seed) in [(1, 1), (40, 2), (100, 3), (200, 4)] {
                let problem = family.generate(rows, seed).unwrap();
                let report = ipm::solve(&problem, &settings).unwrap();
                let verdict = ANSWER.judge_solution(&problem, report.solution(), &settings);
                assert_eq!(verdict, Verdict::Right, "{}", problem.name());
            }
        }
    }

    #[test]
    fn the_seed_decides_the_problem_and_the_size_is_near_the_one_asked_for() {
        for family in Family::value_variants() {
            let [first, again, other] = [7, 7, 8].map(|seed| family.generate(3000, seed).unwrap());
            assert!(first == again, "{family:?}");
            assert!(first.cost() != other.cost() || first.matrix() != other.matrix(), "{family:?}");
            assert!(first.rows().abs_diff(3000) <= 300, "{family:?}: {} rows", first.rows());
        }
    }

    #[test]
    fn the_assignment_relaxation_has_the_shape_of_nug08() {
        assert_eq!(size_of(&Family::Assignment.generate(912, 1).unwrap()), [912, 1632, 7296]);
    }
}
