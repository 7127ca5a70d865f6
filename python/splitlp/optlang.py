# mypy: disable-error-code="misc"
"""optlang and COBRApy: `model.solver = splitlp.optlang`.

Each change is an edit of the solver's model, so a linear program starts from the last basis.
"""

from ._tools import UNSUPPORTED, require

require("optlang")

import contextlib
import functools
import math
import sys
from collections.abc import Collection, Iterable
from typing import Any, NamedTuple

from optlang import interface, symbolics

from . import _model, _native
from ._mirror import Bounds, Mirror, Row

# The other statuses have the same names in optlang.
STATUSES = {"stalled": interface.NUMERIC}
DEFAULT_TOLERANCE = 1e-8


class Variable(interface.Variable):
    """A continuous, integer or binary variable."""

    def _get_primal(self) -> float | None:
        return _value(self, "x")

    @property
    def dual(self) -> float | None:
        return _value(self, "z")

    @interface.Variable.type.setter  # type: ignore[untyped-decorator]
    def type(self, value: str) -> None:
        interface.Variable.type.fset(self, value)
        if self.problem is not None:
            self.problem._note_variables([self])


class _Polynomial(NamedTuple):
    terms: dict[Any, float]
    products: dict[tuple[Any, Any], float]
    offset: float


class _Expression:
    """Keeps an expression as coefficients, or symbolically. Each is made from the other at need."""

    problem: Any
    is_Quadratic: bool
    _symbolic: Any = None
    _terms: dict[Any, float] | None = None
    _products: dict[tuple[Any, Any], float]
    _offset = 0.0

    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        super().__init__(*arguments, **keywords)
        # No solver of optlang takes more than a quadratic. A solve refuses one in a constraint.
        if self._parsed() is None and not self.is_Quadratic:
            raise ValueError(UNSUPPORTED.format(f"nonlinear terms: {self}"))

    @property
    def _expression(self) -> Any:
        if self._symbolic is None:
            terms = [symbolics.mul((symbolics.Real(a), x)) for x, a in self.terms().items()]
            terms += [symbolics.Real(a) * x * y for (x, y), a in self._products.items()]
            constant = [symbolics.Real(self._offset)] if self._offset else []
            self._symbolic = symbolics.add(terms + constant)
        return self._symbolic

    @_expression.setter
    def _expression(self, expression: Any) -> None:
        self._symbolic, self._terms = expression, None
        if self.problem is not None:
            self.problem._take_edit(self, symbolics.sympify(expression).atoms(Variable))

    def _parsed(self) -> dict[Any, float] | None:
        if self._terms is None:
            expression = symbolics.sympify(self._symbolic)
            # Expanding takes far longer than a solve, and a plain sum does not need it.
            parts = _polynomial(expression) or _polynomial(expression.expand())
            if parts and (isinstance(self, Objective) or not parts.products):
                self._terms, self._products, self._offset = parts
        return self._terms

    def terms(self) -> dict[Any, float]:
        """Return the nonzero coefficients of the linear terms."""
        terms = self._parsed()
        if terms is None:
            raise ValueError(UNSUPPORTED.format(f"a quadratic constraint: {self}"))
        return terms

    def set_linear_coefficients(self, coefficients: dict[Any, float]) -> None:
        terms = self.terms()
        for variable, coefficient in coefficients.items():
            if coefficient:
                terms[variable] = float(coefficient)
            else:
                terms.pop(variable, None)
        self._symbolic = None
        if self.problem is not None:
            self.problem._take_edit(self, [x for x in coefficients if x in terms])

    def get_linear_coefficients(self, variables: Iterable[Any]) -> dict[Any, float]:
        return {variable: self.terms().get(variable, 0.0) for variable in variables}


class Constraint(_Expression, interface.Constraint):
    """A linear constraint."""

    _INDICATOR_CONSTRAINT_SUPPORT = False

    def __setattr__(self, name: str, value: Any) -> None:
        super().__setattr__(name, value)
        if name in ("_lb", "_ub") and self.problem is not None:
            self.problem._take_edit(self, ())

    @property
    def primal(self) -> float | None:
        return _value(self, "row_activity")

    @property
    def dual(self) -> float | None:
        return _value(self, "y")


class Objective(_Expression, interface.Objective):
    """A linear or quadratic objective."""

    @property
    def value(self) -> float | None:
        solved: _Solved | None = getattr(self.problem, "_solved", None)
        return None if solved is None else solved.report.objective


