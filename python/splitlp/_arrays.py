"""From what users pass to the arrays that the native module takes. Errors name the argument."""

from collections.abc import Callable, Iterator, KeysView, ValuesView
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


def floats(name: str, values: Any, absent: float = np.nan) -> Vector:
    """Return `values` as an array of any shape, with `absent` for each None.

    There is no copy if the native module can read the array where it is.
    """
    if isinstance(values, np.ma.MaskedArray) and values.mask.any():
        raise ValueError(f"{name} must not have masked entries")
    try:
        array = np.asarray(values)
        if array.dtype.kind == "O":
            is_none = [entry is None for entry in array.flat]
            array = np.where(np.reshape(is_none, array.shape), absent, array)
        if array.dtype.kind != "c":
            return _aligned(array.astype(np.float64, copy=False))
    except (TypeError, ValueError) as error:
        raise TypeError(f"{name} must be an array of numbers: {error}") from None
    raise TypeError(f"{name} must be real")


def _aligned(array: NDArray[Any]) -> NDArray[Any]:
    """A field of a record array, or a view of a buffer, may start or step between two entries."""
    has_whole_steps = not any(stride % array.itemsize for stride in array.strides)
    return array if array.flags.aligned and has_whole_steps else array.copy()


def _index_array(array: NDArray[Any]) -> NDArray[Any]:
    return _aligned(np.ascontiguousarray(array, np.int32 if array.dtype == np.int32 else np.int64))


def require_finite(name: str, values: Vector) -> None:
    # The extremes show a NaN too, and need no array of flags.
    if values.size and not (np.isfinite(values.min()) and np.isfinite(values.max())):
        raise ValueError(f"{name} must not contain inf, NaN or None")


def vector(name: str, values: Any, length: int, absent: float = np.nan) -> Vector:
    """Return `length` numbers. A scalar is repeated."""
    array = floats(name, values, absent)
    if array.ndim == 0:
        return np.full(length, array)
    if array.shape != (length,):
        raise ValueError(f"{name} must be a scalar or have shape ({length},), not {array.shape}")
    return np.ascontiguousarray(array)


def finite_vector(name: str, values: Any, length: int) -> Vector:
    array = vector(name, values, length)
    require_finite(name, array)
    return array


def flags(name: str, values: Any, length: int) -> NDArray[np.bool_]:
    array = vector(name, values, length)
    if not ((array == 0) | (array == 1)).all():
        raise ValueError(f"{name} must be 0 for a continuous variable and 1 for an integer one")
    return array.astype(np.bool_)


def bounds(lower: Any, upper: Any, length: int, prefix: str = "") -> tuple[Vector, Vector]:
    """Return lower and upper bounds. None stands for no bound, alone or in a list."""

    def side(name: str, values: Any, sign: float) -> Vector:
        array = vector(name, sign * np.inf if values is None else values, length, sign * np.inf)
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
    first, second = map(_index_array, pair)
    data = np.ascontiguousarray(floats(name, array.data))
    require_finite(name, data)
    return (array.format, array.shape[0], first, second, data), array.shape


def indices(name: str, values: Any, count: int, places: Callable[[], dict[str, int]]) -> Indices:
    """Return the indices that numbers, names, a mask or a slice pick out of `count`."""
    if isinstance(values, slice):
        return np.arange(count, dtype=np.int64)[values]
    if isinstance(values, Iterator | KeysView | ValuesView):
        values = list(values)
    array = np.atleast_1d(values)
    # pandas keeps names as objects, and sometimes numbers and flags too.
    if array.dtype.kind == "O" and all(
        isinstance(key, int | np.integer | np.bool_) for key in array
    ):
        array = np.array(array.tolist())
    if array.dtype.kind in "OTU" and not isinstance(values, set | dict | None):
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
