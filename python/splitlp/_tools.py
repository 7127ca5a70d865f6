"""What the adapters of the modelling tools have in common."""

import importlib
import re

UNSUPPORTED = "splitlp solves linear, quadratic and mixed-integer linear programs, but this has {}"
INTEGER_QUADRATIC = "integer variables under a quadratic objective"

# The extras of `pyproject.toml` say the same, and CI tests these versions.
OLDEST = {
    "cvxpy": "1.7.1",
    "linopy": "0.8.0",
    "optlang": "1.8.0",
    "pulp": "2.7.0",
    "pyomo": "6.10.1",
    "pypsa": "1.0.0",
}


def require(tool: str) -> None:
    """Raise an `ImportError` if the installed `tool` is too old for its adapter."""
    found, needed = importlib.import_module(tool).__version__, OLDEST[tool]
    if _numbers(found) < _numbers(needed):
        raise ImportError(
            f"splitlp.{tool} needs {tool} {needed} or later, but {found} is installed. "
            f"Run: pip install '{tool}>={needed}'"
        )


def _numbers(version: str) -> list[int]:
    return [int(number) for number in [*re.findall(r"\d+", version), 0, 0][:3]]
