"""A solver of linear, quadratic and mixed-integer programs whose answers are checked.

`linprog` and `milp` stand in for SciPy's. `Model` can be edited and solved again, and `read` gives
one from a file. The modules `cvxpy`, `pulp`, `pyomo`, `linopy`, `pypsa` and `optlang` are adapters,
and `precond` has the paper's preconditioners.
"""

import importlib
from typing import TYPE_CHECKING, Any

from ._native import __version__

if TYPE_CHECKING:
    from ._linprog import linprog
    from ._milp import milp
    from ._model import Model, read
    from ._result import Basis, Conflict, Incumbent, Iteration, Ranging, Result

__all__ = [
    "Basis",
    "Conflict",
    "Incumbent",
    "Iteration",
    "Model",
    "Ranging",
    "Result",
    "__version__",
    "linprog",
    "milp",
    "read",
]

_SUBMODULES = "cvxpy", "linopy", "optlang", "precond", "pulp", "pyomo", "pypsa"
_MODULES = {"linprog": "._linprog", "milp": "._milp", "Model": "._model", "read": "._model"}


def __getattr__(name: str) -> Any:
    """Import each part at its first use, so that the command starts without SciPy."""
    if name in _SUBMODULES:
        return importlib.import_module(f".{name}", __name__)
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    module = importlib.import_module(_MODULES.get(name, "._result"), __name__)
    return globals().setdefault(name, getattr(module, name))


def __dir__() -> list[str]:
    return __all__
