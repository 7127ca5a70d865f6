"""The paper's three preconditioners for `A @ diag(theta) @ A.T`, on any matrix.

Each takes `A` and `theta`, and gives a `LinearOperator` that applies M⁻¹. So it serves as the `M`
of SciPy's `cg`, and the function itself as the `preconditioner` of `Model.solve`.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.sparse.linalg import LinearOperator

from . import _arrays, _native
from ._arrays import Indices, Vector

__all__ = ["Preconditioner", "ichol", "splitting", "splitting_factor"]


class Preconditioner(LinearOperator):  # type: ignore[misc]
    """M⁻¹ for one `A` and `theta`, as the functions of this module make it."""

    def __init__(self, name: str, matrix: Any, theta: ArrayLike, **options: Any) -> None:
        block, (rows, columns) = _arrays.matrix("A", matrix)
        weights = _arrays.finite_vector("theta", theta, columns)
        if not (weights > 0).all():
            raise ValueError("theta must be above 0")
        self._native = _native.Preconditioner(name, block, weights, options)
        super().__init__(np.dtype(np.float64), (rows, rows))

    def _matvec(self, x: ArrayLike) -> Vector:
        return self._native.apply(_arrays.vector("x", np.ravel(x), self.shape[0]))

    def _adjoint(self) -> "Preconditioner":
        return self

    @property
    def nonzeros(self) -> int:
        """The entries that it stores."""
        return self._native.nonzeros()

    @property
    def basis(self) -> Indices | None:
        """The columns of `A` in B. With dependent rows they are fewer than the rows."""
        columns = self._native.basis()
        return None if columns is None else np.array(columns, np.int64)

    @property
    def factor(self) -> tuple[Any, Indices] | None:
        """A copy of L, and the order p of its rows, with `L @ L.T` close to `C[p][:, p]`."""
        found = self._native.factor()
        if found is None:
            return None
        return sparse.csc_array(found[0], shape=self.shape), np.array(found[1], np.int64)


def ichol(
    A: Any,
    theta: ArrayLike = 1.0,
    *,
    drop_tol: float = 1e-3,
    shift: float = 0.0,
    fill: int | None = None,
) -> Preconditioner:
    """Return an incomplete Cholesky factor of AΘAᵀ, in minimum degree order.

    Args:
        A: A dense matrix, or one in any of SciPy's sparse formats.
        theta: The positive diagonal of Θ.
        drop_tol: Matlab's `droptol`, on the matrix scaled to a unit diagonal.
        shift: Matlab's `diagcomp`. It rises if the factorization breaks down.
        fill: The most entries that a column gains over the matrix's own. It may be negative.
    """
    return Preconditioner("ichol", A, theta, drop_tol=drop_tol, shift=shift, fill=fill)


def splitting(A: Any, theta: ArrayLike = 1.0) -> Preconditioner:
    """Return BΘ_BBᵀ through the LU of B, which holds the heaviest independent columns of `A`."""
    return Preconditioner("splitting", A, theta)


def splitting_factor(
    A: Any,
    theta: ArrayLike = 1.0,
    *,
    drop_tol: float = 1e-3,
    shift: float = 0.0,
    fill: int | None = None,
) -> Preconditioner:
    """Return an incomplete Cholesky factor of BΘ_BBᵀ. The arguments are those of `ichol`."""
    return Preconditioner("splitting-factor", A, theta, drop_tol=drop_tol, shift=shift, fill=fill)
