//! From the stored run to the manual's tables and pictures.

use std::collections::BTreeMap;

use anyhow::Result;

use super::races::results;
use super::record::Record;
use super::studies::STUDIES;
use crate::bench::peers::Peer;
use crate::bench::report::profile;
use crate::bench::results::{Entrant, Results, Row, Timing};
use crate::document::{Finding, Table, row, three_digits};
use crate::plot;

/// The sets that are timed beside peers: the race, its problems and its peers.
const SETS: [(&str, &str, &str); 9] = [
    ("models", "Energy, power flow, metabolism and statistics", "The best of four"),
    ("modern", "Relaxations of MIPLIB", "The best of four"),
    ("table2", "The paper's problems", "The best of four"),
    ("netlib", "Netlib", "The best of four"),
    ("fill", "Generated, with a factor that fills in", "The best of five"),
    ("large", "Larger classic problems", "One for each"),
    ("hard", "Hard public problems", "One for each"),
    ("qp", "Quadratic programs", "The best of three"),
    ("mip", "Integer models of MIPLIB 3", "HiGHS"),
];

/// The blocks that the studies fill.
const STUDIED: [&str; 13] = [
    "paper",
    "paper-steps",
    "verdicts",
    "edits",
    "calls",
    "python",
    "ranks",
    "growth",
    "machine",
    "kernels",
    "more-cores",
    "memory",
    "energy",
];

pub struct Figures {
    /// Markdown by name, or none where the run has not come that far.
    pub blocks: BTreeMap<String, Option<String>>,
    /// SVG by file name.
    pub pictures: Vec<(String, String)>,
}

impl Figures {
    pub fn of(record: &Record) -> Result<Self> {
        let mut tables = BTreeMap::from([
            ("speed".to_owned(), speed(record)?),
            ("losses".into(), losses(record)?),
            ("methods".into(), methods(record)?),
            ("alone".into(), alone(record)?),
            ("threads".into(), threads(record)?),
            ("halves".into(), halves(record)?),
            ("parts".into(), parts(record)?),
        ]);
        let mut pictures = Vec::new();
        for set in ["table2", "netlib", "mip"] {
            let results = results(record, set)?;
            if !results.rows.is_empty() {
                pictures.push((format!("performance-{set}.svg"), profile(&results, set)?));
            }
        }
        for study in &STUDIES {
            for finding in record.results::<Vec<Finding>>(study.name)?.into_iter().flatten() {
                match finding {
                    Finding::Rows(block, rows) => tables.entry(block).or_default().append(rows),
                    Finding::Memory(problem, curves) => pictures
                        .push(("memory.svg".into(), plot::time_against_memory(&problem, curves)?)),
                    Finding::Condition(problem, curves) => pictures.push((
                        format!("reproduction-{problem}.svg"),
                        plot::condition_history(&problem, curves)?,
                    )),
                }
            }
        }
        let mut blocks = BTreeMap::from(STUDIED.map(|name| (name.to_owned(), None)));
        blocks.extend(tables.into_iter().map(|(name, table)| (name, table.for_manual())));
        let origin =
            format!("The run of {} measured {}.\n", record.origin.date, record.origin.setup);
        blocks.insert("origin".into(), Some(origin));
        Ok(Self { blocks, pictures })
    }
}

fn duration(seconds: f64) -> String {
    match seconds {
        ..1.0 => format!("{} ms", three_digits(1e3 * seconds)),
        _ => format!("{} s", three_digits(seconds)),
    }
}

/// An entrant's time on each problem, which is infinite where it has no right result.
fn times(results: &Results, entrant: usize) -> Vec<f64> {
    results.rows.iter().map(|row| row.timings[entrant].seconds()).collect()
}

fn solved(times: &[f64]) -> usize {
    times.iter().filter(|time| time.is_finite()).count()
}