class Configuration(interface.MathematicalProgrammingConfiguration):
    """`timeout` is in seconds. A tolerance counts only where it is below the default of 1e-8.

    That of integrality has no effect, since integer variables get exactly whole values.
    """

    # These stand in for the base class's properties.
    verbosity: int = 0
    timeout: float | None = None
    presolve: bool | str = True

    def __init__(self, problem: Any = None, **settings: Any) -> None:
        names = "feasibility", "optimality", "integrality"
        self._tolerances = dict.fromkeys(names, DEFAULT_TOLERANCE)
        super().__init__(problem=problem)
        for name in settings.keys() & {"verbosity", "timeout", "presolve"}:
            setattr(self, name, settings[name])
        tolerances = settings.get("tolerances", {})
        for name in self._tolerances.keys() & tolerances.keys():
            self._tolerances[name] = tolerances[name]

    @classmethod
    def clone(cls, config: Any, problem: Any = None, **settings: Any) -> "Configuration":
        """Take over the settings of this solver or of another."""
        return cls(problem, **_settings_of(config) | settings)

    def __getstate__(self) -> dict[str, Any]:
        return _settings_of(self)

    def __setstate__(self, state: dict[str, Any]) -> None:
        Configuration.__init__(self, **state)

    def _tolerance_functions(self) -> dict[str, Any]:
        def access(name: str) -> Any:
            return lambda: self._tolerances[name], lambda new: self._tolerances.update({name: new})

        return {name: access(name) for name in self._tolerances}

    def options(self) -> dict[str, Any]:
        """Return the keywords of `Model.solve` for a linear program."""
        limits = self._tolerances["feasibility"], self._tolerances["optimality"]
        return {
            "verbose": self.verbosity >= 3,
            "vertex": True,
            "time_limit": self.timeout,
            "presolve": self.presolve is not False,
            "tol": min(DEFAULT_TOLERANCE, *limits),
            # GLPK, which optlang's users know, has no gap either.
            "gap": 0,
        }


def _settings_of(config: Any) -> dict[str, Any]:
    settings = {"tolerances": config.tolerances.to_dict()}
    for name in "verbosity", "timeout", "presolve":
        # optlang's base class raises this for a setting that a solver lacks.
        with contextlib.suppress(NotImplementedError):
            settings[name] = getattr(config, name)
    return settings


class _Solved:
    """The report of a solve. Its vectors become Python objects only if one is read."""

    def __init__(self, report: _native.Report) -> None:
        self.report = report

    @functools.cached_property
    def fields(self) -> dict[str, Any]:
        return self.report.fields()

    def value(self, field: str, index: int | None) -> float | None:
        """NaN if the solve gave no point, since COBRApy computes with it whatever the status."""
        if index is None:
            return None
        return math.nan if self.fields[field] is None else float(self.fields[field][index])


