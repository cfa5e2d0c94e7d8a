"""`LocalCores`, started again with another seed when it has fallen behind."""

import time
from collections.abc import Iterator

from doctexp.bounds.parts import remainder_of
from doctexp.core.search import Search
from doctexp.exact.engines.local_cores import LocalCores

_GRACE = 1.0


class Restarts:
    """Early cores decide where the bound stalls, by more than long work makes up for."""

    def __init__(self, part: Search, seeds: Iterator[int]) -> None:
        self._part, self._seeds = part, seeds
        self.restart()
        self.is_first = True

    def restart(self) -> None:
        self.is_first = False
        self._engine: LocalCores | None = None
        self._age = 0.0
        self.bound = 0.0
        self.reached_after = 0.0
        """The seconds that this start took to reach its bound."""

    @property
    def stalled(self) -> bool:
        return self._age > 2 * self.reached_after + _GRACE

    def run(self, seconds: float) -> None:
        started = time.monotonic()
        if self._engine is None:
            remainder = remainder_of(self._part, hard=True)
            self._engine = LocalCores(self._part, remainder, next(self._seeds))
        # Short turns while it is young, so that `reached_after` tells starts apart.
        self._engine.run(min(seconds, max(_GRACE, self._age) / 3))
        self._age += time.monotonic() - started
        if self._engine.bound > self.bound:
            self.bound, self.reached_after = self._engine.bound, self._age
