# mypy: disable-error-code="misc"
"""Pyomo: `import splitlp.pyomo`, and then `SolverFactory("splitlp")`."""

from ._tools import require

require("pyomo")

import contextlib
import datetime
import io
import sys
import time
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
from pyomo.common.collections import ComponentMap
from pyomo.common.config import ConfigValue
from pyomo.common.tee import TeeStream
from pyomo.common.timing import HierarchicalTimer
from pyomo.contrib.solver.common import base, config, factory, results, solution_loader, util
from pyomo.core import Constraint
from pyomo.core.staleflag import StaleFlagManager

from ._native import __version__
from ._pyomo_mirror import PyomoMirror, active, objective_of
from ._result import Result

CONDITIONS = {
    "optimal": "convergenceCriteriaSatisfied",
    "infeasible": "provenInfeasible",
    "unbounded": "unbounded",
    "infeasible_or_unbounded": "infeasibleOrUnbounded",
    "time_limit": "maxTimeLimit",
    "iteration_limit": "iterationLimit",
    "node_limit": "iterationLimit",
    "interrupted": "interrupted",
    "stalled": "error",
}


class _NoDualsError(util.NoDualsError, util.NoSolutionError):
    """Programs catch either."""


class _NoReducedCostsError(util.NoReducedCostsError, util.NoSolutionError):
    """Programs catch either."""


class _Loader(solution_loader.SolutionLoader):
    """The solution of one solve. It stays valid after later ones."""

    def __init__(self, state: PyomoMirror, result: Result) -> None:
        self._pyomo_model, self._result = state.block, result
        self._variables, self._constraints = [*state.variables.values()], [*state.mirror.rows]
        self._columns = [state.mirror.columns[key] for key in state.variables]

    def get_number_of_solutions(self) -> int:
        return int(self._result._is_feasible)

    def get_vars(self, vars_to_load: Iterable[Any] | None = None) -> Any:
        return _picked(self._variables, self._values("x", util.NoSolutionError), vars_to_load)

    def get_reduced_costs(self, vars_to_load: Iterable[Any] | None = None) -> Any:
        return _picked(self._variables, self._values("z", _NoReducedCostsError), vars_to_load)

    def get_duals(self, cons_to_load: Iterable[Any] | None = None) -> dict[Any, float]:
        duals = dict(zip(self._constraints, self._values("y", _NoDualsError), strict=True))
        return duals if cons_to_load is None else {key: duals[key] for key in cons_to_load}

    def load_vars(self, vars_to_load: Iterable[Any] | None = None) -> None:
        # A `ComponentMap` of all would take longer than a warm solve.
        pairs = (
            zip(self._variables, self._values("x", util.NoSolutionError), strict=True)
            if vars_to_load is None
            else self.get_vars(vars_to_load).items()
        )
        for variable, value in pairs:
            if not variable.fixed:
                variable.set_value(value, skip_validation=True)
        StaleFlagManager.mark_all_as_stale(delayed=True)

    def load_import_suffixes(self) -> None:
        # `SolverFactory`'s solvers call this after every solve.
        if self.get_number_of_solutions():
            super().load_import_suffixes()

    def _values(self, field: str, error: Any) -> Any:
        if not self.get_number_of_solutions():
            raise error(f"{error.default_message} The solve ended as {self._result.status}.")
        values = getattr(self._result, field)
        return (values if field == "y" else values[self._columns]).tolist()


def _picked(variables: list[Any], values: list[float], wanted: Iterable[Any] | None) -> Any:
    found = ComponentMap(zip(variables, values, strict=True))
    return found if wanted is None else ComponentMap((key, found[key]) for key in wanted)


