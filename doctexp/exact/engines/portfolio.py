"""Local search, MaxSAT and branch and cut on one hard part: in turns, or side by side."""

import itertools
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait

from doctexp.bounds.local_search import LocalSearch
from doctexp.bounds.parts import remainder_of
from doctexp.core.deadline import Deadline, Stopped
from doctexp.core.search import Search
from doctexp.exact.engines.core_guided import CoreGuided

Engine = Callable[[float], object]
"""Goes on working for about so many seconds. The unit is counted work, not the clock."""


def solve_hard_part(part: Search, hard_parts: int) -> None:
    local = LocalSearch(part)
    local.run(4)
    engine = CoreGuided(part, remainder_of(part, hard=True))
    while not part.settled:
        engine.run(20_000_000)
        local.run(2)
