"""Arrays, names and files, as users bring them to `Model` and `linprog`."""

import pickle

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import sparse

import splitlp


def packed(array, random):
    """One field of a record array, so that its strides need be no multiple of its entries."""
    padding = ("padding", "u1", int(random.integers(1, 8)))
    axes = int(random.integers(1, array.ndim + 1))
    table = np.zeros(array.shape[:axes], [padding, ("field", array.dtype, array.shape[axes:])])
    table["field"] = array
    return table["field"]


def shifted(array, random):
    offset = int(random.integers(1, 8))
    flat = np.frombuffer(bytes(offset) + array.tobytes(), array.dtype, offset=offset)
    return flat.reshape(array.shape)


LAYOUTS = [
    packed,
    shifted,
    lambda array, _: np.asfortranarray(array),
    lambda array, _: np.flip(np.flip(array).copy()),
    lambda array, _: np.repeat(array, 3, axis=-1)[..., ::3],
    lambda array, _: array.astype(array.dtype.newbyteorder()),
    lambda array, _: array.astype(np.int16),
]
DENSE_LAYOUTS = [
    lambda array, _: array.astype(np.float32),
    lambda array, _: array.astype(np.longdouble),
    lambda array, _: array.astype(object),
    lambda array, _: np.ma.array(array),
    lambda array, _: array.tolist(),
    lambda array, _: pd.DataFrame(array) if array.ndim == 2 else pd.Series(array),
]


def in_any_layout(array, random, last=LAYOUTS + DENSE_LAYOUTS):
    array = LAYOUTS[random.integers(len(LAYOUTS))](array, random)
    choice = last[random.integers(len(last))]
    # pandas refuses a foreign byte order.
    is_pandas = choice is DENSE_LAYOUTS[-1]
    return choice(array.astype(array.dtype.newbyteorder("=")) if is_pandas else array, random)


def matrix_in_any_layout(matrix, random):
    form = random.choice(["dense", "dense", "csr", "csc", "coo"])
    if form == "dense":
        return in_any_layout(matrix, random)
    matrix = sparse.coo_array(matrix).asformat(form)
    matrix.data = in_any_layout(matrix.data, random, LAYOUTS)
    if form == "coo":
        matrix.coords = tuple(in_any_layout(part, random, LAYOUTS) for part in matrix.coords)
    else:
        matrix.indptr = in_any_layout(matrix.indptr, random, LAYOUTS)
        matrix.indices = in_any_layout(matrix.indices, random, LAYOUTS)
    return matrix


@pytest.mark.parametrize("seed", range(10))
def test_every_memory_layout_gives_the_same_model(seed):
    random = np.random.default_rng(seed)
    for _ in range(30):
        rows, columns = random.integers(1, 6, 2)
        matrix = random.integers(-3, 4, (rows, columns)).astype(float)
        cost, upper = random.integers(-5, 5, columns) / 1, random.integers(1, 5, columns) / 1
        sides = random.integers(0, 9, rows) / 1

        def moved(array):
            return in_any_layout(array, random)

        built = splitlp.Model(
            moved(cost), matrix_in_any_layout(matrix, random), None, moved(sides), 0, moved(upper)
        )
        by_rows = splitlp.Model(0, np.empty((0, columns)), None, None)
        by_rows.add_rows(matrix_in_any_layout(matrix, random), None, moved(sides))
        by_rows.set_cost(in_any_layout(np.arange(columns), random, LAYOUTS), moved(cost))
        by_rows.set_bounds(slice(None), 0, moved(upper))
        by_columns = splitlp.Model(0, np.empty((rows, 0)), None, moved(sides))
        by_columns.add_columns(moved(cost), matrix_in_any_layout(matrix, random), 0, moved(upper))
        for model in built, by_rows, by_columns:
            found = model.matrix.toarray(), model.cost, model.upper, model.row_upper
            assert all(map(np.array_equal, found, (matrix, cost, upper, sides)))
        bounds = np.column_stack([0 * upper, upper])
        answer = splitlp.linprog(
            moved(cost), matrix_in_any_layout(matrix, random), moved(sides), bounds=moved(bounds)
        )
        assert answer.fun == approx(built.solve().objective, abs=1e-6)


def test_a_broadcast_matrix_has_all_its_rows():
    model = splitlp.Model(1, np.broadcast_to([1.0, 2.0], (3, 2)), 0, 1)
    assert model.matrix.toarray().tolist() == [[1, 2]] * 3


def test_a_masked_entry_is_refused():
    with pytest.raises(ValueError, match="cost must not have masked"):
        splitlp.Model(np.ma.array([1, 2], mask=[0, 1]), [[1, 1]], 0, 1)


