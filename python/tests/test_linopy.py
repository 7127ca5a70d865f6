"""linopy, beside HiGHS."""

import linopy
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from random_edits import Program, check_seeds

import splitlp.linopy


def furniture(sense="max", **kind):
    model = linopy.Model()
    items = pd.Index(["desk", "shelf", "gone"], name="item")
    mask = pd.Series([True, True, False], items)
    x = model.add_variables(1, 8, [items], name="x", mask=mask, **kind)
    model.add_constraints(2 * x.loc["desk"] + x.loc["shelf"] <= 20, name="wood")
    model.add_constraints(x.loc["desk"] + x.loc["shelf"] >= 4, name="least")
    model.add_objective(30 * x.loc["desk"] + 20 * x.loc["shelf"], sense=sense)
    return model


@pytest.mark.parametrize("sense", ["min", "max"])
def test_values_and_duals_are_as_in_highs(sense):
    ours, theirs = furniture(sense), furniture(sense)
    assert ours.solve("splitlp") == theirs.solve("highs") == ("ok", "optimal")
    assert ours.objective.value == pytest.approx(theirs.objective.value)
    assert_allclose(ours.solution.x, theirs.solution.x)
    assert_allclose(ours.dual.to_dataarray(), theirs.dual.to_dataarray())


def test_other_endings():
    model = furniture()
    assert splitlp.linopy.solve(model, time_limit=0, presolve=False)[1] == "time_limit"
    model.add_objective(1 * model.add_variables(name="free"), overwrite=True)
    assert splitlp.linopy.solve(model) == ("warning", "unbounded")
    model.add_constraints(model.variables["x"].sum() >= 99)
    assert splitlp.linopy.solve(model) == ("warning", "infeasible")


def test_integer_variables_are_as_in_highs():
    ours, theirs = furniture(integer=True), furniture(integer=True)
    for model in ours, theirs:
        switch = model.add_variables(binary=True, name="switch")
        model.add_constraints(2 * model.variables["x"].loc["desk"] - 4 * switch <= 7)
    assert ours.solve("splitlp") == theirs.solve("highs") == ("ok", "optimal")
    assert ours.objective.value == pytest.approx(theirs.objective.value) == 310
    assert ours.solve("splitlp", node_limit=1000, gap=0) == ("ok", "optimal")


def test_a_quadratic_objective_is_as_in_highs_and_may_become_linear_again():
    ours, theirs = furniture(), furniture()
    for weight in 1, 2, 0:
        for model, solver in (ours, "splitlp"), (theirs, "highs"):
            desk, shelf = (model.variables["x"].loc[item] for item in ("desk", "shelf"))
            goal = -30 * desk - 20 * shelf
            if weight:
                goal = weight * (desk * desk + 0.5 * desk * shelf + shelf * shelf) + goal
            model.add_objective(goal, overwrite=True, sense="min")
            assert model.solve(solver) == ("ok", "optimal")
        assert ours.objective.value == pytest.approx(theirs.objective.value)
        assert_allclose(ours.solution.x, theirs.solution.x, atol=1e-5)
        assert_allclose(ours.dual.to_dataarray(), theirs.dual.to_dataarray(), atol=1e-5)


def test_the_default_solver_stays():
    assert "splitlp" in linopy.available_solvers and linopy.available_solvers[0] != "splitlp"


@pytest.mark.parametrize("io_api", [None, "direct", "lp", "mps"])
def test_files_are_kept_only_on_request(io_api, tmp_path):
    model = furniture()
    model.solver_dir = tmp_path
    assert model.solve("splitlp", io_api=io_api)[1] == "optimal" and not list(tmp_path.iterdir())
    log, basis = tmp_path / "solve.log", tmp_path / "solve.bas"
    model.solve("splitlp", io_api=io_api, log_fn=log, basis_fn=basis, keep_files=True)
    assert "optimal" in log.read_text()
    assert any(path.stat().st_size for path in tmp_path.glob("linopy-solve*"))
    other = furniture()
    other.solve("splitlp", warmstart_fn=basis, presolve=False)
    assert (other.solver.report.barrier_iterations, other.objective.value) == (0, 340)


def test_a_model_needs_no_objective_in_our_own_call():
    model = linopy.Model()
    model.add_constraints(2 * model.add_variables(name="x") == 6)
    assert splitlp.linopy.solve(model) == ("ok", "optimal") and model.solution.x == 3


def test_a_conflict_is_given_by_its_labels():
    model = furniture()
    x = model.variables["x"]
    model.solve("splitlp")
    assert model.compute_infeasibilities() == []
    model.remove_constraints("least")
    model.add_constraints(x.loc["shelf"] <= 7, name="harmless")
    model.add_constraints(x.sum() >= 15, name="many")
    assert model.solve("splitlp")[1] == "infeasible"
    labels = [model.constraints[name].labels.item() for name in ("wood", "many")]
    assert model.compute_infeasibilities() == labels
    model.solve("highs")
    assert model.solver_name == "highs"


@pytest.mark.parametrize("solve", [splitlp.linopy.solve, lambda model: model.solve("splitlp")])
def test_rows_that_come_and_go_between_solves_keep_their_duals(solve):
    model, hours = linopy.Model(), pd.RangeIndex(3, name="hour")
    x = model.add_variables(0, 9, coords=[hours], name="x")
    limit = model.add_constraints(pd.Series([0.0, 1, 1], hours) * x <= 4, name="limit")
    model.add_objective((pd.Series([1.0, 2, 3], hours) * x).sum(), sense="max")
    solve(model)
    assert_allclose(limit.dual.fillna(0), [0, 2, 3])
    limit.lhs = pd.Series([1.0, 0, 1], hours) * x
    solve(model)
    assert_allclose(limit.dual.fillna(0), [1, 0, 3])
    limit.rhs = pd.Series([np.inf, 4, 4], hours)
    solve(model)
    assert_allclose(limit.dual.fillna(0), [0, 0, 3])
    assert model.objective.value == 39


class Editor(Program):
    def __init__(self):
        super().__init__()
        self.model, self.has_basis = linopy.Model(), False

    def expression(self, terms):
        return linopy.merge([a * self.model.variables[name] for name, a in terms.items()])

    def add_variable(self, name, cost, bounds):
        super().add_variable(name, cost, bounds)
        self.model.add_variables(*bounds, name=name)

    def add_row(self, name, terms, side):
        super().add_row(name, terms, side)
        self.model.add_constraints(self.expression(terms) <= side, name=name)

    def remove_row(self, name):
        self.model.remove_constraints(name)

    def set_bounds(self, name, bounds):
        variable = self.model.variables[name]
        variable.lower = -np.inf
        variable.upper, variable.lower = reversed(bounds)

    def set_coefficient(self, row, variable, value):
        super().set_coefficient(row, variable, value)
        self.model.constraints[row].lhs = self.expression(self.terms[row])

    def set_side(self, row, side):
        self.model.constraints[row].rhs = side

    def solve(self):
        model, sense = self.model, "max" if self.maximize else "min"
        model.add_objective(self.expression(self.costs), overwrite=True, sense=sense)
        _, condition = model.solve("splitlp")
        assert model.solver.report.barrier_iterations == 0 or not self.has_basis
        if condition != "optimal":
            return condition, None, None
        self.has_basis = True
        duals = {name: row.dual.item() for name, row in model.constraints.items()}
        return condition, model.objective.value, duals


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_random_edits_are_solved_from_the_last_basis_as_by_highs():
    check_seeds(Editor, 3)
