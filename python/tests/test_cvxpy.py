"""CVXPY's own tests of a linear programming solver, and what they leave out."""

import cvxpy as cp
import numpy as np
import pytest
from cvxpy.tests.solver_test_helpers import StandardTestLPs, lp_7
from pytest import approx
from random_edits import Program, check_seeds

from splitlp._tools import OLDEST
from splitlp.cvxpy import SPLITLP


@pytest.mark.parametrize("name", [*"0123456", "bound_attr"])
def test_standard(name):
    getattr(StandardTestLPs, f"test_lp_{name}")(solver=SPLITLP())


def test_the_ill_posed_standard_problem():
    """CVXPY's own `test_lp_7` solves it only where SDPA is installed."""
    case = lp_7()
    case.solve(SPLITLP())
    case.verify_objective(4)


def test_limits_and_refusals():
    x, random = cp.Variable(40, nonneg=True), np.random.default_rng(0)
    problem = cp.Problem(cp.Maximize(cp.sum(x)), [random.random((30, 40)) @ x <= 1])
    with pytest.warns(UserWarning, match="inaccurate"):
        problem.solve(solver=SPLITLP(), max_iter=2)
    assert problem.status == cp.USER_LIMIT
    # The oldest CVXPY does not always name the solver that it refuses.
    words = "SPLITLP|no conic solvers" if cp.__version__ == OLDEST["cvxpy"] else "SPLITLP"
    for objective in cp.sum_squares(x), cp.abs(cp.Variable(integer=True) - 0.5):
        with pytest.raises(cp.SolverError, match=words):
            cp.Problem(cp.Minimize(objective)).solve(solver=SPLITLP())


def test_an_infeasible_problem_has_its_proof_as_duals():
    x = cp.Variable()
    constraints = [x >= 2, 3 * x <= 3]
    problem = cp.Problem(cp.Minimize(x), constraints)
    problem.solve(solver=SPLITLP())
    weights = problem.solver_stats.extra_stats.dual_ray
    assert problem.status == cp.INFEASIBLE and weights[0] == approx(3 * weights[1])


@pytest.mark.parametrize("warm_start", [True, False])
def test_only_a_warm_start_saves_the_interior_point_iterations(warm_start):
    random = np.random.default_rng(0)
    matrix, x, limit = random.random((60, 40)), cp.Variable(40, nonneg=True), cp.Parameter()
    problem = cp.Problem(cp.Maximize(cp.sum(x)), [matrix @ x <= limit])
    values, iterations = [], []
    for limit.value in 1.0, 1.01, 1.02:
        values.append(problem.solve(solver=SPLITLP(), warm_start=warm_start))
        iterations.append(problem.solver_stats.num_iters)
    assert values[2] == approx(1.02 * values[0])
    assert [count > 0 for count in iterations] == [True, not warm_start, not warm_start]


class Editor(Program):
    """All data is parameters. The problem is made anew only when its shape changes."""

    shape = None

    def solve(self):
        cost, matrix, sides, bounds = self.arrays()
        if self.shape != matrix.shape:
            self.shape, x = matrix.shape, cp.Variable(len(cost))
            self.data = c, a, b, box = [cp.Parameter(part.shape) for part in self.arrays()]
            self.problem = cp.Problem(
                cp.Minimize(c @ x), [a @ x <= b, x >= box[:, 0], x <= box[:, 1]]
            )
        sign = -1 if self.maximize else 1
        for parameter, value in zip(self.data, (sign * cost, matrix, sides, bounds), strict=True):
            parameter.value = value
        objective = sign * self.problem.solve(solver=SPLITLP(), warm_start=True)
        if self.problem.status != cp.OPTIMAL:
            return self.problem.status, None, None
        duals = -sign * self.problem.constraints[0].dual_value
        return "optimal", objective, dict(zip(self.terms, duals, strict=True))


def test_random_edits_are_solved_as_by_highs():
    check_seeds(Editor, 10)
