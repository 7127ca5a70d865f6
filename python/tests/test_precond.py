"""Our preconditioners in SciPy, the user's in a solve, and exported systems."""

import subprocess
import sys

import numpy as np
import pytest
from scipy import io, sparse
from scipy.sparse.linalg import LinearOperator, cg

import splitlp
from splitlp import precond

ALL = [precond.ichol, precond.splitting, precond.splitting_factor]


def system(rows=80):
    """As near an optimum, there is one heavy column for each row."""
    random = np.random.default_rng(0)
    rest = sparse.random(rows, 2 * rows, 0.04, random_state=0)
    matrix = sparse.hstack([sparse.eye(rows) + rest.tocsc()[:, :rows] / 4, rest]).tocsr()
    theta = np.r_[10 ** random.uniform(0, 4, rows), np.full(2 * rows, 1e-3)]
    return matrix, theta, matrix @ sparse.diags(theta) @ matrix.T


def covering():
    matrix = system()[0]
    return splitlp.Model(1 + np.arange(matrix.shape[1]) % 7 / 7, matrix, 1, None)


def steps(normal, inverse):
    iterates = []
    assert cg(normal, np.ones(normal.shape[0]), M=inverse, callback=iterates.append)[1] == 0
    return len(iterates)


@pytest.mark.parametrize("make", ALL)
def test_each_serves_scipys_cg(make):
    matrix, theta, normal = system()
    for given in (matrix, sparse.coo_array(matrix), matrix.toarray()):
        assert 5 * steps(normal, make(given, theta)) < steps(normal, None)


def test_the_factor_and_the_basis_are_those_of_the_operator():
    matrix, theta, normal = system()
    lower, order = precond.ichol(matrix, theta, drop_tol=0).factor
    assert np.allclose((lower @ lower.T).toarray(), normal.toarray()[np.ix_(order, order)])
    assert precond.ichol(matrix, theta, fill=-100).nonzeros == 80
    inverse = precond.splitting(matrix, theta)
    assert sorted(inverse.basis) == list(range(80)) and inverse.factor is None
    basic = (matrix[:, :80] @ sparse.diags(theta[:80]) @ matrix[:, :80].T).toarray()
    assert np.allclose(inverse.T @ basic, np.eye(80))


def test_bad_arguments_are_named():
    matrix, theta, _ = system()
    for arguments, word in [((-theta,), "theta"), ((theta[1:],), "theta")]:
        with pytest.raises(ValueError, match=word):
            precond.ichol(matrix, *arguments)
    with pytest.raises(ValueError, match="drop_tol"):
        precond.splitting_factor(matrix, theta, drop_tol=-1)


def jacobi(A, theta):
    diagonal = A.multiply(A) @ theta
    return LinearOperator((len(diagonal),) * 2, lambda r: r / diagonal)


@pytest.mark.parametrize("make", [*ALL, jacobi])
def test_a_function_stands_in_a_solve(make):
    model, seen = covering(), []
    expected = model.solve(vertex=True).objective
    result = model.solve(preconditioner=make, callback=seen.append)
    assert (result.status, result.objective) == ("optimal", pytest.approx(expected))
    assert {iteration.preconditioner for iteration in seen} == {"python"}


def test_it_can_be_the_first_phase():
    seen = []
    covering().solve(preconditioner=jacobi, method="splitting", switch_at=2, callback=seen.append)
    assert [it.preconditioner for it in seen[:3]] == ["python", "python", "splitting"]


@pytest.mark.parametrize(
    ("make", "error"),
    [
        (lambda A, theta: 1 / 0, ZeroDivisionError),
        (lambda A, theta: lambda r: {}[0], KeyError),
        (lambda A, theta: lambda r: r[1:], ValueError),
        (lambda A, theta: None, TypeError),
        ("ichol", TypeError),
    ],
)
def test_its_faults_come_out_of_the_solve(make, error):
    with pytest.raises(error):
        covering().solve(preconditioner=make)


@pytest.mark.parametrize("options", [[], ["--preset", "paper", "--cg-tol", "1e-10"]])
def test_scipy_confirms_each_exported_system(options, tmp_path):
    covering().write(tmp_path / "model.mps")
    command = [sys.executable, "-m", "splitlp", "solve", "model.mps", "--solution", "out.mat"]
    export = ["--export", "system.mat", "--export-at", "all"]
    subprocess.run(command + export + options, cwd=tmp_path, check=True, capture_output=True)
    assert io.loadmat(tmp_path / "out.mat")["status"] == "optimal"
    files = [io.loadmat(path) for path in tmp_path.glob("system-*.mat")]
    assert len(files) > 5
    for it in files:
        product = it["A"] @ (it["theta"] * (it["A"].T @ it["dy"])) + it.get("delta", 0) * it["dy"]
        assert np.linalg.norm(product - it["rhs"]) <= 1e-6 * np.linalg.norm(it["rhs"])
