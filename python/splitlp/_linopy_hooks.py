"""All that reaches into linopy's insides, since it has no hook for another solver."""

import abc
import functools
from typing import Any

import linopy
from linopy import solvers


def register(name: str, solver_class: Any) -> None:
    """Make `model.solve(name)` use `solver_class`, and `compute_infeasibilities` ask it."""
    if name in solvers.available_solvers:
        return
    # linopy goes from a name to a member of this enum, and from that to a class in its module.
    names, member = solvers.SolverName, object.__new__(solvers.SolverName)
    member._name_, member._value_ = solver_class.__name__, name
    names._member_names_.append(member._name_)
    names._member_map_[member._name_] = names._value2member_map_[name] = member
    setattr(solvers, member._name_, solver_class)
    # The first available solver is the default, so this leaves that as it was.
    solvers._SOLVER_PROBE_ORDER += (name,)
    solvers.available_solvers.refresh()
    solvers.licensed_solvers.refresh()

    theirs = linopy.Model.compute_infeasibilities

    @functools.wraps(theirs)
    def compute_infeasibilities(model: Any) -> Any:
        solver: Any = model.solver
        return (
            solver.compute_infeasibilities() if isinstance(solver, solver_class) else theirs(model)
        )

    linopy.Model.compute_infeasibilities = compute_infeasibilities


def fresh_matrices(model: Any) -> Any:
    """Return `model.matrices`, with the labels of the rows that it has now.

    linopy keeps the labels of an earlier solve, although it drops a row from the matrix once its
    side is infinite or its coefficients are all zero.
    """
    model.variables.label_index.invalidate()
    model.constraints.label_index.invalidate()
    return model.matrices


def label_counts(model: Any) -> tuple[int, int]:
    """Return how many labels were given to constraints and to variables, masked ones included."""
    return model._cCounter, model._xCounter


class InMemorySolver(solvers.Solver):  # type: ignore[misc]
    """A solver that takes the model in memory, whatever `io_api` says.

    `solver_model` stays None, since PyPSA refuses to copy a network that has one.
    """

    @abc.abstractmethod
    def load(self) -> None:
        """Take over `self.model`."""

    @abc.abstractmethod
    def run(self, **files: Any) -> tuple[Any, Any, Any]:
        """Return linopy's status, solution and report."""

    def _build(self, problem_fn: Any = None, **_: Any) -> None:
        # `Model.solve` has made this file, and removes it by this attribute.
        self._problem_fn, self.io_api = problem_fn, "direct"
        self.load()

    def _run_direct(self, env: Any = None, **files: Any) -> Any:
        # A solution file is named only if the user wants to keep the files.
        if files.get("solution_fn") and self._problem_fn:
            self.model.to_file(self._problem_fn)
        status, solution, report = self.run(**files)
        return self._make_result(status, solution, report=report)

    def solve_unchecked(self) -> Any:
        """Do what `solve` does, but accept a model without an objective."""
        return self._run_direct()
