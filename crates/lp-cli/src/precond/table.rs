//! The comparisons as text and as JSON.

use std::collections::HashMap;
use std::fmt::Write;

use super::trial::{Comparison, Figures};
use crate::numbers::{duration, grouped, scientific};

const TITLES: [&str; 9] = [
    "System",
    "Preconditioner",
    "Build",
    "Entries",
    "Steps",
    "Condition",
    "Residual",
    "Solve",
    "Result",
];

pub fn json(comparisons: &[Comparison]) -> String {
    let object = HashMap::from([("results", comparisons)]);
    serde_json::to_string(&object).unwrap_or_default() + "\n"
}

pub fn text(comparisons: &[Comparison]) -> String {
    let mut rows = vec![TITLES.map(String::from).to_vec()];
    for Comparison { system, trials } in comparisons {
        for trial in trials {
            let figures = trial.figures.as_ref().map(cells).unwrap_or_default();
            let names = [system.clone(), trial.preconditioner.clone()];
            rows.push([&names[..], &figures, std::slice::from_ref(&trial.result)].concat());
        }
    }
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max();
    let widths: Vec<usize> = (0..TITLES.len()).filter_map(width).collect();
    let mut text = String::new();
    for row in &rows {
        for (column, (cell, width)) in row.iter().zip(&widths).enumerate() {
            let _ = match column {
                0 | 1 => write!(text, "{cell:<width$}  "),
                2..8 => write!(text, "{cell:>width$}  "),
                _ => writeln!(text, "{cell}"),
            };
        }
    }
    text
}

fn cells(figures: &Figures) -> [String; 6] {
    [
        duration(figures.build_seconds),
        grouped(figures.entries),
        grouped(figures.steps),
        figures.condition.map_or("-".into(), |condition| scientific(condition, 1)),
        scientific(figures.residual, 1),
        duration(figures.solve_seconds),
    ]
}
