"""`scipy.optimize.milp`, solved by splitlp."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.optimize import OptimizeResult, _milp  # type: ignore[attr-defined,unused-ignore]

from . import _kinds, _linprog
from ._model import Model


def milp(
    c: ArrayLike,
    *,
    integrality: ArrayLike | None = None,
    bounds: Any = None,
    constraints: Any = None,
    options: dict[str, Any] | None = None,
) -> Any:
    """Minimise `c @ x` within `bounds` and `constraints`, with some variables whole.

    The arguments and the `OptimizeResult` are those of `scipy.optimize.milp`. `integrality` is 0
    for a continuous variable, 1 for an integer one, and 2 or 3 for one of those that may also be 0.
    """
    # SciPy's own reading takes the same spellings of the arguments, and gives the same errors.
    read = _milp._milp_iv(c, integrality, bounds, constraints, None)
    cost, kinds, lower, upper, starts, indices, values, row_lower, row_upper, _ = read
    settings = _linprog.settings("highs", options or {})
    if _linprog.is_out_of_reach(np.append(lower, row_lower), np.append(upper, row_upper)):
        return _answer("infeasible", mip_node_count=None, mip_dual_bound=None, mip_gap=None)
    matrix = sparse.csc_array((values, indices, starts), (len(row_lower), len(cost)))
    result = _kinds.solve(Model(cost, matrix, row_lower, row_upper, lower, upper), kinds, settings)
    answer = _answer(result.status, **_kinds.search_fields(result))
    if result._is_feasible:
        answer.update(x=result.x, fun=result.objective)
    return answer


def _answer(status: str, **search: Any) -> Any:
    code, message = _linprog.STATUSES[status]
    facts = {"status": code, "success": code == 0, "message": message}
    return OptimizeResult(x=None, fun=None, **facts, **search)
