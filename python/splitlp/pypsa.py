"""PyPSA: `import splitlp.pypsa`, and then `network.optimize(solver_name="splitlp")`."""

from ._tools import require

require("pypsa")

import inspect
from typing import Any

import linopy

from .linopy import NAME


def optimize(
    network: Any,
    snapshots: Any = None,
    *,
    solver_options: dict[str, Any] | None = None,
    time_limit: float | None = None,
    consistency_check: bool = True,
    **keywords: Any,
) -> tuple[str, str]:
    """Call `network.optimize` with this solver, and return the status and the condition.

    The keywords of `linopy.Model` may stand beside `network.optimize`'s own. PyPSA checks the
    network whatever `consistency_check` says.
    """
    for name in keywords.keys() & inspect.signature(linopy.Model).parameters.keys():
        keywords["model_kwargs"] = {name: keywords.pop(name), **keywords.get("model_kwargs", {})}
    limit = {} if time_limit is None else {"time_limit": time_limit}
    ending: tuple[str, str] = network.optimize(
        snapshots, solver_name=NAME, solver_options=limit | (solver_options or {}), **keywords
    )
    return ending
