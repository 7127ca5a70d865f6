//! The parts of the report that `bench` measures, one problem at a time.

use std::time::Duration;

use anyhow::{Context, Result, ensure};

use super::catalogue::usual_peer;
use super::lab::{Lab, parse};
use super::record::Record;
use crate::bench::race::Favourite;
use crate::bench::results::{Results, Row};
use crate::bench::timer::Timer;
use crate::bench::{Options, report};

/// A model of `mip` is quick if the race of that name has solved it in this time.
const QUICK_SECONDS: f64 = 0.5;

/// Which problems of its set a race has.
#[derive(Clone, Copy)]
enum Field {
    All,
    /// Those that some peer is known to finish, and the others.
    WithPeer,
    WithoutPeer,
    /// The quick models, and the others.
    Quick,
    Slow,
}

pub struct Race {
    pub name: &'static str,
    set: &'static str,
    field: Field,
    seconds: u64,
    /// For `cargo xtask bench`.
    words: &'static [&'static str],
}

const fn race(
    name: &'static str,
    (set, field): (&'static str, Field),
    seconds: u64,
    words: &'static [&'static str],
) -> Race {
    Race { name, set, field, seconds, words }
}

/// The public part of `modern`. Its other files cannot be made again, and `models` stands for them.
const MIPLIB: &str = "--only=miplib-*";
const METHODS: &[&str] = &[
    "--race",
    "--config=default",
    "--config=--preset paper",
    "--config=--method splitting",
    "--config=--method splitting-factor",
];
const GROUPS: &[&str] = &[
    "--no-peers",
    "--threads=1",
    "--config=default",
    "--config=--no-presolve",
    "--config=--without mir,gomory,covers,cliques,implied-bounds,zero-half",
    "--config=--without jump,rounding,diving,rens,rins",
    "--config=--without conflicts",
];
const SINGLE_PARTS: &[&str] = &[
    "--no-peers",
    "--threads=1",
    "--config=default",
    "--config=--without probing",
    "--config=--without restarts",
    "--config=--without mir",
    "--config=--without gomory",
    "--config=--without covers",
    "--config=--without cliques",
    "--config=--without implied-bounds",
    "--config=--without zero-half",
    "--config=--without jump",
    "--config=--without rounding",
    "--config=--without diving",
    "--config=--without rens",
    "--config=--without rins",
];
const MIP_THREADS: &[&str] =
    &["--no-peers", "--one-thread", "--only=10teams,air04,air05,bell3a,blend2,misc07,rout,stein45"];

pub const RACES: [Race; 18] = {
    use Field::*;
    [
        race("table2", ("table2", All), 60, METHODS),
        race("netlib", ("netlib", All), 60, &["--race"]),
        race("table2-vertex", ("table2", All), 60, &["--vertex"]),
        race("netlib-vertex", ("netlib", All), 60, &["--vertex"]),
        race(
            "netlib-simplex",
            ("netlib", All),
            60,
            &["--config=--method simplex", "--peers=simplex"],
        ),
        race("models", ("models", All), 60, &["--race"]),
        race("modern", ("modern", WithPeer), 60, &["--race", MIPLIB]),
        race("fill", ("fill", All), 60, &["--race", "--peers=ipx,hipo,simplex,clarabel,pdlp"]),
        race("large", ("large", All), 300, &["--race", "--first-only", "--one-thread"]),
        race("hard", ("hard", WithPeer), 30, &["--race", "--first-only"]),
        race("modern-alone", ("modern", WithoutPeer), 60, &["--no-peers", MIPLIB]),
        race("hard-alone", ("hard", WithoutPeer), 60, &["--no-peers"]),
        // The table's line for huestis leaves out its tiny entries, and its optimum is off in the sixth digit.
        race("qp", ("qp", All), 10, &["--race", "--peers=piqp,clarabel,hipo", "--skip=huestis"]),
        race("mip", ("mip", All), 30, &["--peers=highs"]),
        race("mip-threads", ("mip", All), 60, MIP_THREADS),
        race("mip-groups", ("mip", Quick), 2, GROUPS),
        race("mip-parts", ("mip", Quick), 2, SINGLE_PARTS),
        race("mip-gaps", ("mip", Slow), 1, GROUPS),
    ]
};

impl Race {
    pub fn measure(&self, lab: &Lab, record: &mut Record) -> Result<()> {
        let mut options: Options = lab.options(self.set, self.words)?;
        let mut cases = Vec::new();
        for case in options.selection.suites()?.remove(0).cases {
            let peer = usual_peer(self.set, &case.name)?;
            options
                .first
                .extend(peer.map(|peer| Favourite { peer, problems: vec![case.name.clone()] }));
            let takes_part = match self.field {
                Field::All => true,
                Field::WithPeer => peer.is_some(),
                Field::WithoutPeer => peer.is_none(),
                Field::Quick => is_quick(record, &case.name)?,
                Field::Slow => !is_quick(record, &case.name)?,
            };
            cases.extend(takes_part.then_some(case));
        }
        let (entrants, limit) = (options.entrants(), Duration::from_secs(self.seconds));
        let mut timer = Timer::new(&options)?;
        println!("{}", report::header_line(self.name, &entrants));
        for case in &cases {
            record.complete((self.name, &case.name), || {
                let row = timer.time_all(&entrants, case, limit)?;
                println!("{}", report::progress_line(&entrants, &row));
                Ok(row)
            })?;
        }
        let faults = results(record, self.name)?.faults();
        ensure!(faults.is_empty(), "{}", faults.join("\n"));
        Ok(())
    }
}

fn is_quick(record: &Record, model: &str) -> Result<bool> {
    let row = record.results::<Row>("mip")?.into_iter().find(|row| row.problem == model);
    Ok(row.context("the part mip must be measured first")?.timings[0].seconds() < QUICK_SECONDS)
}

/// What is stored of the race with this name.
pub fn results(record: &Record, name: &str) -> Result<Results> {
    let race = RACES.iter().find(|race| race.name == name).context("there is no such race")?;
    let options: Options = parse([race.set].iter().chain(race.words))?;
    let mut results = Results::new(&options.entrants(), Duration::from_secs(race.seconds));
    results.rows = record.results(name)?;
    Ok(results)
}
