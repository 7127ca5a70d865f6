"""PuLP 3, unmodified, with splitlp as its CBC."""

import os
import unittest
import warnings

import pulp


def solve(model: pulp.LpProblem, **options: object) -> str:
    """Solves the model and returns PuLP's name for the status."""
    solver = pulp.COIN_CMD(path=os.environ["SPLITLP"], msg=False, **options)
    return str(pulp.LpStatus[model.solve(solver)])


def workshop(category: str = pulp.LpContinuous) -> pulp.LpProblem:
    """A maximised model whose values and duals are unique."""
    model = pulp.LpProblem("workshop", pulp.LpMaximize)
    desk, shelf, crate = (pulp.LpVariable(n, 0, cat=category) for n in ("desk", "shelf", "crate"))
    model += 5 * desk + 4 * shelf + crate + 10
    model += 6 * desk + 4 * shelf + 4 * crate <= 24, "wood"
    model += desk + 2 * shelf <= 6, "labour"
    model += shelf <= 5, "demand"
    return model


class PulpTest(unittest.TestCase):
    def setUp(self) -> None:
        warnings.simplefilter("ignore", DeprecationWarning)

    def check(self, found: dict[str, float], expected: dict[str, float]) -> None:
        self.assertEqual(found.keys(), expected.keys())
        for name, value in expected.items():
            self.assertAlmostEqual(found[name], value, places=9, msg=name)

    def test_minimised(self) -> None:
        model = pulp.LpProblem("diet")
        oats, milk = pulp.LpVariable("oats", 0), pulp.LpVariable("milk", 0, 10)
        debt = pulp.LpVariable("debt")
        model += 2 * oats + 3 * milk + debt
        model += oats + milk >= 4, "energy"
        model += oats + 3 * milk >= 6, "protein"
        model += debt == -2, "loan"
        self.assertEqual(solve(model), "Optimal")
        self.check(
            {v.name: v.value() for v in model.variables()}, {"oats": 3, "milk": 1, "debt": -2}
        )
        duals = {name: row.pi for name, row in model.constraints.items()}
        self.check(duals, {"energy": 1.5, "protein": 0.5, "loan": 1})

    def test_maximised(self) -> None:
        model = workshop()
        self.assertEqual(solve(model), "Optimal")
        self.assertAlmostEqual(model.objective.value(), 31)
        columns, rows = model.variables(), model.constraints.items()
        self.check({v.name: v.value() for v in columns}, {"desk": 3, "shelf": 1.5, "crate": 0})
        self.check({v.name: v.dj for v in columns}, {"desk": 0, "shelf": 0, "crate": -2})
        self.check({n: row.pi for n, row in rows}, {"wood": 0.75, "labour": 0.5, "demand": 0})
        self.check({n: row.slack for n, row in rows}, {"wood": 0, "labour": 0, "demand": 3.5})

    def test_a_tie_ends_at_a_vertex(self) -> None:
        model = pulp.LpProblem("tie")
        left, right = pulp.LpVariable("left", 0), pulp.LpVariable("right", 0)
        model += left + right
        model += left + right >= 1
        self.assertEqual(solve(model), "Optimal")
        self.assertEqual(sorted([left.value(), right.value()]), [0, 1])

    def test_no_objective(self) -> None:
        model = pulp.LpProblem("feasibility")
        x = pulp.LpVariable("x", 0)
        model += 2 * x == 3
        self.assertEqual(solve(model), "Optimal")
        self.assertAlmostEqual(x.value(), 1.5)

    def test_infeasible(self) -> None:
        model = workshop()
        model += pulp.lpSum(model.variables()) >= 100
        self.assertEqual(solve(model), "Infeasible")

    def test_unbounded(self) -> None:
        model = pulp.LpProblem("runaway", pulp.LpMaximize)
        x, y = pulp.LpVariable("x", 0), pulp.LpVariable("y", 0)
        model += x + y
        model += x - y <= 1
        self.assertEqual(solve(model), "Unbounded")

    def test_integers_are_solved_unless_the_relaxation_is_asked_for(self) -> None:
        model = workshop(pulp.LpInteger)
        for options in {}, {"warmStart": True, "gapRel": 0, "maxNodes": 100}:
            self.assertEqual(solve(model, **options), "Optimal")
            self.assertEqual(model.objective.value(), 30)
        self.assertEqual(solve(model, mip=False), "Optimal")
        self.assertAlmostEqual(model.objective.value(), 31)

    def test_every_option_is_taken(self) -> None:
        model = workshop()
        options = {"timeLimit": 60, "threads": 1, "presolve": False, "cuts": True, "strong": 5}
        status = solve(model, gapRel=0.1, gapAbs=1, maxNodes=9, warmStart=True, **options)
        self.assertEqual(status, "Optimal")
        self.assertAlmostEqual(model.objective.value(), 31)

    def test_a_stopped_solve_is_not_optimal(self) -> None:
        self.assertEqual(solve(workshop(), timeLimit=0), "Not Solved")
        self.assertEqual(solve(workshop(), presolve=False, options=["maxIt 1"]), "Not Solved")
