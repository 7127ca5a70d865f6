"""A linear, quadratic or mixed-integer program that can be solved, edited and solved again."""

import warnings
from collections.abc import Callable, Iterable, Set
from os import PathLike
from typing import Any, TextIO

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from . import _arrays, _native, _users_precond, _watching
from ._arrays import Indices, Vector
from ._result import Basis, Incumbent, Iteration, Result, from_fields

Path = str | PathLike[str]
Picks = ArrayLike | slice


class Model:
    """Optimise `cost @ x + constant` with `row_lower <= matrix @ x <= row_upper`, and
    `lower <= x <= upper`. A `hessian` adds `x @ hessian @ x / 2` to the objective. `integrality` is
    1 for each variable that must be whole, and 0 for the others.

    A matrix is dense, or in any of SciPy's sparse formats. Scalars broadcast, and a bound of None
    is absent. The data is copied, and the properties give read-only copies. Edits pick rows and
    columns by index, name, mask or slice; one that is refused changes nothing.

    A model serves one thread at a time.
    """

    def __init__(
        self,
        cost: ArrayLike,
        matrix: Any,
        row_lower: ArrayLike | None,
        row_upper: ArrayLike | None,
        lower: ArrayLike | None = 0,
        upper: ArrayLike | None = np.inf,
        maximize: bool = False,
        *,
        hessian: Any = None,
        integrality: ArrayLike | None = None,
        constant: float = 0.0,
        name: str = "",
        row_names: Iterable[str] | None = None,
        column_names: Iterable[str] | None = None,
    ) -> None:
        block, (rows, columns) = _arrays.matrix("matrix", matrix)
        constant = _arrays.finite_vector("constant", constant, 1)[0]
        native = _native.Model(
            (_arrays.finite_vector("cost", cost, columns), constant, bool(maximize)),
            [block],
            _arrays.bounds(row_lower, row_upper, rows, "row_"),
            _arrays.bounds(lower, upper, columns),
            (str(name), _names("row", row_names, rows), _names("column", column_names, columns)),
        )
        self._adopt(native)
        if hessian is not None:
            self.set_hessian(hessian)
        if integrality is not None:
            self.set_integrality(slice(None), integrality)

    def _adopt(self, native: _native.Model) -> "Model":
        self._native = native
        # The index of each name, for rows (True) and columns, made at its first use.
        self._places: dict[bool, dict[str, int]] = {}
        return self

    def solve(
        self,
        *,
        verbose: bool | TextIO = False,
        callback: Callable[[Iteration], object] | None = None,
        start_basis: Basis | Path | None = None,
        solution: Path | None = None,
        basis: Path | None = None,
        preconditioner: _users_precond.Make | None = None,
        start: ArrayLike | None = None,
        on_incumbent: Callable[[Incumbent], object] | None = None,
        **options: Any,
    ) -> Result:
        """Solve, from the last basis if there is one and no interior point method is named.

        A quadratic objective is always solved afresh. It raises `ValueError` if it is not convex,
        or with an option that needs a vertex. Integer variables are solved by branch and cut.

        Args:
            verbose: Print the progress and the result. A stream gets them in place of stdout.
            callback: Gets each interior point iteration. Returning True ends the solve as
                `interrupted`, and an exception comes out of this call.
            start_basis: A result's basis, or a basis file.
            solution: A file to write the solution to.
            basis: A file to write the basis to. It implies `vertex`.
            preconditioner: Gets `A` and `theta` in each iteration, and returns a function or a
                `LinearOperator` that applies M⁻¹ for `A @ diag(theta) @ A.T`. It serves
                throughout, or as the first phase of `splitting` or `splitting-factor`.
            start: With integer variables, a value for each column. The integer ones are rounded
                and the others solved for, which gives the first incumbent.
            on_incumbent: Gets each `Incumbent`, and can end the solve as `callback` can.
            options: The command line's, with underscores: `vertex`, `ranging`, `method`, `preset`,
                `tol`, `time_limit`, `max_iter`, `threads`, `memory_limit` in bytes, `drop_tol`,
                `shift`, `fill`, `cg_tol`, `cg_max_iter`, `switch_at`, `keep_dependent_rows`, and
                `no_presolve` or `presolve`. For integer variables, `gap`, `abs_gap` and
                `node_limit`.
        """
        files = solution, basis
        report = self._report(
            verbose, callback, start_basis, *files, preconditioner, start, on_incumbent, **options
        )
        return from_fields(report.fields())

    def _report(
        self,
        verbose: bool | TextIO = False,
        callback: Callable[[Iteration], object] | None = None,
        start_basis: Basis | Path | None = None,
        solution: Path | None = None,
        basis: Path | None = None,
        preconditioner: _users_precond.Make | None = None,
        start: ArrayLike | None = None,
        on_incumbent: Callable[[Incumbent], object] | None = None,
        **options: Any,
    ) -> _native.Report:
        """Solve, and make no array yet."""
        callbacks = _watching.callbacks(verbose, callback, on_incumbent, preconditioner)
        codes: Any = start_basis
        if isinstance(codes, tuple):
            codes = tuple(np.array(part, np.int64) for part in codes)
        x = None if start is None else _arrays.finite_vector("start", start, self.shape[1])
        options = options if basis is None else {**options, "vertex": True}
        report, texts = self._native.solve(options, callbacks, (codes, x), (solution, basis))
        _warn(texts, depth=2)
        if verbose:
            print(from_fields(report.fields()), file=_watching.stream(verbose))
        return report

    def iis(self, **options: Any) -> "Model | None":
        """Return an irreducible infeasible subsystem, or None unless the model is infeasible.

        The options are those of `solve`. There is a warning if the subsystem may not be minimal,
        and one with None if the solve ended without a verdict. Integer variables are relaxed.
        """
        found = self._find_iis(options)
        return None if found is None else found[0]

    def _find_iis(self, options: dict[str, Any]) -> tuple["Model", list[int]] | None:
        """Return the subsystem, and the rows that it took."""
        status, subsystem = self._native.iis(options)
        if subsystem is None:
            if status not in ("optimal", "unbounded"):
                _warn([f"the solve ended as {status}, so the model may be infeasible"], depth=2)
            elif self._native.has_integers():
                _warn(["the relaxation is feasible, but the model may not be"], depth=2)
            return None
        native, rows, is_minimal = subsystem
        _warn([] if is_minimal else ["the subsystem may not be minimal"], depth=2)
        return _wrap(native), rows

    def write(self, path: Path) -> None:
        """Write the model as MPS, LP or MAT, by the name's ending. `.gz` compresses it."""
        _warn(self._native.write(path))

    def set_cost(self, columns: Picks, values: ArrayLike) -> None:
        """Change the costs of `columns`."""
        picked = self._pick(False, columns)
        self._native.set_cost(picked, _arrays.finite_vector("values", values, len(picked)))

    def set_hessian(self, hessian: Any) -> None:
        """Change the Hessian: a symmetric matrix with both its triangles, or None."""
        block, columns = None, self.shape[1]
        if hessian is not None:
            block, shape = _arrays.matrix("hessian", hessian)
            if shape != (columns, columns):
                raise ValueError(f"hessian must have shape {columns, columns}, not {shape}")
        self._native.set_hessian(block)

    def set_integrality(self, columns: Picks, integrality: ArrayLike) -> None:
        """Make `columns` integer (1) or continuous (0)."""
        picked = self._pick(False, columns)
        self._native.set_integers(picked, _arrays.flags("integrality", integrality, len(picked)))

    def set_bounds(self, columns: Picks, lower: ArrayLike | None, upper: ArrayLike | None) -> None:
        """Change the bounds of `columns`."""
        picked = self._pick(False, columns)
        self._native.set_bounds(False, picked, _arrays.bounds(lower, upper, len(picked)))

    def set_row_bounds(self, rows: Picks, lower: ArrayLike | None, upper: ArrayLike | None) -> None:
        """Change the bounds of `rows`."""
        picked = self._pick(True, rows)
        self._native.set_bounds(True, picked, _arrays.bounds(lower, upper, len(picked)))

    def set_coefficients(self, rows: Picks, columns: Picks, values: ArrayLike) -> None:
        """Change the matrix at the places that `rows` and `columns` give, pair by pair.

        A single row or column is repeated, and a value of 0 removes its entry.
        """
        picks = self._pick(True, rows), self._pick(False, columns)
        counts = [len(picked) for picked in picks]
        if counts[0] != counts[1] and 1 not in counts:
            raise ValueError(f"rows and columns must pick as many, not {counts[0]} and {counts[1]}")
        count = counts[1] if counts[0] == 1 else counts[0]
        i, j = (np.resize(picked, count) for picked in picks)
        self._native.set_coefficients(i, j, _arrays.finite_vector("values", values, count))

    def add_rows(self, matrix: Any, lower: ArrayLike | None, upper: ArrayLike | None) -> None:
        """Append the rows of `matrix`."""
        block, (rows, columns) = _arrays.matrix("matrix", matrix)
        if columns != self.shape[1]:
            raise ValueError(f"matrix must have {self.shape[1]} columns, not {columns}")
        self._native.add_rows(block, _arrays.bounds(lower, upper, rows))
        self._places.clear()

    def add_columns(
        self,
        cost: ArrayLike,
        matrix: Any,
        lower: ArrayLike | None = 0,
        upper: ArrayLike | None = np.inf,
        integrality: ArrayLike = 0,
    ) -> None:
        """Append the columns of `matrix`."""
        block, (rows, columns) = _arrays.matrix("matrix", matrix)
        if rows != self.shape[0]:
            raise ValueError(f"matrix must have {self.shape[0]} rows, not {rows}")
        costs = _arrays.finite_vector("cost", cost, columns)
        flags, first = _arrays.flags("integrality", integrality, columns), self.shape[1]
        self._native.add_columns(costs, block, _arrays.bounds(lower, upper, columns))
        self._native.set_integers(np.arange(first, first + columns, dtype=np.int64), flags)
        self._places.clear()

    def remove_rows(self, rows: Picks | Set[int | str]) -> None:
        """Remove `rows`. Later ones move up, and keep their names."""
        self._remove(True, rows)

    def remove_columns(self, columns: Picks | Set[int | str]) -> None:
        """Remove `columns`. Later ones move up, and keep their names."""
        self._remove(False, columns)

    def _remove(self, of_rows: bool, picks: Any) -> None:
        # Other edits pair their picks with values, so only this one can take a set.
        indices = self._pick(of_rows, list(picks) if isinstance(picks, Set) else picks)
        self._native.remove(of_rows, indices.tolist())
        self._places.clear()

    def _pick(self, of_rows: bool, picks: Picks) -> Indices:
        def places() -> dict[str, int]:
            if of_rows not in self._places:
                names = self.row_names if of_rows else self.column_names
                self._places[of_rows] = {name: index for index, name in enumerate(names)}
            return self._places[of_rows]

        name, count = ("rows", self.shape[0]) if of_rows else ("columns", self.shape[1])
        return _arrays.indices(name, picks, count, places)

    def _vector(self, name: str) -> Vector:
        values = self._native.vector(name)
        values.flags.writeable = False
        return values

    @property
    def name(self) -> str:
        return self._native.facts()[0]

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and of columns."""
        return self._native.facts()[1:3]

    @property
    def constant(self) -> float:
        """The objective's constant. It can be set."""
        return self._native.facts()[4]

    @constant.setter
    def constant(self, constant: float) -> None:
        self._native.set_constant(_arrays.finite_vector("constant", constant, 1)[0])

    @property
    def maximize(self) -> bool:
        """Whether the objective is maximised. It can be set."""
        return self._native.facts()[5]

    @maximize.setter
    def maximize(self, maximize: bool) -> None:
        self._native.set_maximize(bool(maximize))

    @property
    def cost(self) -> Vector:
        return self._vector("cost")

    @property
    def lower(self) -> Vector:
        return self._vector("lower")

    @property
    def upper(self) -> Vector:
        return self._vector("upper")

    @property
    def row_lower(self) -> Vector:
        return self._vector("row_lower")

    @property
    def row_upper(self) -> Vector:
        return self._vector("row_upper")

    @property
    def matrix(self) -> Any:
        """The coefficients, as a `scipy.sparse.csc_array`."""
        return sparse.csc_array(self._native.matrix(), shape=self.shape)

    @property
    def hessian(self) -> Any:
        """The Hessian, as a `scipy.sparse.csc_array`, or None if the objective is linear."""
        arrays = self._native.hessian()
        return None if arrays is None else sparse.csc_array(arrays, shape=(self.shape[1],) * 2)

    @property
    def integrality(self) -> NDArray[np.int8]:
        """1 for each integer variable, and 0 for the others."""
        kinds = np.zeros(self.shape[1], np.int8)
        kinds[self._native.integers()] = 1
        kinds.flags.writeable = False
        return kinds

    @property
    def _has_vertex(self) -> bool:
        """Whether an optimum can be had with a basis."""
        return not (self._native.is_quadratic() or self._native.has_integers())

    @property
    def row_names(self) -> list[str]:
        """The names given, or else R1, R2 and so on."""
        return self._native.row_names()

    @property
    def column_names(self) -> list[str]:
        """The names given, or else C1, C2 and so on."""
        return self._native.column_names()

    def copy(self) -> "Model":
        """Return an independent model, with this one's basis and factors."""
        return _wrap(self._native.copy())

    __copy__ = copy

    def __deepcopy__(self, memo: dict[int, object]) -> "Model":
        return self.copy()

    def __getstate__(self) -> dict[str, Any]:
        """The arguments of the constructor. A pickle holds no basis."""
        arrays = "cost", "matrix", "row_lower", "row_upper", "lower", "upper"
        others = "maximize", "constant", "name", "row_names", "column_names"
        quadratic = ("hessian",) if self._native.is_quadratic() else ()
        integer = ("integrality",) if self._native.has_integers() else ()
        return {name: getattr(self, name) for name in arrays + others + quadratic + integer}

    def __setstate__(self, state: dict[str, Any]) -> None:
        Model.__init__(self, **state)

    def __repr__(self) -> str:
        name, rows, columns, nonzeros, *_ = self._native.facts()
        return f"<splitlp.Model {name!r}: {rows} rows, {columns} columns, {nonzeros} nonzeros>"


def read(path: Path, *, integer: bool | None = None) -> Model:
    """Read an MPS, LP or MAT file, perhaps compressed.

    Its integer variables are kept if `integer` is true. Otherwise they become continuous, with a
    warning unless `integer` is False.
    """
    native, texts = _native.Model.read(path, None if integer is None else bool(integer))
    _warn(texts)
    return _wrap(native)


def _wrap(native: _native.Model) -> Model:
    return Model.__new__(Model)._adopt(native)


def _names(kind: str, names: Iterable[str] | None, count: int) -> list[str]:
    texts = [] if names is None else [str(name) for name in names]
    if names is not None and len(texts) != count:
        raise ValueError(f"{kind}_names must have {count} entries, not {len(texts)}")
    return texts


def _warn(texts: list[str], depth: int = 1) -> None:
    """`depth` counts the calls of this module that stand between here and the user's."""
    for text in texts:
        warnings.warn(text, stacklevel=depth + 2)
