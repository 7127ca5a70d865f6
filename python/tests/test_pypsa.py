"""linopy and PyPSA, beside HiGHS."""

import linopy
import numpy as np
import pandas as pd
import pypsa
import pytest
from numpy.testing import assert_allclose

import splitlp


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
def test_linopy_values_and_duals_are_as_in_highs(sense):
    ours, theirs = furniture(sense), furniture(sense)
    assert splitlp.linopy.solve(ours) == theirs.solve("highs") == ("ok", "optimal")
    assert ours.objective.value == pytest.approx(theirs.objective.value)
    assert_allclose(ours.solution.x, theirs.solution.x)
    assert_allclose(ours.dual.to_dataarray(), theirs.dual.to_dataarray())


def test_linopy_other_endings():
    model = furniture()
    assert splitlp.linopy.solve(model, time_limit=0, presolve=False)[1] == "time_limit"
    model.add_objective(1 * model.add_variables(name="free"), overwrite=True)
    assert splitlp.linopy.solve(model) == ("warning", "unbounded")
    model.add_constraints(model.variables["x"].sum() >= 99)
    assert splitlp.linopy.solve(model) == ("warning", "infeasible")
    with pytest.raises(ValueError, match="integer"):
        splitlp.linopy.solve(furniture(integer=True))
    model.add_objective(model.variables["free"] ** 2, overwrite=True)
    with pytest.raises(ValueError, match="quadratic"):
        splitlp.linopy.solve(model)


def ring():
    random, network, hours = np.random.default_rng(0), pypsa.Network(), 48
    network.set_snapshots(range(hours))
    for k in range(4):
        network.add("Bus", f"bus{k}")
    for k in range(4):
        bus = f"bus{k}"
        network.add("Line", f"line{k}", bus0=bus, bus1=f"bus{(k + 1) % 4}", x=0.1, r=0.01, s_nom=25)
        network.add("Load", f"load{k}", bus=bus, p_set=50 + 40 * random.random(hours))
        network.add(
            "Generator",
            f"gas{k}",
            bus=bus,
            p_nom=120,
            marginal_cost=30 + 20 * k + random.random(hours),
        )
    wind = {"p_max_pu": random.random(hours), "p_nom_extendable": True, "capital_cost": 400}
    network.add("Generator", "wind", bus="bus3", **wind)
    losses = {"efficiency_store": 0.9, "standing_loss": 0.01, "cyclic_state_of_charge": True}
    network.add("StorageUnit", "battery", bus="bus3", p_nom=30, max_hours=4, **losses)
    return network


def test_a_network_with_storage_and_line_limits_has_the_prices_of_highs():
    ours, theirs = ring(), ring()
    assert splitlp.pypsa.optimize(ours) == theirs.optimize(solver_name="highs") == ("ok", "optimal")
    assert ours.objective == pytest.approx(theirs.objective, rel=1e-9)
    assert_allclose(ours.buses_t.marginal_price, theirs.buses_t.marginal_price, atol=1e-6)
    assert ours.lines_t.p0.abs().max(axis=None) == pytest.approx(25)
    assert ours.storage_units_t.p.abs().max(axis=None) > 1
