//! The Newton system through MUMPS, over MPI. It needs the feature `mpi`.
//!
//! ```no_run
//! # let problem = lp_io::read_path("model.mps", &Default::default())?.into_problem();
//! let ranks = kkt::mumps::Ranks::join(None)?;
//! if ranks.is_first() {
//!     let settings = ipm::Settings::default();
//!     let report = ipm::Solver::new(&settings).kkt_solver(|| ranks.solver()).solve(&problem);
//!     ranks.finish(0);
//!     println!("{}", report?.status());
//! } else {
//!     ranks.serve(|| false);
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod binding;
mod codes;
mod error;
mod link;
mod pattern;
mod ranks;
mod record;
mod solver;
mod tuning;
mod world;

pub use error::JoinError;
pub use ranks::Ranks;
pub use record::RankMemory;
