"""Solves again for a tool that hands over whole arrays each time."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ._arrays import Indices
from ._model import Model


class Labelled(NamedTuple):
    """A model, with a number for each row and column that stays with it from solve to solve."""

    model: Model
    rows: Indices
    columns: Indices


def carry_over(old: Labelled | None, new: Labelled) -> Labelled:
    """Return `new`'s program. It is `old`'s model after edits, with its basis, if they overlap."""
    if old is None or not new.model._has_vertex:
        return new
    rows, columns = _kept(old.rows, new.rows), _kept(old.columns, new.columns)
    if not columns.any():
        return new
    model, wanted = old.model, new.model
    if not rows.all():
        model.remove_rows(~rows)
    if not columns.all():
        model.remove_columns(~columns)
    if more := wanted.shape[0] - model.shape[0]:
        model.add_rows(sparse.coo_array((more, model.shape[1])), None, None)
    if more := wanted.shape[1] - model.shape[1]:
        model.add_columns(0, sparse.coo_array((model.shape[0], more)))
    matrix = wanted.matrix
    changed = (matrix != model.matrix).tocoo()
    if changed.nnz:
        model.set_coefficients(changed.row, changed.col, np.ravel(matrix[changed.row, changed.col]))
    every = slice(None)
    model.set_hessian(None)
    model.set_integrality(model._native.integers(), 0)
    model.set_cost(every, wanted.cost)
    model.set_bounds(every, wanted.lower, wanted.upper)
    model.set_row_bounds(every, wanted.row_lower, wanted.row_upper)
    model.constant, model.maximize = wanted.constant, wanted.maximize
    return new._replace(model=model)


def _kept(old: Indices, new: Indices) -> NDArray[np.bool_]:
    """Return a mask of `old`. Edits only append, so it picks those that `new` begins with."""
    places = np.full(max(old.max(initial=0), new.max(initial=0)) + 1, -1)
    places[old] = np.arange(len(old))
    is_in_order = np.logical_and.accumulate(np.diff(places[new], prepend=-1) > 0)
    kept = np.zeros(len(old), np.bool_)
    kept[places[new][is_in_order]] = True
    return kept
