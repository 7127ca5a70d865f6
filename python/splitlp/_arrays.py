"""From what users pass to the arrays that the native module takes. Errors name the argument."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

Vector = NDArray[np.float64]
Indices = NDArray[np.int64]
# A dense matrix, or the format, the number of rows and the three arrays of a sparse one.
Block = Vector | tuple[str, int, NDArray[Any], NDArray[Any], Vector]

# The solver takes a bound of this size as infinite.
INFINITE_BOUND = 1e20


def floats(name: str, values: Any) -> Vector:
    """Return `values` as an array of any shape, without a copy if it is one already."""
    try:
        array = np.asarray(values)
        if array.dtype.kind != "c":
            return array.astype(np.float64, copy=False)
    except (TypeError, ValueError) as error:
        raise TypeError(f"{name} must be an array of numbers: {error}") from None
    raise TypeError(f"{name} must be real")


def require_finite(name: str, values: Vector) -> None:
    # The extremes show a NaN too, and need no array of flags.
    if values.size and not (np.isfinite(values.min()) and np.isfinite(values.max())):
        raise ValueError(f"{name} must not contain inf, NaN or None")


def vector(name: str, values: Any, length: int) -> Vector:
    """Return `length` numbers. A scalar is repeated."""
    array = floats(name, values)
    if array.ndim == 0:
        return np.full(length, array)
    if array.shape != (length,):
        raise ValueError(f"{name} must be a scalar or have shape ({length},), not {array.shape}")
    return np.ascontiguousarray(array)


def finite_vector(name: str, values: Any, length: int) -> Vector:
    array = vector(name, values, length)
    require_finite(name, array)
    return array


def bounds(lower: Any, upper: Any, length: int, prefix: str = "") -> tuple[Vector, Vector]:
    """Return lower and upper bounds. None stands for no bound."""

    def side(name: str, values: Any, sign: float) -> Vector:
        array = vector(name, sign * np.inf if values is None else values, length)
        if not (sign * array > -INFINITE_BOUND).all():
            raise ValueError(f"{name} must not contain NaN or {-sign * np.inf:+}")
        return array

    return side(f"{prefix}lower", lower, -1.0), side(f"{prefix}upper", upper, 1.0)


def matrix(name: str, values: Any) -> tuple[Block, tuple[int, int]]:
    """Return a matrix and its shape. The usual formats with `float64` entries are not copied."""
    is_sparse = sparse.issparse(values)
    array: Any = values if is_sparse else floats(name, values)
    if array.ndim != 2:
        raise ValueError(f"{name} must have two dimensions, not the shape {array.shape}")
    if not is_sparse:
        require_finite(name, array)
        return array, array.shape
    if array.format not in ("csc", "csr"):
        array = array.tocoo(copy=False)
    pair = (array.row, array.col) if array.format == "coo" else (array.indptr, array.indices)
    first, second, data = map(np.ascontiguousarray, (*pair, floats(name, array.data)))
    require_finite(name, data)
    return (array.format, array.shape[0], first, second, data), array.shape


def indices(name: str, values: Any, count: int, places: Callable[[], dict[str, int]]) -> Indices:
    """Return the indices that numbers, names, a mask or a slice pick out of `count`."""
    array = np.atleast_1d(np.arange(count)[values] if isinstance(values, slice) else values)
    if array.dtype.kind == "U":
        known = places()
        try:
            return np.array([known[str(key)] for key in array], np.int64)
        except KeyError as error:
            raise ValueError(f"{name} has the unknown name {error}") from None
    if array.dtype.kind == "b" and array.shape == (count,):
        array = np.flatnonzero(array)
    if array.ndim != 1 or (array.size and array.dtype.kind not in "iu"):
        raise TypeError(f"{name} must be whole numbers, names, a mask or a slice")
    if array.size and not (array.min() >= -count and array.max() < count):
        raise ValueError(f"{name} has an index outside the {count} that there are")
    return array.astype(np.int64) % max(count, 1)
