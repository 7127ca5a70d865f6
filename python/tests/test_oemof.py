"""oemof, which asks Pyomo for a solver by its name."""

import numpy as np
import pyomo.environ as pyo
from numpy.testing import assert_allclose
from oemof import solph

import splitlp.pyomo  # noqa: F401


def village():
    random, hours = np.random.default_rng(0), 24
    times = solph.create_time_index(2024, number=hours)
    system, bus = solph.EnergySystem(timeindex=times, infer_last_interval=False), solph.Bus("power")
    wind = solph.Flow(maximum=random.random(hours), nominal_capacity=solph.Investment(ep_costs=300))
    gas = solph.Flow(variable_costs=40 + 9 * random.random(hours))
    demand = solph.Flow(fix=1 + random.random(hours), nominal_capacity=10)
    battery = {"inputs": {bus: solph.Flow()}, "outputs": {bus: solph.Flow(variable_costs=1)}}
    system.add(
        bus,
        solph.components.Source("wind", outputs={bus: wind}),
        solph.components.Source("gas", outputs={bus: gas}),
        solph.components.Sink("homes", inputs={bus: demand}),
        solph.components.GenericStorage("battery", nominal_capacity=15, loss_rate=0.02, **battery),
    )
    model = solph.Model(system)
    model.receive_duals()
    return model


def test_the_objective_and_the_prices_are_those_of_highs():
    ours, theirs = village(), village()
    ours.solve(solver="splitlp", solve_kwargs={"tee": False}, cmdline_options={"time_limit": 60})
    # oemof's own route to HiGHS gives no duals.
    pyo.SolverFactory("highs").solve(theirs)
    prices = [[it.dual[row] for row in it.BusBlock.balance.values()] for it in (ours, theirs)]
    assert_allclose(ours.objective(), theirs.objective(), rtol=1e-9)
    assert_allclose(*prices, atol=1e-6)
    assert len(set(prices[0])) > 12
