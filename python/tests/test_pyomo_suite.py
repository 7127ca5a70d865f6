"""Pyomo's own tests of a solver, as it runs them on HiGHS."""

import pytest
from pyomo.contrib.solver.tests.solvers import test_solvers as theirs
from pyomo.environ import SolverFactory

from splitlp.pyomo import Splitlp

NOT_APPLICABLE = {
    "test_node_limit": "It gives an option by its name in HiGHS.",
    "test_trivial_constraints": (
        "It wants an exception where `raise_exception_on_nonoptimal_result` is off and there is no "
        "solution to load. Programs rely on getting the results then."
    ),
}


def cases():
    """Yield each test that has a copy for HiGHS, with the function that all its copies call."""
    for group in (
        theirs.TestDualSignConvention,
        theirs.TestSolvers,
        theirs.TestLegacySolverInterface,
    ):
        for name, copy in vars(group).items():
            if name.endswith("_highs"):
                test = copy.place_as
                reason = NOT_APPLICABLE.get(test.__name__)
                marks = [pytest.mark.xfail(reason=reason, strict=True)] if reason else []
                yield pytest.param(group, test, id=f"{group.__name__}.{test.__name__}", marks=marks)


@pytest.mark.parametrize(("group", "test"), list(cases()))
def test_pyomos_own(group, test, monkeypatch):
    # Some tests check duals only for the solvers in this list.
    monkeypatch.setattr(theirs, "dual_solvers", [("splitlp", Splitlp)], raising=False)
    # The tests of the older interface ask for the solver under this name.
    monkeypatch.setitem(SolverFactory._cls, "splitlp_v2", SolverFactory.get_class("splitlp"))
    arguments = [group(), "splitlp", Splitlp, False]
    test(*arguments[: test.__code__.co_argcount])


def test_the_cases_are_found():
    assert len(list(cases())) > 35
