"""Pyomo: `import splitlp.pyomo`, and then `SolverFactory("splitlp")`."""

import contextlib
import datetime
from collections.abc import Iterable
from typing import Any

from pyomo.common.collections import ComponentMap
from pyomo.common.tee import TeeStream
from pyomo.common.timing import HierarchicalTimer
from pyomo.contrib.solver.common import base, factory, results, solution_loader, util
from pyomo.core import Constraint, Objective, SOSConstraint, maximize, value
from pyomo.repn import generate_standard_repn

from ._model import Model
from ._native import __version__
from ._result import Result
from ._rows import NOT_LINEAR, Rows, column_bounds

CONDITIONS = {
    "optimal": "convergenceCriteriaSatisfied",
    "infeasible": "provenInfeasible",
    "unbounded": "unbounded",
    "infeasible_or_unbounded": "infeasibleOrUnbounded",
    "time_limit": "maxTimeLimit",
    "iteration_limit": "iterationLimit",
    "interrupted": "interrupted",
    "stalled": "error",
}


class _Translation:
    """A Pyomo model as ours, with the variable of each column and the constraint of each row."""

    def __init__(self, block: Any) -> None:
        objectives = list(block.component_data_objects(Objective, active=True))
        if len(objectives) > 1:
            raise _refusal("several objectives")
        if next(block.component_data_objects(SOSConstraint, active=True), None) is not None:
            raise _refusal("special ordered sets")
        self.columns = ComponentMap()
        self.constraints = list(block.component_data_objects(Constraint, active=True))
        rows = Rows()
        for constraint in self.constraints:
            entries, offset = self._linear(constraint.body, constraint)
            sides = constraint.lb, constraint.ub
            rows.add(entries, *(None if side is None else side - offset for side in sides))
        costs, constant = self._linear(objectives[0].expr, objectives[0]) if objectives else ([], 0)
        cost = [0.0] * len(self.columns)
        for column, coefficient in costs:
            cost[column] += coefficient
        bounds = column_bounds([variable.bounds for variable in self.columns])
        is_maximised = any(objective.sense == maximize for objective in objectives)
        matrix = rows.matrix(len(cost))
        self.model = Model(
            cost, matrix, rows.lower, rows.upper, *bounds, is_maximised, constant=constant
        )

    def _linear(self, expression: Any, owner: Any) -> tuple[list[tuple[int, float]], float]:
        terms = generate_standard_repn(expression, quadratic=False)
        if not terms.is_linear():
            raise _refusal(f"quadratic or other nonlinear terms in {owner.name}")
        for variable in terms.linear_vars:
            if variable not in self.columns:
                if not variable.is_continuous():
                    raise _refusal(f"the integer variable {variable.name}")
                self.columns[variable] = len(self.columns)
        pairs = zip(terms.linear_vars, terms.linear_coefs, strict=True)
        return [(self.columns[variable], a) for variable, a in pairs], value(terms.constant)


def _refusal(what: str) -> Any:
    return util.IncompatibleModelError(NOT_LINEAR.format(what))


class _Loader(solution_loader.SolutionLoader):  # type: ignore[misc]
    def __init__(self, block: Any, translation: _Translation, result: Result) -> None:
        self._pyomo_model, self._translation, self._result = block, translation, result

    def get_number_of_solutions(self) -> int:
        return int(self._result.status == "optimal")

    def get_vars(self, vars_to_load: Iterable[Any] | None = None) -> Any:
        return self._pick(self._translation.columns, self._result.x, vars_to_load)

    def get_reduced_costs(self, vars_to_load: Iterable[Any] | None = None) -> Any:
        return self._pick(self._translation.columns, self._result.z, vars_to_load)

    def get_duals(self, cons_to_load: Iterable[Any] | None = None) -> dict[Any, float]:
        return dict(self._pick(self._translation.constraints, self._result.y, cons_to_load).items())

    def load_import_suffixes(self) -> None:
        # `SolverFactory`'s solvers call this after every solve.
        if self.get_number_of_solutions():
            super().load_import_suffixes()

    def _pick(self, keys: Iterable[Any], values: Any, wanted: Iterable[Any] | None) -> Any:
        if not self.get_number_of_solutions():
            raise util.NoSolutionError(f"The solve ended as {self._result.status}.")
        found = ComponentMap(zip(keys, values.tolist(), strict=True))
        return found if wanted is None else ComponentMap((key, found[key]) for key in wanted)


class Splitlp(base.SolverBase):  # type: ignore[misc]
    """Solves in memory, to a vertex. Solver options go to `Model.solve`."""

    def available(self) -> Any:
        return base.Availability.FullLicense

    def version(self) -> tuple[int, ...]:
        return tuple(map(int, __version__.split(".")))

    def solve(self, model: Any, **keywords: Any) -> Any:
        """Solve, and load the optimum unless `load_solutions` is false."""
        config, started = (
            self.config(value=keywords, preserve_implicit=True),
            datetime.datetime.now(datetime.timezone.utc),
        )
        translation = _Translation(model)
        own = {"vertex": True, "time_limit": config.time_limit, "threads": config.threads}
        with contextlib.ExitStack() as stack:
            if config.tee:
                log = stack.enter_context(TeeStream(*config.tee))
                stack.enter_context(contextlib.redirect_stdout(log.STDOUT))
            result = translation.model.solve(
                verbose=bool(config.tee), **own | config.solver_options.value()
            )
        answer = results.Results()
        answer.solver_name, answer.solver_version, answer.solver_config = (
            self.name,
            self.version(),
            config,
        )
        answer.termination_condition = results.TerminationCondition[CONDITIONS[result.status]]
        answer.solution_loader = _Loader(model, translation, result)
        answer.timing_info.start_timestamp, answer.timing_info.wall_time = started, result.seconds
        answer.timing_info.timer = config.timer or HierarchicalTimer()
        if result.status == "optimal":
            answer.solution_status = results.SolutionStatus.optimal
            answer.incumbent_objective = answer.objective_bound = result.objective
            if config.load_solutions:
                answer.solution_loader.load_solution()
        elif config.raise_exception_on_nonoptimal_result:
            raise util.NoOptimalSolutionError()
        return answer


factory.SolverFactory.register("splitlp", doc="The splitlp linear programming solver")(Splitlp)
