"""Keeps a model in step with a Pyomo model."""

import math
from collections.abc import Hashable, Sequence
from typing import Any

from pyomo import core
from pyomo.repn.util import categorize_valid_components

from ._mirror import Bounds, Mirror, Row
from ._pyomo_terms import Reading, refusal
from ._tools import INTEGER_QUADRATIC

# Those that are read, and those that say nothing about the program by themselves.
UNDERSTOOD = {
    core.Block,
    core.Constraint,
    core.Expression,
    core.ExternalFunction,
    core.Objective,
    core.Param,
    core.RangeSet,
    core.Set,
    core.Suffix,
    core.Var,
}
# Pyomo's writers pass over these, although they stand for equations until they are discretised.
UNDISCRETISED = {"DerivativeVar", "Integral"}


class PyomoMirror:
    """`constraints` and `objective` say what takes part, and `update` brings `mirror` up to date.

    Rows go by their constraints, and columns by the `id` of their variables.
    """

    def __init__(self, block: Any) -> None:
        self.block, self.mirror = block, Mirror()
        self.constraints = dict.fromkeys(active(block, core.Constraint))
        self.objective = objective_of(block)
        self.variables: dict[int, Any] = {}
        self.integers: set[int] = set()
        # The last readings.
        self._rows: dict[Any, Reading] = {}
        self._goal: Reading | None = None

    def update(self) -> None:
        _refuse_other_components(self.block)
        old, self._rows = self._rows, {}
        # If anything is refused from here on, the next update reads all rows again.
        rows = {row: _current(old.get(row), row, True) for row in self.constraints}
        goal = None if self.objective is None else _current(self._goal, self.objective, False)
        read = [*rows.values(), *([goal] if goal else [])]
        variables: dict[int, Any] = {}
        for reading in read:
            variables.update(reading.variables)
        mirror = self.mirror
        columns, self.integers = _columns(variables, read)
        if self.integers and goal and any(goal.products.values()):
            raise refusal(INTEGER_QUADRATIC)
        for row in rows.values():
            columns.update(row.constant_columns)
        mirror.set_columns(columns, self.integers)
        changed = {row: new for row, new in rows.items() if new is not old.get(row)}
        mirror.set_rows({row: Row(new.terms, new.bounds) for row, new in changed.items()})
        if goal is None:
            mirror.set_objective({}, {}, 0.0, False)
        else:
            maximize = self.objective.sense == core.maximize
            mirror.set_objective(goal.products, goal.terms, goal.constant, maximize)
        mirror.remove(mirror.rows.keys() - rows.keys(), mirror.columns.keys() - columns.keys())
        self._rows, self._goal, self.variables = rows, goal, variables


def _current(last: Reading | None, owner: Any, is_constraint: bool) -> Reading:
    if last is not None and last.owner is owner and last.is_current():
        return last
    return Reading(owner, is_constraint)


def active(block: Any, kind: type) -> list[Any]:
    return list(block.component_data_objects(kind, active=True))


def objective_of(block: Any) -> Any:
    objectives = active(block, core.Objective)
    if len(objectives) > 1:
        raise refusal("several objectives")
    return objectives[0] if objectives else None


def _refuse_other_components(block: Any) -> None:
    _, others = categorize_valid_components(block, valid=UNDERSTOOD)
    for kind in block.collect_ctypes():
        if kind.__name__ in UNDISCRETISED and (components := active(block, kind)):
            others[kind] = components
    if core.SOSConstraint in others:
        raise refusal(f"special ordered sets, such as {others[core.SOSConstraint][0].name}")
    if others:
        names = sorted(f"the {kind.__name__} {found[0].name}" for kind, found in others.items())
        raise refusal(f"{' and '.join(names)}, which must be transformed or deactivated first")


def _columns(
    variables: dict[int, Any], read: Sequence[Reading]
) -> tuple[dict[Hashable, Bounds], set[int]]:
    """Return the bounds of all, and the integer ones that take part."""
    bounds: dict[Hashable, Bounds] = {}
    integers = set()
    for key, variable in variables.items():
        if variable.fixed:
            bounds[key] = (core.value(variable),) * 2
        else:
            bounds[key] = variable.bounds
            if not variable.is_continuous():
                integers.add(key)
    if not integers:
        return bounds, integers
    used = {key for reading in read for key, value in reading.terms.items() if value}
    used.update(key for reading in read for pair in reading.products for key in pair)
    for key in integers - used:
        # Its coefficients are all 0, so it will stand at a bound, or at 0.
        lower, upper = bounds[key]
        bounds[key] = lower and math.ceil(lower), upper and math.floor(upper)
    for key in integers & used:
        if not variables[key].is_integer():
            raise refusal(f"the variable {variables[key].name}, whose domain has holes")
    return bounds, integers & used