class Model(interface.Model):
    """A linear, quadratic or mixed-integer linear program."""

    def _initialize_problem(self) -> None:
        _offer_to_cobra()
        self._mirror = Mirror()
        self._solved: _Solved | None = None
        # What was added, changed or removed since the last solve, in order.
        self._edited_variables: dict[Any, Any] = {}
        self._edited_constraints: dict[Any, None] = {}

    def _initialize_model_from_problem(self, problem: Any) -> None:
        raise TypeError("a splitlp.optlang.Model is built from variables and constraints only")

    @property
    def problem(self) -> _model.Model:
        """The solver's model, as it was at the last solve."""
        return self._mirror.model

    @property
    def is_integer(self) -> bool:
        """The base class looks at every variable, and COBRApy asks after each solve."""
        self.update()
        if self._edited_variables:
            return any(variable.type != "continuous" for variable in self.variables)
        return self._mirror.model._native.has_integers()

    def _note_variables(self, variables: Iterable[Any]) -> None:
        """Under SymEngine, variables of one name are equal, so the value says which is meant."""
        self._edited_variables.update((variable, variable) for variable in variables)

    def _add_variables(self, variables: list[Any]) -> None:
        super()._add_variables(variables)
        self._note_variables(variables)

    def _add_constraints(self, constraints: list[Any], sloppy: bool = False) -> None:
        for constraint in constraints:
            terms = constraint._parsed()
            self._adopt(constraint.variables if terms is None else terms)
        # That did the part that is not sloppy, without a symbolic expression.
        super()._add_constraints(constraints, sloppy=True)
        self._edited_constraints.update(dict.fromkeys(constraints))

    def _adopt(self, variables: Iterable[Any]) -> None:
        """Add those that the model lacks. They are sorted, as a set's order varies between runs."""
        if missing := [variable for variable in variables if variable.problem is not self]:
            self._add_variables(sorted(missing, key=lambda variable: variable.name))

    def _take_edit(self, item: _Expression, variables: Collection[Any]) -> None:
        if any(variable.problem is not self for variable in variables):
            self.update()
            self._adopt(variables)
        # The objective is compared at each solve.
        if isinstance(item, Constraint):
            self._edited_constraints[item] = None

    def _remove_variables(self, variables: list[Any]) -> None:
        gone = set(variables)
        for constraint in self._constraints:
            if used := constraint.terms().keys() & gone:
                constraint.set_linear_coefficients(dict.fromkeys(used, 0))
        super()._remove_variables(variables)
        self._note_variables(variables)

    def _remove_constraints(self, constraints: list[Any]) -> None:
        super()._remove_constraints(constraints)
        self._edited_constraints.update(dict.fromkeys(constraints))

    def _set_variable_bounds_on_problem(self, var_lb: list[Any], var_ub: list[Any]) -> None:
        self._note_variables(variable for variable, _ in var_lb + var_ub)

    def optimize(self) -> str:
        """Solve once. Under `presolve="auto"` the base class would repeat one that fails."""
        self.update()
        self._status = self._optimize()
        return self._status

    def _optimize(self) -> str:
        self._solved = None
        if self._edited_variables or self._edited_constraints:
            self._mirror_edits()
        else:
            self._mirror_objective()
        model, options = self._mirror.model, self.configuration.options()
        options["vertex"] = model._has_vertex
        self._solved = _Solved(model._report(**options))
        status = self._solved.report.status
        return str(STATUSES.get(status, status))

    def _mirror_edits(self) -> None:
        mirror = self._mirror
        variables, gone_variables = self._split(self._edited_variables.values(), mirror.columns)
        constraints, gone_constraints = self._split(self._edited_constraints, mirror.rows)
        integers = {variable for variable in variables if variable.type != "continuous"}
        mirror.set_columns({variable: _sides(variable) for variable in variables}, integers)
        mirror.set_rows({row: Row(row.terms(), _sides(row)) for row in constraints})
        self._mirror_objective()
        mirror.remove(gone_constraints, gone_variables)
        self._edited_variables, self._edited_constraints = {}, {}

    def _split(self, items: Collection[Any], known: Collection[Any]) -> tuple[list[Any], list[Any]]:
        """Return those that are in the model, and the `known` ones that have left it."""
        gone = [item for item in items if item.problem is not self and item in known]
        return [item for item in items if item.problem is self], gone

    def _mirror_objective(self) -> None:
        objective = self.objective
        costs, maximize = objective.terms(), objective.direction == "max"
        self._mirror.set_objective(objective._products, costs, objective._offset, maximize)

    def __getstate__(self) -> dict[str, Any]:
        return {**self.to_json(), "configuration": self.configuration.__getstate__()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        self.configuration = Configuration(self, **state.get("configuration", {}))


def _polynomial(expression: Any) -> _Polynomial | None:
    """Take apart a sum of multiples of variables, of their squares and of their products."""
    terms, offset = {}, 0.0
    products: dict[tuple[Any, Any], float] = {}
    for key, coefficient in expression.as_coefficients_dict().items():
        if key.is_Number:
            offset += float(key * coefficient)
        elif key.is_Symbol:
            terms[key] = float(coefficient)
        elif key.is_Pow and key.args[0].is_Symbol and (key.args[1] - 2).is_zero:
            square = key.args[0], key.args[0]
            products[square] = products.get(square, 0.0) + float(coefficient)
        elif key.is_Mul and len(key.args) == 2 and all(factor.is_Symbol for factor in key.args):
            products[key.args[0], key.args[1]] = float(coefficient)
        else:
            return None
    return _Polynomial({key: a for key, a in terms.items() if a}, products, offset)


def _offer_to_cobra() -> None:
    """COBRApy would turn to another solver for MOMA, unless this one is in its list."""
    known = getattr(sys.modules.get("cobra.util.solver"), "qp_solvers", None)
    if known is not None and __name__ not in known:
        known.append(__name__)


def _sides(item: Any) -> Bounds:
    offset = getattr(item, "_offset", 0.0)
    lower, upper = (None if side is None else float(side) - offset for side in (item.lb, item.ub))
    return lower, upper


def _value(item: Any, field: str) -> float | None:
    """Return a variable's or a constraint's entry of the last solve, if it took part in that."""
    solved: _Solved | None = getattr(item.problem, "_solved", None)
    if solved is None:
        return None
    if field in ("y", "z") and solved.fields["nodes"] is not None:
        raise ValueError("a model with integer variables has no duals")
    mirror = item.problem._mirror
    return solved.value(field, (mirror.columns if field in ("x", "z") else mirror.rows).get(item))
