"""`solve`: pick a method, run it within its limits, and verify what it found."""

import importlib
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from doctexp.core.deadline import Deadline, Stopped
from doctexp.core.errors import InputError
from doctexp.core.instance import Instance, Name
from doctexp.core.problems import as_problem
from doctexp.core.result import Interrupted, Result, Status
from doctexp.core.search import Progress, Search
from doctexp.core.walks import is_cover


@dataclass(frozen=True)
class Method:
    """A module with a function `run(search, **options)`, imported when it is first used."""

    module: str
    factor: int = 1
    options: tuple[str, ...] = ()


METHODS = {
    "auto": Method("doctexp.exact.auto"),
    "ilp": Method("doctexp.exact.ilp", options=("encoding",)),
    "sat": Method("doctexp.exact.sat", options=("encoding",)),
    "brute": Method("doctexp.exact.brute"),
    "fpt": Method("doctexp.approx.fpt", 2, ("restricted", "randomized", "trace")),
    "approx": Method("doctexp.approx.practical", 2),
}


def solve(
    instance: Instance,
    method: str = "auto",
    *,
    problem: str | None = None,
    budget: int | None = None,
    time_limit: float | None = None,
    threads: int = 1,
    seed: int = 0,
    keep: Iterable[Name] = (),
    encoding: str | None = None,
    restricted: str | None = None,
    randomized: bool = False,
    trace: Callable[[str], None] | None = None,
    progress: Progress | None = None,
) -> Result:
    """Find a light cover. Every cover is verified before it is returned."""
    if method not in METHODS:
        raise InputError(f"unknown method {method!r}; choose from {', '.join(METHODS)}")
    chosen = METHODS[method]
    given: dict[str, Any] = {
        "encoding": encoding,
        "restricted": restricted,
        "randomized": randomized,
        "trace": trace,
    }
    options = {name: value for name, value in given.items() if value}
    for name in options.keys() - chosen.options:
        raise InputError(f"method {method} takes no option {name}")
    run = importlib.import_module(chosen.module).run

    started = time.perf_counter()
    deadline = Deadline(time_limit)
    view = as_problem(instance, problem)
    if kept := view.indices(keep):
        view = view.with_undeletable(kept)
    search = Search(view, budget, deadline, chosen.factor, threads, seed, progress)
    try:
        run(search, **options)
    except Stopped:
        return _result(search, method, problem, started, "time limit")
    except KeyboardInterrupt:
        raise Interrupted(_result(search, method, problem, started, "interrupt")) from None
    return _result(search, method, problem, started, None)


def _result(
    search: Search, method: str, problem: str | None, started: float, stopped: str | None
) -> Result:
    view, cover = search.instance, search.cover
    if cover is not None and (
        search.no_cover or search.lower_bound > search.upper_bound or not is_cover(view, cover)
    ):
        raise AssertionError(f"method {method} gave a wrong answer; this is a bug in doctexp")
    if search.infeasible and not search.accepted:
        status, cover = Status.INFEASIBLE, None
    elif cover is None:
        status = Status.UNKNOWN
    else:
        status = Status.OPTIMAL if search.weight == search.lower_bound else Status.FEASIBLE
    return Result(
        status=status,
        cover=None if cover is None else [view.names[v] for v in sorted(cover)],
        weight=None if cover is None else search.weight,
        lower_bound=None if search.no_cover else search.lower_bound,
        method=method,
        seconds=time.perf_counter() - started,
        stats=search.stats,
        stopped=None if search.settled and stopped != "interrupt" else stopped,
        problem=problem,
        budget=search.budget,
    )
