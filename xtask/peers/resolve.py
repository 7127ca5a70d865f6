"""Replays edits in HiGHS for `cargo xtask bench --resolve`: one JSON request, one JSON reply."""

import json
import os
import sys
import time
from typing import Any

from serve import HIGHS_STATUS, Request, highs_with_problem

CHOOSE = 0


def replay(request: Request, steps: list[list[dict[str, Any]]]) -> dict[str, Any]:
    """Solve, and solve again after each step's edits. Time the steps, up to the cut-off."""
    highs = highs_with_problem(request)
    # By default HiGHS takes the dual method even after a change of cost, which is far slower.
    highs.setOptionValue("simplex_strategy", CHOOSE)
    highs.run()
    seconds, pivots, answers = 0.0, 0, []
    for edits in steps:
        start = time.perf_counter()
        for edit in edits:
            if "cost" in edit:
                highs.changeColCost(edit["column"], edit["cost"])
            else:
                highs.changeColBounds(edit["column"], edit["lower"], edit["upper"])
        highs.run()
        seconds += time.perf_counter() - start
        status, info = HIGHS_STATUS.get(highs.getModelStatus().name, "stalled"), highs.getInfo()
        pivots += max(info.simplex_iteration_count, 0)
        answers.append([status, info.objective_function_value if status == "optimal" else None])
        if seconds > request.cut_off_seconds:
            break
    return {"seconds": seconds, "pivots": pivots, "answers": answers}


if __name__ == "__main__":
    fields, script = json.load(sys.stdin)
    with os.fdopen(os.dup(sys.stdout.fileno()), "w") as replies:
        # Whatever HiGHS prints must not pass for a reply.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        json.dump(replay(Request(**fields), script), replies)
