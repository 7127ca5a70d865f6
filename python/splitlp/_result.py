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


class Incumbent(NamedTuple):
    """A feasible point that is better than all before it, and where the search stood."""

    x: Vector
    objective: float
    bound: float | None
    mip_gap: float | None
    nodes: int
    seconds: float


class Progress(NamedTuple):
    """A line of the search's log."""

    nodes: int
    open_nodes: int
    bound: float | None
    objective: float | None
    gap: float | None
    seconds: float
    found_by: str | None

    def __str__(self) -> str:
        bound, incumbent = ("-" if it is None else f"{it:.8e}" for it in self[2:4])
        gap = "-" if self.gap is None or self.gap >= 10 else f"{self.gap:.2%}"
        figures = f"{self.nodes:10} {self.open_nodes:9} {bound:>15} {incumbent:>15} {gap:>9}"
        return f"{figures} {self.seconds:7.2f}  {self.found_by or ''}".rstrip()


SEARCH_HEADER = "     nodes      open           bound       incumbent       gap seconds  found by"


@dataclass(frozen=True, repr=False, eq=False)
class Result:
    """How a solve ended, and the evidence. What it did not give is None.

    Attributes:
        status: `optimal`, `infeasible`, `unbounded`, `infeasible_or_unbounded`, `time_limit`,
            `iteration_limit`, `node_limit`, `interrupted` or `stalled`.
        objective: In the model's own sense, constant included.
        x: The optimum, a feasible point of an unbounded model, or the best of a stopped solve.
        y: Each row's dual: the change of the objective for a unit rise of its active bound.
        z: The reduced costs, `cost + hessian @ x - matrix.T @ y`.
        row_activity: `matrix @ x`.
        dual_ray: A weight for each row that proves infeasibility.
        primal_ray: A direction in which the objective improves without end.
        conflict: The rows and columns that `dual_ray` uses.
        bound: With integer variables, a value that no feasible point's objective is better than.
            `y` and `z` are then those of the model with its integer variables fixed at `x`.
        mip_gap: `abs(objective - bound) / abs(objective)`.
        nodes: The nodes of the search. It is None for a model without integer variables.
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
    bound: float | None = None
    mip_gap: float | None = None
    nodes: int | None = None

    @property
    def _is_feasible(self) -> bool:
        """Whether `x` is an optimum, or the incumbent of a stopped search."""
        has_incumbent = self.nodes is not None and self.x is not None and self.primal_ray is None
        return self.status == "optimal" or has_incumbent

    def __repr__(self) -> str:
        lines = [f"Status      {self.status}{', at a vertex' if self.basis else ''}"]
        if self.objective is not None:
            lines.append(f"Objective   {self.objective:.10g}")
        if self.bound is not None:
            gap = "" if self.mip_gap is None else f", a gap of {self.mip_gap:.2%}"
            lines.append(f"Bound       {self.bound:.10g}{gap}")
        if self.nodes is not None:
            lines.append(f"Nodes       {self.nodes}")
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