class Splitlp(base.PersistentSolverBase):
    """Solves in memory, to a vertex if the objective is linear. Solver options go to `Model.solve`.

    Solving the same model again takes over what has changed, and starts from the last basis.
    Parameters, bounds and expressions are always compared. `auto_updates` can only switch off the
    search for new and removed constraints and objectives, which the methods below then report.
    """

    CONFIG = config.PersistentBranchAndBoundConfig()
    CONFIG.declare("warmstart_discrete_vars", ConfigValue(False, bool))
    _state: PyomoMirror | None = None

    def __getstate__(self) -> dict[str, Any]:
        """A copy starts afresh, since the columns go by the `id` of the original's variables."""
        return {name: value for name, value in self.__dict__.items() if name != "_state"}

    def available(self) -> Any:
        return base.Availability.FullLicense

    def version(self) -> tuple[int, ...]:
        return tuple(map(int, __version__.split(".")))

    def solve(self, model: Any, **keywords: Any) -> Any:
        """Solve, and load the optimum or the incumbent unless `load_solutions` is false."""
        answer, started = results.Results(), time.perf_counter()
        answer.timing_info.start_timestamp = datetime.datetime.now(datetime.timezone.utc)
        settings = self.config(value=keywords, preserve_implicit=True)
        answer.timing_info.timer = timer = settings.timer or HierarchicalTimer()
        StaleFlagManager.mark_all_as_stale()
        timer.start("update")
        state = self._updated(model, settings.auto_updates)
        timer.stop("update")
        timer.start("solve")
        result, answer.solver_log = _solve(state, settings)
        timer.stop("solve")
        answer.solver_name, answer.solver_version = self.name, self.version()
        answer.solver_config, answer.solution_loader = settings, _Loader(state, result)
        answer.termination_condition = results.TerminationCondition[CONDITIONS[result.status]]
        answer.extra_info.iterations = result.iterations
        answer.extra_info.simplex_iterations = result.simplex_iterations
        answer.extra_info.nodes = result.nodes
        if result.status != "optimal" and settings.raise_exception_on_nonoptimal_result:
            raise util.NoOptimalSolutionError()
        if state.objective is not None:
            answer.objective_bound = result.bound
        if result._is_feasible:
            quality = "optimal" if result.status == "optimal" else "feasible"
            answer.solution_status = results.SolutionStatus[quality]
            if state.objective is not None:
                answer.incumbent_objective = result.objective
                answer.objective_bound = result.objective if result.nodes is None else result.bound
            if settings.load_solutions:
                answer.solution_loader.load_solution()
        answer.timing_info.wall_time = time.perf_counter() - started
        return answer

    def _updated(self, model: Any, updates: Any) -> PyomoMirror:
        state = self._state
        if state is None or state.block is not model:
            self._state = state = PyomoMirror(model)
        else:
            if updates.check_for_new_or_removed_constraints:
                state.constraints = dict.fromkeys(active(model, Constraint))
            if updates.check_for_new_objective:
                state.objective = objective_of(model)
        state.update()
        return state

    def _instance(self) -> PyomoMirror:
        if self._state is None:
            raise RuntimeError("call set_instance or solve first")
        return self._state

    def set_instance(self, model: Any) -> None:
        """Take `model`, and forget the last basis."""
        self._state = PyomoMirror(model)

    def set_objective(self, obj: Any) -> None:
        self._instance().objective = obj

    def add_constraints(self, cons: Iterable[Any]) -> None:
        self._instance().constraints.update(dict.fromkeys(cons))

    def remove_constraints(self, cons: Iterable[Any]) -> None:
        constraints = self._instance().constraints
        for constraint in cons:
            if constraint not in constraints:
                raise ValueError(f"the constraint {constraint.name} was not added")
            del constraints[constraint]

    def add_block(self, block: Any) -> None:
        self.add_constraints(active(block, Constraint))
        if (objective := objective_of(block)) is not None:
            self.set_objective(objective)

    def remove_block(self, block: Any) -> None:
        self.remove_constraints(active(block, Constraint))

    def update_variables(self, variables: Iterable[Any]) -> None:
        """Each solve reads all bounds, so this need not be called."""

    def update_parameters(self) -> None:
        """Each solve compares all parameters, so this need not be called."""


def _solve(state: PyomoMirror, settings: Any) -> tuple[Result, str]:
    """Return the result and the log, which has the iterations only if it is shown."""
    model = state.mirror.model
    limits = {"time_limit": settings.time_limit, "threads": settings.threads}
    limits |= {"gap": settings.rel_gap, "abs_gap": settings.abs_gap}
    options = {"vertex": model._has_vertex} | limits | settings.solver_options.value()
    if settings.warmstart_discrete_vars and state.integers:
        values = {key: variable.value or 0 for key, variable in state.variables.items()}
        columns = [values.get(key, 0) for key in state.mirror.columns]
        options["start"] = np.clip(columns, model.lower, model.upper)
    if not settings.tee:
        result = model.solve(**options)
        return result, f"{result}\n"
    log = io.StringIO()
    with TeeStream(log, *settings.tee) as streams:
        result = model.solve(**options | {"verbose": streams.STDOUT})
    return result, log.getvalue()


class _LegacySplitlp(base.LegacySolverWrapper, Splitlp):
    """The solver of `pyomo.environ.SolverFactory`.

    Pyomo's wrapper refuses some keywords of its older solvers. Here they are passed over, since
    there is no problem file, and import suffixes are always filled.
    """

    def __init__(self, solver_io: str | None = None, **keywords: Any) -> None:
        super().__init__(**keywords)

    def solve(self, model: Any, *arguments: Any, **keywords: Any) -> Any:
        for name in "solver_io", "suffixes":
            keywords.pop(name, None)
        self.config.warmstart_discrete_vars = bool(keywords.pop("warmstart", False))
        with contextlib.ExitStack() as stack:
            if path := keywords.pop("logfile", None):
                shown = [sys.stdout] if keywords.get("tee") else []
                keywords["tee"] = [stack.enter_context(Path(path).open("w")), *shown]
            return super().solve(model, *arguments, **keywords)


factory.SolverFactory.register("splitlp", doc="The splitlp solver for LPs, QPs and MILPs")(
    Splitlp, _LegacySplitlp
)
