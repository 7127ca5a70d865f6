"""The log of a solve, and the user's callbacks, as the native module calls them."""

from collections.abc import Callable
from typing import Any, NamedTuple, TextIO

from . import _users_precond
from ._result import LOG_HEADER, SEARCH_HEADER, Incumbent, Iteration, Pivots, Progress

Callback = Callable[..., object] | None


class Callbacks(NamedTuple):
    on_iteration: Callback = None
    on_pivots: Callback = None
    on_search: Callback = None
    on_incumbent: Callback = None
    preconditioner: Callback = None


NONE = Callbacks()


def stream(verbose: bool | TextIO) -> Any:
    """Return the `file` for `print`."""
    return verbose if hasattr(verbose, "write") else None


def callbacks(
    verbose: bool | TextIO,
    callback: Callable[[Iteration], object] | None,
    on_incumbent: Callable[[Incumbent], object] | None,
    preconditioner: _users_precond.Make | None,
) -> Callbacks:
    if not verbose and callback is None and on_incumbent is None and preconditioner is None:
        return NONE
    for name, function in ("callback", callback), ("on_incumbent", on_incumbent):
        if function is not None and not callable(function):
            raise TypeError(f"{name} must be callable")
    shown: list[float] = []

    def show(line: object) -> None:
        print(line, file=stream(verbose), flush=True)

    def watch(*fields: Any) -> bool:
        iteration = Iteration(*fields)
        if verbose:
            show(f"{LOG_HEADER}\n{iteration}" if iteration.number == 0 else iteration)
        return callback is not None and bool(callback(iteration))

    def show_search(*fields: Any) -> None:
        """A line for each incumbent, and else one a second, or fewer as the search goes on."""
        now = Progress(*fields)
        if not shown or now.found_by or now.seconds >= shown[0] + min(max(shown[0] / 10, 1), 60):
            show(now if shown else f"{SEARCH_HEADER}\n{now}")
            shown[:] = [now.seconds]

    def take_incumbent(x: Any, fields: Any) -> bool:
        now: Any = Progress(*fields)
        incumbent = Incumbent(x, now.objective, now.bound, now.gap, now.nodes, now.seconds)
        return on_incumbent is not None and bool(on_incumbent(incumbent))

    return Callbacks(
        watch if verbose or callback else None,
        (lambda *fields: show(Pivots(*fields))) if verbose else None,
        show_search if verbose else None,
        None if on_incumbent is None else take_incumbent,
        None if preconditioner is None else _users_precond.adapt(preconditioner),
    )
