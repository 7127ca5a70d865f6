"""PuLP 3 or 4, whichever is installed."""

import pulp
import pytest

from splitlp.pulp import IS_PULP_4, SPLITLP


def furniture(sense=pulp.LpMaximize, most=8, **kind):
    model = pulp.LpProblem("furniture", sense)
    desks, shelves = model.add_variable("desks", 0, **kind), model.add_variable("shelves", 0, most)
    model += (30 * desks + 20 * shelves + 5) * -sense
    model += 2 * desks + shelves <= 20, "wood"
    model += desks + shelves >= 3, "least"
    return model


def solve(model, solver=None):
    ending = model.solve(solver or SPLITLP(msg=False))
    return ending.status.name if IS_PULP_4 else pulp.LpStatus[ending]


def numbers(model):
    rows = [number for row in model.constraints() for number in (row.pi, row.slack)]
    return rows + [number for x in model.variables() for number in (x.varValue, x.dj)]


@pytest.mark.parametrize("sense", [pulp.LpMinimize, pulp.LpMaximize])
def test_values_and_duals(sense):
    model, sign = furniture(sense), -sense
    assert solve(model) == "Optimal" and pulp.value(model.objective) == 345 * sign
    assert numbers(model) == [15 * sign, 0, 0, -11, 6, 0, 8, 5 * sign]


def test_a_minimum_is_as_in_highs():
    ours, theirs = furniture(pulp.LpMinimize), furniture(pulp.LpMinimize)
    assert solve(ours) == solve(theirs, pulp.HiGHS(msg=False))
    assert [row.pi for row in ours.constraints()] == [row.pi for row in theirs.constraints()]
    assert numbers(ours)[4:] == numbers(theirs)[4:]


def test_other_endings():
    model = furniture()
    model += pulp.lpSum(model.variables()) >= 99
    assert solve(model) == "Infeasible"
    model = furniture()
    model.setObjective(model.add_variable("free") + 0)
    assert solve(model) == "Unbounded"
    stopped = solve(furniture(), SPLITLP(msg=False, timeLimit=0, presolve=False))
    assert stopped == ("TimeLimit" if IS_PULP_4 else "Not Solved")
    with pytest.raises(pulp.PulpSolverError, match="integer"):
        solve(furniture(cat="Integer"))
    assert solve(furniture(cat="Integer"), SPLITLP(mip=False, msg=False)) == "Optimal"
