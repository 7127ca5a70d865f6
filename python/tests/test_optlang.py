"""optlang, beside GLPK."""

import copy
import math
import pickle
from pathlib import Path

import pytest
from numpy.testing import assert_allclose
from optlang import glpk_interface
from pytest import approx
from random_edits import check_seeds

import splitlp.optlang

DATA = Path(__file__).parents[2] / "testdata"


def furniture(interface, direction="max"):
    desks, shelves = interface.Variable("desks", lb=0), interface.Variable("shelves", lb=1, ub=8)
    model = interface.Model()
    model.add(interface.Constraint(2 * desks + shelves + 2, lb=7, ub=22, name="wood"))
    model.objective = interface.Objective(30 * desks + 20 * shelves + 5, direction=direction)
    return model


@pytest.mark.parametrize("direction", ["min", "max"])
def test_values_and_duals_follow_edits_as_in_glpk(direction):
    def history(interface):
        model, numbers = furniture(interface, direction), []
        wood, desks, shelves = (
            model.constraints.wood,
            model.variables.desks,
            model.variables.shelves,
        )
        for edit in [
            lambda: None,
            lambda: setattr(wood, "ub", 30),
            lambda: shelves.set_bounds(2, 3),
            lambda: wood.set_linear_coefficients({desks: 4}),
            lambda: model.add(interface.Constraint(desks - shelves, ub=1, name="mix")),
            lambda: model.objective.set_linear_coefficients({shelves: 1}),
            lambda: model.remove("mix"),
            lambda: model.remove(shelves),
        ]:
            edit()
            assert model.optimize() == "optimal"
            for values in model.primal_values, model.reduced_costs, model.shadow_prices:
                numbers += [value for _, value in sorted(values.items())]
            numbers += [wood.primal, model.objective.value]
        return numbers

    assert_allclose(history(splitlp.optlang), history(glpk_interface), atol=1e-9)


def test_other_endings():
    model = furniture(splitlp.optlang)
    model.configuration.timeout, model.configuration.presolve = 0, False
    assert model.optimize() == "time_limit"
    model.configuration.timeout, model.constraints.wood.ub = None, None
    assert model.optimize() == "unbounded"
    model.variables.desks.ub, model.constraints.wood.lb = 1, 50
    assert model.optimize() == "infeasible"
    assert math.isnan(model.variables.desks.primal) and model.objective.value is None
    model.add(splitlp.optlang.Constraint(model.variables.desks**2, ub=1, name="square"))
    with pytest.raises(ValueError, match="quadratic"):
        model.optimize()
    model.remove("square")
    assert model.optimize() == "infeasible"


def test_a_variable_becomes_integer_and_continuous_again():
    model, x = splitlp.optlang.Model(), splitlp.optlang.Variable("x", lb=0)
    model.add(splitlp.optlang.Constraint(2 * x, ub=7))
    model.objective = splitlp.optlang.Objective(x)
    for x.type, value in ("integer", 3), ("binary", 1), ("continuous", 1):
        assert model.optimize() == "optimal" and x.primal == value
        assert model.is_integer == (x.type != "continuous")
    x.ub = None
    assert model.optimize() == "optimal" and x.primal == 3.5


def test_a_quadratic_objective_follows_its_edits():
    model = splitlp.optlang.Model()
    x, y, z = (splitlp.optlang.Variable(name, lb=0) for name in "xyz")
    total = splitlp.optlang.Constraint(x + y + z, lb=6, ub=6, name="total")
    model.add(total)
    model.objective = splitlp.optlang.Objective((x - y) ** 2 + y**2 + z**2 + 1, direction="min")
    assert model.optimize() == "optimal"
    assert [x.primal, y.primal, z.primal] == pytest.approx([3, 2, 1])
    assert (model.objective.value, total.dual) == pytest.approx((7, 2))
    model.objective.set_linear_coefficients({z: 2})
    for same in model, copy.deepcopy(model):
        assert same.optimize() == "optimal" and same.objective.value == pytest.approx(49 / 6)
    model.remove(y)
    assert model.optimize() == "optimal" and x.primal == pytest.approx(3.5)
    model.objective.direction = "max"
    with pytest.raises(ValueError, match="not concave"):
        model.optimize()
    model.objective = splitlp.optlang.Objective(x)
    assert model.optimize() == "optimal" and x.primal == 6


