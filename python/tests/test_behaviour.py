"""Threads, signals, callbacks, forks and output."""

import _thread
import io
import multiprocessing
import subprocess
import sys
import threading

import numpy as np
import pytest
from scipy import sparse

import splitlp


def packing(size):
    """The simplex method needs minutes for 20,000 rows."""
    random = np.random.default_rng(0)
    places = random.integers(size, size=(2, 10 * size))
    matrix = sparse.coo_array((random.random(10 * size), places), (size, size))
    return splitlp.Model(1, matrix, None, 1, 0, 10, maximize=True)


def test_other_threads_run_and_ctrl_c_ends_the_solve():
    model = packing(20_000)
    # The timer can only fire if the GIL is released.
    threading.Timer(0.3, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        model.solve(method="simplex")
    assert model.solve(time_limit=0).status == "time_limit"


def test_a_callback_sees_each_iteration_and_can_stop_or_raise():
    seen = []
    result = packing(300).solve(callback=seen.append)
    assert [iteration.number for iteration in seen] == list(range(result.iterations + 1))
    stopped = packing(300).solve(callback=lambda iteration: iteration.number == 2)
    assert (stopped.status, stopped.iterations) == ("interrupted", 2)
    with pytest.raises(ZeroDivisionError):
        packing(300).solve(callback=lambda iteration: 1 / 0)


def test_it_is_silent_unless_asked_and_then_prints_through_python(capfd):
    packing(300).solve()
    assert capfd.readouterr() == ("", "")
    packing(300).solve(verbose=True)
    assert "preconditioner" in capfd.readouterr().out


def objective(size):
    return packing(size).solve(threads=2).objective


@pytest.mark.skipif(sys.platform == "win32", reason="there is no fork")
def test_a_forked_child_solves_after_its_parent():
    ours = objective(1000)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(objective, [1000]).get(60) == ours


def test_no_modelling_tool_is_imported_until_it_is_used():
    tools = {"cvxpy", "pulp", "pyomo", "linopy", "pypsa", "optlang"}
    code = f"import sys, splitlp; splitlp.linprog([1]); assert not {tools} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_the_simplex_method_has_a_log_too():
    random, log = np.random.default_rng(0), io.StringIO()
    model = splitlp.Model(1, random.random((300, 300)) ** 8, 1, None)
    result = model.solve(method="simplex", verbose=log)
    assert result.simplex_iterations > 100 and "simplex, dual, 100 pivots" in log.getvalue()
