//! The solution JSON. Stored files must open in every later release, so a field is only ever
//! added, and is optional.

use std::io::{self, Write};

use lp_model::{BasisStatus, Interval, Point, Problem, Sense, Solution};
use serde::{Deserialize, Serialize};
use serde_json::ser::{Formatter, Serializer};

use crate::text::is_visible;

/// Rises only if a field changes its meaning.
pub(super) const FORMAT_VERSION: u64 = 1;
pub(super) const SENSES: [(Sense, &str); 2] =
    [(Sense::Minimize, "minimize"), (Sense::Maximize, "maximize")];

/// The ends of an interval; `null` is infinite.
pub(super) type Ends = [Option<f64>; 2];

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Fields {
    pub format_version: Option<u64>,
    pub status: String,
    pub sense: Option<String>,
    pub objective: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bound: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mip_gap: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub nodes: Option<usize>,
    pub column_names: Option<Vec<String>>,
    pub row_names: Option<Vec<String>>,
    pub x: Option<Vec<f64>>,
    pub row_activity: Option<Vec<f64>>,
    pub y: Option<Vec<f64>>,
    pub z: Option<Vec<f64>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub column_status: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub row_status: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub dual_ray: Option<Vec<f64>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub primal_ray: Option<Vec<f64>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ranging: Option<Ranges>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Ranges {
    pub costs: Vec<Ends>,
    pub column_bounds: Vec<Option<Ends>>,
    pub row_bounds: Vec<Option<Ends>>,
}

pub(super) fn write(
    problem: &Problem,
    solution: &Solution,
    out: &mut impl Write,
) -> io::Result<()> {
    let vector = |part: fn(&Point) -> &[f64]| solution.point().map(|point| part(point).to_vec());
    let names =
        |statuses: &[BasisStatus]| statuses.iter().map(|status| status.name().into()).collect();
    let ends =
        |range: Interval| [range.low(), range.high()].map(|end| end.is_finite().then_some(end));
    let bounds = |ranges: &[Option<Interval>]| ranges.iter().map(|range| range.map(ends)).collect();
    let fields = Fields {
        format_version: Some(FORMAT_VERSION),
        status: solution.status().name().into(),
        sense: SENSES.iter().find(|entry| entry.0 == problem.sense()).map(|entry| entry.1.into()),
        objective: solution.objective(),
        bound: solution.bound(),
        mip_gap: solution.mip_gap(),
        nodes: solution.nodes(),
        column_names: Some(
            (0..problem.columns()).map(|column| problem.column_name(column).into()).collect(),
        ),
        row_names: Some((0..problem.rows()).map(|row| problem.row_name(row).into()).collect()),
        x: vector(Point::x),
        row_activity: vector(Point::row_activity),
        y: vector(Point::y),
        z: vector(Point::z),
        column_status: solution.basis().map(|basis| names(basis.columns())),
        row_status: solution.basis().map(|basis| names(basis.rows())),
        dual_ray: solution.dual_ray().map(|ray| ray.y().to_vec()),
        primal_ray: solution.primal_ray().map(|ray| ray.x().to_vec()),
        ranging: solution.ranging().map(|ranging| Ranges {
            costs: ranging.costs().iter().copied().map(ends).collect(),
            column_bounds: bounds(ranging.column_bounds()),
            row_bounds: bounds(ranging.row_bounds()),
        }),
    };
    fields.serialize(&mut Serializer::with_formatter(&mut *out, FieldPerLine))?;
    writeln!(out)
}

/// Gives each field a line, and escapes the control codes that JSON itself would let through.
struct FieldPerLine;

impl Formatter for FieldPerLine {
    fn begin_object_key<W: ?Sized + Write>(
        &mut self,
        out: &mut W,
        is_first: bool,
    ) -> io::Result<()> {
        out.write_all(if is_first { b"\n" } else { b",\n" })
    }

    fn begin_object_value<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        out.write_all(b": ")
    }

    fn end_object<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        out.write_all(b"\n}")
    }

    fn write_string_fragment<W: ?Sized + Write>(
        &mut self,
        out: &mut W,
        text: &str,
    ) -> io::Result<()> {
        text.chars().try_for_each(|character| match character {
            _ if character == ' ' || is_visible(character) => {
                out.write_all(character.encode_utf8(&mut [0; 4]).as_bytes())
            }
            _ => write!(out, "\\u{:04x}", u32::from(character)),
        })
    }
}
