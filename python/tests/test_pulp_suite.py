"""PuLP's own tests of a solver, from PuLP 3 or 4."""

import pytest

from splitlp.pulp import IS_PULP_4, SPLITLP

if IS_PULP_4:
    from pulp.tests import solver_common as theirs
else:
    from pulp.tests import test_pulp as theirs


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


class TestSplitlp(theirs.BaseSolverTest.PuLPTest):
    solveInst = SPLITLP
    if IS_PULP_4:
        # PuLP leaves these to each solver. Its HiGHS allows repeated names too.
        pulp_test_overrides = {
            "test_dual_variables_reduced_costs": theirs.PulpTestConfig(skip=False),
            "test_initial_value": theirs.PulpTestConfig(warm_start=True),
            "test_logPath": theirs.PulpTestConfig(skip=False, check_log_path=True),
            "test_repeated_name": theirs.ALLOW_REPEATED_VAR_NAMES,
            "test_sequential_solve": theirs.PulpTestConfig(skip=False),
        }