@pytest.mark.parametrize(
    "picks",
    [
        pd.Index(["rye", "corn"]),
        pd.Index(["rye", "corn"], dtype=object),
        pd.Categorical(["rye", "corn"]),
        pd.Series([0, 2], dtype=object),
        pd.Series([True, False, True], dtype="boolean"),
        {"rye": 1, "corn": 2}.keys(),
    ],
)
def test_picks_from_pandas_and_dictionaries(picks):
    model = splitlp.Model(0, [[1, 1, 1]], 0, 1, column_names=["rye", "oat", "corn"])
    model.set_cost(picks, [4, 5])
    assert model.cost.tolist() == [4, 0, 5]


def test_sides_beyond_reach_are_infeasible():
    assert splitlp.linprog([1, 2], A_eq=[[1, 1]], b_eq=[1e25]).status == 2
    assert splitlp.linprog([1, 2], A_eq=[[1, 1]], b_eq=[-1e25]).status == 2
    assert splitlp.linprog([1, 2], A_ub=[[1, 1]], b_ub=[1e25]).status == 0


def test_packed_matrix():
    """A matrix that is one field of a record array gives the optimum of a plain copy."""
    table = np.array([(1, [1, 1]), (2, [3, 1])], dtype=[("id", "i4"), ("use", "f8", 2)])
    result = splitlp.linprog([-4, -2], A_ub=table["use"], b_ub=[10, 12])
    assert result.fun == approx(-22)


def test_misaligned_vector():
    """Costs that follow a four-byte header in a buffer are accepted like any others."""
    cost = np.frombuffer(bytes(4) + np.array([-3.0, -2.0]).tobytes(), offset=4)
    assert splitlp.linprog(cost, A_ub=[[1, 1]], b_ub=[4]).fun == approx(-12)


def test_none_among_bounds():
    """None is no bound inside a list of bounds too."""
    model = splitlp.Model([3, 1], [[1, 1]], None, 10, upper=[4, None], maximize=True)
    assert model.solve().objective == approx(18)


def test_names_in_arrays():
    """A pandas index of names picks columns as a list of names does."""
    prices = pd.Series({"rye": 5.0, "oat": 1.0})
    model = splitlp.Model([1, 2], [[1, 1]], None, 3, maximize=True, column_names=prices.index)
    model.set_cost(prices.index, prices)
    assert model.solve().objective == approx(15)


@pytest.mark.filterwarnings("ignore:the name")
def test_basis_names_with_spaces(tmp_path):
    """The basis file of a model with spaces in column names fits the MPS file it writes."""
    model = splitlp.Model([-3, -2], [[2, 1], [1, 3]], None, [12, 21], column_names=["a b", "c d"])
    model.solve(basis=tmp_path / "plan.bas")
    model.write(tmp_path / "plan.mps")
    result = splitlp.read(tmp_path / "plan.mps").solve(start_basis=tmp_path / "plan.bas")
    assert (result.objective, result.simplex_iterations) == (approx(-21), 0)


def test_default_names_after_removal():
    """A model and its pickle lose the same rows when both remove the same default names."""
    model = splitlp.Model([1], [[1], [1], [1]], None, [1, 2, 3], maximize=True)
    twin = pickle.loads(pickle.dumps(model))
    for each in (model, twin):
        each.remove_rows("R1")
        each.remove_rows("R2")
    assert model.row_upper.tolist() == twin.row_upper.tolist()


def test_unreachable_right_side():
    """Nonnegative variables with a sum below -1e25 get status 2, as in SciPy."""
    assert splitlp.linprog([1, 2], A_ub=[[1, 1]], b_ub=[-1e25]).status == 2


@pytest.mark.parametrize("maximize", [False, True])
def test_gurobis_basis_of_a_model_with_ranges_needs_no_pivot(tmp_path, maximize):
    """Gurobi's column for a range is 0 at the upper side of an L row, and the lower of a G row."""
    cost = np.array([-1, 1, 1, -1]) * (-1 if maximize else 1)
    model = splitlp.Model(cost, np.eye(4), 2, 5, None, None, maximize)
    lines = [f" XL C{k} R{k}" for k in range(1, 5)] + [" UL MPS_RgR3", " UL MPS_RgR4", "ENDATA"]
    (tmp_path / "gurobi.bas").write_text("\n".join(lines))
    result = model.solve(start_basis=tmp_path / "gurobi.bas")
    assert (result.x.tolist(), result.iterations, result.simplex_iterations) == ([5, 2, 2, 5], 0, 0)
