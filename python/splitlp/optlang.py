# mypy: disable-error-code="misc"
"""optlang and COBRApy: `model.solver = splitlp.optlang`.

A change of a cost, a bound or the direction, and a new variable or constraint, are edits of the
solver's model. Any other change builds that anew. Either way, a solve starts from the last basis.
"""

import itertools
import warnings
from collections.abc import Iterable
from typing import Any

import numpy as np
from optlang import interface, symbolics
from scipy import sparse

from . import _model
from ._result import Basis, Result
from ._rows import NOT_LINEAR, Rows, column_bounds

# The other statuses have the same names in optlang.
STATUSES = {"stalled": interface.NUMERIC}
DEFAULT_TOLERANCE = 1e-8
LOWER, BASIC = 0, 1


class Variable(interface.Variable):
    """A continuous variable."""

    def _get_primal(self) -> float | None:
        return _value(self, "x")

    @property
    def dual(self) -> float | None:
        return _value(self, "z")

    def __setattr__(self, name: str, value: Any) -> None:
        super().__setattr__(name, value)
        if name == "_type" and self.problem is not None:
            self.problem._lp = None


class _Linear:
    """Keeps an expression as coefficients, or symbolically. Each is made from the other at need."""

    problem: Any
    _symbolic: Any = None
    _terms: dict[Any, float] | None = None
    _offset = 0.0

    @property
    def _expression(self) -> Any:
        if self._symbolic is None:
            terms = [symbolics.mul((symbolics.Real(a), x)) for x, a in self.terms().items()]
            constant = [symbolics.Real(self._offset)] if self._offset else []
            self._symbolic = symbolics.add(terms + constant)
        return self._symbolic

    @_expression.setter
    def _expression(self, expression: Any) -> None:
        self._symbolic, self._terms = expression, None
        self._changed()

    def terms(self) -> dict[Any, float]:
        """Return the nonzero coefficients."""
        if self._terms is None:
            expression = symbolics.sympify(self._symbolic)
            # Expanding takes far longer than a solve, and a plain sum does not need it.
            parts = _linear_parts(expression) or _linear_parts(expression.expand())
            if parts is None:
                raise ValueError(NOT_LINEAR.format(f"quadratic or other nonlinear terms: {self}"))
            self._terms, self._offset = parts
        return self._terms

    def set_linear_coefficients(self, coefficients: dict[Any, float]) -> None:
        terms = self.terms()
        for variable, coefficient in coefficients.items():
            if coefficient:
                terms[variable] = float(coefficient)
            else:
                terms.pop(variable, None)
        self._symbolic = None
        self._changed()

    def get_linear_coefficients(self, variables: Iterable[Any]) -> dict[Any, float]:
        return {variable: self.terms().get(variable, 0.0) for variable in variables}

    def _changed(self) -> None:
        """The costs are compared at each solve, so only a constraint has to tell."""


class Constraint(_Linear, interface.Constraint):
    """A linear constraint."""

    _INDICATOR_CONSTRAINT_SUPPORT = False

    def __setattr__(self, name: str, value: Any) -> None:
        super().__setattr__(name, value)
        if name in ("_lb", "_ub") and self.problem is not None:
            self.problem._moved.add(self)

    def _changed(self) -> None:
        if self.problem is not None and self in self.problem._places:
            self.problem._lp = None

    @property
    def primal(self) -> float | None:
        return _value(self, "row_activity")

    @property
    def dual(self) -> float | None:
        return _value(self, "y")


class Objective(_Linear, interface.Objective):
    """A linear objective."""

    @property
    def value(self) -> float | None:
        result: Result | None = getattr(self.problem, "_result", None)
        return (
            None if result is None or result.objective is None else result.objective + self._offset
        )


class Configuration(interface.MathematicalProgrammingConfiguration):
    """`timeout` is in seconds. A tolerance counts only where it is below the default of 1e-8."""

    # These stand in for the base class's properties.
    verbosity: int = 0
    timeout: float | None = None
    presolve: bool | str = True

    def __init__(self, problem: Any = None, **settings: Any) -> None:
        self._tolerances = dict.fromkeys(("feasibility", "optimality"), DEFAULT_TOLERANCE)
        super().__init__(problem=problem)
        for name in settings.keys() & {"verbosity", "timeout", "presolve"}:
            setattr(self, name, settings[name])

    @classmethod
    def clone(cls, config: Any, problem: Any = None, **settings: Any) -> "Configuration":
        clone = cls(
            problem, **{"verbosity": config.verbosity, "timeout": config.timeout} | settings
        )
        clone._tolerances.update(
            getattr(config, "_tolerances", {}) if isinstance(config, cls) else {}
        )
        return clone

    def _tolerance_functions(self) -> dict[str, Any]:
        def access(name: str) -> Any:
            return lambda: self._tolerances[name], lambda new: self._tolerances.update({name: new})

        return {name: access(name) for name in self._tolerances}

    def options(self) -> dict[str, Any]:
        """Return the keywords of `Model.solve`."""
        return {
            "vertex": True,
            "verbose": self.verbosity >= 3,
            "time_limit": self.timeout,
            "presolve": self.presolve is not False,
            "tol": min(DEFAULT_TOLERANCE, *self._tolerances.values()),
        }


