"""PyPSA, beside HiGHS."""

import numpy as np
import pypsa
import pytest
from numpy.testing import assert_allclose

import splitlp.pypsa

pytestmark = pytest.mark.filterwarnings("ignore::FutureWarning")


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


def test_committable_units_cost_what_they_do_in_highs():
    ours, theirs = ring(), ring()
    for network in ours, theirs:
        network.set_snapshots(range(12))
        units = {"committable": True, "p_min_pu": 0.4, "start_up_cost": 300, "min_up_time": 3}
        for name, value in units.items():
            network.generators.loc[[f"gas{k}" for k in range(4)], name] = value
    assert ours.optimize(solver_name="splitlp", gap=0) == ("ok", "optimal")
    theirs.optimize(solver_name="highs", mip_rel_gap=0)
    assert ours.objective == pytest.approx(theirs.objective, rel=1e-8)
    assert set(ours.generators_t.status["gas3"]) <= {0, 1}


def test_quadratic_marginal_costs_give_the_prices_of_highs():
    ours, theirs = ring(), ring()
    for network, solver in (ours, "splitlp"), (theirs, "highs"):
        network.generators.loc[[f"gas{k}" for k in range(4)], "marginal_cost_quadratic"] = 0.3
        assert network.optimize(solver_name=solver) == ("ok", "optimal")
    assert ours.objective == pytest.approx(theirs.objective, rel=1e-7)
    assert_allclose(ours.buses_t.marginal_price, theirs.buses_t.marginal_price, atol=1e-3)


def rolling_horizon(network, solver):
    network.generators.p_nom_extendable, network.generators.loc["wind", "p_nom"] = False, 150
    network.storage_units.cyclic_state_of_charge = False
    network.optimize.optimize_with_rolling_horizon(horizon=20, overlap=4, solver_name=solver)


def alternatives(network, solver):
    network.optimize(solver_name=solver)
    weights = {"Generator": {"p_nom": {"wind": 1}}}
    network.optimize.optimize_mga(weights=weights, slack=0.02, solver_name=solver)


def security_constrained(network, solver):
    network.optimize.optimize_security_constrained(branch_outages=["line0"], solver_name=solver)


@pytest.mark.parametrize("workflow", [rolling_horizon, alternatives, security_constrained])
def test_a_workflow_takes_our_name(workflow):
    ours, theirs = ring(), ring()
    workflow(ours, "splitlp")
    workflow(theirs, "highs")
    assert ours.model.solver_name == "splitlp"
    assert ours.model.objective.value == pytest.approx(theirs.model.objective.value, rel=1e-8)
    assert_allclose(ours.buses_t.marginal_price, theirs.buses_t.marginal_price, atol=1e-6)


def town(load=80.0, bus="town"):
    network = pypsa.Network()
    network.set_snapshots(range(4))
    network.add("Bus", "town")
    network.add("Load", "homes", bus=bus, p_set=load)
    network.add("Generator", ["wind", "gas"], bus="town", p_nom=50, marginal_cost=[1, 60])
    return network


def test_mistyped_bus():
    """A network that PyPSA refuses is refused, not solved without its load."""
    with pytest.raises(ValueError, match="twon|bus"):
        splitlp.pypsa.optimize(town(bus="twon"))


def test_conflict_in_linopy():
    """linopy's search for a conflict uses ours."""
    network = town(load=500)
    assert splitlp.pypsa.optimize(network)[1] == "infeasible"
    assert len(network.model.compute_infeasibilities()) >= 1


def test_snapshots_for_extras():
    """`extra_functionality` gets a list of snapshots as the network's own named index."""
    network, seen = pypsa.Network(), []
    network.set_snapshots(range(3))
    network.add("Bus", "town")
    network.add("Load", "homes", bus="town", p_set=5)
    network.add("Generator", "gas", bus="town", p_nom=9, marginal_cost=2)
    splitlp.pypsa.optimize(network, [0, 1], extra_functionality=lambda _, s: seen.append(s))
    assert getattr(seen[0], "name", None) == "snapshot"


def test_keywords_reach_pypsa_linopy_and_the_solver(tmp_path, capsys):
    network, limit = town(), {"time_limit": 0, "solver_options": {"presolve": False}}
    ending = splitlp.pypsa.optimize(network, log_to_console=True, solver_dir=tmp_path, **limit)
    assert ending[1] == "time_limit" and "time_limit" in capsys.readouterr().out
    assert network.model.solver_dir == tmp_path


def test_a_solved_network_can_be_copied():
    network = town()
    splitlp.pypsa.optimize(network)
    assert network.copy().objective == pytest.approx(7400)
