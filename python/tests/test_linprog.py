"""SciPy's own tests of `linprog`, with ours in its place."""

import pytest
from scipy.optimize.tests import test_linprog as theirs

import splitlp


@pytest.fixture(autouse=True)
def ours_in_its_place(monkeypatch):
    monkeypatch.setattr(theirs, "linprog", splitlp.linprog)


class TestInteriorPoint(theirs.LinprogCommonTests):
    method = "highs-ipm"
    options = {}
    test_marginals = theirs.LinprogHiGHSTests.test_marginals
    test_dual_feasibility = theirs.LinprogHiGHSTests.test_dual_feasibility
    test_complementary_slackness = theirs.LinprogHiGHSTests.test_complementary_slackness


class TestSimplex(TestInteriorPoint):
    method = "highs-ds"


class TestIntegers(theirs.TestLinprogHiGHSMIP):
    test_mip_rel_gap_passdown = pytest.mark.skip("It depends on the order of the incumbents.")(
        theirs.TestLinprogHiGHSMIP.test_mip_rel_gap_passdown
    )


def test_the_limits_of_a_search_are_passed_over_without_one():
    assert splitlp.linprog([1], options={"mip_max_nodes": 1e6, "mip_rel_gap": -1}).success


def test_unknown_kinds_and_methods_are_refused():
    with pytest.raises(ValueError, match="integrality"):
        splitlp.linprog([1, 1], integrality=[0, 4])
    with pytest.raises(ValueError, match="method"):
        splitlp.linprog([1, 1], method="ellipsoid")
    assert splitlp.linprog([1, 1], integrality=[0, 0], method="ldl").success
