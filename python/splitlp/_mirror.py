"""Keeps a model in step with a tool whose variables and constraints are objects."""

import itertools
from collections.abc import Collection, Hashable, Mapping, Set
from typing import Any, NamedTuple

import numpy as np

from ._arrays import Indices, Vector
from ._model import Model

# None is no bound.
Bounds = tuple[float | None, float | None]
# The coefficient of each column, by its key.
Terms = Mapping[Any, float]
# The coefficient of each product in an objective, by the keys of its two columns.
Products = Mapping[tuple[Any, Any], float]


class Row(NamedTuple):
    terms: Terms
    bounds: Bounds


class Mirror:
    """A model whose rows and columns go by keys. Each change is an edit, so the basis is kept.

    The setters add what is new and change the rest. `columns` and `rows` give each key's index.
    Its arrays need no cleaning, so it edits the native model, which matters in COBRApy's loops.
    """

    def __init__(self) -> None:
        self.model = Model(0, np.empty((0, 0)), 0, 0)
        self._native = self.model._native
        self.columns: dict[Any, int] = {}
        self.rows: dict[Any, int] = {}
        self._terms: dict[Hashable, Terms] = {}
        self._costs: Terms = {}
        self._products: Products = {}

    def set_columns(self, columns: Mapping[Any, Bounds], integers: Set[Any]) -> None:
        """Those of `columns` that are not among `integers` become continuous."""
        if new := [key for key in columns if key not in self.columns]:
            zeros, none = np.zeros(len(new)), np.empty(0, np.int64)
            empty = "coo", len(self.rows), none, none, np.empty(0)
            self._native.add_columns(zeros, empty, (zeros, zeros))
            self.columns.update(zip(new, itertools.count(len(self.columns))))
        if columns:
            indices = _indices(self.columns, columns)
            self._native.set_bounds(False, indices, _vectors(columns.values()))
            if integers or self._native.has_integers():
                self._native.set_integers(indices, np.array([key in integers for key in columns]))

    def set_rows(self, rows: Mapping[Any, Row]) -> None:
        """Their columns must be set first."""
        if not rows:
            return
        self._change_terms({key: row.terms for key, row in rows.items() if key in self.rows})
        self._add_terms({key: row.terms for key, row in rows.items() if key not in self.rows})
        bounds = _vectors([row.bounds for row in rows.values()])
        self._native.set_bounds(True, _indices(self.rows, rows), bounds)

    def _change_terms(self, rows: dict[Hashable, Terms]) -> None:
        changes = [
            (self.rows[key], self.columns[column], value)
            for key, terms in rows.items()
            for column, value in _difference(self._terms[key], terms).items()
        ]
        if changes:
            self.model.set_coefficients(*zip(*changes, strict=True))
            self._terms.update((key, dict(terms)) for key, terms in rows.items())

    def _add_terms(self, rows: dict[Hashable, Terms]) -> None:
        if rows:
            starts = np.array([0, *itertools.accumulate(map(len, rows.values()))], np.int64)
            indices = _indices(self.columns, [key for terms in rows.values() for key in terms])
            values = np.array([a for terms in rows.values() for a in terms.values()], np.float64)
            zeros = np.zeros(len(rows))
            self._native.add_rows(("csr", len(rows), starts, indices, values), (zeros, zeros))
            self.rows.update(zip(rows, itertools.count(len(self.rows))))
            self._terms.update((key, dict(terms)) for key, terms in rows.items())

    def set_objective(
        self, products: Products, costs: Terms, constant: float, maximize: bool
    ) -> None:
        if products != self._products:
            self._set_products(products)
        if changes := _difference(self._costs, costs):
            values = np.array(list(changes.values()), np.float64)
            self._native.set_cost(_indices(self.columns, changes), values)
            self._costs = dict(costs)
        self._native.set_constant(constant)
        self._native.set_maximize(maximize)

    def _set_products(self, products: Products) -> None:
        """A term c·x·y adds c to an entry of the Hessian and to its mirror image."""
        first, second = (_indices(self.columns, [pair[k] for pair in products]) for k in (0, 1))
        values = np.tile(np.array(list(products.values()), np.float64), 2)
        places = np.concatenate([first, second]), np.concatenate([second, first])
        self._native.set_hessian(("coo", len(self.columns), *places, values))
        self._products = dict(products)

    def remove(self, rows: Collection[Hashable], columns: Collection[Hashable]) -> None:
        """The rows that stay, and the objective, must no longer use these columns."""
        if rows:
            self._native.remove(True, [self.rows[key] for key in rows])
            self.rows = _without(self.rows, rows)
            self._terms = {key: self._terms[key] for key in self.rows}
        if columns:
            self._native.remove(False, [self.columns[key] for key in columns])
            self.columns = _without(self.columns, columns)


def _indices(places: dict[Any, int], keys: Collection[Hashable]) -> Indices:
    return np.array([places[key] for key in keys], np.int64)


def _vectors(pairs: Collection[Bounds]) -> tuple[Vector, Vector]:
    lower = np.array([-np.inf if bound is None else bound for bound, _ in pairs], np.float64)
    return lower, np.array([np.inf if bound is None else bound for _, bound in pairs], np.float64)


def _difference(old: Terms, new: Terms) -> Terms:
    """Return the coefficients that turn `old` into `new`."""
    if old == new:
        return {}
    gone = {key: 0.0 for key, value in old.items() if value and key not in new}
    return gone | {key: value for key, value in new.items() if old.get(key, 0.0) != value}


def _without(places: dict[Any, int], gone: Collection[Hashable]) -> dict[Any, int]:
    gone = set(gone)
    return dict(zip((key for key in places if key not in gone), itertools.count()))
