"""Local search, MaxSAT and branch and cut on one hard part: in turns, or side by side."""

import threading
import time
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from typing import Protocol

from doctexp.bounds.local_search import LocalSearch
from doctexp.bounds.packing import pack
from doctexp.bounds.parts import remainder_of
from doctexp.core.deadline import Stopped
from doctexp.core.search import Search
from doctexp.exact.engines.core_guided import CoreGuided

_SHORTEST_TURN = 0.3
_LEADING, _GAINING, _TRAILING = 1.0, 0.5, 0.12
"""Shares of the time: for the best bound, for local search while it gains, and for the rest."""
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
        leaders = sorted(self._provers, key=lambda prover: -prover.bound)[: self._part.threads]
        return _LEADING if engine in leaders else _TRAILING
