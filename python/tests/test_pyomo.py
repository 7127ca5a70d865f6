"""Pyomo, beside HiGHS."""

import pyomo.environ as pyo
import pytest

import splitlp.pyomo  # noqa: F401


def furniture(sense=pyo.maximize):
    model = pyo.ConcreteModel()
    model.desks, model.shelves = pyo.Var(bounds=(0, None)), pyo.Var(bounds=(1, 8))
    model.waste = pyo.Var(initialize=2)
    model.waste.fix()
    model.profit = pyo.Objective(expr=30 * model.desks + 20 * model.shelves + 5, sense=sense)
    model.wood = pyo.Constraint(expr=(7, 2 * model.desks + model.shelves + model.waste, 22))
    model.dual, model.rc = (pyo.Suffix(direction=pyo.Suffix.IMPORT) for _ in range(2))
    return model


def solve(model, solver="splitlp", **keywords):
    return str(pyo.SolverFactory(solver).solve(model, **keywords).solver.termination_condition)


@pytest.mark.parametrize("sense", [pyo.minimize, pyo.maximize])
def test_values_and_duals_are_as_in_highs(sense):
    def numbers(solver):
        model = furniture(sense)
        assert solve(model, solver) == "optimal"
        return [model.profit(), model.desks(), model.dual[model.wood], model.rc[model.shelves]]

    assert numbers("splitlp") == pytest.approx(numbers("highs"))


def test_other_endings(capsys):
    model = furniture()
    assert solve(model, timelimit=0, options={"presolve": False}) == "maxTimeLimit"
    model.wood.deactivate()
    assert solve(model, tee=True) == "unbounded" and "unbounded" in capsys.readouterr().out
    model.most = pyo.Constraint(expr=model.desks + model.shelves <= 0)
    assert solve(model) == "infeasible"
    model.desks.domain = pyo.Integers
    with pytest.raises(Exception, match="integer variable desks"):
        solve(model)
    model = furniture()
    model.square = pyo.Constraint(expr=model.desks**2 <= 4)
    with pytest.raises(Exception, match="quadratic"):
        solve(model)
