"""Local search, MaxSAT and branch and cut on one hard part: in turns, or side by side."""

import itertools
import threading
import time
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from typing import TYPE_CHECKING, Protocol

from doctexp.bounds.local_search import LocalSearch
from doctexp.bounds.packing import pack
from doctexp.bounds.parts import remainder_of
from doctexp.core.deadline import Stopped
from doctexp.core.search import Search
from doctexp.exact.engines.core_guided import CoreGuided

if TYPE_CHECKING:
    from doctexp.exact.engines.restarts import Restarts

_SHORTEST_TURN = 0.3
_LEADING, _GAINING, _TRAILING = 1.0, 0.5, 0.12
"""Shares of the time: for the best bound, for local search while it gains, and for the rest."""
_MOST_ARCS_FOR_LOCAL_CORES = 200_000
"""Each of their steps passes over all arcs."""
_MOST_WEIGHT_FOR_LP = 10**6
"""Up to this total, the tolerances of an LP stay far below the unit by which weights differ."""


class Prover(Protocol):
    @property
    def bound(self) -> float:
        """The lower bound that this engine has reached by itself."""

    def run(self, seconds: float) -> None:
        """Go on until the search is settled, or for about so long."""


class Portfolio:
    """No engine wins everywhere, so the time goes to whichever is getting on best."""

    def __init__(self, part: Search, maxsat: CoreGuided) -> None:
        self._part = part
        self._maxsat = maxsat
        self._local = LocalSearch(part)
        self._provers: list[Prover] = [maxsat]
        self._restarts: list[Restarts] = []
        self._spent: dict[Prover | LocalSearch, float] = {self._local: 0.0, maxsat: 0.0}
        self._busy: set[Prover | LocalSearch] = set()
        self._last_gain = 0.0
        self._lock = threading.Lock()

    def warm_up(self) -> None:
        """Find a good cover, and a bound if MaxSAT has not come far."""
        if not self._maxsat.complete and 2 * self._part.lower_bound < self._part.upper_bound:
            pack(self._part)
        self._take_turn()

    def finish(self) -> None:
        """Settle the part."""
        part = self._part
        self._maxsat.remainder = remainder_of(part, hard=True)
        self._add_provers()
        if part.threads == 1:
            self._work()
            return
        with ThreadPoolExecutor(part.threads) as pool:
            workers = [pool.submit(self._work) for _ in range(part.threads)]
            try:
                while not part.settled and not wait(workers, 0.05, FIRST_COMPLETED).done:
                    pass
            finally:
                # A part's deadline is its own, so this stops only its other engines.
                part.deadline.cancel()
        for worker in workers:
            try:
                worker.result()
            except Stopped:
                if not part.settled:
                    raise

    def _add_provers(self) -> None:
        part, instance = self._part, self._part.instance
        light = instance.weight_of(instance.deletable) <= _MOST_WEIGHT_FOR_LP
        if instance.labels == 2 and light and not self._maxsat.complete:
            with part.importing():
                from doctexp.exact.engines.branch_and_cut import BranchAndCut
            self._provers.append(BranchAndCut(part, remainder_of(part, hard=True)))
        small = instance.m <= _MOST_ARCS_FOR_LOCAL_CORES
        if instance.labels == 2 and small and not self._maxsat.complete:
            with part.importing():
                from doctexp.exact.engines.restarts import Restarts
            seeds = itertools.count(part.seed)
            # One more than can lead, so that there is always one to try new starts.
            self._restarts = [Restarts(part, seeds) for _ in range(part.threads + 1)]
            self._provers += self._restarts
        else:
            for variant in range(1, part.threads):
                self._provers.append(CoreGuided(part, remainder_of(part, hard=True), variant))
        for prover in self._provers:
            self._spent.setdefault(prover, 0.0)

    def _work(self) -> None:
        while not self._part.settled:
            self._part.deadline.check()
            self._take_turn()

    def _take_turn(self) -> None:
        with self._lock:
            idle = (engine for engine in self._spent if engine not in self._busy)
            engine = min(idle, key=lambda engine: self._spent[engine] / self._share(engine))
            self._busy.add(engine)
            for start in self._restarts:
                if start is engine and start.stalled and start not in self._leaders():
                    start.restart()
        started, weight = time.monotonic(), self._part.weight
        seconds = max(_SHORTEST_TURN, self._spent[engine] / 10)
        if isinstance(engine, LocalSearch):
            while time.monotonic() < started + seconds and not self._part.settled:
                engine.run(1)
        else:
            engine.run(seconds)
        with self._lock:
            self._busy.remove(engine)
            self._spent[engine] += time.monotonic() - started
            if engine is self._local and self._part.weight != weight:
                self._last_gain = self._spent[engine]

    def _share(self, engine: Prover | LocalSearch) -> float:
        if isinstance(engine, LocalSearch):
            gaining = self._spent[engine] < 2 * self._last_gain and not self._maxsat.complete
            return _GAINING if gaining else _TRAILING
        leaders = self._leaders()
        if engine in leaders or (self._maxsat in leaders and self._is_climbing(engine)):
            return _LEADING
        # The runs of MaxSAT share out about what one other engine gets.
        is_maxsat = engine is self._maxsat or engine in self._restarts
        return _TRAILING / max(1, len(self._restarts)) if is_maxsat else _TRAILING

    def _leaders(self) -> list[Prover]:
        """The best bounds. Among equals, the start that got there soonest."""
        took = dict(self._spent)
        took.update((start, start.reached_after) for start in self._restarts)
        ranked = sorted(self._provers, key=lambda prover: (-prover.bound, took[prover]))
        return ranked[: self._part.threads]

    def _is_climbing(self, prover: Prover) -> bool:
        """The very first start begins behind plain MaxSAT, and needs time to catch up."""
        return any(prover is s and s.is_first and not s.stalled for s in self._restarts[:1])
