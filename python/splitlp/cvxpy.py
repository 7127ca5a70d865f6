"""CVXPY: `problem.solve(solver=splitlp.cvxpy.SPLITLP())`."""

from ._tools import INTEGER_QUADRATIC, UNSUPPORTED, require

require("cvxpy")

from typing import Any

import numpy as np
from cvxpy import SOC, SolverError, settings
from cvxpy.reductions.solution import Solution, failure_solution
from cvxpy.reductions.solvers import utilities
from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver

from ._carry import Labelled, carry_over
from ._model import Model
from ._result import Result

STATUSES = {
    "optimal": settings.OPTIMAL,
    "infeasible": settings.INFEASIBLE,
    "unbounded": settings.UNBOUNDED,
    "infeasible_or_unbounded": settings.INFEASIBLE_OR_UNBOUNDED,
    "time_limit": settings.USER_LIMIT,
    "iteration_limit": settings.USER_LIMIT,
    "node_limit": settings.USER_LIMIT,
    "interrupted": settings.USER_LIMIT,
    "stalled": settings.SOLVER_ERROR,
}


class SPLITLP(ConicSolver):  # type: ignore[misc]
    """Solves in memory. Other keywords of `problem.solve` go to `Model.solve`.

    Cones, and integer variables under a quadratic objective, raise a `SolverError`.
    `solver_stats.extra_stats` is the `Result`, and the duals of an infeasible problem are the
    proof. Under `warm_start`, a linear problem that has parameters or is solved again ends at a
    vertex, where the next solve starts.
    """

    MIP_CAPABLE = True
    BOUNDED_VARIABLES = True
    # Some versions of CVXPY hand a quadratic objective only to a solver that claims second-order
    # cones. `apply` refuses any real one.
    SUPPORTED_CONSTRAINTS = (*ConicSolver.SUPPORTED_CONSTRAINTS, SOC)
    MI_SUPPORTED_CONSTRAINTS = ConicSolver.SUPPORTED_CONSTRAINTS

    def __eq__(self, other: object) -> bool:
        """CVXPY keeps a problem's compiled form and its basis as long as the solver is equal."""
        return type(other) is type(self)

    def __hash__(self) -> int:
        return hash(type(self))

    def name(self) -> str:
        return "SPLITLP"

    def supports_quad_obj(self) -> bool:
        return True

    def import_solver(self) -> None:
        """This module is part of the solver."""

    def cite(self, data: Any) -> str:
        return "@misc{splitlp, title = {splitlp: a linear programming solver}}"

    def apply(self, problem: Any) -> Any:
        if problem.cone_dims.soc:
            raise SolverError(f"{self.name()}: {UNSUPPORTED.format('second-order cones')}")
        data, inverse_data = super().apply(problem)
        data[settings.BOOL_IDX] = [int(index[0]) for index in problem.x.boolean_idx]
        data[settings.INT_IDX] = [int(index[0]) for index in problem.x.integer_idx]
        if problem.P is not None and (data[settings.BOOL_IDX] or data[settings.INT_IDX]):
            raise SolverError(f"{self.name()}: {UNSUPPORTED.format(INTEGER_QUADRATIC)}")
        return data, inverse_data

    def solve_via_data(
        self,
        data: dict[str, Any],
        warm_start: bool,
        verbose: bool,
        solver_opts: dict[str, Any],
        solver_cache: Any = None,
    ) -> Result:
        """The rows are `A @ x == b`, and then `A @ x <= b`."""
        sides = data[settings.B]
        lower = np.where(np.arange(len(sides)) < data[self.DIMS].zero, sides, -np.inf)
        bounds = data[settings.LOWER_BOUNDS], data[settings.UPPER_BOUNDS]
        model = Model(data[settings.C], data[settings.A], lower, sides, *bounds)
        if binaries := data[settings.BOOL_IDX]:
            least, most = model.lower[binaries], model.upper[binaries]
            model.set_bounds(binaries, np.maximum(least, 0), np.minimum(most, 1))
        model.set_integrality(binaries + data[settings.INT_IDX], 1)
        if (hessian := data.get(settings.P)) is not None:
            # CVXPY lets a matrix pass for symmetric by an absolute tolerance.
            model.set_hessian((hessian + hessian.T) / 2)
        options = {name: value for name, value in solver_opts.items() if name != "use_quad_obj"}
        cache = {} if solver_cache is None else solver_cache
        last = cache.pop(self.name(), None)
        if warm_start:
            new = Labelled(model, *map(np.arange, model.shape))
            cache[self.name()] = carried = carry_over(last, new)
            model = carried.model
            if last is not None or getattr(data.get(settings.PARAM_PROB), "parameters", None):
                options.setdefault("vertex", model._has_vertex)
        return model.solve(verbose=verbose, **options)

    def invert(self, result: Result, inverse_data: Any) -> Any:
        def duals(y: Any) -> Any:
            constraints = inverse_data[self.EQ_CONSTR] + inverse_data[self.NEQ_CONSTR]
            return utilities.get_dual_values(-y, utilities.extract_dual_value, constraints)

        status = STATUSES[result.status]
        facts = {
            settings.SOLVE_TIME: result.seconds,
            settings.NUM_ITERS: result.iterations + result.simplex_iterations,
            settings.EXTRA_STATS: result,
        }
        if status not in settings.SOLUTION_PRESENT:
            failure = failure_solution(status, facts)
            if result.dual_ray is not None:
                failure.dual_vars = duals(result.dual_ray)
            return failure
        if result.objective is None:
            # CVXPY expects a point with a limit.
            return failure_solution(settings.SOLVER_ERROR, facts)
        objective = result.objective + inverse_data[settings.OFFSET]
        prices = duals(result.y) if result.nodes is None else None
        return Solution(status, objective, {inverse_data[self.VAR_ID]: result.x}, prices, facts)
