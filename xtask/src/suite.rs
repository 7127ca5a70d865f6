//! Folders of problems, and the answer table `index.tsv` that lists them.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use lp_io::ReadOptions;
use lp_model::{Problem, Status};

use crate::places;
use crate::verdict::Answer;

/// The answer table's file name. It sits in the folder of problems or in the one above.
pub const INDEX: &str = "index.tsv";
const HEADER: &str = "file\tstatus\tobjective\trows\tcolumns\tnonzeros";
/// A table with this header lists problems whose integer variables count.
const INTEGER_HEADER: &str = "file\tstatus\tobjective\ttolerance";

/// Rows, columns and nonzeros.
pub type Size = [usize; 3];

pub fn size_of(problem: &Problem) -> Size {
    [problem.rows(), problem.columns(), problem.nonzeros()]
}

/// One line of an answer table.
#[derive(Clone, Debug)]
pub struct Case {
    pub name: String,
    pub path: PathBuf,
    pub answer: Answer,
    pub kind: Kind,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Continuous(Size),
    /// A right objective is within this share of the listed one.
    Integer {
        tolerance: f64,
    },
}

impl Case {
    /// The listed size. A table of integer problems lists none.
    pub fn size(&self) -> Size {
        match self.kind {
            Kind::Continuous(size) => size,
            Kind::Integer { .. } => Size::default(),
        }
    }

    pub fn is_integer(&self) -> bool {
        matches!(self.kind, Kind::Integer { .. })
    }

    /// The listed answer, with the objective of `found` if that is within this problem's own tolerance.
    pub fn answer_near(&self, found: &Answer) -> Answer {
        match (self.kind, self.answer.objective_error(found)) {
            (Kind::Integer { tolerance }, Some(error)) if error <= tolerance => {
                Answer { objective: found.objective, ..self.answer }
            }
            _ => self.answer,
        }
    }

    /// Reads the problem, which must have the listed size.
    pub fn read(&self) -> Result<Problem> {
        let problem =
            lp_io::read_path(&self.path, &ReadOptions::default().with_integers(self.is_integer()))?
                .into_problem();
        self.require_size(size_of(&problem))?;
        Ok(problem)
    }

    pub fn require_size(&self, found: Size) -> Result<()> {
        let Kind::Continuous(listed) = self.kind else { return Ok(()) };
        ensure!(
            found == listed,
            "{} has {found:?} rows, columns and nonzeros, not the {listed:?} listed for it",
            self.path.display()
        );
        Ok(())
    }
}

/// The chosen problems of one folder.
pub struct Suite {
    pub name: String,
    pub cases: Vec<Case>,
    pub time_limit: Duration,
}

/// Which problems to run, and for how long.
#[derive(clap::Args)]
pub struct Selection {
    /// Folders of problems, listed in an index.tsv in the folder or in the one above
    #[arg(required = true, value_name = "FOLDER")]
    folders: Vec<PathBuf>,
    /// Run only these problems; a name may end in *
    #[arg(long, value_delimiter = ',', value_name = "NAME,...")]
    only: Vec<String>,
    /// Leave these problems out; a name may end in *
    #[arg(long, value_delimiter = ',', value_name = "NAME,...")]
    skip: Vec<String>,
    /// Seconds for each solve [default: 60, or 300 in a folder named large]
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    time_limit: Option<Duration>,
}

impl Selection {
    /// The folders that hold a chosen problem.
    pub fn suites(&self) -> Result<Vec<Suite>> {
        let mut suites: Vec<Suite> =
            self.folders.iter().map(|folder| self.open(folder)).collect::<Result<_>>()?;
        let names = suites.iter().flat_map(|suite| &suite.cases).map(|case| case.name.as_str());
        require_known(self.only.iter().chain(&self.skip), names)?;
        for suite in &mut suites {
            suite.cases.retain(|case| {
                (self.only.is_empty() || is_named(&self.only, &case.name))
                    && !is_named(&self.skip, &case.name)
            });
        }
        suites.retain(|suite| !suite.cases.is_empty());
        ensure!(!suites.is_empty(), "--only and --skip leave no problem to run");
        Ok(suites)
    }

    fn open(&self, folder: &Path) -> Result<Suite> {
        let folder = fs::canonicalize(folder)
            .with_context(|| format!("cannot open the folder {}", folder.display()))?;
        let mut tables = folder.ancestors().take(2).map(|place| place.join(INDEX));
        let Some(table) = tables.find(|table| table.is_file()) else {
            bail!("there is no {INDEX} in {} or in the folder above", folder.display());
        };
        let mut cases = read_table(&table)?;
        cases.retain(|case| case.path.parent() == Some(&folder));
        ensure!(!cases.is_empty(), "{} lists no file of {}", table.display(), folder.display());
        let name = folder.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let usual_limit = Duration::from_secs(if name == "large" { 300 } else { 60 });
        Ok(Suite { name, cases, time_limit: self.time_limit.unwrap_or(usual_limit) })
    }
}

/// Whether one of `patterns` is `name`, or a start of it followed by `*`.
pub fn is_named(patterns: &[String], name: &str) -> bool {
    patterns.iter().any(|pattern| matches(pattern, name))
}

fn matches(pattern: &str, name: &str) -> bool {
    pattern.strip_suffix('*').map_or(pattern == name, |start| name.starts_with(start))
}

/// Refuses a pattern that matches nothing, since a slip would otherwise pass unseen.
pub fn require_known<'a>(
    patterns: impl IntoIterator<Item = &'a String>,
    names: impl Iterator<Item = &'a str> + Clone,
) -> Result<()> {
    for pattern in patterns {
        ensure!(names.clone().any(|name| matches(pattern, name)), "no problem is named {pattern}");
    }
    Ok(())
}

