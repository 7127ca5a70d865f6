"""The package's figures in `docs/performance.md`: `python python/benchmark.py call|matrix|fva`."""

import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from scipy import optimize, sparse

import splitlp


def medians(works: list[Callable[[], object]], runs: int) -> list[float]:
    """Return the median seconds of each. They take turns, so that noise hits all alike."""

    def seconds(work: Callable[[], object]) -> float:
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    rounds = [[seconds(work) for work in works] for _ in range(runs)]
    return [statistics.median(times) for times in zip(*rounds, strict=True)]


def report(what: str, ours: float, theirs: float) -> None:
    print(f"{what}: {ours:.3g} s against {theirs:.3g} s, a ratio of {ours / theirs:.2f}")


def call() -> None:
    """`linprog` on 10 rows and 20 columns, against SciPy's."""
    random = np.random.default_rng(0)
    data = -random.random(20), random.random((10, 20)), 1 + random.random(10)
    works: list[Callable[[], object]] = [
        partial(splitlp.linprog, *data),
        partial(optimize.linprog, *data),
    ]
    report("linprog", *medians(works, 1000))


def peak_bytes() -> int:
    """Return the peak memory since the last call, on Linux."""
    status = Path("/proc/self/status").read_text()
    Path("/proc/self/clear_refs").write_text("5")
    return 1024 * int(status.split("VmHWM:")[1].split()[0])


def matrix() -> None:
    """Passing in 10 million entries, against reading them as MPS."""
    random, size, entries = np.random.default_rng(0), 100_000, 10_000_000
    places = random.integers(size, size=(2, entries), dtype=np.int32)
    columns = sparse.csc_array((random.integers(1, 1000, entries) / 8, places), (size, size))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.mps")
        splitlp.Model(1, columns, 0, 1).write(path)
        for form in "csc", "csr", "coo":
            build = partial(splitlp.Model, 1, columns.asformat(form), 0, 1)
            peak_bytes()
            before = peak_bytes()
            build()
            print(f"{form}: {(peak_bytes() - before) / entries:.1f} bytes an entry at the peak")
            report(form, *medians([build, partial(splitlp.read, path)], 3))


def fva() -> None:
    """COBRApy's flux variability analysis on 2 processes, against GLPK."""
    import cobra

    for name, runs in ("textbook", 21), ("iJO1366", 1):
        theirs = cobra.io.load_model(name)
        ours = theirs.copy()
        ours.solver = splitlp.optlang
        ranges: dict[int, Any] = {}

        def analyse(model: Any, ranges: dict[int, Any] = ranges) -> None:
            ranges[id(model)] = cobra.flux_analysis.flux_variability_analysis(model, processes=2)

        report(name, *medians([partial(analyse, ours), partial(analyse, theirs)], runs))
        print(
            f"largest difference: {(ranges[id(ours)] - ranges[id(theirs)]).abs().max().max():.1e}"
        )


if __name__ == "__main__":
    {"call": call, "matrix": matrix, "fva": fva}[sys.argv[1]]()
