"""PyPSA: `splitlp.pypsa.optimize(network)`."""

from collections.abc import Callable
from typing import Any

from .linopy import solve


def optimize(
    network: Any,
    snapshots: Any = None,
    *,
    extra_functionality: Callable[[Any, Any], object] | None = None,
    assign_all_duals: bool = False,
    solver_options: dict[str, Any] | None = None,
    time_limit: float | None = None,
    **model_options: Any,
) -> tuple[str, str]:
    """Do what `network.optimize` does, in memory, and return the status and the condition.

    `solver_options` go to `Model.solve`, and other keywords to `network.optimize.create_model`.
    """
    model = network.optimize.create_model(snapshots, **model_options)
    if extra_functionality is not None:
        extra_functionality(network, network.snapshots if snapshots is None else snapshots)
    status, condition = solve(model, **{"time_limit": time_limit} | (solver_options or {}))
    if status == "ok":
        network.optimize.assign_solution()
        network.optimize.assign_duals(assign_all_duals)
        network.optimize.post_processing()
    return status, condition
