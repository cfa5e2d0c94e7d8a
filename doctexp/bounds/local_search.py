"""Better and better covers of a part, from annealing runs that are fused with each other."""

import random

from doctexp.bounds.greedy import minimal_cover
from doctexp.bounds.parts import remainder_of
from doctexp.core.search import Search

_HOT, _WARM = 0.30, 0.18
_SWEEPS = 300
_PATIENCE = 8
"""After so many fusions without a gain, a line of descent makes way for a fresh one."""


class LocalSearch:
    """Offers its covers to a search that has one. The same seed and rounds give the same covers."""

    def __init__(self, search: Search) -> None:
        with search.importing():
            from doctexp.bounds.annealing import Annealer
        self._search = search
        self._annealer = Annealer(search.instance, search.seed, search.deadline)
        self._remainder = remainder_of(search, hard=True)
        self._random = random.Random(search.seed)
        self._line: list[int] | None = None
        self._failures = 0
        self._lines = 0

    def run(self, rounds: int) -> None:
        search, annealer = self._search, self._annealer
        weight_of = search.instance.weight_of
        for _ in range(rounds):
            if search.weight == search.lower_bound:
                return
            search.deadline.check()
            sweeps = _SWEEPS * (1 + min(self._lines // 2, 8))
            cover = annealer.anneal(search.instance.deletable, sweeps, _HOT)
            if self._line is not None:
                cover = annealer.anneal(annealer.fuse(self._line, cover), sweeps, _WARM)
            search.offer(cover)
            self._random.shuffle(cover)
            cover = minimal_cover(self._remainder, cover)
            gained = self._line is None or weight_of(cover) < weight_of(self._line)
            self._line, self._failures = cover, 0 if gained else self._failures + 1
            search.offer(cover)
            if self._failures == _PATIENCE:
                best = annealer.fuse(sorted(search.cover or ()), cover)
                search.offer(annealer.anneal(best, sweeps, _WARM))
                self._line = None
                self._lines += 1
