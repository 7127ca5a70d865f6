//! The counts on which the paper rests its claims, taken from its Table 2 and from ours.

use super::experiment::{Run, Trial};
use super::paper::Figures;
use super::tables::hybrid_gain;
use crate::document::{Table, or_dash, row, three_digits};

/// A row of Table 2: the splitting factor, then the splitting preconditioner.
type Pair<'a> = [&'a Figures; 2];

const NAMES: [&str; 2] = ["factor", "splitting"];

pub fn table(trials: &[Trial]) -> Table {
    let ours: Vec<Pair<'_>> =
        trials.iter().map(|t| t.hybrid.each_ref().map(|run| &run.figures)).collect();
    let entries = trials.iter().filter_map(|trial| trial.subject.entry.as_ref());
    let paper: Vec<Pair<'_>> = entries.map(|entry| entry.figures.each_ref()).collect();
    let mut table = Table::new(row![format!("Of {} problems", trials.len()), "ours", "paper"]);
    for ((label, ours), (_, published)) in counts(&ours).into_iter().zip(counts(&paper)) {
        table.push(row![label, ours, or_dash((!paper.is_empty()).then_some(published))]);
    }
    for (k, name) in NAMES.iter().enumerate() {
        let total: usize = trials.iter().map(|trial| trial.hybrid[k].cg_iterations).sum();
        table.push(row![format!("CG iterations in all, {name}"), total, "-"]);
    }
    let failed = trials.iter().filter(|trial| {
        trial.subject.entry.as_ref().is_some_and(|entry| !entry.figures[1].is_optimal())
    });
    let deficient = failed.filter(|trial| trial.hybrid[0].dependent_rows > 0).count();
    if !paper.is_empty() {
        table.push(row!["Published failures with dependent rows", deficient, "-"]);
    }
    if trials[0].throughout.is_some() {
        add_throughout(&mut table, trials);
    }
    if trials[0].with_dependent_rows.is_some() {
        add_dependent_rows(&mut table, trials);
    }
    table
}

fn counts(pairs: &[Pair<'_>]) -> Vec<(String, String)> {
    let mut lines = Vec::new();
    let solved = |k: usize| pairs.iter().map(move |pair| pair[k]).filter(|run| run.is_optimal());
    for (k, name) in NAMES.iter().enumerate() {
        let iterations: usize = solved(k).filter_map(|run| run.iterations).sum();
        let seconds = solved(k).filter_map(|run| run.seconds).sum();
        lines.push((format!("Solved, {name}"), solved(k).count().to_string()));
        lines.push((format!("Iterations on those, {name}"), iterations.to_string()));
        lines.push((format!("Seconds on those, {name}"), three_digits(seconds)));
    }
    let mut compare = |label: &str, holds: fn(&Figures, &Figures) -> bool| {
        let both = pairs.iter().filter(|pair| pair.iter().all(|run| run.is_optimal()));
        lines.push((label.into(), both.filter(|[a, b]| holds(a, b)).count().to_string()));
    };
    compare("Solved by both", |_, _| true);
    compare("Of those, factor faster", |a, b| a.seconds < b.seconds);
    compare("Of those, factor in fewer iterations", |a, b| a.iterations < b.iterations);
    compare("Of those, the same iterations", |a, b| a.iterations == b.iterations);
    lines
}

fn add_throughout(table: &mut Table, trials: &[Trial]) {
    let pair = |trial, k| -> Option<(&Run, &Run)> {
        let Trial { hybrid, throughout, .. }: &Trial = trial;
        Some((hybrid.get(k)?, throughout.as_ref()?.get(k)?))
    };
    for (k, name) in NAMES.iter().enumerate() {
        let pairs = || trials.iter().filter_map(|trial| pair(trial, k));
        let solved = pairs().filter(|(_, throughout)| throughout.figures.is_optimal()).count();
        let faster = pairs().filter(|(hybrid, other)| hybrid.seconds() < other.seconds()).count();
        table.push(row![format!("Solved, {name} throughout"), solved, "-"]);
        table.push(row![format!("Hybrid faster than {name} throughout"), faster, "-"]);
    }
    for trial in trials {
        let published = trial.subject.entry.as_ref().and_then(|entry| entry.hybrid_gain);
        if let (Some(published), Some((hybrid, throughout))) = (published, pair(trial, 0)) {
            let label = format!("Time of factor throughout over hybrid, {}", trial.name());
            table.push(row![label, three_digits(hybrid_gain(hybrid, throughout)), published]);
        }
    }
}

fn add_dependent_rows(table: &mut Table, trials: &[Trial]) {
    let mut counts = [0; 5];
    for trial in trials {
        let Some(kept) = &trial.with_dependent_rows else { continue };
        let square = kept.square.as_ref().is_some_and(|run| run.figures.is_optimal());
        let published = trial.subject.entry.as_ref().map(|entry| entry.figures[1].is_optimal());
        let [factor, artificial] = kept.hybrid.each_ref().map(|run| run.figures.is_optimal());
        let facts = [
            factor,
            square,
            artificial,
            !square && published == Some(false),
            !square && published == Some(true),
        ];
        counts.iter_mut().zip(facts).for_each(|(count, holds)| *count += usize::from(holds));
    }
    let labels = [
        "Solved with dependent rows, factor",
        "Solved with dependent rows, splitting",
        "Solved with dependent rows, splitting with artificial columns",
        "Published failures that recur with dependent rows",
        "Other failures with dependent rows",
    ];
    for (label, count) in labels.into_iter().zip(counts) {
        table.push(row![label, count, "-"]);
    }
}

#[cfg(test)]
mod tests {
    use super::super::paper;
    use super::*;

    #[test]
    fn the_published_table_gives_the_counts_in_the_paper_s_text() {
        let entries = paper::entries().unwrap();
        let pairs: Vec<Pair<'_>> = entries.iter().map(|entry| entry.figures.each_ref()).collect();
        let values: Vec<String> = counts(&pairs).into_iter().map(|line| line.1).collect();
        assert_eq!([0, 1, 3, 7, 8, 9].map(|k| &values[k]), ["39", "1074", "22", "11", "1", "18"]);
    }
}
