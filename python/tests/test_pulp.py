"""PuLP 3 or 4, whichever is installed."""

import itertools
import pickle

import pulp
import pytest
from random_edits import Program, check_seeds

from splitlp.pulp import IS_PULP_4, SPLITLP


def variable(model, *arguments, **keywords):
    return getattr(model, "add_variable", pulp.LpVariable)(*arguments, **keywords)


def constraints(model):
    return model.constraints() if callable(model.constraints) else model.constraints.values()


def furniture(sense=pulp.LpMaximize, most=8, **kind):
    model = pulp.LpProblem("furniture", sense)
    desks, shelves = variable(model, "desks", 0, **kind), variable(model, "shelves", 0, most)
    model += (30 * desks + 20 * shelves + 5) * -sense
    model += 2 * desks + shelves <= 20, "wood"
    model += desks + shelves >= 3, "least"
    return model


def solve(model, solver=None):
    ending = model.solve(solver or SPLITLP(msg=False))
    return ending.status.name if IS_PULP_4 else pulp.LpStatus[ending]


def numbers(model):
    rows = [number for row in constraints(model) for number in (row.pi, row.slack)]
    return rows + [number for x in model.variables() for number in (x.varValue, x.dj)]


@pytest.mark.parametrize("sense", [pulp.LpMinimize, pulp.LpMaximize])
def test_values_and_duals(sense):
    model, sign = furniture(sense), -sense
    assert solve(model) == "Optimal" and pulp.value(model.objective) == 345 * sign
    assert numbers(model) == [15 * sign, 0, 0, -11, 6, 0, 8, 5 * sign]


@pytest.mark.skipif(not hasattr(pulp, "HiGHS"), reason="PuLP 2.7 cannot call highspy")
def test_a_minimum_is_as_in_highs():
    ours, theirs = furniture(pulp.LpMinimize), furniture(pulp.LpMinimize)
    assert solve(ours) == solve(theirs, pulp.HiGHS(msg=False))
    assert [row.pi for row in constraints(ours)] == [row.pi for row in constraints(theirs)]
    assert numbers(ours)[4:] == numbers(theirs)[4:]


def test_other_endings():
    model = furniture()
    model += pulp.lpSum(model.variables()) >= 99
    assert solve(model) == "Infeasible"
    model = furniture()
    model.setObjective(variable(model, "free") + 0)
    assert solve(model) == "Unbounded"
    stopped = solve(furniture(), SPLITLP(msg=False, timeLimit=0, presolve=False))
    assert stopped == ("TimeLimit" if IS_PULP_4 else "Not Solved")


def test_integers_are_solved_or_relaxed():
    model = furniture(cat="Integer")
    model += 2 * model.variables()[0] <= 11
    for options, desks in ({"mip": False}, 5.5), ({}, 5), ({"warmStart": True, "maxNodes": 0}, 5):
        solve(model, SPLITLP(msg=False, **options))
        assert model.variables()[0].varValue == desks
    assert solve(furniture(), SPLITLP(msg=False, maxNodes=1e6, gapRel=-1)) == "Optimal"


def test_a_sudoku():
    rows = "1....7.9. .3..2...8 ..96..5.. ..53..9.. .1..8...2 6....4... 3......1. .4......7"
    rows += " ..7...3.."
    model, nine = pulp.LpProblem(), range(9)
    cells = [(row, column) for row in nine for column in nine]
    choices = itertools.product(nine, repeat=3)
    x = {key: variable(model, "x{}{}{}".format(*key), cat="Binary") for key in choices}
    groups = [[at for at in cells if at[axis] == n] for axis in (0, 1) for n in nine]
    groups += [[at for at in cells if at[0] // 3 * 3 + at[1] // 3 == n] for n in nine]
    for row, column in cells:
        model += pulp.lpSum(x[row, column, k] for k in nine) == 1
        if (given := rows.split()[row][column]) != ".":
            model += x[row, column, int(given) - 1] == 1
    for group, k in itertools.product(groups, nine):
        model += pulp.lpSum(x[row, column, k] for row, column in group) == 1
    model.setObjective(0 * x[0, 0, 0])
    assert solve(model) == "Optimal"
    digits = {(row, column): k for (row, column, k), it in x.items() if it.varValue == 1}
    assert all(sorted(digits[at] for at in group) == list(nine) for group in groups)


def test_pulps_common_keywords(tmp_path):
    model, log = furniture(), tmp_path / "solve.log"
    solver = SPLITLP(gapRel=0.01, gapAbs=0.1, warmStart=True, threads=1, logPath=str(log))
    assert solve(model, solver) == "Optimal" and "optimal" in log.read_text()
    with pytest.raises(TypeError, match="gapRatio"):
        solve(model, SPLITLP(gapRatio=0.1))


def test_a_second_solve_starts_from_the_basis(capsys):
    model, solver = furniture(), SPLITLP(presolve=False)
    solve(model, solver)
    assert " 0 interior point" not in capsys.readouterr().out
    model += model.variables()[0] <= 5
    assert solve(model, solver) == "Optimal" and pulp.value(model.objective) == 315
    assert " 0 interior point, 1 simplex" in capsys.readouterr().out
    assert solve(furniture(), pickle.loads(pickle.dumps(solver))) == "Optimal"


class Editor(Program):
    """Each version of PuLP edits constraints in its own way, so an old one is only relaxed."""

    def __init__(self):
        super().__init__()
        self.model, self.solver, self.x, self.rows = pulp.LpProblem(), SPLITLP(msg=False), {}, {}
        self.slacks = {}

    def add_variable(self, name, cost, bounds):
        super().add_variable(name, cost, bounds)
        self.x[name] = variable(self.model, name, *bounds)

    def set_bounds(self, name, bounds):
        self.x[name].lowBound, self.x[name].upBound = bounds

    def solve(self):
        wanted = {(name, *terms.items(), self.sides[name]) for name, terms in self.terms.items()}
        for key in sorted(wanted - self.rows.keys()):
            name = self.rows[key] = f"row{len(self.rows)}"
            self.slacks[key] = variable(self.model, f"slack_{name}", 0)
            left = pulp.lpSum(a * self.x[x] for x, a in key[1:-1]) - self.slacks[key]
            self.model += left <= key[-1], name
        for key, slack in self.slacks.items():
            slack.upBound = 0 if key in wanted else 1e4
        self.model.setObjective(pulp.lpSum(cost * self.x[x] for x, cost in self.costs.items()))
        self.model.sense = pulp.LpMaximize if self.maximize else pulp.LpMinimize
        status = solve(self.model, self.solver).lower()
        duals = {row.name: row.pi for row in constraints(self.model)}
        return (
            status,
            pulp.value(self.model.objective),
            {key[0]: duals[self.rows[key]] for key in wanted},
        )


def test_random_edits_are_solved_as_by_highs():
    check_seeds(Editor, 10)
