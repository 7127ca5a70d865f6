"""Reads a Pyomo expression as terms, and tells when that reading is out of date."""

from collections.abc import Hashable
from typing import Any

from pyomo.common.numeric_types import native_numeric_types
from pyomo.contrib.solver.common.util import IncompatibleModelError
from pyomo.core import value
from pyomo.core.expr import (
    DivisionExpression,
    NegationExpression,
    ProductExpression,
    SumExpression,
    identify_variables,
)
from pyomo.repn import generate_standard_repn

from ._mirror import Bounds
from ._tools import UNSUPPORTED

# A difference of less than this share of its terms has lost digits that the solver's check needs.
CANCELLATION = 1e-6


def refusal(what: str) -> Any:
    return IncompatibleModelError(UNSUPPORTED.format(what))


class Reading:
    """An objective or a constraint as `terms`, by the `id` of each variable, and a `constant`.
    An objective may also have `products` of two variables.

    A fixed variable keeps its term, so that the solver sees the numbers that cancel, and fixing
    is a change of bounds. A variable whose coefficient is 0 keeps it too, so that it gets a value.
    """

    def __init__(self, owner: Any, is_constraint: bool) -> None:
        self.terms: dict[Hashable, float] = {}
        self.products: dict[tuple[int, int], float] = {}
        self.variables: dict[int, Any] = {}
        # The columns that stand for constants; see `_shifted`.
        self.constant_columns: dict[Hashable, Bounds] = {}
        self._positive = self._negative = 0.0
        self.owner, self._is_constraint = owner, is_constraint
        # What was read: the expression of the owner and of each named one, and each mutable number.
        self._expressions = [(owner, getattr(owner, "expr", None))]
        self._numbers: list[tuple[Any, float]] = []
        self._is_volatile = self._expressions[0][1] is None
        lower, body, upper = (
            owner.to_bounded_expression() if is_constraint else (None, owner.expr, None)
        )
        self._read(body)
        self.constant = self._positive + self._negative
        self.bounds = self._shifted(
            [None if x is None else self._number(x) for x in (lower, upper)]
        )

    def is_current(self) -> bool:
        return (
            not self._is_volatile
            and all(owner.expr is expression for owner, expression in self._expressions)
            and all(node(exception=False) == number for node, number in self._numbers)
        )

    def _read(self, expression: Any) -> None:
        stack = [(expression, 1.0)]
        while stack:
            node, factor = stack.pop()
            if node.__class__ in native_numeric_types:
                self._add_constant(factor * node)
            elif isinstance(node, SumExpression):
                stack.extend([(term, factor) for term in reversed(node.args)])
            elif isinstance(node, NegationExpression):
                stack.append((node.arg(0), -factor))
            elif _is_number(node):
                self._add_constant(factor * self._number(node))
            elif node.is_variable_type():
                self._add_term(node, factor)
            elif isinstance(node, ProductExpression) and any(map(_is_number, node.args)):
                number, rest = node.args if _is_number(node.arg(0)) else reversed(node.args)
                stack.append((rest, factor * self._number(number)))
            elif isinstance(node, DivisionExpression) and _is_number(node.arg(1)):
                stack.append((node.arg(0), factor / self._number(node.arg(1))))
            elif node.is_named_expression_type():
                self._expressions.append((node, node.expr))
                stack.append((node.expr, factor))
            else:
                self._read_nonlinear(node, factor)

    def _read_nonlinear(self, node: Any, factor: float) -> None:
        """Its degree depends on which variables are fixed, so each solve reads it anew."""
        self._is_volatile = True
        for variable in identify_variables(node, include_fixed=False):
            self._add_term(variable, 0.0)
        if factor:
            form = generate_standard_repn(node, quadratic=not self._is_constraint)
            if form.nonlinear_expr is not None:
                raise refusal(self._fault())
            for (x, y), coefficient in zip(form.quadratic_vars, form.quadratic_coefs, strict=True):
                pair = id(x), id(y)
                self.products[pair] = self.products.get(pair, 0.0) + factor * coefficient
            self._add_constant(factor * form.constant)
            for variable, coefficient in zip(form.linear_vars, form.linear_coefs, strict=True):
                self._add_term(variable, factor * coefficient)

    def _fault(self) -> str:
        if self._is_constraint:
            return f"quadratic or other nonlinear terms in the constraint {self.owner.name}"
        return f"nonlinear terms in {self.owner.name} that are not quadratic"

    def _add_term(self, variable: Any, coefficient: float) -> None:
        key = id(variable)
        self.variables[key] = variable
        self.terms[key] = self.terms.get(key, 0.0) + coefficient

    def _add_constant(self, number: float) -> None:
        if number > 0:
            self._positive += number
        else:
            self._negative += number

    def _number(self, node: Any) -> float:
        if node.__class__ in native_numeric_types:
            return float(node)
        number = float(value(node))
        if not _is_number(node):
            self._is_volatile = True
        elif hasattr(node, "is_constant") and not node.is_constant():
            self._numbers.append((node, number))
        return number

    def _shifted(self, sides: list[float | None]) -> Bounds:
        """Return the sides less the constant.

        Where those nearly cancel, the rest may be mere rounding. The constants then stay in the
        row as two fixed columns, so that the solver measures its violation against their size.
        """
        lower, upper = rests = [None if side is None else side - self.constant for side in sides]
        size = self._positive - self._negative
        if any(rest and abs(rest) < CANCELLATION * size for rest in rests):
            for sign, total in ("+", self._positive), ("-", self._negative):
                key = id(self.owner), sign
                self.terms[key], self.constant_columns[key] = 1.0, (total, total)
            lower, upper = sides
        return lower, upper


def _is_number(node: Any) -> bool:
    """Whether it has no variable, fixed or not. It may have mutable parameters."""
    return not (hasattr(node, "is_potentially_variable") and node.is_potentially_variable())
