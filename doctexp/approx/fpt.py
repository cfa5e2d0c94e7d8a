"""`--method fpt`: the paper's 2-approximation (`thm:fpt_approx`), by iterative compression."""

import bisect
import contextlib
import random
from collections.abc import Callable

from doctexp.approx.compression import Compression, Guess
from doctexp.approx.monitor import Monitor
from doctexp.approx.restricted import choose_route
from doctexp.core.deadline import Deadline, Stopped
from doctexp.core.search import Search
from doctexp.core.walks import colorful_components

COUNTERS = ("compressions", "guesses", "shadow_covers", "ulc_calls")
WEIGHTS = ("weight_y", "weight_x", "weight_z")
_GRACE_SECONDS = 0.2


def run(
    search: Search,
    restricted: str = "shadow",
    randomized: bool = False,
    trace: Callable[[str], None] | None = None,
) -> None:
    """Add the vertices in their order, and compress whenever one closes a colorful walk.

    The answer is Y + X + Z of the last compression, as it stands. If the run is stopped, the
    remaining vertices are added without compression, so that there is still a cover to report.
    """
    search.stats.update(dict.fromkeys(COUNTERS + WEIGHTS, 0))
    iteration = _Iteration(search, restricted, randomized, trace)
    if iteration.has_colorful_walk(0):
        iteration.monitor.say(0, "the undeletable vertices hold a colorful walk", search.instance)
        search.refute()
        return
    try:
        while iteration.advance(search.deadline):
            if not iteration.compress():
                return
    except (Stopped, KeyboardInterrupt):
        grace = Deadline(_GRACE_SECONDS)
        with contextlib.suppress(Stopped):
            while iteration.advance(grace):
                pass
        for key in WEIGHTS:
            del search.stats[key]
        search.offer([*iteration.cover, *iteration.order[iteration.added :]])
        raise
    iteration.monitor.say(
        0, "every vertex is added: the cover is {}", search.instance, iteration.cover
    )
    search.offer(iteration.cover)


class _Iteration:
    """D_i holds the undeletable vertices and the first i of the others, and `cover` covers it."""

    def __init__(
        self,
        search: Search,
        restricted: str,
        randomized: bool,
        trace: Callable[[str], None] | None,
    ) -> None:
        self.search, self.instance, self.randomized = search, search.instance, randomized
        self.route = choose_route(restricted, random.Random(search.seed) if randomized else None)
        self.monitor = Monitor(search.deadline, search.stats, trace)
        everything = range(self.instance.n)
        colorful = sorted(
            v for part in colorful_components(self.instance, everything) for v in part
        )
        self.undeletable = [v for v in colorful if self.instance.weights[v] is None]
        self.order = [v for v in colorful if self.instance.weights[v] is not None]
        self.added = 0
        self.cover: frozenset[int] = frozenset()
        self.least = 0

    def has_colorful_walk(self, i: int) -> bool:
        """Whether the cover misses a colorful walk of D_i."""
        alive = self.undeletable + [v for v in self.order[:i] if v not in self.cover]
        return any(colorful_components(self.instance, alive))

    def advance(self, deadline: Deadline) -> bool:
        """Go to the first D_i that the cover fails on, and add v_i to it. False if none is left."""

        def fails(i: int) -> bool:
            deadline.check()
            return self.has_colorful_walk(i)

        step = 1
        while self.added < len(self.order):
            end = min(self.added + step, len(self.order))
            if fails(end):
                i = bisect.bisect_left(range(end), True, lo=self.added + 1, key=fails)
                self.cover |= {self.order[i - 1]}
                self.added = i
                return True
            self.added, step = end, 2 * step
        return False

    def compress(self) -> bool:
        """Replace the cover by one within the guarantee. False if the budget does not allow it."""
        vertices = sorted(self.undeletable + self.order[: self.added])
        part = self.instance.induced(vertices)
        self.monitor.say(
            0, "adding {} closes a colorful walk", self.instance, [self.order[self.added - 1]]
        )
        known = [i for i, v in enumerate(vertices) if v in self.cover]
        compression = Compression(part, known, self.route, self.monitor)
        budget = self.search.budget
        guess = self._unbudgeted(compression) if budget is None else self._try(compression, budget)
        if guess is None:
            return False
        self.cover = frozenset(vertices[v] for v in guess.cover)
        weights = map(part.weight_of, (guess.y, guess.x, guess.z))
        self.search.stats.update(zip(WEIGHTS, weights, strict=True))
        return True

    def _try(self, compression: Compression, k: int) -> Guess | None:
        guess = compression.within(k)
        if guess is None:
            self.least = k + 1
            if not self.randomized:
                self.search.prove(k + 1)
        return guess

    def _unbudgeted(self, compression: Compression) -> Guess:
        """Raise k until a cover weighs at most twice the least budget that is not refuted.

        The steps double and are then halved, so large weights cost few compressions.
        """
        unit, failures, k = max(1, self.least // 8), 0, self.least
        while (guess := self._try(compression, k)) is None:
            k += unit << max(0, failures - 1)
            failures += 1
        while (weight := compression.instance.weight_of(guess.cover)) > 2 * self.least:
            guess = self._try(compression, (self.least + (weight - 1) // 2) // 2) or guess
        return guess