/// The problems, how many we and the best peer solve, both means and their ratio.
fn beside_best(results: &Results) -> Option<Vec<String>> {
    let (ours, best) = (times(results, 0), results.best().filter(|best| !best.is_empty())?);
    let [mean, theirs] = [&ours, &best].map(|times| results.mean(times));
    let ratio = format!("{:.2}", mean / theirs);
    Some(row![ours.len(), solved(&ours), solved(&best), duration(mean), duration(theirs), ratio])
}

fn comparison(first: Vec<String>) -> Table {
    Table::new(
        [first, row!["problems", "solved", "by the peer", "splitlp", "peer", "ratio"]].concat(),
    )
}

fn speed(record: &Record) -> Result<Table> {
    let mut table = comparison(row!["set", "against"]);
    for (set, problems, peers) in SETS {
        let label = row![format!("{problems} (`{set}`)"), peers];
        table.extend(beside_best(&results(record, set)?).map(|cells| [label, cells].concat()));
    }
    Ok(table)
}

/// The constants of the search were fitted on every second model of `mip`.
fn halves(record: &Record) -> Result<Table> {
    let mut table = comparison(row!["half of `mip`"]);
    for (first, label) in ["The one that constants were fitted on", "The other"].iter().enumerate()
    {
        let mut results = results(record, "mip")?;
        results.rows = results.rows.into_iter().skip(first).step_by(2).collect();
        table.extend(beside_best(&results).map(|cells| [row![label], cells].concat()));
    }
    Ok(table)
}

/// On how many problems an entrant is no slower than the best peer, and its worst ratios.
fn wins_and_worst(results: &Results, entrant: usize) -> Option<Vec<String>> {
    const SHOWN: usize = 3;
    let (ours, best) = (times(results, entrant), results.best().filter(|best| !best.is_empty())?);
    let charged = |time: f64| time.min(results.limit_seconds);
    let mut ratios: Vec<_> = (0..ours.len())
        .filter(|&k| ours[k].min(best[k]).is_finite())
        .map(|k| (charged(ours[k]) / charged(best[k]), k))
        .collect();
    ratios.sort_by(|a, b| b.0.total_cmp(&a.0));
    let worst = ratios.iter().take(SHOWN).map(|&(ratio, k)| match ours[k] {
        f64::INFINITY => format!("{}: unsolved", results.rows[k].problem),
        time => format!("{}: {ratio:.2}, at {}", results.rows[k].problem, duration(time)),
    });
    let wins = ratios.iter().filter(|entry| entry.0 <= 1.0).count();
    Some(row![format!("{wins} of {}", ratios.len()), worst.collect::<Vec<_>>().join("; ")])
}

fn losses(record: &Record) -> Result<Table> {
    let mut table =
        Table::new(row!["set", "options", "fastest on", "the worst ratios, with our time"]);
    for (set, ..) in SETS {
        let results = results(record, set)?;
        for (entrant, options) in configurations(&results) {
            let label = row![format!("`{set}`"), options];
            table.extend(wins_and_worst(&results, entrant).map(|cells| [label, cells].concat()));
        }
    }
    Ok(table)
}

/// The place of each of our configurations, and its options as Markdown.
fn configurations(results: &Results) -> impl Iterator<Item = (usize, String)> {
    results.entrants.iter().enumerate().filter_map(|(place, entrant)| match entrant {
        Entrant::Ours(options) if options.is_empty() => Some((place, String::new())),
        Entrant::Ours(options) => Some((place, format!("`{}`", options.join(" ")))),
        _ => None,
    })
}

