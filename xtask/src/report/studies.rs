//! The parts of the report that give rows of a table, or the curves of a plot.

use std::time::Duration;

use anyhow::{Result, anyhow};
use clap::ValueEnum;
use lp_model::Status;

use super::front_ends;
use super::lab::{Lab, parse};
use super::record::Record;
use crate::bench::peers::{Peer, Request, Server, write_arrays};
use crate::bench::resolve::{self, Kind};
use crate::document::{Finding, Table, row, three_digits};
use crate::solver::Summary;
use crate::suite::{self, Case};
use crate::{bench, check, growth, memory, reproduce, roofline};

pub struct Study {
    pub name: &'static str,
    items: &'static [&'static str],
    /// Gives what one item adds to the manual, under the names of its blocks and pictures.
    find: fn(&Lab, &str) -> Result<Vec<Finding>>,
}

/// The problems whose complete factor has 5 million entries, and does not fit under the limit.
const MEMORY: &[&str] = &[
    "hard/energy-genx-piecewise-fuel",
    "hard/mip-LR2*",
    "hard/mip-netdiversion",
    "hard/mip-rmine13",
    "hard/pds-70",
    "large/pds-100",
    "hard/stoch-stormG2_1000",
];
const ENERGY: &[&str] = &[
    "hard/energy-genx-multistage",
    "hard/energy-genx-piecewise-fuel",
    "hard/energy-genx-three-zones",
    "hard/energy-ots-rte2868",
    "hard/energy-sienna-dc-48",
    "hard/energy-spineopt-electrolyzer",
    "hard/energy-tulipa-investment-672h",
];
const VERDICTS: &[&str] = &[
    "netlib",
    "netlib -- --no-presolve",
    "netlib -- --vertex",
    "netlib -- --method splitting",
    "netlib -- --method splitting-factor",
    "netlib -- --method ldl",
    "infeasible",
    "qp --skip huestis",
];
const GROWTH: &[&str] = &[
    "expansion 24000,240000",
    "portfolio 10000,100000",
    "markov 20000,200000",
    "pagerank 30000,300000",
];
const KERNELS: &[&str] = &["hard/mip-rmine13 hard/pds-70 hard/mip-netdiversion hard/dbic1"];

pub const STUDIES: [Study; 11] = [
    Study { name: "paper", items: &["table2"], find: paper },
    Study { name: "verdicts", items: VERDICTS, find: verdicts },
    Study {
        name: "edits",
        items: &[
            "netlib edits --time-limit=5",
            "models ranges --time-limit=60 --only metabolism-yeast",
        ],
        find: edits,
    },
    Study { name: "calls", items: &["covering"], find: front_ends::calls },
    Study { name: "python", items: &["all"], find: front_ends::python },
    Study { name: "ranks", items: &["large/qap15", "large/pds-40"], find: front_ends::ranks },
    Study { name: "growth", items: GROWTH, find: growth },
    Study { name: "kernels", items: KERNELS, find: kernels },
    Study { name: "memory", items: MEMORY, find: memory },
    Study { name: "memory-plot", items: &["hard/mip-rmine13"], find: memory_plot },
    Study { name: "energy", items: ENERGY, find: energy },
];

impl Study {
    pub fn measure(&self, lab: &Lab, record: &mut Record) -> Result<()> {
        self.items.iter().try_for_each(|item| {
            println!("{}, {item}", self.name);
            record.complete((self.name, item), || (self.find)(lab, item))
        })
    }
}

fn words(item: &str) -> Vec<&str> {
    item.split(' ').collect()
}

fn paper(lab: &Lab, set: &str) -> Result<Vec<Finding>> {
    reproduce::findings(&parse([
        "--data",
        &lab.folder(set)?,
        "--no-hybrid",
        "--keep-dependent-rows",
    ])?)
}

fn verdicts(lab: &Lab, item: &str) -> Result<Vec<Finding>> {
    let words = words(item);
    let (right, all) = check::count_right(&lab.options(words[0], &words[1..])?)?;
    let options = item.split_once(" -- ").map_or(String::new(), |parts| format!("`{}`", parts.1));
    let cells = row![format!("`{}`", words[0]), options, format!("{right} of {all}")];
    Ok(vec![Finding::line("verdicts", row!["set", "options", "right"], cells)])
}