def test_configuration_alone():
    """A solver's configuration can be copied by itself."""
    model = splitlp.optlang.Model()
    model.configuration.timeout = 5
    assert copy.deepcopy(model.configuration).timeout == 5


def test_new_variable_in_place():
    """A new variable that is added to a constraint with `+=` joins the model."""
    x = splitlp.optlang.Variable("x", lb=0)
    limit = splitlp.optlang.Constraint(x, ub=10)
    model = splitlp.optlang.Model(constraints=[limit], objective=splitlp.optlang.Objective(x))
    model.optimize()
    limit += 3 * splitlp.optlang.Variable("y", lb=1, ub=2)
    model.optimize()
    assert model.objective.value == approx(7)


@pytest.mark.parametrize(
    "duplicate",
    [
        copy.copy,
        copy.deepcopy,
        lambda model: pickle.loads(pickle.dumps(model)),
        splitlp.optlang.Model.clone,
        lambda model: splitlp.optlang.Model.clone(glpk_interface.Model.clone(model)),
    ],
)
def test_settings_go_with_the_model(duplicate):
    model = furniture(splitlp.optlang)
    settings = model.configuration
    settings.timeout, settings.presolve, settings.verbosity = 30, False, 1
    settings.tolerances.feasibility = 1e-9
    other = duplicate(model)
    assert other.configuration.options() == settings.options()
    assert other.configuration.verbosity == 1 and other.configuration.problem is other


def test_a_variable_gives_way_to_another_of_its_name():
    model = furniture(splitlp.optlang)
    model.optimize()
    model.remove("shelves")
    shelves = splitlp.optlang.Variable("shelves", lb=0, ub=2)
    model.add(shelves)
    model.objective.set_linear_coefficients({shelves: 7})
    assert (model.optimize(), model.objective.value, shelves.primal) == ("optimal", 319, 2)


def test_a_pickle_of_version_1_opens():
    model = pickle.loads((DATA / "pickles/optlang-1.pickle").read_bytes())
    assert (model.optimize(), model.objective.value) == ("optimal", 345)


class Editor:
    def __init__(self):
        self.model = splitlp.optlang.Model()
        self.set_maximize(False)

    def add_variable(self, name, cost, bounds):
        # A variable that is removed before the others makes them move.
        if "spare" in self.model.variables:
            self.model.remove("spare")
        spare = splitlp.optlang.Variable("spare", 0, 0)
        self.model.add([spare, splitlp.optlang.Variable(name, *bounds)])
        for constraint in self.model.constraints:
            constraint += spare
        self.set_cost(name, cost)

    def add_row(self, name, terms, side):
        expression = sum(a * self.model.variables[x] for x, a in terms.items())
        self.model.add(splitlp.optlang.Constraint(expression, ub=side, name=name))

    def remove_row(self, name):
        self.model.remove(name)

    def set_bounds(self, name, bounds):
        self.model.variables[name].set_bounds(*bounds)

    def set_cost(self, name, cost):
        self.model.objective.set_linear_coefficients({self.model.variables[name]: cost})

    def set_coefficient(self, row, variable, value):
        self.model.constraints[row].set_linear_coefficients({self.model.variables[variable]: value})

    def set_side(self, row, side):
        self.model.constraints[row].ub = side

    def set_maximize(self, maximize):
        self.model.objective.direction = "max" if maximize else "min"

    def solve(self):
        return self.model.optimize(), self.model.objective.value, self.model.shadow_prices


def test_random_edits_are_solved_as_by_highs():
    check_seeds(Editor, 20)
