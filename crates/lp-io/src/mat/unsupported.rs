//! The variables that belong to more than a linear or quadratic program.

use super::array::Array;

/// The parts of other kinds of problem, by their names in SeDuMi, SCS, GLPK, COBRA and Gurobi.
const UNSUPPORTED: [(&str, &str); 8] = [
    ("K cone cones dims", "cones other than SeDuMi's K.l for all columns"),
    ("ctype", "senses or types in ctype, whose letters differ from tool to tool,"),
    ("sense csense dsense", "senses beside linprog's names"),
    ("evarlb evarub evarc", "COBRA's extra variables"),
    ("quadcon", "quadratic constraints"),
    ("sos", "special ordered sets"),
    ("pwlobj", "piecewise linear objectives"),
    ("multiobj", "several objectives"),
];

pub(super) fn unsupported(array: &Array<'_>) -> Option<&'static str> {
    let is_named = |names: &str| names.split(' ').any(|name| name == array.name);
    let known = UNSUPPORTED.iter().find(|entry| is_named(entry.0)).map(|entry| entry.1);
    let what = known.or(array.name.starts_with("gencon").then_some("general constraints"));
    // These names are common, and mean cones only for a struct.
    what.filter(|_| array.is_struct() || !is_named(UNSUPPORTED[0].0))
}

pub(super) fn is_cone(array: &Array<'_>) -> bool {
    unsupported(array) == Some(UNSUPPORTED[0].1)
}
