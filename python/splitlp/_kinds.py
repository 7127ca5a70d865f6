"""SciPy's four kinds of variables: continuous, integer, semi-continuous and semi-integer."""

import dataclasses
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ._arrays import INFINITE_BOUND
from ._model import Model
from ._result import Result

# Any factor from 2 on leaves no hole between the intervals [n * a, n * factor * a].
STRETCH = 10


def solve(model: Model, kinds: NDArray[Any], options: dict[str, Any]) -> Result:
    """Solve with the variables of these kinds. It edits `model`, and leaves out what it adds."""
    rows, columns = model.shape
    model.set_integrality(slice(None), kinds % 2)
    _allow_zero(model, np.flatnonzero((kinds >= 2) & ((model.lower > 0) | (model.upper < 0))))
    result = model.solve(**options)
    lengths = {"x": columns, "z": columns, "y": rows, "row_activity": rows}
    vectors = {name: getattr(result, name) for name in lengths if result.x is not None}
    return dataclasses.replace(result, **{name: v[: lengths[name]] for name, v in vectors.items()})


def _allow_zero(model: Model, picked: NDArray[Any]) -> None:
    """Let these columns be 0 as well as within their bounds, by lower * n <= x <= upper * n.

    With both bounds, n is binary. With one, n is any whole number and the other bound is a multiple
    of that one, so the intervals cover the half-line and no big M is needed.
    """
    if not (count := len(picked)):
        return
    lower, upper, (rows, columns) = model.lower[picked], model.upper[picked], model.shape
    most = np.where(np.isfinite(upper - lower), lower <= upper, np.inf)
    model.set_bounds(picked, np.minimum(lower, 0), np.maximum(upper, 0))
    model.add_columns(0, sparse.coo_array((rows, count)), 0, most, integrality=1)
    own = sparse.coo_array((np.ones(count), (np.arange(count), picked)), (count, columns))
    for near, far, sides in (lower, upper, (0, None)), (upper, lower, (None, 0)):
        factors = np.where(abs(near) < INFINITE_BOUND, near, STRETCH * far)
        model.add_rows(sparse.hstack([own, sparse.diags(-factors)]), *sides)


def search_fields(result: Result) -> dict[str, Any]:
    """Return what SciPy tells of a search. A model that needed none has a gap of 0."""
    if not result._is_feasible:
        return dict.fromkeys(("mip_node_count", "mip_dual_bound", "mip_gap"))
    if result.nodes is None:
        return {"mip_node_count": 0, "mip_dual_bound": result.objective, "mip_gap": 0.0}
    return {
        "mip_node_count": result.nodes,
        "mip_dual_bound": -np.inf if result.bound is None else result.bound,
        "mip_gap": np.inf if result.mip_gap is None else result.mip_gap,
    }