fn methods(record: &Record) -> Result<Table> {
    let mut table =
        Table::new(row!["set", "options", "solved", "mean", "against", "its mean", "ratio"]);
    for (race, peer, name) in [
        ("table2", Peer::Ipx, "IPX"),
        ("table2-vertex", Peer::Ipx, "IPX with crossover"),
        ("netlib", Peer::Ipx, "IPX"),
        ("netlib-vertex", Peer::Ipx, "IPX with crossover"),
        ("netlib-simplex", Peer::Simplex, "HiGHS's simplex method"),
    ] {
        let results = results(record, race)?;
        let Some(theirs) = results.times_of(peer).filter(|times| !times.is_empty()) else {
            continue;
        };
        let (set, theirs) = (race.split('-').next().unwrap_or(race), results.mean(&theirs));
        for (entrant, options) in configurations(&results) {
            let ours = times(&results, entrant);
            let (count, mean) =
                (format!("{} of {}", solved(&ours), ours.len()), results.mean(&ours));
            let ratio = format!("{:.2}", mean / theirs);
            table.push(row![
                format!("`{set}`"),
                options,
                count,
                duration(mean),
                name,
                duration(theirs),
                ratio
            ]);
        }
    }
    Ok(table)
}

fn alone(record: &Record) -> Result<Table> {
    let mut table = Table::new(row!["problem", "time", "iterations", "peak memory, MB"]);
    for race in ["modern-alone", "hard-alone"] {
        for Row { problem, timings, .. } in results(record, race)?.rows {
            let (seconds, summary) = (timings[0].seconds(), &timings[0].summary);
            let time = if seconds.is_finite() { duration(seconds) } else { "unsolved".into() };
            table.push(row![problem, time, summary.iterations, summary.peak_bytes / 1_000_000]);
        }
    }
    Ok(table)
}

fn threads(record: &Record) -> Result<Table> {
    let mut table =
        Table::new(row!["set", "problems", "one thread over two", "identical solutions"]);
    for (race, label) in
        [("large", "`large`"), ("mip-threads", "Models of `mip` that take seconds")]
    {
        let results = results(record, race)?;
        let gain = results.mean(&times(&results, 1)) / results.mean(&times(&results, 0));
        let identical = results.rows.iter().filter(|row| row.identical == Some(true)).count();
        let cells = row![label, results.rows.len(), format!("{gain:.2}"), identical];
        table.extend((!results.rows.is_empty()).then_some(cells));
    }
    Ok(table)
}

/// What the search loses without each group of its parts, and without each part.
fn parts(record: &Record) -> Result<Table> {
    const GROUPS: [&str; 5] = ["Nothing", "Presolve", "All cuts", "All heuristics", "`conflicts`"];
    let shifted_mean = |results: &Results, entrant: usize, shift: f64, of: fn(&Timing) -> f64| {
        let logarithms = results.rows.iter().map(|row| (of(&row.timings[entrant]) + shift).ln());
        (logarithms.sum::<f64>() / results.rows.len() as f64).exp() - shift
    };
    let slow = results(record, "mip-gaps")?;
    let gap = |timing: &Timing| timing.summary.mip_gap.map_or(1.0, |gap| gap.min(1.0));
    let nodes = |timing: &Timing| timing.summary.nodes.unwrap_or(0) as f64;
    let mut table = Table::new(row!["without", "time", "nodes", "gap"]);
    for (race, first) in [("mip-groups", 0), ("mip-parts", 1)] {
        let quick = results(record, race)?;
        let time = |entrant| quick.mean(&times(&quick, entrant));
        let nodes = |entrant| shifted_mean(&quick, entrant, 1.0, nodes) + 1.0;
        let measured =
            configurations(&quick).filter(|_| !quick.rows.is_empty() && !slow.rows.is_empty());
        for (entrant, options) in measured.skip(first) {
            let (label, gap) = match race {
                "mip-groups" => {
                    let gap = 100.0 * shifted_mean(&slow, entrant, 0.01, gap);
                    (GROUPS[entrant].into(), format!("{gap:.1}%"))
                }
                _ => (options.replace("--without ", ""), String::new()),
            };
            let ratios =
                [time(entrant) / time(0), nodes(entrant) / nodes(0)].map(|it| format!("{it:.2}"));
            table.push(row![label, ratios[0], ratios[1], gap]);
        }
    }
    Ok(table)
}
