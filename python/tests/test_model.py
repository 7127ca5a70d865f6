"""Models, their edits and their results."""

import copy
import pickle
import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import sparse

import splitlp

DATA = Path(__file__).parents[2] / "testdata"
MATRIX = np.array([[2.0, 1.0, 0.0], [1.0, 0.0, 3.0]])


def furniture(matrix=MATRIX):
    names = {"row_names": ["wood", "glue"], "column_names": ["desk", "shelf", "stool"]}
    return splitlp.Model([30, 20, 1], matrix, None, [20, 9], 0, [np.inf, 8, np.inf], True, **names)


def test_values_duals_and_ranges():
    result = furniture().solve(ranging=True)
    assert (result.status, result.objective) == ("optimal", 341)
    assert_allclose(result.x, [6, 8, 1])
    assert_allclose(result.y, [89 / 6, 1 / 3])
    assert_allclose(result.z, [0, 31 / 6, 0])
    assert_allclose(result.ranging.row_bounds, [[8, 26], [6, np.inf]])
    assert result.basis.columns.tolist() == [1, 2, 1]
    assert repr(result).startswith("Status      optimal, at a vertex\nObjective   341\n")


@pytest.mark.parametrize("form", ["csc", "csr", "coo", "lil", "dok", "dia", "bsr"])
@pytest.mark.parametrize("kind", [sparse.coo_array, sparse.coo_matrix])
def test_every_sparse_format_gives_the_same_matrix(form, kind):
    matrix = kind(MATRIX.astype(np.int16)).asformat(form)
    assert (furniture(matrix).matrix.toarray() == MATRIX).all()


def test_repeated_and_unsorted_entries_are_added_up():
    rows, columns = [1, 0, 1, 0, 0, 1, 1, 1], [0, 0, 2, 1, 0, 2, 1, 1]
    matrix = furniture(sparse.coo_array(([1, 1, 1, 1, 1, 2, 5, -5], (rows, columns)))).matrix
    assert (matrix.toarray() == MATRIX).all() and matrix.nnz == 4


def test_edits_start_from_the_last_basis_and_match_a_fresh_solve():
    model = furniture()
    model.solve(vertex=True)
    for edit in [
        lambda: model.set_cost("stool", 100),
        lambda: model.set_bounds([0, -1], 1, [5, 2]),
        lambda: model.set_row_bounds(slice(None), 2, [12, 8]),
        lambda: model.set_coefficients("wood", ["desk", "stool"], [0, 5]),
        lambda: setattr(model, "constant", 7),
        lambda: model.add_rows([[1, 1, 1]], None, 4),
        lambda: model.add_columns([50], sparse.csr_array([[1], [1], [1]]), 0, 3),
        lambda: model.remove_rows({"wood", "R3"}),
        lambda: model.remove_columns(np.array([False, True, False, False])),
        lambda: setattr(model, "maximize", False),
    ]:
        before = model.solve().objective
        edit()
        warm, fresh = model.solve(), pickle.loads(pickle.dumps(model)).solve()
        assert warm.iterations == 0 and warm.objective != before
        assert warm.objective == pytest.approx(fresh.objective)
    assert model.column_names == ["desk", "stool", "C4"]


def test_coefficients_are_set_pair_by_pair():
    model = furniture()
    model.set_coefficients([0, 1, 1], ["stool", "desk", "shelf"], [7, 0, 8])
    model.set_coefficients(slice(None), "shelf", 4)
    assert model.matrix.toarray().tolist() == [[2, 4, 7], [0, 4, 3]] and model.matrix.nnz == 5
    with pytest.raises(ValueError, match="not 2 and 3"):
        model.set_coefficients([0, 1], [0, 1, 2], 1)


def test_a_search_for_a_subsystem_warns_if_it_ends_undecided():
    model = splitlp.Model([1, 1], [[1, 1], [1, -1], [1, 0]], [5, 0, None], [None, None, 1])
    with pytest.warns(UserWarning, match="ended as time_limit"):
        assert model.iis(time_limit=0, presolve=False) is None
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert model.iis().shape[0] == 3 and furniture().iis() is None


def test_pickles_of_version_1_open():
    model, result = pickle.loads((DATA / "pickles/model-1.pickle").read_bytes())
    assert (model.matrix.toarray() == MATRIX).all() and model.row_names == ["wood", "glue"]
    again = model.solve(start_basis=result.basis)
    assert (again.objective, again.simplex_iterations) == (result.objective, 0) == (341, 0)
    assert_allclose(result.ranging.row_bounds, [[8, 26], [6, np.inf]])