fn edits(lab: &Lab, item: &str) -> Result<Vec<Finding>> {
    let words = words(item);
    let kind = Kind::from_str(words[1], true).map_err(|why| anyhow!(why))?;
    let options: bench::Options = lab.options(words[0], &words[2..])?;
    let means = resolve::compare(&options, kind, &options.selection.suites()?[0])?;
    let header =
        row!["problems", "script", "splitlp, ms", "HiGHS, ms", "ratio", "answers that differ"];
    let problems = format!("`{}`", item.split_once("--only ").map_or(words[0], |parts| parts.1));
    let [ours, theirs] = [means.ours, means.theirs].map(|seconds| three_digits(1e3 * seconds));
    let ratio = format!("{:.2}", means.ours / means.theirs);
    let cells = row![problems, words[1], ours, theirs, ratio, means.differences];
    Ok(vec![Finding::line("edits", header, cells)])
}

fn growth(_: &Lab, item: &str) -> Result<Vec<Finding>> {
    let words = words(item);
    let table = growth::table(&parse(["--family", words[0], "--rows", words[1]])?)?;
    Ok(vec![Finding::Rows("growth".into(), table.without(&["method", "ms/iteration", "ms/CG"]))])
}

fn kernels(lab: &Lab, item: &str) -> Result<Vec<Finding>> {
    let file = |name| Ok(lab.case(name)?.path.display().to_string());
    let files = item.split(' ').map(file).collect::<Result<Vec<_>>>()?;
    let tables = roofline::tables(&parse(files)?)?.into_iter().map(|(_, table)| table);
    let blocks = ["machine", "kernels", "more-cores"].into_iter().zip(tables);
    Ok(blocks.map(|(block, table)| Finding::Rows(block.into(), table)).collect())
}

fn memory(lab: &Lab, name: &str) -> Result<Vec<Finding>> {
    let (case, limit) = (lab.case(name)?, Duration::from_secs(60));
    let subject = memory::Subject::new(&lab.solver, &case, limit, 0)?;
    let table = memory::table(subject.iter(), limit)?;
    Ok(vec![Finding::Rows("memory".into(), table)])
}

fn memory_plot(lab: &Lab, name: &str) -> Result<Vec<Finding>> {
    let (case, limit) = (lab.case(name)?, Duration::from_secs(20));
    let subject = memory::Subject::new(&lab.solver, &case, limit, 0)?;
    let curves = |subject| Ok(Finding::Memory(case.name.clone(), memory::curves(&subject, limit)?));
    subject.into_iter().map(curves).collect()
}

/// A model with its integer variables, whose optimum is not known.
fn energy(lab: &Lab, name: &str) -> Result<Vec<Finding>> {
    const LIMIT: Duration = Duration::from_secs(30);
    let case = Case { kind: suite::Kind::Integer { tolerance: 0.0 }, ..lab.case(name)? };
    let ours = lab
        .solver
        .solve(&case, &["--threads=2".into()], LIMIT, None)?
        .map_err(|why| anyhow!(why))?;
    let arrays = tempfile::NamedTempFile::new()?;
    write_arrays(&case.read()?, arrays.path())?;
    let request =
        Request { stops_itself: true, ..Request::once(Peer::Highs, arrays.path(), LIMIT) };
    let cell = |found: Summary| {
        anyhow::Ok(match (found.answer()?.status, found.mip_gap) {
            (Status::Optimal, _) => format!("optimal in {} s", three_digits(found.solve_seconds)),
            (_, Some(gap)) => format!("{}%", three_digits(100.0 * gap)),
            (_, None) => "none".into(),
        })
    };
    let mut table = Table::new(row!["model", "splitlp's gap", "HiGHS's gap"]);
    table.push(row![case.name, cell(ours)?, cell(Server::start()?.solve(&request)?)?]);
    Ok(vec![Finding::Rows("energy".into(), table)])
}
