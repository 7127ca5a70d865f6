"""The examples of PyPSA, as it hands them to a solver."""

import tempfile
from typing import Any

import numpy as np
import pypsa
from lp import INF, Lp
from published import from_source


def example(name: str) -> Any:
    with tempfile.NamedTemporaryFile(suffix=".nc") as file:
        path = f"examples/networks/{name}/{name}.nc"
        file.write(from_source(f"pypsa=={pypsa.__version__}", path))
        file.flush()
        return pypsa.Network(file.name)


def as_lp(network: Any) -> Lp:
    arrays = network.optimize.create_model(include_objective_constant=False).matrices
    lower = np.where(arrays.sense == "<", -INF, arrays.b)
    upper = np.where(arrays.sense == ">", INF, arrays.b)
    return Lp(arrays.A, arrays.c, lower, upper, arrays.lb, arrays.ub)


def one_region() -> Lp:
    """What to build for a year of wind, sun and storage."""
    return as_lp(example("model-energy"))


def scenarios() -> Lp:
    """What to build before the price of gas is known."""
    return as_lp(example("stochastic-network"))


def germany(usable_share: float) -> Lp:
    """A day on the SciGRID network, with this share of each line's rating."""
    network = example("scigrid-de")
    network.lines["s_max_pu"] = usable_share
    return as_lp(network)


def german_lines() -> Lp:
    """Which lines of that network to strengthen, judged on every second hour."""
    network = example("scigrid-de")
    network.set_snapshots(network.snapshots[::2])
    lines = network.lines
    lines["s_max_pu"], lines["s_nom_extendable"], lines["s_nom_min"] = 0.7, True, lines["s_nom"]
    # About a day's share of the price of a megawatt over a kilometre.
    lines["capital_cost"] = 0.1 * lines["length"]
    return as_lp(network)
