//! The tools and collections whose names we know.

use super::scope::Scope;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Family {
    /// Ax = b, as in COAP, SuiteSparse and LIPSOL.
    Standard,
    /// MATLAB's `linprog` and `quadprog`.
    Matlab,
    /// SciPy's `linprog`.
    Scipy,
    /// A model or an `LPproblem` of the COBRA Toolbox.
    Cobra,
    Gurobi,
}

pub(super) const MATLAB_NAMES: [&str; 4] = ["Aineq", "Aeq", "bineq", "beq"];
pub(super) const SCIPY_NAMES: [&str; 4] = ["A_ub", "A_eq", "b_ub", "b_eq"];
pub(super) const STANDARD_NAMES: [&str; 4] = ["lo", "hi", "lbounds", "ubounds"];

/// COBRA names what it knows of reactions, metabolites, genes and so on after them.
const COBRA_PREFIXES: [&str; 8] = ["rxn", "met", "gene", "comp", "protein", "ctr", "model", "sub"];

impl Family {
    /// `objective` is the name of the cost vector, if there is one.
    pub fn of(scope: &Scope<'_>, objective: Option<&str>) -> Self {
        match objective.map(str::to_ascii_lowercase).as_deref() {
            None | Some("obj") => Self::Gurobi,
            Some("f") => Self::Matlab,
            _ if scope.has(&MATLAB_NAMES) => Self::Matlab,
            _ if scope.has(&SCIPY_NAMES) => Self::Scipy,
            _ if scope.has(&["csense", "rxns"]) || (scope.has(&["S"]) && !scope.has(&["A"])) => {
                Self::Cobra
            }
            _ => Self::Standard,
        }
    }

    /// Whether this family's files have a variable of this name that is no part of the problem.
    pub fn is_remark(self, scope: &Scope<'_>, name: &str) -> bool {
        let among = |names: &str| names.split(' ').any(|known| known.eq_ignore_ascii_case(name));
        match self {
            Self::Standard if scope.name == "Problem" => {
                among("title name id kind date author ed notes")
            }
            Self::Standard => among("name prob big ifree"),
            Self::Matlab | Self::Scipy => among("x0 options solver method"),
            Self::Cobra => {
                COBRA_PREFIXES.iter().any(|prefix| name.starts_with(prefix))
                    || name.ends_with("Bool")
                    || among("rev rules grRules description version confidenceScores basis")
            }
            Self::Gurobi => among(
                "start vbasis cbasis pstart dstart lazy branchpriority varhintval varhintpri partition",
            ),
        }
    }
}