class Model(interface.Model):
    """A linear program."""

    def _initialize_problem(self) -> None:
        self._lp: _model.Model | None = None
        self._result: Result | None = None
        self._basis: Basis | None = None
        # The column or row of each variable and constraint, at the last solve.
        self._places: dict[Any, int] = {}
        self._costs: dict[Any, float] = {}
        self._moved: set[Any] = set()

    def _remove_variables(self, variables: list[Any]) -> None:
        gone = set(variables)
        for constraint in self._constraints:
            if used := constraint.terms().keys() & gone:
                constraint.set_linear_coefficients(dict.fromkeys(used, 0))
        for name in self._variables_to_constraints_mapping.keys() & {x.name for x in variables}:
            self._variables_to_constraints_mapping[name].clear()
        super()._remove_variables(variables)
        self._lp = None

    def _remove_constraints(self, constraints: list[Any]) -> None:
        super()._remove_constraints(constraints)
        self._lp = None

    def _set_variable_bounds_on_problem(self, var_lb: list[Any], var_ub: list[Any]) -> None:
        self._moved.update(variable for variable, _ in var_lb + var_ub)

    def _optimize(self) -> str:
        self._result, options = None, self.configuration.options()
        if self._lp is None:
            self._basis, self._places, self._costs = self._carried_basis(), {}, {}
            self._lp = _model.Model(0, np.empty((0, 0)), 0, 0)
            options["start_basis"] = self._basis
        self._append(self._lp)
        self._edit(self._lp)
        if "start_basis" not in options:
            self._result = self._lp.solve(**options)
        else:
            with warnings.catch_warnings():
                # The basis is ours, so its repair is no news to the user.
                warnings.filterwarnings("ignore", "start_basis")
                self._result = self._lp.solve(**options)
        self._basis = self._result.basis or self._basis
        return str(STATUSES.get(self._result.status, self._result.status))

    def _carried_basis(self) -> Basis | None:
        """Return the last basis, for the variables and constraints that there are now."""

        def carried(items: Any, codes: Any, new: int) -> Any:
            places = (self._places.get(item, len(codes)) for item in items)
            return np.array([codes[k] if k < len(codes) else new for k in places], np.int8)

        if self._basis is None:
            return None
        columns = carried(self._variables, self._basis.columns, LOWER)
        return Basis(columns, carried(self._constraints, self._basis.rows, BASIC))

    def _append(self, lp: _model.Model) -> None:
        """Give `lp` the variables and constraints that it lacks, which are the last ones."""
        height, width = lp.shape
        if variables := self._variables[width:]:
            if any(variable.type != "continuous" for variable in variables):
                raise ValueError(NOT_LINEAR.format("integer variables"))
            bounds = column_bounds([_sides(variable) for variable in variables])
            lp.add_columns(0, sparse.coo_array((height, len(variables))), *bounds)
            self._places.update(zip(variables, itertools.count(width)))
        if constraints := self._constraints[height:]:
            rows = Rows()
            for constraint in constraints:
                entries = [(self._places[x], a) for x, a in constraint.terms().items()]
                rows.add(entries, *_sides(constraint))
            lp.add_rows(rows.matrix(lp.shape[1]), rows.lower, rows.upper)
            self._places.update(zip(constraints, itertools.count(height)))

    def _edit(self, lp: _model.Model) -> None:
        for kind, edit in ((Variable, lp.set_bounds), (Constraint, lp.set_row_bounds)):
            if items := [
                item for item in self._moved if isinstance(item, kind) and item.problem is self
            ]:
                sides = column_bounds([_sides(item) for item in items])
                edit([self._places[item] for item in items], *sides)
        self._moved.clear()
        costs = self.objective.terms()
        if costs != self._costs:
            changes = dict.fromkeys(self._costs, 0.0) | costs
            # Flux variability analysis comes here for every solve, and these need no cleaning.
            columns = np.array([self._places[variable] for variable in changes], np.int64)
            lp._native.set_cost(columns, np.array(list(changes.values())))
            self._costs = dict(costs)
        lp.maximize = self.objective.direction == "max"


def _linear_parts(expression: Any) -> tuple[dict[Any, float], float] | None:
    """Return the coefficients and the constant of a sum of multiples of variables."""
    parts = expression.as_coefficients_dict().items()
    if not all(key.is_Symbol or key.is_Number for key, _ in parts):
        return None
    terms = {key: float(a) for key, a in parts if key.is_Symbol and a != 0}
    return terms, sum(float(key * a) for key, a in parts if key.is_Number)


def _sides(item: Any) -> tuple[float | None, float | None]:
    offset = getattr(item, "_offset", 0.0)
    lower, upper = (None if side is None else float(side) - offset for side in (item.lb, item.ub))
    return lower, upper


def _value(item: Any, field: str) -> float | None:
    """Return the entry of the last result for a variable or a constraint, if there is one."""
    values = getattr(getattr(item.problem, "_result", None), field, None)
    place = None if values is None else item.problem._places.get(item)
    return None if values is None or place is None else float(values[place])
