//! Finds the variables that make up the problem, at top level or in a struct.

use std::collections::VecDeque;

use super::array::Array;
use super::unsupported::is_cone;
use crate::text::quoted;
use crate::{Limit, ReadError, ReadOptions};

/// The most variables that a message lists.
const MAX_LISTED: usize = 12;

/// The variables of a file or the fields of a struct, with those of its struct `aux`.
pub(super) struct Scope<'a> {
    /// The struct's name; empty at top level.
    pub name: String,
    pub arrays: Vec<Array<'a>>,
    /// The file's other variables, and the other fields of the structs around this one.
    pub outside: Vec<Array<'a>>,
}

impl<'a> Scope<'a> {
    pub fn of_struct(array: &Array<'a>) -> Result<Self, ReadError> {
        Ok(Self { name: array.name.to_string(), arrays: array.fields()?, outside: Vec::new() })
    }

    /// The one outermost scope that has an objective and something to constrain it.
    pub fn find(variables: Vec<Array<'a>>, options: &ReadOptions) -> Result<Self, ReadError> {
        let listing = list(variables.iter());
        let (mut found, mut outside) = (None::<Self>, Vec::new());
        let mut queue = VecDeque::from([(String::new(), 0, variables)]);
        while let Some((name, depth, mut arrays)) = queue.pop_front() {
            options.check(Limit::Nesting, depth, || format!("structs are nested {depth} deep"))?;
            if let Some(at) = arrays.iter().position(|a| a.name == "aux" && a.is_struct()) {
                let aux = arrays.remove(at);
                arrays.extend(aux.fields()?);
            }
            arrays.retain(|array| !options.skips(&array.name));
            let scope = Self { name, arrays, outside: Vec::new() };
            if !scope.holds_problem() {
                for array in scope.arrays {
                    match array.is_struct() && !is_cone(&array) {
                        true => {
                            queue.push_back((array.name.to_string(), depth + 1, array.fields()?))
                        }
                        false => outside.push(array),
                    }
                }
            } else if let Some(first) = &found {
                let (first, second) = (quoted(&first.name), quoted(&scope.name));
                let message = format!("both {first} and {second} hold a problem; save only one");
                return Err(ReadError::malformed(message));
            } else {
                found = Some(scope);
            }
        }
        found.map(|scope| Self { outside, ..scope }).ok_or_else(|| {
            let message = format!(
                "the MAT-file holds no model: expected A, b and c, linprog's f with Aineq, bineq, \
                 Aeq, beq, lb or ub, or a struct of COBRA or Gurobi, but found {listing}"
            );
            ReadError::empty(message)
        })
    }

    fn holds_problem(&self) -> bool {
        let constraints = ["A", "S", "Aineq", "Aeq", "A_ub", "A_eq", "lb", "ub"];
        (self.numeric(&["f", "c", "obj"]).is_some() && self.has(&constraints))
            || ["H", "f"].iter().all(|name| self.exactly(name).is_some())
            || ["A", "rhs", "sense"].iter().all(|name| self.has(&[name]))
    }

    /// The variable of exactly this name.
    pub fn exactly(&self, name: &str) -> Option<&Array<'a>> {
        self.arrays.iter().find(|array| array.name == name)
    }

    /// The variables with one of `names`, in that order. If there is none, letter case is ignored.
    fn matches(&self, names: &[&str]) -> Vec<&Array<'a>> {
        let exact: Vec<_> = names.iter().filter_map(|name| self.exactly(name)).collect();
        if !exact.is_empty() {
            return exact;
        }
        let like = |name| self.arrays.iter().filter(move |a| a.name.eq_ignore_ascii_case(name));
        names.iter().copied().flat_map(like).collect()
    }

    pub fn has(&self, names: &[&str]) -> bool {
        self.get(names).is_some()
    }

    /// The variable with the first of `names` that is present.
    pub fn get(&self, names: &[&str]) -> Option<&Array<'a>> {
        self.matches(names).first().copied()
    }

    pub fn numeric(&self, names: &[&str]) -> Option<&Array<'a>> {
        self.matches(names).into_iter().find(|array| array.is_numeric())
    }

    /// The variable with one of `names`, unless it is empty, which means none.
    pub fn filled(&self, names: &[&str]) -> Result<Option<&Array<'a>>, ReadError> {
        let mut filled = self.matches(names).into_iter().filter(|array| array.len() > 0);
        match (filled.next(), filled.next()) {
            (Some(first), Some(second)) => Err(ReadError::malformed(format!(
                "{} and {} name the same part of a problem; save only one",
                first.name, second.name
            ))),
            (first, _) => Ok(first),
        }
    }
}

pub(super) fn list<'s, 'a: 's>(variables: impl ExactSizeIterator<Item = &'s Array<'a>>) -> String {
    let count = variables.len();
    let names: Vec<_> = variables.take(MAX_LISTED).map(|array| quoted(&array.name)).collect();
    match count {
        0 => "no variables".into(),
        1..=MAX_LISTED => names.join(", "),
        _ => names.join(", ") + " and more",
    }
}
