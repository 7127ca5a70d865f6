"""Pyomo, unmodified, with splitlp as its CBC."""

import logging
import os
import random
import unittest

import pyomo.environ as pyo
from pyomo.opt import SolverResults


def solve(model: pyo.ConcreteModel, solver_io: str = "lp", **options: object) -> SolverResults:
    """Solves the model, asking for duals and reduced costs."""
    model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    model.rc = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    solver = pyo.SolverFactory("cbc", executable=os.environ["SPLITLP"], solver_io=solver_io)
    return solver.solve(model, **options)


def workshop(domain: pyo.Set = pyo.NonNegativeReals) -> pyo.ConcreteModel:
    """A maximised model whose values and duals are unique."""
    model = pyo.ConcreteModel()
    model.make = pyo.Var(["desk", "shelf", "crate"], domain=domain)
    desk, shelf, crate = model.make.values()
    model.profit = pyo.Objective(expr=5 * desk + 4 * shelf + crate + 10, sense=pyo.maximize)
    model.wood = pyo.Constraint(expr=6 * desk + 4 * shelf + 4 * crate <= 24)
    model.labour = pyo.Constraint(expr=(1, desk + 2 * shelf, 6))
    return model


class PyomoTest(unittest.TestCase):
    def setUp(self) -> None:
        logging.disable(logging.ERROR)

    def check(self, found: list[float], expected: list[float]) -> None:
        for value, wanted in zip(found, expected, strict=True):
            self.assertAlmostEqual(value, wanted, places=9)

    def check_workshop(self, model: pyo.ConcreteModel, results: SolverResults) -> None:
        self.assertTrue(pyo.check_optimal_termination(results))
        self.check([v.value for v in model.make.values()], [3, 1.5, 0])
        self.check([model.rc[v] for v in model.make.values()], [0, 0, -2])
        self.check([model.dual[model.wood], model.dual[model.labour]], [0.75, 0.5])
        self.check([results.problem.lower_bound, results.problem.upper_bound], [31, 31])
        self.assertEqual(results.problem.sense, pyo.maximize)

    def test_minimised(self) -> None:
        model = pyo.ConcreteModel()
        model.oats, model.milk = pyo.Var(bounds=(0, None)), pyo.Var(bounds=(0, 10))
        model.debt = pyo.Var()
        model.cost = pyo.Objective(expr=2 * model.oats + 3 * model.milk + model.debt)
        model.energy = pyo.Constraint(expr=model.oats + model.milk >= 4)
        model.protein = pyo.Constraint(expr=model.oats + 3 * model.milk >= 6)
        model.loan = pyo.Constraint(expr=model.debt == -2)
        self.assertTrue(pyo.check_optimal_termination(solve(model)))
        self.check([model.oats.value, model.milk.value, model.debt.value], [3, 1, -2])
        self.check(
            [model.dual[r] for r in (model.energy, model.protein, model.loan)], [1.5, 0.5, 1]
        )

    def test_maximised(self) -> None:
        model = workshop()
        self.check_workshop(model, solve(model))

    def test_options_and_labels(self) -> None:
        model = workshop()
        options = {"ratioGap": 0.01, "threads": 1, "scaling": "off"}
        results = solve(model, timelimit=60, symbolic_solver_labels=True, options=options)
        self.check_workshop(model, results)

    def test_the_nl_interface_falls_back_on_lp(self) -> None:
        model = workshop()
        self.check_workshop(model, solve(model, solver_io="nl"))

    def test_no_constraints(self) -> None:
        model = pyo.ConcreteModel()
        model.x = pyo.Var(bounds=(2, 3))
        model.cost = pyo.Objective(expr=model.x)
        self.assertTrue(pyo.check_optimal_termination(solve(model)))
        self.check([model.x.value], [2])

    def test_infeasible(self) -> None:
        model = workshop()
        model.order = pyo.Constraint(expr=sum(model.make.values()) >= 100)
        self.assertEqual(solve(model).solver.termination_condition, "infeasible")

    def test_unbounded(self) -> None:
        model = workshop()
        model.wood.deactivate()
        self.assertEqual(solve(model).solver.termination_condition, "unbounded")

    def test_integers_are_solved(self) -> None:
        model = workshop(pyo.NonNegativeIntegers)
        results = solve(model)
        self.assertEqual(results.solver.termination_condition, "optimal")
        self.assertEqual(pyo.value(model.profit), 30)
        self.assertEqual((results.problem.lower_bound, results.problem.upper_bound), (30, 30))

    def test_a_stopped_search_gives_its_incumbent_and_bound(self) -> None:
        """The model is a market split, whose gap no solver closes."""
        for sense, sign in (pyo.minimize, -1), (pyo.maximize, 1):
            model, rng = pyo.ConcreteModel(), random.Random(1)
            model.x = pyo.Var(range(50), domain=pyo.Binary)
            loads = [sum(rng.randrange(100) * x for x in model.x.values()) for _ in range(6)]
            model.rows = pyo.Constraint(range(6), rule=[load <= 1237 for load in loads])
            model.goal = pyo.Objective(expr=sign * sum(loads), sense=sense)
            results = solve(model, options={"maxNodes": 50, "ratio": 0})
            self.assertNotEqual(results.solver.termination_condition, "optimal")
            ends = [results.problem.lower_bound, results.problem.upper_bound]
            incumbent, bound = ends[::sign]
            self.assertEqual(incumbent, pyo.value(model.goal))
            self.assertTrue(0 < sign * incumbent < sign * bound <= 6 * 1237 + 1e-3)

    def test_a_stopped_solve_is_not_optimal(self) -> None:
        results = solve(workshop(), options={"presolve": "off", "maxIterations": 1})
        self.assertEqual(results.solver.termination_condition, "maxIterations")
        results = solve(workshop(), options={"seconds": 0})
        self.assertEqual(results.solver.termination_condition, "maxTimeLimit")
