"""PuLP 3 and 4: `model.solve(splitlp.pulp.SPLITLP(msg=False))`."""

from typing import Any

import pulp

from ._model import Model
from ._result import Result
from ._rows import NOT_LINEAR, Rows, column_bounds

# PuLP 3 has only the first three names, and calls everything else "Not Solved".
STATUSES = {
    "optimal": "Optimal",
    "infeasible": "Infeasible",
    "unbounded": "Unbounded",
    "infeasible_or_unbounded": "Undefined",
    "time_limit": "TimeLimit",
    "iteration_limit": "IterationLimit",
    "interrupted": "Interrupted",
    "stalled": "NumericalError",
}
IS_PULP_4 = hasattr(pulp, "LpSolveStatus")


class SPLITLP(pulp.LpSolver):  # type: ignore[misc]
    """Solves in memory, to a vertex. Other keywords go to `Model.solve`.

    With `mip=False`, integer variables are relaxed. `pi`, `dj` and `slack` have CBC's signs.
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
        if self.mip and lp.isMIP():
            advice = "integer variables; mip=False relaxes them"
            raise pulp.PulpSolverError(NOT_LINEAR.format(advice))
        if lp.has_sos() if IS_PULP_4 else lp.sos1 or lp.sos2:
            raise pulp.PulpSolverError(NOT_LINEAR.format("special ordered sets"))
        start = pulp.apis.core.clocks() if IS_PULP_4 else None
        variables = lp.variables()
        constraints = lp.constraints() if callable(lp.constraints) else [*lp.constraints.values()]
        own = {"vertex": True, "verbose": bool(self.msg), "time_limit": self.timeLimit}
        result = _model(lp, variables, constraints).solve(**own | self.optionsDict | options)
        is_optimal, name = result.status == "optimal", STATUSES[result.status]
        if is_optimal:
            _assign(result, variables, constraints)
        if IS_PULP_4:
            return self.buildStats(lp, pulp.LpSolveStatus[name], is_optimal, start=start)
        lp.assignStatus(getattr(pulp, f"LpStatus{name}", pulp.LpStatusNotSolved))
        return lp.status


def _model(lp: Any, variables: list[Any], constraints: list[Any]) -> Model:
    # PuLP 4 makes a new object for each mention of a variable, and gives it an id instead.
    key = (lambda variable: variable.id) if IS_PULP_4 else id
    columns = {key(variable): column for column, variable in enumerate(variables)}
    cost, rows = [0.0] * len(variables), Rows()
    for variable, value in lp.objective.items():
        cost[columns[key(variable)]] = value
    for constraint in constraints:
        entries = ((columns[key(variable)], value) for variable, value in constraint.items())
        rows.add(entries, constraint.getLb(), constraint.getUb())
    bounds = column_bounds([(variable.lowBound, variable.upBound) for variable in variables])
    matrix, maximize = rows.matrix(len(variables)), lp.sense == pulp.LpMaximize
    return Model(
        cost, matrix, rows.lower, rows.upper, *bounds, maximize, constant=lp.objective.constant
    )


def _assign(result: Result, variables: list[Any], constraints: list[Any]) -> None:
    arrays: list[Any] = [result.x, result.z, result.y, result.row_activity]
    x, z, y, activities = (array.tolist() for array in arrays)
    for variable, value, reduced_cost in zip(variables, x, z, strict=True):
        variable.varValue, variable.dj = value, reduced_cost
    for constraint, dual, activity in zip(constraints, y, activities, strict=True):
        constraint.pi, constraint.slack = dual, -constraint.constant - activity
