"""Collects the rows of a modelling tool, one at a time."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from scipy import sparse

NOT_LINEAR = "splitlp solves only linear programs, but this model has {}"


class Rows:
    """Rows as (column, coefficient) pairs with bounds, where None is no bound."""

    def __init__(self) -> None:
        self.lower: list[float] = []
        self.upper: list[float] = []
        self._starts = [0]
        self._entries: list[tuple[int, float]] = []

    def add(
        self, entries: Iterable[tuple[int, float]], lower: float | None, upper: float | None
    ) -> None:
        self._entries.extend(entries)
        self._starts.append(len(self._entries))
        self.lower.append(-np.inf if lower is None else lower)
        self.upper.append(np.inf if upper is None else upper)

    def matrix(self, columns: int) -> Any:
        indices = np.array([column for column, _ in self._entries], np.int64)
        values = np.array([value for _, value in self._entries], np.float64)
        return sparse.csr_array((values, indices, self._starts), (len(self.lower), columns))


def column_bounds(
    pairs: list[tuple[float | None, float | None]],
) -> tuple[list[float], list[float]]:
    """Return the lower and the upper bounds of (lower, upper) pairs."""
    lower = [-np.inf if bound is None else bound for bound, _ in pairs]
    return lower, [np.inf if bound is None else bound for _, bound in pairs]
