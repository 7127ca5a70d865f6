"""PuLP's own tests of a solver. PuLP 4 no longer ships them."""

import pytest

from splitlp.pulp import SPLITLP

theirs = pytest.importorskip("pulp.tests.test_pulp")


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


class TestSplitlp(theirs.BaseSolverTest.PuLPTest):
    solveInst = SPLITLP
