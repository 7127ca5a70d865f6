"""CVXPY's own tests of a linear and quadratic programming solver, and what they leave out."""

import cvxpy as cp
import numpy as np
import pytest
from cvxpy.tests import test_qp_solvers as qp_cases
from cvxpy.tests.solver_test_helpers import StandardTestLPs, StandardTestQPs, lp_7
from numpy.testing import assert_allclose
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


@pytest.mark.parametrize(
    "name", sorted({"test_qp_0", "test_qp_parameter_update"} & vars(StandardTestQPs).keys())
)
def test_standard_quadratic(name):
    """The one on bounds is left out, since it looks into the data of CVXPY's own QP interface."""
    getattr(StandardTestQPs, name)(solver=SPLITLP())


QP_CASES = """
    quad_over_lin power power_matrix square_affine quad_form affine_problem maximize_problem abs
    quad_form_coeff quad_form_bound regression_1 regression_2 rep_quad_form control sparse_system
    smooth_ridge huber_small huber equivalent_forms_1 equivalent_forms_2 equivalent_forms_3
""".split()  # noqa: SIM905


@pytest.mark.parametrize("name", QP_CASES)
def test_what_cvxpy_asks_of_each_qp_solver(name):
    if name == "quad_over_lin" and cp.__version__ == OLDEST["cvxpy"]:
        pytest.skip("This version makes a cone of it.")
    case = qp_cases.TestQp()
    case.setUp()
    getattr(case, name)(SPLITLP())


def lasso(random, weight):
    data, x = random.normal(size=(60, 100)), cp.Variable(100)
    seen = data[:, :5].sum(axis=1) + random.normal(size=60)
    return cp.Problem(cp.Minimize(cp.sum_squares(data @ x - seen) + 10 * weight * cp.norm1(x)))


def portfolio(random, weight):
    factors, x = random.normal(size=(40, 40)), cp.Variable(40)
    goal = random.random(40) @ x - weight * cp.quad_form(x, factors.T @ factors / 40)
    return cp.Problem(cp.Maximize(goal), [cp.sum(x) == 1, x >= 0])


@pytest.mark.parametrize("example", [lasso, portfolio])
def test_a_sweep_of_a_weight_has_the_values_and_duals_of_clarabel(example):
    weight = cp.Parameter(nonneg=True)
    ours, theirs = (example(np.random.default_rng(0), weight) for _ in range(2))
    for weight.value in 0.1, 1, 5:
        tight = {"tol_gap_abs": 1e-11, "tol_gap_rel": 1e-11}
        assert ours.solve(solver=SPLITLP()) == approx(theirs.solve(solver=cp.CLARABEL, **tight))
        assert_allclose(ours.variables()[0].value, theirs.variables()[0].value, atol=1e-6)
        for own, other in zip(ours.constraints, theirs.constraints, strict=True):
            assert_allclose(own.dual_value, other.dual_value, atol=1e-6)


def test_limits_and_refusals():
    x, random = cp.Variable(40, nonneg=True), np.random.default_rng(0)
    problem = cp.Problem(cp.Maximize(cp.sum(x)), [random.random((30, 40)) @ x <= 1])
    with pytest.warns(UserWarning, match="inaccurate"):
        problem.solve(solver=SPLITLP(), max_iter=2)
    assert problem.status == cp.USER_LIMIT
    # The oldest CVXPY does not always name the solver that it refuses.
    words = "SPLITLP|no conic solvers" if cp.__version__ == OLDEST["cvxpy"] else "SPLITLP"
    for objective in cp.norm(x), cp.square(cp.Variable(integer=True) - 0.5):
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


@pytest.mark.parametrize("name", [name for name in vars(StandardTestLPs) if "test_mi_lp" in name])
def test_cvxpys_own_mixed_integer_programs(name):
    getattr(StandardTestLPs, name)(solver=SPLITLP())