def test_a_hessian_is_edited_pickled_and_written(tmp_path):
    model = splitlp.read(DATA / "dispatch.lp")
    assert model.hessian.toarray().tolist() == [[0.4, 0.1], [0.1, 0.2]]
    model.add_columns(40, [[1]], 0, 10)
    model.write(tmp_path / "model.qps")
    for same in pickle.loads(pickle.dumps(model)), splitlp.read(tmp_path / "model.qps"), model:
        result = same.solve()
        assert_allclose([*result.x, *result.y], [47.5, 42.5, 10, 43.25])
        assert_allclose(result.z, same.cost + same.hessian @ result.x - result.y, atol=1e-9)
    model.remove_columns("coal")
    assert model.hessian.toarray().tolist() == [[0.2, 0], [0, 0]]
    model.set_hessian(None)
    assert model.hessian is None and "hessian" not in model.__getstate__()


def test_what_a_hessian_rules_out_is_refused():
    model = furniture()
    basis = model.solve(vertex=True).basis
    for hessian, words in (np.eye(2), r"shape \(3, 3\)"), (np.tri(3), "symmetric"):
        with pytest.raises(ValueError, match=words):
            model.set_hessian(hessian)
    model.set_hessian(sparse.diags_array([-20.0, -10, 1]))
    with pytest.raises(ValueError, match=r"not concave.* stool"):
        model.solve()
    model.set_hessian(sparse.diags_array([-20.0, -10, -1]))
    assert_allclose(model.solve().x, [1.5, 2, 1])
    for options in {"vertex": True}, {"ranging": True}, {"start_basis": basis}:
        with pytest.raises(ValueError, match="cannot serve a quadratic objective"):
            model.solve(**options)


def test_copies_are_independent():
    model = furniture()
    for other in copy.copy(model), copy.deepcopy(model), pickle.loads(pickle.dumps(model)):
        other.set_cost(0, 0)
        assert other.row_names == model.row_names and model.cost[0] == 30
    assert pickle.loads(pickle.dumps(model.solve(vertex=True))).objective == 341


def test_rays_conflicts_and_subsystems():
    model = splitlp.read(DATA / "infeasible.lp")
    result = model.solve()
    assert result.status == "infeasible" and result.dual_ray.any()
    assert [model.row_names[row] for row in result.conflict.rows] == model.iis().row_names
    assert model.iis().solve().status == "infeasible" and furniture().iis() is None
    model = splitlp.read(DATA / "unbounded.lp")
    assert model.cost @ model.solve().primal_ray > 0


def test_files_go_to_the_command_and_back(tmp_path):
    model, solution, basis = (tmp_path / name for name in ("m.mps.gz", "s.json", "b.bas"))
    furniture().write(model)
    first = splitlp.read(model).solve(solution=solution, basis=basis)
    for start in basis, first.basis:
        again = splitlp.read(model).solve(start_basis=start)
        assert (again.iterations, again.simplex_iterations, again.objective) == (0, 0, 341)
    command = [sys.executable, "-m", "splitlp"]
    assert subprocess.run([*command, "verify", model, solution]).returncode == 0
    assert subprocess.run([*command, "solve", DATA / "infeasible.lp"]).returncode == 3
    with pytest.raises(FileNotFoundError, match="absent"):
        splitlp.read(tmp_path / "absent.lp")


@pytest.mark.parametrize(
    ("name", "call"),
    [
        ("cost", lambda: splitlp.Model([1, 2], MATRIX, 0, 1)),
        ("cost", lambda: splitlp.Model("many", MATRIX, 0, 1)),
        ("matrix", lambda: splitlp.Model(1, [1, 2], 0, 1)),
        ("matrix", lambda: splitlp.Model(1, MATRIX * np.nan, 0, 1)),
        ("matrix", lambda: splitlp.Model(1, sparse.csr_array(MATRIX * 1j), 0, 1)),
        ("matrix", lambda: furniture(sparse.csr_array(([1.0], [7], [0, 1, 1]), (2, 3)))),
        ("matrix", lambda: furniture().add_rows([[1, 2]], 0, 1)),
        ("row_upper", lambda: splitlp.Model(1, MATRIX, 0, [1, np.nan])),
        ("lower", lambda: furniture().set_bounds(0, np.inf, None)),
        ("columns", lambda: furniture().set_cost(3, 1)),
        ("columns", lambda: furniture().set_cost(0.5, 1)),
        ("rows", lambda: furniture().remove_rows("paint")),
        ("values", lambda: furniture().set_cost([0, 1], [1, np.inf])),
        ("spam", lambda: furniture().solve(spam=None)),
        ("method", lambda: furniture().solve(method="ellipsoid")),
        ("tol", lambda: furniture().solve(tol="small")),
        ("threads", lambda: furniture().solve(threads=-1)),
        ("time_limit", lambda: furniture().solve(time_limit=np.nan)),
        ("start_basis", lambda: furniture().solve(start_basis=([1], [1]))),
    ],
)
def test_a_bad_argument_is_named(name, call):
    with pytest.raises((TypeError, ValueError), match=name):
        call()
