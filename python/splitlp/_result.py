"""What a solve gives back."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._arrays import Indices, Vector


class Basis(NamedTuple):
    """A code for each column and row: 0 at its lower bound, 1 basic, 2 at its upper, 3 free."""

    columns: NDArray[np.int8]
    rows: NDArray[np.int8]


class Conflict(NamedTuple):
    """The rows, and the columns' bounds, that cannot all hold."""

    rows: Indices
    columns: Indices


class Ranging(NamedTuple):
    """The least and the most that each number may be, alone, while the basis stays optimal.

    Each field has two columns. They are NaN where no bound is active.
    """

    cost: Vector
    bounds: Vector
    row_bounds: Vector


class Iteration(NamedTuple):
    """One interior point iteration. It is `auxiliary` if it seeks a proof of infeasibility."""

    number: int
    objective: float
    primal_residual: float
    dual_residual: float
    gap: float
    cg_iterations: int
    seconds: float
    preconditioner: str
    auxiliary: bool

    def __str__(self) -> str:
        measures = f"{self.primal_residual:8.1e} {self.dual_residual:8.1e} {self.gap:8.1e}"
        work = f"{self.cg_iterations:5} {self.seconds:7.2f}  {self.preconditioner}"
        return f"{self.number:4} {self.objective:15.8e} {measures} {work}"


LOG_HEADER = "iter       objective   primal     dual      gap    cg seconds  preconditioner"


class Pivots(NamedTuple):
    """A line of the simplex method's log. Its numbers stand under those of an iteration."""

    number: int
    objective: float
    primal_infeasibility: float
    dual_infeasibility: float
    seconds: float
    stage: str

    def __str__(self) -> str:
        measures = f"{self.primal_infeasibility:8.1e} {self.dual_infeasibility:8.1e} {'':14}"
        stage = f"simplex, {self.stage}, {self.number} pivots"
        return f"{'':4} {self.objective:15.8e} {measures} {self.seconds:7.2f}  {stage}"


@dataclass(frozen=True, repr=False, eq=False)
class Result:
    """How a solve ended, and the evidence. What it did not give is None.

    Attributes:
        status: `optimal`, `infeasible`, `unbounded`, `infeasible_or_unbounded`, `time_limit`,
            `iteration_limit`, `interrupted` or `stalled`.
        objective: In the model's own sense, constant included.
        x: The optimum, a feasible point of an unbounded model, or the best of a stopped solve.
        y: Each row's dual: the change of the objective for a unit rise of its active bound.
        z: The reduced costs, `cost + hessian @ x - matrix.T @ y`.
        row_activity: `matrix @ x`.
        dual_ray: A weight for each row that proves infeasibility.
        primal_ray: A direction in which the objective improves without end.
        conflict: The rows and columns that `dual_ray` uses.
    """

    status: str
    objective: float | None
    x: Vector | None
    y: Vector | None
    z: Vector | None
    row_activity: Vector | None
    iterations: int
    cg_iterations: int
    simplex_iterations: int
    seconds: float
    dual_ray: Vector | None
    primal_ray: Vector | None
    conflict: Conflict | None
    basis: Basis | None
    ranging: Ranging | None

    def __repr__(self) -> str:
        lines = [f"Status      {self.status}{', at a vertex' if self.basis else ''}"]
        if self.objective is not None:
            lines.append(f"Objective   {self.objective:.10g}")
        if self.conflict:
            rows, bounds = map(len, self.conflict)
            lines.append(f"Conflict    rows: {rows}, bounds: {bounds}")
        steps = f"{self.iterations} interior point, {self.simplex_iterations} simplex"
        return "\n".join([*lines, f"Iterations  {steps}", f"Time        {self.seconds:.3g} s"])


def from_fields(fields: dict[str, Any]) -> Result:
    """Return the result of the native module's fields."""
    conflict, basis, ranging = map(fields.pop, ("conflict", "basis", "ranging"))
    return Result(
        conflict=conflict and Conflict(*conflict),
        basis=basis and Basis(*basis),
        ranging=ranging and Ranging(*(ends.reshape(-1, 2) for ends in ranging)),
        **fields,
    )
