//! Finds the variables that make up the problem, at top level or in a struct.

use std::collections::VecDeque;

use super::array::Array;
use crate::text::quoted;
use crate::{Limit, ReadError, ReadErrorKind, ReadOptions};

/// The most variables that a message lists.
const MOST_LISTED: usize = 12;

/// The variables of a file or the fields of a struct, with those of its struct `aux`.
pub(super) struct Scope<'a>(Vec<Array<'a>>);

impl<'a> Scope<'a> {
    pub fn of_struct(array: &Array<'a>) -> Result<Self, ReadError> {
        array.fields().map(Self)
    }

    /// The one outermost scope that has an objective and something to constrain it.
    pub fn find(variables: Vec<Array<'a>>, options: &ReadOptions) -> Result<Self, ReadError> {
        let listing = list(&variables);
        let mut found: Option<(String, Self)> = None;
        let mut queue = VecDeque::from([(String::new(), 0, variables)]);
        while let Some((name, depth, arrays)) = queue.pop_front() {
            options.check(Limit::Nesting, depth, || format!("structs are nested {depth} deep"))?;
            let mut scope = Self(arrays);
            let own = scope.0.len();
            if let Some(aux) = scope.get(&["aux"]).filter(|aux| aux.is_struct()) {
                scope.0.extend(aux.fields()?);
            }
            if !scope.holds_problem() {
                for array in scope.0[..own].iter().filter(|array| array.is_struct()) {
                    queue.push_back((quoted(&array.name), depth + 1, array.fields()?));
                }
            } else if let Some((first, _)) = found.replace((name.clone(), scope)) {
                let message = format!("both {first} and {name} hold a problem; save only one");
                return Err(ReadError::malformed(message));
            }
        }
        found.map(|(_, scope)| scope).ok_or_else(|| {
            let message = format!(
                "the MAT-file holds no model: expected A, b and c, or linprog's f with Aineq, bineq, \
                 Aeq, beq, lb or ub, but found {listing}"
            );
            ReadError::new(ReadErrorKind::Empty, message)
        })
    }

    fn holds_problem(&self) -> bool {
        let constraints = ["A", "Aineq", "Aeq", "A_ub", "A_eq", "lb", "ub"];
        self.numeric(&["f", "c"]).is_some() && self.get(&constraints).is_some()
    }

    /// The variable with the first of `names` that is present.
    pub fn get(&self, names: &[&str]) -> Option<&Array<'a>> {
        names.iter().find_map(|name| self.0.iter().find(|array| array.name == *name))
    }

    pub fn numeric(&self, names: &[&str]) -> Option<&Array<'a>> {
        names.iter().find_map(|name| self.get(&[name]).filter(|array| array.is_numeric()))
    }

    /// The variable with one of `names`, unless it is empty, which means none.
    pub fn filled(&self, names: &[&str]) -> Result<Option<&Array<'a>>, ReadError> {
        let mut filled =
            names.iter().filter_map(|name| self.get(&[name])).filter(|array| array.len() > 0);
        match (filled.next(), filled.next()) {
            (Some(first), Some(second)) => Err(ReadError::malformed(format!(
                "{} and {} name the same part of a problem; save only one",
                first.name, second.name
            ))),
            (first, _) => Ok(first),
        }
    }
}

fn list(variables: &[Array<'_>]) -> String {
    let names: Vec<_> =
        variables.iter().take(MOST_LISTED).map(|array| quoted(&array.name)).collect();
    match variables.len() {
        0 => "no variables".into(),
        1..=MOST_LISTED => names.join(", "),
        _ => names.join(", ") + " and more",
    }
}
