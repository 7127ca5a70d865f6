//! `cargo xtask bench`: times splitlp beside its peers.

mod peers;
mod race;
mod report;
mod results;
mod timer;

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Result, ensure};

use self::peers::Peer;
use self::results::{Entrant, Results};
use self::timer::Timer;
use crate::places;
use crate::solver::Choice;
use crate::suite::{Selection, parse_seconds};

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    choice: Choice,
    /// Options for `splitlp solve`, in quotes, or `default`. Repeat it to time several
    #[arg(long = "config", value_name = "OPTIONS", default_value = "default")]
    #[arg(allow_hyphen_values = true)]
    configs: Vec<String>,
    /// The peers, in the order in which they run
    #[arg(long, value_delimiter = ',', value_name = "NAME,...")]
    #[arg(default_value = "ipx,hipo,simplex,clarabel", default_value_if("vertex", "true", "ipx"))]
    peers: Vec<Peer>,
    /// Time splitlp alone
    #[arg(long, conflicts_with = "peers")]
    no_peers: bool,
    /// Finish at a vertex. The peers run crossover, and are IPX alone unless --peers is given
    #[arg(long)]
    vertex: bool,
    /// Threads for every solver
    #[arg(long, value_name = "N", default_value_t = 2, value_parser = clap::value_parser!(u16).range(1..))]
    threads: u16,
    /// Also time the first configuration on one thread, and fail unless the solutions are identical
    #[arg(long)]
    one_thread: bool,
    /// Stop splitlp after this many seconds. The miss still counts as the whole time limit
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    give_up: Option<Duration>,
    /// Cut a peer off once it can neither be the best nor show a loss to IPX or HiPO. The first
    /// peer always runs to its end
    #[arg(long)]
    race: bool,
    /// Run this peer first on these problems. A race is shortest when the winner starts
    #[arg(long, value_name = "PEER=NAME,...", requires = "race")]
    first: Vec<race::Favourite>,
    /// The folder for the Markdown, CSV and SVG files [default: target/bench]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

impl Options {
    fn entrants(&self) -> Vec<Entrant> {
        let ours = self.configs.iter().map(|config| {
            let words = config.split_whitespace().filter(|&word| word != "default");
            let vertex = self.vertex.then_some("--vertex");
            Entrant::Ours(words.chain(vertex).map(String::from).collect())
        });
        let mut entrants: Vec<Entrant> = ours.collect();
        if let (true, Some(Entrant::Ours(first))) = (self.one_thread, entrants.first()) {
            entrants.insert(1, Entrant::OneThread(first.clone()));
        }
        entrants.extend(self.peers().iter().copied().map(Entrant::Peer));
        entrants
    }

    fn peers(&self) -> &[Peer] {
        if self.no_peers { &[] } else { &self.peers }
    }
}

pub fn run(options: &Options) -> Result<()> {
    ensure!(
        !(options.vertex && options.peers().contains(&Peer::Clarabel)),
        "Clarabel cannot finish at a vertex"
    );
    let suites = options.selection.suites()?;
    let folder = places::output_folder(options.out.as_deref(), "bench")?;
    let entrants = options.entrants();
    let mut timer = Timer::new(options)?;
    let mut faults = Vec::new();
    for suite in &suites {
        let mut results = Results::new(&entrants, suite.time_limit);
        println!("{}", report::header_line(&suite.name, &entrants));
        for case in &suite.cases {
            let row = timer.time_all(&entrants, case, suite.time_limit)?;
            println!("{}", report::progress_line(&entrants, &row));
            results.rows.push(row);
        }
        report::publish(&results, &suite.name, options.threads, &folder)?;
        faults.extend(results.faults());
    }
    println!("The tables and plots are in {}", folder.display());
    ensure!(faults.is_empty(), "{}", faults.join("\n"));
    Ok(())
}
