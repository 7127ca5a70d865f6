"""linopy: `splitlp.linopy.solve(model)`."""

from typing import Any

import numpy as np
from linopy import constants

from ._arrays import Vector
from ._model import Model
from ._rows import NOT_LINEAR

# The other statuses have the same names in linopy.
CONDITIONS = {"interrupted": "user_interrupt", "stalled": "internal_solver_error"}


def solve(model: Any, **options: Any) -> tuple[str, str]:
    """Solve `model` in memory, and return its status and termination condition, as `model.solve`.

    The options go to `Model.solve`. A limit leaves the best point so far as the solution.
    """
    options.setdefault("vertex", True)
    result = _translate(model).solve(**options)
    status = constants.Status.from_termination_condition(
        CONDITIONS.get(result.status, result.status)
    )
    solution = constants.Solution()
    if result.x is None or result.y is None:
        if status.is_ok:
            status.status = constants.SolverStatus.warning
    elif status.is_ok:
        primal = _by_label(result.x, model.variables.label_index.vlabels, model._xCounter)
        dual = _by_label(result.y, model.constraints.label_index.clabels, model._cCounter)
        solution = constants.Solution(primal, dual, result.objective)
    model.reset_solution()
    ending: tuple[str, str] = model.assign_result(
        constants.Result(status, solution, result, "splitlp")
    )
    return ending


def _translate(model: Any) -> Model:
    variables = model.variables
    for is_there, what in (
        (model.is_quadratic, "a quadratic objective"),
        (len(variables.integers) or len(variables.binaries), "integer variables"),
        (len(variables.semi_continuous), "semi-continuous variables"),
        (len(variables.sos), "special ordered sets"),
        (model.indicator_constraints, "indicator constraints"),
    ):
        if is_there:
            raise ValueError(NOT_LINEAR.format(what))
    model.constraints.sanitize_zeros()
    model.constraints.sanitize_infinities()
    data = model.matrices
    matrix = np.empty((0, len(data.c))) if data.A is None else data.A
    lower = np.where(data.sense == "<", -np.inf, data.b)
    upper = np.where(data.sense == ">", np.inf, data.b)
    return Model(data.c, matrix, lower, upper, data.lb, data.ub, model.objective.sense == "max")


def _by_label(values: Vector, labels: Any, count: int) -> Vector:
    """A label that is masked out gets NaN."""
    spread = np.full(count, np.nan)
    spread[labels] = values
    return spread
