"""Times METIS's ordering and CHOLMOD's factor of one pattern, for `cargo xtask roofline`.

The input is 32-bit numbers: the order, the length of each column of the lower triangle, and then
the rows of each. The output is one JSON object.
"""

import json
import sys
import time
from collections.abc import Callable

import numpy as np
from scipy.sparse import csc_array, diags_array
from sksparse.cholmod import CholeskyFactor


def read_matrix() -> csc_array:
    """A positive definite matrix with the given pattern."""
    numbers = np.frombuffer(sys.stdin.buffer.read(), dtype="<i4")
    size = int(numbers[0])
    starts = np.concatenate([[0], np.cumsum(numbers[1 : size + 1])]).astype(np.int32)
    rows = numbers[size + 1 :].copy()
    lower = csc_array((-np.ones(len(rows)), rows, starts), shape=(size, size))
    whole = lower + lower.T
    return csc_array(whole - diags_array(1.0001 * whole.sum(axis=0)))


def best_seconds(work: Callable[[], object], runs: int) -> float:
    """The least time of so many runs."""
    times = []
    for _ in range(runs):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return min(times)


def main() -> None:
    """Prints the size of the factor, and the times."""
    matrix = read_matrix()
    started = time.perf_counter()
    factor = CholeskyFactor(matrix, order="metis", supernodal_mode="supernodal")
    analysis_seconds = time.perf_counter() - started
    counts = factor.colcount.astype(float)
    rhs = np.ones(matrix.shape[0])
    figures = {
        "entries": counts.sum(),
        "flops": (counts**2).sum(),
        "analysis_seconds": analysis_seconds,
        "factor_seconds": best_seconds(lambda: factor.factorize(matrix), 2),
        "solve_seconds": best_seconds(lambda: factor.solve(rhs), 5),
    }
    json.dump(figures, sys.stdout)


if __name__ == "__main__":
    main()
