"""Between the native solver and a preconditioner that the user has written."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse

from . import _arrays
from ._arrays import Indices, Vector

Make = Callable[[Any, Vector], Any]
Apply = Callable[[Vector], Vector]


def adapt(make: Make) -> Callable[[tuple[Vector, Indices, Indices], int, Vector], Apply]:
    """Give `make` a SciPy matrix, and check what comes back from it."""
    if not callable(make):
        raise TypeError("preconditioner must be callable")

    def update(arrays: tuple[Vector, Indices, Indices], rows: int, theta: Vector) -> Apply:
        data, indices, starts = arrays
        # SuperLU and older releases of SciPy take only narrow indices.
        narrow = data, indices.astype(np.int32), starts.astype(np.int32)
        inverse = make(sparse.csc_array(narrow, shape=(rows, len(theta))), theta)
        if not callable(inverse):
            raise TypeError("preconditioner must return a function or a LinearOperator")
        name = "the preconditioner's result"
        return lambda residual: _arrays.vector(name, np.ravel(inverse(residual)), rows)

    return update
