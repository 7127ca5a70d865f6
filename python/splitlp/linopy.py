"""linopy: `import splitlp.linopy`, and then `model.solve("splitlp")`."""

from ._tools import UNSUPPORTED, require

require("linopy")

import contextlib
import weakref
from pathlib import Path
from typing import Any

import numpy as np
from linopy import SolverFeature, constants

from . import _linopy_hooks as hooks
from ._arrays import Indices, Vector
from ._carry import Labelled, carry_over
from ._model import Model
from ._result import Result

NAME = "splitlp"
# The other statuses have the same names in linopy.
CONDITIONS = {
    "interrupted": "user_interrupt",
    "node_limit": "terminated_by_limit",
    "stalled": "internal_solver_error",
}

# linopy makes a new solver for each solve, so the last basis is kept with the user's model.
_SOLVED: weakref.WeakKeyDictionary[Any, Labelled] = weakref.WeakKeyDictionary()


class SPLITLP(hooks.InMemorySolver):
    """Solves in memory, to a vertex if the objective is linear. Solver options go to `Model.solve`.

    A limit leaves the best point so far as the solution.
    """

    display_name = NAME
    features = frozenset(
        {
            SolverFeature.DIRECT_API,
            SolverFeature.IIS_COMPUTATION,
            SolverFeature.INTEGER_VARIABLES,
            SolverFeature.MIP_DUAL_BOUND_REPORT,
            SolverFeature.QUADRATIC_OBJECTIVE,
            SolverFeature.SOLUTION_FILE_NOT_NEEDED,
        }
    )

    @classmethod
    def is_available(cls) -> bool:
        return True

    def load(self) -> None:
        last = _SOLVED.get(self.model)
        # An earlier solver may still be in use, so its model is not edited.
        copy = last and last._replace(model=last.model.copy())
        _SOLVED[self.model] = carried = carry_over(copy, _translate(self.model))
        self._program, self._rows, self._columns = carried

    def run(
        self,
        solution_fn: Path | None = None,
        log_fn: Path | None = None,
        warmstart_fn: Path | None = None,
        basis_fn: Path | None = None,
        **_: Any,
    ) -> tuple[Any, Any, Any]:
        options = {"vertex": self._program._has_vertex} | self.options
        options.setdefault("verbose", bool(options.pop("log_to_console", False)))
        files = {"solution": solution_fn, "start_basis": warmstart_fn, "basis": basis_fn}
        if files := {name: path for name, path in files.items() if path is not None}:
            self._program = _translate(self.model, with_names=True).model
        with contextlib.ExitStack() as stack:
            if log_fn is not None:
                options["verbose"] = stack.enter_context(log_fn.open("w"))
            result = self._program.solve(**options | files)
        report = constants.SolverReport(
            runtime=result.seconds,
            mip_gap=result.mip_gap,
            dual_bound=result.bound,
            barrier_iterations=result.iterations,
            simplex_iterations=result.simplex_iterations,
        )
        return *self._status_and_solution(result), report

    def _status_and_solution(self, result: Result) -> tuple[Any, Any]:
        condition = CONDITIONS.get(result.status, result.status)
        status = constants.Status.from_termination_condition(condition)
        if status.is_ok and result.x is not None and result.y is not None:
            rows, columns = hooks.label_counts(self.model)
            primal = _by_label(result.x, self._columns, columns)
            dual = _by_label(result.y, self._rows, rows)
            return status, constants.Solution(primal, dual, result.objective)
        if status.is_ok:
            status.status = constants.SolverStatus.warning
        return status, constants.Solution()

    def compute_infeasibilities(self) -> list[int]:
        """Return the labels of the constraints in an irreducible infeasible subsystem."""
        kept = {"tol", "threads", "time_limit", "memory_limit"} & self.options.keys()
        found = self._program._find_iis({name: self.options[name] for name in kept})
        return [] if found is None else sorted(self._rows[found[1]].tolist())


def solve(model: Any, **options: Any) -> tuple[str, str]:
    """Do what `model.solve("splitlp")` does, with these solver options. It needs no objective."""
    model.constraints.sanitize_zeros()
    model.constraints.sanitize_infinities()
    solver = SPLITLP.from_model(model, "direct", options)
    result = solver.solve_unchecked()
    model.reset_solution()
    ending: tuple[str, str] = model.assign_result(result, solver)
    return ending


def _translate(model: Any, with_names: bool = False) -> Labelled:
    """The names are those of linopy's own files."""
    for is_there, what in (
        (len(model.variables.sos), "special ordered sets"),
        (model.indicator_constraints, "indicator constraints"),
    ):
        if is_there:
            raise ValueError(UNSUPPORTED.format(what))
    data = hooks.fresh_matrices(model)
    if not np.isin(data.vtypes, ["C", "B", "I"]).all():
        raise ValueError(UNSUPPORTED.format("semi-continuous variables"))
    translated = Model(
        data.c,
        np.empty((0, len(data.c))) if data.A is None else data.A,
        np.where(data.sense == "<", -np.inf, data.b),
        np.where(data.sense == ">", np.inf, data.b),
        data.lb,
        data.ub,
        model.objective.sense == "max",
        hessian=data.Q if model.is_quadratic else None,
        integrality=data.vtypes != "C",
        row_names=[f"c{label}" for label in data.clabels] if with_names else None,
        column_names=[f"x{label}" for label in data.vlabels] if with_names else None,
    )
    return Labelled(translated, data.clabels.astype(np.int64), data.vlabels.astype(np.int64))


def _by_label(values: Vector, labels: Indices, count: int) -> Vector:
    """A label that is masked out gets NaN."""
    spread = np.full(count, np.nan)
    spread[labels] = values
    return spread


hooks.register(NAME, SPLITLP)
