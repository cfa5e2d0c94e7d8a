"""Better and better covers of a part, from annealing runs that are fused with each other."""

import random
from collections.abc import Collection

from doctexp.bounds.greedy import minimal_cover
from doctexp.bounds.parts import remainder_of
from doctexp.core.search import Search

_FRESH_SWEEPS, _FRESH_HEAT = 300, 0.3
_SHORT_SWEEPS, _SHORT_HEATS = 50, (0.18, 0.35, 0.24, 0.3)
_PATIENCE = 8
"""After so many rounds without a gain, a line of descent makes way for a fresh one."""


class LocalSearch:
    """Offers its covers to a search that has one. The same seed and rounds give the same covers.

    A round fuses a fresh cover into the current one, and then reheats that a few times. Making
    each result minimal matters: annealing ties together vertices that share no cycle any more.
    """

    def __init__(self, search: Search) -> None:
        with search.importing():
            from doctexp.bounds.annealing import Annealer
        self._search = search
        self._annealer = Annealer(search.instance, search.seed, search.deadline)
        self._remainder = remainder_of(search, hard=True)
        self._random = random.Random(search.seed)
        self._line: list[int] = []
        self._failures = 0
        self._lines = 0

    def run(self, rounds: int) -> None:
        search = self._search
        weight_of = search.instance.weight_of
        for _ in range(rounds):
            before, effort = weight_of(self._line), 1 + min(self._lines // 2, 8)
            self._step(search.instance.deletable, effort * _FRESH_SWEEPS, _FRESH_HEAT)
            for heat in _SHORT_HEATS:
                if search.weight == search.lower_bound:
                    return
                self._step(self._line, effort * _SHORT_SWEEPS, heat)
            self._failures = self._failures + 1 if weight_of(self._line) == before else 0
            if self._failures == _PATIENCE:
                search.offer(self._annealer.fuse(self._line, sorted(search.cover or ())))
                self._line = []
                self._lines += 1

    def _step(self, start: Collection[int], sweeps: int, heat: float) -> None:
        search = self._search
        cover = self._annealer.anneal(start, sweeps, heat)
        search.offer(cover)
        self._random.shuffle(cover)
        cover = minimal_cover(self._remainder, cover)
        self._line = self._annealer.fuse(cover, self._line) if self._line else cover
        search.offer(self._line)
