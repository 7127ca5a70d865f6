"""PuLP: `model.solve(splitlp.pulp.SPLITLP(msg=False))`."""

from ._tools import UNSUPPORTED, require

require("pulp")

import contextlib
from pathlib import Path
from typing import Any

import pulp

from ._mirror import Mirror, Row
from ._result import Result

# PuLP 3 has only the first three names, and calls everything else "Not Solved".
STATUSES = {
    "optimal": "Optimal",
    "infeasible": "Infeasible",
    "unbounded": "Unbounded",
    "infeasible_or_unbounded": "Undefined",
    "time_limit": "TimeLimit",
    "iteration_limit": "IterationLimit",
    "node_limit": "NodeLimit",
    "interrupted": "Interrupted",
    "stalled": "NumericalError",
}
IS_PULP_4 = hasattr(pulp, "LpSolveStatus")
RENAMED = {"gapRel": "gap", "gapAbs": "abs_gap", "maxNodes": "node_limit"}
OF_SEARCH = {*RENAMED, "warmStart"}
# PuLP's keywords for the insides of CBC, and for solvers that are run on files.
IGNORED = {"cuts", "strong", "keepFiles", "path", "timeMode"}


class SPLITLP(pulp.LpSolver):  # type: ignore[misc]
    """Solves in memory, to a vertex. Other keywords go to `Model.solve`.

    With `mip=False`, integer variables are relaxed. `pi`, `dj` and `slack` have CBC's signs.
    Solving the same problem again with the same solver starts from the last basis.
    """

    name = "SPLITLP"

    def __init__(
        self, mip: bool = True, msg: bool = True, timeLimit: float | None = None, **options: Any
    ) -> None:
        super().__init__(mip=mip, msg=msg, timeLimit=timeLimit, **options)

    def available(self) -> bool:
        return True

    def actualSolve(self, lp: Any, **options: Any) -> Any:
        """Solve `lp`, and return what `LpProblem.solve` does in this version of PuLP."""
        if lp.has_sos() if IS_PULP_4 else lp.sos1 or lp.sos2:
            raise pulp.PulpSolverError(UNSUPPORTED.format("special ordered sets"))
        start = pulp.apis.core.clocks() if IS_PULP_4 else None
        variables = lp.variables()
        constraints = lp.constraints() if callable(lp.constraints) else [*lp.constraints.values()]
        # The mirror is taken out while it is in use, since threads may share a solver.
        last, mirror, *_ = self.__dict__.pop("_last", (None, None))
        mirror = mirror if last is lp else Mirror()
        _update(mirror, lp, variables, constraints, self.mip)
        result = self._run(mirror, variables, self.optionsDict | options)
        # While its variables and constraints are held, no other object can get their `id`.
        self._last = lp, mirror, variables, constraints
        has_point, name = result._is_feasible, STATUSES[result.status]
        if has_point:
            _assign(result, mirror, variables, constraints)
        if IS_PULP_4:
            status = pulp.LpSolveStatus[name]
            return self.buildStats(lp, status, has_point, start=start, best_bound=result.bound)
        if has_point and name != "Optimal":
            # So PuLP 3 reports the incumbent of any solver that was stopped.
            lp.assignStatus(pulp.LpStatusOptimal, pulp.LpSolutionIntegerFeasible)
        else:
            lp.assignStatus(getattr(pulp, f"LpStatus{name}", pulp.LpStatusNotSolved))
        return lp.status

    def _run(self, mirror: Mirror, variables: list[Any], keywords: dict[str, Any]) -> Result:
        options = {"vertex": True, "verbose": bool(self.msg), "time_limit": self.timeLimit}
        ignored = IGNORED if mirror.model._native.has_integers() else IGNORED | OF_SEARCH
        options |= {
            RENAMED.get(name, name): it for name, it in keywords.items() if name not in ignored
        }
        if options.pop("warmStart", False) and any(it.varValue is not None for it in variables):
            values = {_key(variable): variable.varValue or 0 for variable in variables}
            options["start"] = [values[key] for key in mirror.columns]
        with contextlib.ExitStack() as stack:
            if path := options.pop("logPath", None):
                options["verbose"] = stack.enter_context(Path(path).open("w"))
            return mirror.model.solve(**options)

    def __getstate__(self) -> dict[str, Any]:
        """A problem's copy or pickle holds its solver, but not the basis."""
        return {name: value for name, value in self.__dict__.items() if name != "_last"}


# So `getSolver` finds it by name. PuLP 3 has no function for that.
if hasattr(pulp.apis, "addSolver"):
    pulp.apis.addSolver(SPLITLP)
else:
    pulp.apis._all_solvers.append(SPLITLP)


def _key(item: Any) -> int:
    """PuLP 4 makes a new object for each mention of a variable or constraint, with an id."""
    return int(item.id) if IS_PULP_4 else id(item)


def _update(
    mirror: Mirror, lp: Any, variables: list[Any], constraints: list[Any], keeps_integers: bool
) -> None:
    def terms(expression: Any) -> dict[int, float]:
        return {_key(variable): value for variable, value in expression.items()}

    columns = {_key(variable): (variable.lowBound, variable.upBound) for variable in variables}
    rows = {_key(row): Row(terms(row), (row.getLb(), row.getUb())) for row in constraints}
    integers = {_key(it) for it in variables if keeps_integers and it.cat != pulp.LpContinuous}
    mirror.set_columns(columns, integers)
    mirror.set_rows(rows)
    maximize = lp.sense == pulp.LpMaximize
    mirror.set_objective({}, terms(lp.objective), lp.objective.constant, maximize)
    mirror.remove(mirror.rows.keys() - rows.keys(), mirror.columns.keys() - columns.keys())


def _assign(result: Result, mirror: Mirror, variables: list[Any], constraints: list[Any]) -> None:
    arrays: list[Any] = [result.x, result.z, result.y, result.row_activity]
    x, z, y, activities = (array.tolist() for array in arrays)
    for variable in variables:
        column = mirror.columns[_key(variable)]
        variable.varValue, variable.dj = x[column], z[column]
    for constraint in constraints:
        row = mirror.rows[_key(constraint)]
        constraint.pi, constraint.slack = y[row], -constraint.constant - activities[row]


if hasattr(pulp, "addSolver"):
    pulp.addSolver(SPLITLP)