pub fn parse_seconds(text: &str) -> Result<Duration> {
    let seconds: f64 = text.parse()?;
    ensure!(seconds > 0.0 && seconds <= 1e6, "it must be above 0 and at most a million");
    Ok(Duration::from_secs_f64(seconds))
}

/// A file's name without its extensions.
pub fn problem_name(path: &Path) -> String {
    let file = path.file_name().unwrap_or_default().to_string_lossy();
    file.split('.').next().unwrap_or_default().to_owned()
}

/// Lists a problem in the answer table beside its file, in place of any earlier line for it.
pub fn enter_in_table(case: &Case) -> Result<()> {
    let table = case.path.with_file_name(INDEX);
    let file = case.path.file_name().unwrap_or_default().to_string_lossy();
    let earlier = if table.exists() { fs::read_to_string(&table)? } else { HEADER.into() };
    let others = earlier.lines().filter(|line| line.split('\t').next() != Some(&file));
    let Case {
        answer: Answer { status, objective },
        kind: Kind::Continuous([rows, columns, nonzeros]),
        ..
    } = case
    else {
        bail!("{} has integer variables, so it belongs in another table", case.name);
    };
    let objective = objective.map_or(String::new(), |value| format!("{value:e}"));
    let line = format!("{file}\t{status}\t{objective}\t{rows}\t{columns}\t{nonzeros}\n");
    places::write(&table, &others.chain([line.as_str()]).collect::<Vec<_>>().join("\n"))
}

fn read_table(table: &Path) -> Result<Vec<Case>> {
    let place = table.display();
    let text = fs::read_to_string(table).with_context(|| format!("cannot read {place}"))?;
    let header = text.lines().next().unwrap_or_default();
    ensure!(
        [HEADER, INTEGER_HEADER].contains(&header),
        "{place} must start with the line {HEADER:?} or {INTEGER_HEADER:?}"
    );
    let folder = table.parent().unwrap_or(table);
    let lines = text.lines().zip(1..).skip(1).filter(|(line, _)| !line.is_empty());
    lines
        .map(|(line, number)| {
            parse_case(folder, header, line).with_context(|| format!("{place}, line {number}"))
        })
        .collect()
}

fn parse_case(folder: &Path, header: &str, line: &str) -> Result<Case> {
    let fields: Vec<&str> = line.split('\t').collect();
    let (file, status, objective, kind) = match (header, &fields[..]) {
        (HEADER, &[file, status, objective, rows, columns, nonzeros]) => (
            file,
            status,
            objective,
            Kind::Continuous([rows.parse()?, columns.parse()?, nonzeros.parse()?]),
        ),
        (INTEGER_HEADER, &[file, status, objective, tolerance]) => {
            (file, status, objective, Kind::Integer { tolerance: tolerance.parse()? })
        }
        _ => bail!("{} fields in place of {}", fields.len(), header.split('\t').count()),
    };
    let answer = Answer {
        status: Status::from_name(status).with_context(|| format!("{status:?} is no status"))?,
        objective: (!objective.is_empty()).then(|| objective.parse()).transpose()?,
    };
    let path = folder.join(file);
    Ok(Case { name: problem_name(&path), path, answer, kind })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn select(lines: &str, only: &[&str]) -> Result<Vec<Suite>> {
        let root = tempfile::tempdir()?;
        fs::create_dir(root.path().join("large"))?;
        fs::write(root.path().join(INDEX), format!("{HEADER}\n{lines}"))?;
        let only = only.iter().map(ToString::to_string).collect();
        let folders = vec![root.path().join("large")];
        Selection { folders, only, skip: Vec::new(), time_limit: None }.suites()
    }

    const LINES: &str = "large/one.mps.gz\toptimal\t-2.5e+00\t1\t2\t3\n\
        large/other.mat\tinfeasible\t\t4\t5\t6\nsmall/third.lp\toptimal\t1\t1\t1\t1\n";

    #[test]
    fn a_folder_gets_its_own_lines_of_the_table_above() {
        let suite = &select(LINES, &["o*"]).unwrap()[0];
        let cases = suite.cases.iter().map(|case| (&*case.name, case.answer.objective, case.kind));
        let [first, second] = [[1, 2, 3], [4, 5, 6]].map(Kind::Continuous);
        assert!(cases.eq([("one", Some(-2.5), first), ("other", None, second)]));
        assert_eq!(suite.time_limit, Duration::from_secs(300));
        assert_eq!(select(LINES, &["one"]).unwrap()[0].cases.len(), 1);
    }

    #[test]
    fn an_integer_problem_has_a_tolerance_of_its_own() {
        let case = parse_case(Path::new("."), INTEGER_HEADER, "a.mps\toptimal\t100\t2e-4").unwrap();
        let is_near = |objective| {
            let found = Answer { status: Status::Optimal, objective: Some(objective) };
            case.answer_near(&found) == found
        };
        assert!(case.is_integer() && is_near(100.01) && !is_near(100.03));
    }

    #[test]
    fn slips_are_named() {
        let message = |lines, only| format!("{:#}", select(lines, only).err().unwrap());
        assert_eq!(message(LINES, &["third"]), "no problem is named third");
        assert!(message("large/a.lp\tfine\t\t1\t1\t1", &[]).contains("line 2: \"fine\" is no"));
        assert!(message("", &[]).contains("lists no file"));
    }
}
