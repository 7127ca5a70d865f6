//! A solution as CSV and as aligned text.

use std::io::{self, Write};

use lp_model::{BasisStatus, Interval, Problem, Solution};

use super::table::{Cell, write_aligned, write_csv_line};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    Columns,
    Rows,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Field {
    Name,
    Value,
    Dual,
    Lower,
    Upper,
    Status,
    Ray,
    Cost,
    CostFrom,
    CostTo,
    Bound,
    BoundFrom,
    BoundTo,
}

use Field::*;

const VALUES: [Field; 7] = [Name, Value, Dual, Lower, Upper, Status, Ray];
const RANGES: [Field; 6] = [Cost, CostFrom, CostTo, Bound, BoundFrom, BoundTo];

impl Field {
    /// The heading in CSV, and in the text tables of columns and of rows.
    fn headings(self) -> [&'static str; 3] {
        match self {
            Name => ["name", "Column", "Row"],
            Value => ["value", "Value", "Activity"],
            Dual => ["dual", "Reduced cost", "Dual"],
            Lower => ["lower", "Lower", "Lower"],
            Upper => ["upper", "Upper", "Upper"],
            Status => ["status", "Status", "Status"],
            Ray => ["ray", "Ray", "Ray"],
            Cost => ["cost", "Cost", ""],
            CostFrom => ["cost_from", "Cost from", ""],
            CostTo => ["cost_to", "Cost to", ""],
            Bound => ["active_bound", "Active bound", "Active bound"],
            BoundFrom => ["bound_from", "Bound from", "Bound from"],
            BoundTo => ["bound_to", "Bound to", "Bound to"],
        }
    }
}

/// What is known of the columns, or of the rows.
struct View<'a> {
    problem: &'a Problem,
    part: Part,
    lower: &'a [f64],
    upper: &'a [f64],
    values: Option<&'a [f64]>,
    duals: Option<&'a [f64]>,
    ray: Option<&'a [f64]>,
    statuses: Option<&'a [BasisStatus]>,
    cost_ranges: Option<&'a [Interval]>,
    bound_ranges: Option<&'a [Option<Interval>]>,
}

impl<'a> View<'a> {
    fn both(problem: &'a Problem, solution: &'a Solution) -> [Self; 2] {
        let (point, basis, ranging) = (solution.point(), solution.basis(), solution.ranging());
        let columns = Self {
            problem,
            part: Part::Columns,
            lower: problem.column_lower(),
            upper: problem.column_upper(),
            values: point.map(|point| point.x()),
            duals: point.map(|point| point.z()),
            ray: solution.primal_ray().map(|ray| ray.x()),
            statuses: basis.map(|basis| basis.columns()),
            cost_ranges: ranging.map(|ranging| ranging.costs()),
            bound_ranges: ranging.map(|ranging| ranging.column_bounds()),
        };
        let rows = Self {
            problem,
            part: Part::Rows,
            lower: problem.row_lower(),
            upper: problem.row_upper(),
            values: point.map(|point| point.row_activity()),
            duals: point.map(|point| point.y()),
            ray: solution.dual_ray().map(|ray| ray.y()),
            statuses: basis.map(|basis| basis.rows()),
            cost_ranges: None,
            bound_ranges: ranging.map(|ranging| ranging.row_bounds()),
        };
        [columns, rows]
    }

    fn len(&self) -> usize {
        self.lower.len()
    }

