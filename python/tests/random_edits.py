"""Seeded edits of a small program, made to a tool's model and to plain arrays that HiGHS solves."""

import numpy as np
from pytest import approx
from scipy.optimize import linprog


def check_random_edits(editor, seed, steps=25):
    """Return the statuses that were seen.

    `editor` has the methods that `Program` has. Its `solve` gives the status, the objective and a
    dual for each row's name. The numbers are random, so the duals are unique.
    """
    random, program, statuses = np.random.default_rng(seed), Program(), []
    edits = ["add_variable"] * 4 + ["add_row"] * 2
    for step in range(steps):
        for kind in edits:
            method, *arguments = program.draw(kind, random)
            for each in program, editor:
                getattr(each, method)(*arguments)
        status, objective, duals = program.solve()
        found = editor.solve()
        assert found[0] == status, (seed, step)
        if status == "optimal":
            assert found[1] == approx(objective, abs=1e-7), (seed, step)
            assert {name: found[2][name] for name in duals} == approx(duals, abs=1e-6), (seed, step)
        statuses.append(status)
        edits = random.choice(KINDS, random.integers(1, 4))
    return statuses


KINDS = [
    "add_variable",
    "add_row",
    "remove_row",
    "set_bounds",
    "set_cost",
    "set_coefficient",
    "set_side",
    "set_maximize",
]


class Program:
    """Each row is `terms <= side`, and each variable has two bounds."""

    def __init__(self):
        self.costs, self.bounds, self.terms, self.sides = {}, {}, {}, {}
        self.maximize, self.rows_made = False, 0

    def draw(self, kind, random):
        number, lower = float(random.normal()), float(random.normal(-1))
        bounds = lower, lower + float(random.choice([0, 3, 3, 3]) * random.random())
        if kind == "add_variable":
            return kind, f"x{len(self.costs)}", number, bounds
        if kind == "add_row" or (kind == "remove_row" and len(self.terms) == 1):
            self.rows_made += 1
            names = map(str, random.choice(list(self.costs), 3, replace=False))
            terms = {name: float(random.normal()) for name in names}
            return "add_row", f"r{self.rows_made}", terms, number + 1
        variable, row = (str(random.choice(list(names))) for names in (self.costs, self.terms))
        # linopy drops a row without coefficients, so the first of each stays.
        is_zero = random.random() < 0.3 and variable != next(iter(self.terms[row]))
        return kind, *{
            "remove_row": [row],
            "set_bounds": [variable, bounds],
            "set_cost": [variable, 0.0 if is_zero else number],
            "set_coefficient": [row, variable, 0.0 if is_zero else number],
            "set_side": [row, number + 1],
            "set_maximize": [not self.maximize],
        }[kind]

    def add_variable(self, name, cost, bounds):
        self.costs[name], self.bounds[name] = cost, bounds

    def add_row(self, name, terms, side):
        self.terms[name], self.sides[name] = dict(terms), side

    def remove_row(self, name):
        del self.terms[name], self.sides[name]

    def set_bounds(self, name, bounds):
        self.bounds[name] = bounds

    def set_cost(self, name, cost):
        self.costs[name] = cost

    def set_coefficient(self, row, variable, value):
        self.terms[row][variable] = value

    def set_side(self, row, side):
        self.sides[row] = side

    def set_maximize(self, maximize):
        self.maximize = maximize

    def arrays(self):
        matrix = [[terms.get(name, 0.0) for name in self.costs] for terms in self.terms.values()]
        parts = self.costs.values(), matrix, self.sides.values(), self.bounds.values()
        return [np.array(list(part)) for part in parts]

    def solve(self):
        sign, (cost, matrix, sides, bounds) = -1 if self.maximize else 1, self.arrays()
        result = linprog(sign * cost, matrix, sides, bounds=bounds)
        if result.status == 2:
            return "infeasible", None, None
        duals = dict(zip(self.terms, sign * result.ineqlin.marginals, strict=True))
        return "optimal", sign * result.fun, duals


def check_seeds(make_editor, seeds):
    statuses = [
        status for seed in range(seeds) for status in check_random_edits(make_editor(), seed)
    ]
    assert statuses.count("optimal") > len(statuses) / 3 and "infeasible" in statuses
