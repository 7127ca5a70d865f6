//! A solution in words: its measures, the bounds that conflict, or the variables that run away.

use lp_io::printable;
use lp_model::{ActiveBound, DualRay, PrimalRay, Problem, Sense, Solution, Status};

use crate::audit;
use crate::numbers::{count, exact, grouped, scientific, significant};
use crate::terminal::field;

/// The most rows, bounds or variables that a list shows.
const MAX_LISTED: usize = 20;

/// A longer name pushes its own line out, not the whole column.
const WIDEST_NAME: usize = 32;

/// The objective, to as many digits as the default tolerance makes right.
pub fn objective(value: f64) -> String {
    significant(value, 9)
}

/// The objective and residuals, where they mean something.
pub fn measures(problem: &Problem, solution: &Solution) -> String {
    let point = solution.point().filter(|_| solution.primal_ray().is_none());
    let Some(point) = point else { return String::new() };
    let residuals = point.residuals();
    let [primal, dual, gap] =
        [residuals.primal(), residuals.dual(), residuals.gap()].map(|value| scientific(value, 1));
    let others =
        if problem.has_integers() { String::new() } else { format!(", dual {dual}, gap {gap}") };
    field("Objective", objective(point.objective()))
        + &field("Residuals", format_args!("primal {primal}{others}"))
}

/// A relative gap of a search, in percent.
pub fn percent(gap: Option<f64>) -> String {
    match gap.map(|gap| 100.0 * gap) {
        Some(0.0) => "0%".into(),
        Some(percent @ ..0.1) => format!("{percent:.4}%"),
        Some(percent @ ..1000.0) => format!("{percent:.2}%"),
        _ => "-".into(),
    }
}

/// Why there is no optimum, or why the solve stalled.
pub fn explanation(problem: &Problem, solution: &Solution, tolerance: f64) -> Option<String> {
    match solution.status() {
        Status::Stalled if problem.has_integers() => Some(
            "The relaxation of some node had no verdict, so its part of the tree stays open.\n"
                .into(),
        ),
        Status::Stalled => Some(audit::stall(problem, solution, tolerance)),
        Status::Infeasible => match (problem.crossed_bounds(), solution.dual_ray()) {
            (Some(place), _) => Some(format!(
                "The lower bound of {} is above its upper bound.\n",
                printable(&place)
            )),
            (None, None) if problem.has_integers() => Some(
                "No choice of whole values meets the rows and bounds. No ray shows this.\n".into(),
            ),
            (None, ray) => ray.map(|ray| conflict(problem, ray)),
        },
        Status::Unbounded => solution.primal_ray().map(|ray| runaways(problem, ray)),
        Status::InfeasibleOrUnbounded => solution.primal_ray().map(|ray| {
            format!(
                "If the model has a feasible point, it is unbounded.\n{}",
                runaways(problem, ray)
            )
        }),
        _ => None,
    }
}

fn conflict(problem: &Problem, ray: &DualRay) -> String {
    let rows = list(ray.rows(), |entry| {
        let row = entry.index();
        let fixed = problem.row_lower()[row] == problem.row_upper()[row];
        ("row", problem.row_name(row).into(), relation(entry, fixed))
    });
    // Bounds of zero are seldom the mistake, so they are the first to be left out of a long list.
    let mut columns = ray.columns().to_vec();
    columns.sort_by_key(|entry| entry.bound() == 0.0);
    let bounds = list(&columns, |entry| {
        let column = entry.index();
        let fixed = problem.column_lower()[column] == problem.column_upper()[column];
        ("bound", problem.column_name(column).into(), relation(entry, fixed))
    });
    let what = match (ray.rows().len(), columns.len()) {
        (1, 0) => "This row cannot hold".into(),
        (rows, 0) => format!("These {} cannot all hold", count(rows, "row")),
        (rows, bounds) => {
            format!("{} and {} cannot all hold", count(rows, "row"), count(bounds, "bound"))
        }
    };
    format!("{what}:\n{}", table(&[rows, bounds]))
}

fn relation(entry: &ActiveBound, fixed: bool) -> String {
    let sign = match (fixed, entry.multiplier() > 0.0) {
        (true, _) => " =",
        (false, true) => ">=",
        (false, false) => "<=",
    };
    format!("{sign} {}", exact(entry.bound()))
}

fn runaways(problem: &Problem, ray: &PrimalRay) -> String {
    let largest = ray.x().iter().fold(0.0, |most: f64, step| most.max(step.abs()));
    let steps = ray.x().iter().map(|step| step / largest);
    let mut moving: Vec<(usize, f64)> = steps.enumerate().filter(|entry| entry.1 != 0.0).collect();
    moving.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
    let lines = list(&moving, |&(column, step)| {
        let way = if step > 0.0 { "rises" } else { "falls" };
        let pace = format!("{way} by {}", significant(step.abs(), 4));
        ("variable", problem.column_name(column).into(), pace)
    });
    let way = if problem.sense() == Sense::Maximize { "rises" } else { "falls" };
    format!("The objective {way} without end, and no bound is met, as:\n{}", table(&[lines]))
}

/// The start of a list: the kind, name and detail of each entry, and how many more there are.
struct List {
    lines: Vec<(&'static str, String, String)>,
    left_out: usize,
}

fn list<T>(entries: &[T], line: impl Fn(&T) -> (&'static str, String, String)) -> List {
    let lines = entries.iter().take(MAX_LISTED).map(line);
    List {
        lines: lines.map(|(kind, name, detail)| (kind, printable(&name).into(), detail)).collect(),
        left_out: entries.len().saturating_sub(MAX_LISTED),
    }
}

fn table(lists: &[List]) -> String {
    let lines = lists.iter().flat_map(|list| &list.lines);
    let width = lines.map(|line| line.1.chars().count()).max().unwrap_or(0).min(WIDEST_NAME);
    let mut text = String::new();
    for list in lists {
        for (kind, name, detail) in &list.lines {
            text += &format!("  {kind:<5}  {name:<width$}  {detail}\n");
        }
        if list.left_out > 0 {
            let more = grouped(list.left_out);
            text += &format!("  and {more} more; the ray in the solution file has them all\n");
        }
    }
    text
}

#[cfg(test)]
mod tests {
    use lp_model::sprs::CsMat;

    use super::*;

    #[test]
    fn a_long_conflict_is_cut_short_and_shows_unusual_bounds_first() {
        let columns = 30;
        let starts = (0..=columns).collect();
        let matrix = CsMat::new_csc((1, columns), starts, vec![0; columns], vec![1.0; columns]);
        let mut lower = vec![0.0; columns];
        lower[29] = 7.0;
        let problem = Problem::builder(matrix)
            .row_bounds(vec![5.0], vec![5.0])
            .column_bounds(lower, vec![f64::INFINITY; columns])
            .build()
            .unwrap();
        let text = conflict(&problem, &DualRay::new(&problem, vec![-1.0]).unwrap());
        let lines: Vec<&str> = text.lines().collect();
        let start =
            ["1 row and 30 bounds cannot all hold:", "  row    R1    = 5", "  bound  C30  >= 7"];
        assert_eq!(lines[..3], start);
        assert!(lines[22].starts_with("  and 10 more"));
    }
}