    fn cell(&self, field: Field, index: usize) -> Cell<'a> {
        let entry = |vector: Option<&[f64]>| vector.map(|vector| vector[index]);
        let status = self.statuses.map(|statuses| statuses[index]);
        let cost_range = self.cost_ranges.map(|ranges| ranges[index]);
        let bound_range = self.bound_ranges.and_then(|ranges| ranges[index]);
        let number = match field {
            Name if self.part == Part::Rows => return Cell::Text(self.problem.row_name(index)),
            Name => return Cell::Text(self.problem.column_name(index)),
            Status => return status.map_or(Cell::Blank, |status| Cell::Text(status.name().into())),
            Value => entry(self.values),
            // Anything else is the rounding of c − Aᵀy.
            Dual if status == Some(BasisStatus::Basic) => self.duals.map(|_| 0.0),
            Dual => entry(self.duals),
            Lower => Some(self.lower[index]),
            Upper => Some(self.upper[index]),
            Ray => entry(self.ray),
            Cost => cost_range.map(|_| self.problem.cost()[index]),
            CostFrom => cost_range.map(|range| range.low()),
            CostTo => cost_range.map(|range| range.high()),
            Bound => bound_range
                .and(status)
                .and_then(|status| status.value(self.lower[index], self.upper[index])),
            BoundFrom => bound_range.map(|range| range.low()),
            BoundTo => bound_range.map(|range| range.high()),
        };
        number.map_or(Cell::Blank, Cell::Number)
    }

    /// Writes a table after a blank line, without the fields and the lines that would be blank.
    fn write_table(&self, fields: &[Field], out: &mut impl Write) -> io::Result<()> {
        let is_filled = |field, index| !matches!(self.cell(field, index), Cell::Blank);
        let has_more_than_a_name =
            |&index: &usize| fields.iter().any(|&field| field != Name && is_filled(field, index));
        let lines: Vec<_> = (0..self.len()).filter(has_more_than_a_name).collect();
        if lines.is_empty() {
            return Ok(());
        }
        let is_used = |&field: &Field| lines.iter().any(|&index| is_filled(field, index));
        let fields: Vec<_> = fields.iter().copied().filter(is_used).collect();
        let headings: Vec<_> =
            fields.iter().map(|field| field.headings()[1 + self.part as usize]).collect();
        writeln!(out)?;
        write_aligned(out, &headings, lines.len(), |line, column| {
            self.cell(fields[column], lines[line])
        })
    }
}

pub(super) fn write_csv(
    problem: &Problem,
    solution: &Solution,
    out: &mut impl Write,
) -> io::Result<()> {
    let ranges = if solution.ranging().is_some() { &RANGES[..] } else { &[] };
    let fields = [&VALUES, ranges].concat();
    let text = |text: &'static str| Cell::Text(text.into());
    let mut write_line = |kind, cell: &dyn Fn(Field) -> _| {
        write_csv_line(out, [text(kind)].into_iter().chain(fields.iter().copied().map(cell)))
    };
    write_line("kind", &|field| text(field.headings()[0]))?;
    write_line("objective", &|field| match field {
        Value => solution.objective().map_or(Cell::Blank, Cell::Number),
        Status => text(solution.status().name()),
        _ => Cell::Blank,
    })?;
    for (kind, view) in ["column", "row"].into_iter().zip(View::both(problem, solution)) {
        (0..view.len()).try_for_each(|index| write_line(kind, &|field| view.cell(field, index)))?;
    }
    Ok(())
}

pub(super) fn write_text(
    problem: &Problem,
    solution: &Solution,
    out: &mut impl Write,
) -> io::Result<()> {
    writeln!(out, "Status     {}", solution.status())?;
    if let Some(objective) = solution.objective() {
        writeln!(out, "Objective  {}", Cell::Number(objective).readable())?;
    }
    View::both(problem, solution).iter().try_for_each(|view| view.write_table(&VALUES, out))?;
    if solution.ranging().is_some() {
        writeln!(out)?;
    }
    write_ranging(problem, solution, out)
}

pub(super) fn write_ranging(
    problem: &Problem,
    solution: &Solution,
    out: &mut impl Write,
) -> io::Result<()> {
    if solution.ranging().is_none() {
        return Ok(());
    }
    writeln!(
        out,
        "The basis stays optimal while one cost or one active bound moves within its range."
    )?;
    let fields = [&[Name][..], &RANGES].concat();
    View::both(problem, solution).iter().try_for_each(|view| view.write_table(&fields, out))
}
