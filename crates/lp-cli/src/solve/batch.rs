//! Several models in one call: a line for each as it ends, then the totals.

use std::collections::HashMap;
use std::time::Duration;

use ipm::Phase;

use super::json::{self, Entry};
use super::{FinishedSolve, Options, Session, Start, Watch, summary};
use crate::exit::{Exit, Failure};
use crate::input::{Input, is_standard_stream, name_of};
use crate::numbers::{count, duration, grouped};
use crate::{interrupt, terminal, verdict};

/// What 80 columns leave for a file's name.
const WIDEST_NAME: usize = 22;

pub fn run(options: &Options, session: &Session<'_>) -> Result<Exit, Failure> {
    check(options)?;
    let print = |text: &str| if options.json { Ok(()) } else { terminal::result(text) };
    let names = short_names(options.models.iter().map(|path| name_of(path)).collect());
    let width = names.iter().map(|name| name.chars().count()).fold("File".len(), usize::max);
    print(&format!(
        "{:<width$}  {}",
        "File",
        cells("Status", ["Objective", "Rows", "Iter", "Time"])
    ))?;

    let (mut totals, mut entries, mut exit) = (Totals::default(), Vec::new(), Exit::Success);
    for (model, name) in options.models.iter().zip(&names) {
        if interrupt::has_come() {
            exit = exit.max(Exit::NoVerdict);
            totals.count("not started");
            entries.push(Entry::Failed { file: name_of(model), error: "not started".into() });
            continue;
        }
        let solve = |input: Input| {
            options.check_serves(&input.problem)?;
            session.solve(input, Start::AFRESH, Watch::default())
        };
        let line = match options.input.read(model).and_then(solve) {
            Ok(outcome) => {
                exit = exit.max(outcome.report.status().into());
                totals.add(&outcome);
                entries.push(Entry::of(&outcome));
                result_cells(&outcome)
            }
            Err(failure) => {
                exit = exit.max(terminal::report(&failure));
                totals.count("failed");
                entries.push(Entry::Failed { file: name_of(model), error: failure.message });
                "failed\n".into()
            }
        };
        print(&format!("{name:<width$}  {line}"))?;
    }
    let end = if options.json { json::several(&entries) } else { totals.text(options.stats) };
    terminal::result(&end).map(|()| exit)
}

fn check(options: &Options) -> Result<(), Failure> {
    let start = options.start_basis.as_ref().map(|_| "--start-basis");
    let start = start.or(options.search.start.as_ref().map(|_| "--start"));
    let start = start.or(options.search.known_optimum.as_ref().map(|_| "--known-optimum"));
    if let Some(option) =
        options.files.first_given().or(options.ranging.then_some("--ranging")).or(start)
    {
        let files = count(options.models.len(), "file");
        return Err(Failure::usage(format_args!("{option} is for one model, not for {files}")));
    }
    if options.models.iter().filter(|path| is_standard_stream(path)).count() > 1 {
        return Err(Failure::usage("standard input can be read only once"));
    }
    Ok(())
}

/// The names without the directory that all share, and cut at the front if still too long.
fn short_names(names: Vec<String>) -> Vec<String> {
    let first = &names[0];
    let ends = first.rmatch_indices(std::path::is_separator).map(|(index, _)| index + 1);
    let mut directories = ends.map(|end| &first[..end]);
    let shared = directories.find(|directory| names.iter().all(|name| name.starts_with(directory)));
    let shorten = |name: &String| {
        let letters: Vec<char> = name[shared.map_or(0, str::len)..].chars().collect();
        match letters.len().checked_sub(WIDEST_NAME) {
            Some(excess @ 1..) => format!("..{}", String::from_iter(&letters[excess + 2..])),
            _ => String::from_iter(letters),
        }
    };
    names.iter().map(shorten).collect()
}

fn cells(status: &str, [objective, rows, iterations, time]: [&str; 4]) -> String {
    // The longest status has no objective, and may take that room.
    let room = 31_usize.saturating_sub(status.len());
    format!("{status}{objective:>room$} {rows:>9} {iterations:>5} {time:>8}\n")
}

fn result_cells(outcome: &FinishedSolve) -> String {
    let (report, status) = (&outcome.report, outcome.report.status());
    let objective = report.solution().objective().filter(|_| Exit::from(status) != Exit::NoOptimum);
    let values = [
        objective.map_or("-".into(), verdict::objective),
        grouped(outcome.input.problem.rows()),
        grouped(if outcome.only_pivoted() {
            report.simplex_iterations()
        } else {
            report.continuous().iterations()
        }),
        duration(outcome.solve_time.as_secs_f64()),
    ];
    let line = cells(status.name(), values.each_ref().map(String::as_str));
    terminal::coloured(status, status) + &line[status.name().len()..]
}

#[derive(Default)]
struct Totals {
    endings: Vec<(&'static str, usize)>,
    time: Duration,
    phases: HashMap<Phase, Duration>,
}

impl Totals {
    fn count(&mut self, ending: &'static str) {
        match self.endings.iter_mut().find(|entry| entry.0 == ending) {
            Some(entry) => entry.1 += 1,
            None => self.endings.push((ending, 1)),
        }
    }

    fn add(&mut self, outcome: &FinishedSolve) {
        self.count(outcome.report.status().name());
        self.time += outcome.solve_time;
        for &phase in Phase::ALL {
            *self.phases.entry(phase).or_default() += outcome.time_in(phase);
        }
    }

    fn text(&self, stats: bool) -> String {
        let endings: Vec<_> = self.endings.iter().map(|(name, n)| format!("{n} {name}")).collect();
        let time = duration(self.time.as_secs_f64());
        let mut text = format!("\n{}; {time} to solve\n", endings.join(", "));
        if stats {
            text += "\n";
            text +=
                &summary::phase_table(|phase| self.phases.get(&phase).copied().unwrap_or_default());
        }
        text
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_lose_their_shared_directory_and_keep_their_ends() {
        let names = ["data/a/one.mps", "data/ab/é-a-name-that-is-too-long.mps"].map(String::from);
        assert_eq!(short_names(names.into()), ["a/one.mps", "..that-is-too-long.mps"]);
    }
}
