"""`--method fpt`: the paper's 2-approximation (`thm:fpt_approx`), by iterative compression."""

import contextlib
import random
from collections.abc import Callable, Iterable

from doctexp.approx.compression import Compression, Guess
from doctexp.approx.monitor import Monitor
from doctexp.approx.restricted import Route, choose_route
from doctexp.core.deadline import Deadline, Stopped
from doctexp.core.instance import Instance
from doctexp.core.search import Search
from doctexp.core.walks import colorful_components

COUNTERS = ("compressions", "guesses", "shadow_covers", "ulc_calls")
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
    instance, monitor = search.instance, Monitor(search.deadline, search.stats, trace)
    route = choose_route(restricted, random.Random(search.seed) if randomized else None)
    search.stats.update(dict.fromkeys(COUNTERS, 0))
    prefix = _Prefix(instance)
    if prefix.colorful(prefix.undeletable):
        monitor.say(0, "the undeletable vertices hold a colorful walk", instance)
        search.refute()
        return
    budgets = _Budgets(search, route, monitor, failures_prove=not randomized)
    weights = [0, 0, 0]
    try:
        while prefix.advance(search.deadline):
            monitor.say(0, "adding {} closes a colorful walk", instance, [prefix.end - 1])
            vertices = prefix.vertices()
            part = instance.induced(vertices)
            guess = budgets.compress(part, [i for i, v in enumerate(vertices) if v in prefix.cover])
            if guess is None:
                return
            prefix.cover = {vertices[v] for v in guess.cover}
            weights = [part.weight_of(share) for share in (guess.y, guess.x, guess.z)]
    except (Stopped, KeyboardInterrupt):
        search.offer(prefix.completed())
        raise
    monitor.say(0, "every vertex is added: the cover is {}", instance, prefix.cover)
    search.stats.update(zip(("weight_y", "weight_x", "weight_z"), weights, strict=True))
    search.offer(prefix.cover)


class _Prefix:
    """D_i: the undeletable vertices and the others before `end`. `cover` is a cover of it."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        relevant = self.colorful(range(instance.n))
        self.undeletable = [v for v in relevant if instance.weights[v] is None]
        self.deletable = [v for v in relevant if instance.weights[v] is not None]
        self.end = 0
        self.cover: set[int] = set()

    def colorful(self, vertices: Iterable[int]) -> list[int]:
        """Those of the vertices that lie on a colorful walk among them."""
        return sorted(v for part in colorful_components(self.instance, vertices) for v in part)

    def vertices(self) -> list[int]:
        return sorted(self.undeletable + [v for v in self.deletable if v < self.end])

    def advance(self, deadline: Deadline) -> bool:
        """Bisect for the next vertex that closes a colorful walk, and add it to the cover."""
        deadline.check()
        weights = self.instance.weights
        suspects = self.colorful(set(self.undeletable + self.deletable) - self.cover)
        if not suspects:
            self.end = self.instance.n
            return False
        while True:
            deadline.check()
            waiting = [v for v in suspects if v >= self.end and weights[v] is not None]
            if len(waiting) == 1:
                self.cover.add(waiting[0])
                self.end = waiting[0] + 1
                return True
            middle = waiting[len(waiting) // 2]
            if fewer := self.colorful(v for v in suspects if v < middle or weights[v] is None):
                suspects = fewer
            else:
                self.end = middle

    def completed(self) -> list[int]:
        """A cover of the whole digraph, at once."""
        grace = Deadline(_GRACE_SECONDS)
        with contextlib.suppress(Stopped):
            while self.advance(grace):
                pass
        return [*self.cover, *(v for v in self.deletable if v >= self.end)]


class _Budgets:
    """Picks k for each compression: the user's budget, or else the least that has not failed."""

    def __init__(
        self, search: Search, route: Route, monitor: Monitor, failures_prove: bool
    ) -> None:
        self.search, self.route, self.monitor = search, route, monitor
        self.failures_prove = failures_prove
        self.least = 0

    def compress(self, part: Instance, cover: list[int]) -> Guess | None:
        compression = Compression(part, cover, self.route, self.monitor)
        if self.search.budget is not None:
            return self._attempt(compression, self.search.budget)
        # Steps that double, and then bisection, keep large weights to a few compressions.
        k, unit, failures = self.least, max(1, self.least // 8), 0
        while (guess := self._attempt(compression, k)) is None:
            k += unit << max(0, failures - 1)
            failures += 1
        while (weight := part.weight_of(guess.cover)) > 2 * self.least:
            guess = self._attempt(compression, (self.least + (weight - 1) // 2) // 2) or guess
        return guess

    def _attempt(self, compression: Compression, k: int) -> Guess | None:
        guess = compression.within(k)
        if guess is None:
            self.least = k + 1
            if self.failures_prove:
                self.search.prove(k + 1)
        return guess
