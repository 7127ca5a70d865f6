"""Each client gets from splitlp the status, values and duals that it gets from CBC itself."""

import logging
import math
import os
import shutil
import tempfile
import unittest
import warnings
from dataclasses import dataclass
from pathlib import Path
from unittest import mock

import linopy
import pulp
import pyomo.environ as pyo
from pyomo.common import Executable
from pyomo.contrib import appsi


@dataclass
class Case:
    """A model in two variables that are at least 0. Each row is aᵀx ≤ b."""

    maximise: bool
    costs: tuple[float, float]
    rows: list[tuple[float, float, float]]


CASES = {
    "minimised": Case(False, (2, 3), [(-1, -1, -4), (-1, -3, -6)]),
    "maximised": Case(True, (5, 4), [(6, 4, 24), (1, 2, 6), (0, 1, 5)]),
    "with a reduced cost": Case(True, (5, 1), [(6, 4, 24)]),
    "a tiny objective": Case(False, (2e-5, 3e-5), [(-1, -1, -1)]),
    "a huge objective": Case(False, (2e7, 3e7), [(-1, -1, -4e6)]),
    "infeasible": Case(False, (1, 1), [(1, 1, 1), (-1, -2, -5)]),
    "unbounded": Case(True, (1, 1), [(1, -1, 1)]),
}

# The status, then the objective, the values and the duals if there is an optimum.
Answer = tuple[str, list[float]]


class Comparison:
    def solve(self, case: Case, program: str) -> Answer:
        raise NotImplementedError

    def test_each_case(self) -> None:
        logging.disable(logging.ERROR)
        warnings.simplefilter("ignore")
        for name, case in CASES.items():
            with self.subTest(name):
                status, numbers = self.solve(case, os.environ["SPLITLP"])
                cbc_status, cbc_numbers = self.solve(case, shutil.which("cbc"))
                self.assertEqual(status, cbc_status)
                self.assertEqual(bool(numbers), name not in ("infeasible", "unbounded"))
                for ours, theirs in zip(numbers, cbc_numbers, strict=True):
                    is_same = math.isclose(ours, theirs, rel_tol=1e-6, abs_tol=1e-9)
                    self.assertTrue(is_same, (numbers, cbc_numbers))


class PulpTest(Comparison, unittest.TestCase):
    def solve(self, case: Case, program: str) -> Answer:
        model = pulp.LpProblem("case", pulp.LpMaximize if case.maximise else pulp.LpMinimize)
        x, y = model.add_variable("x", 0), model.add_variable("y", 0)
        model += case.costs[0] * x + case.costs[1] * y
        for a, b, side in case.rows:
            model += a * x + b * y <= side
        result = model.solve(pulp.COIN_CMD(path=program, msg=False, threads=-1))
        status = pulp.LpStatus[result] if isinstance(result, int) else result.status.name
        if status != "Optimal":
            return status, []
        duals = [row.pi for row in model.constraints()]
        return status, [model.objective.value(), x.value(), y.value(), x.dj, y.dj, *duals]


def pyomo_model(case: Case) -> pyo.ConcreteModel:
    model = pyo.ConcreteModel()
    model.x = pyo.Var([0, 1], bounds=(0, None))
    sense = pyo.maximize if case.maximise else pyo.minimize
    model.cost = pyo.Objective(
        expr=case.costs[0] * model.x[0] + case.costs[1] * model.x[1] + 7, sense=sense
    )
    model.rows = pyo.ConstraintList()
    for a, b, side in case.rows:
        model.rows.add(a * model.x[0] + b * model.x[1] <= side)
    return model


class PyomoTest(Comparison, unittest.TestCase):
    def solve(self, case: Case, program: str) -> Answer:
        model = pyomo_model(case)
        model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
        results = pyo.SolverFactory("cbc", executable=program).solve(model)
        status = str(results.solver.termination_condition)
        if status != "optimal":
            return status, []
        duals = [model.dual[row] for row in model.rows.values()]
        return status, [model.cost(), model.x[0](), model.x[1](), *duals]


class AppsiTest(Comparison, unittest.TestCase):
    def solve(self, case: Case, program: str) -> Answer:
        solver = appsi.solvers.Cbc()
        solver.config.executable = Executable("cbc")
        self.addCleanup(solver.config.executable.set_path, None)
        solver.config.executable.set_path(program)
        solver.config.load_solution = False
        results = solver.solve(pyomo_model(case))
        status = results.termination_condition.name
        if status != "optimal":
            return status, []
        parts = solver.get_primals(), solver.get_reduced_costs(), solver.get_duals()
        return status, [results.best_feasible_objective, *(v for p in parts for v in p.values())]


class LinopyTest(Comparison, unittest.TestCase):
    def solve(self, case: Case, program: str) -> Answer:
        model = linopy.Model()
        x, y = (model.add_variables(lower=0, name=name) for name in "xy")
        sense = "max" if case.maximise else "min"
        model.add_objective(case.costs[0] * x + case.costs[1] * y, sense=sense)
        rows = [model.add_constraints(a * x + b * y <= side) for a, b, side in case.rows]
        # linopy runs whatever is called cbc.
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        (folder / "cbc").symlink_to(program)
        with mock.patch.dict(os.environ, PATH=f"{folder}{os.pathsep}{os.environ['PATH']}"):
            _, status = model.solve("cbc", basis_fn=folder / "out.bas")
        if status != "optimal":
            return status, []
        self.assertIn(" X", (folder / "out.bas").read_text())
        numbers = [model.objective.value, x.solution, y.solution, *(row.dual for row in rows)]
        return status, [float(number) for number in numbers]
