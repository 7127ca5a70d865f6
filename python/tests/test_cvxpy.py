"""CVXPY's own tests of a linear programming solver, and what they leave out."""

import cvxpy as cp
import numpy as np
import pytest
from cvxpy.tests.solver_test_helpers import StandardTestLPs, lp_7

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
    for objective in cp.sum_squares(x), cp.abs(cp.Variable(integer=True) - 0.5):
        with pytest.raises(cp.SolverError, match="SPLITLP"):
            cp.Problem(cp.Minimize(objective)).solve(solver=SPLITLP())
