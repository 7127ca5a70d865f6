//! Writes a solution as variables.

use std::io::{self, Write};

use lp_model::{Point, Solution};

use super::encode::Value;
use super::write::{write_header, write_variable};

/// Without a point, `x`, `y`, `z` and `objective` are empty, as from `linprog`.
pub(crate) fn write_solution(solution: &Solution, out: &mut impl Write) -> io::Result<()> {
    let point = solution.point();
    let objective = Vec::from_iter(point.map(Point::objective));
    let bound = solution.bound().map(|bound| [bound]);
    let vectors = [
        ("x", Some(point.map_or(&[][..], Point::x))),
        ("y", Some(point.map_or(&[][..], Point::y))),
        ("z", Some(point.map_or(&[][..], Point::z))),
        ("objective", Some(&objective[..])),
        ("bound", bound.as_ref().map(|bound| &bound[..])),
        ("dual_ray", solution.dual_ray().map(|ray| ray.y())),
        ("primal_ray", solution.primal_ray().map(|ray| ray.x())),
    ];
    write_header(out)?;
    for (name, values) in vectors {
        if let Some(values) = values {
            write_variable(out, name, Value::Vector(values))?;
        }
    }
    write_variable(out, "status", Value::Text(solution.status().name()))
}
