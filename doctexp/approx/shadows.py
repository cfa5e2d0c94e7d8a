"""Shadows, and the sets that cover them (`prop:original_shadow_removal`).

A shadow takes linear time. The covers follow Chitnis, Cygan, Hajiaghayi and Marx. For a vertex set
P, take the exact shadows of the important separators inside P. Do the same in the reversed digraph,
with the first cover undeletable.

- With r = k + k * 4^k, P is the preimage of a few colors of an (n, r, r^2)-splitter. Only vertices
  of separators count towards n, so the splitter is the identity up to 25 of them at k = 1, and
  1,156 at k = 2. Past that it gives log^4 n sets, where the paper has log^2 n.
- Covers come lazily, the empty one first. A packing bound ends the search once the best cover is
  proven least. It also discards vertices, separators and sets P that fit no solution within k.
- A cover of 200 vertices or more also takes in those that fit no solution, which keeps the torso
  small.
- The randomized form draws at most 2,000 sets in a phase, far fewer than the 2^O(k^2) that a
  constant chance of success needs once k >= 3.
"""

import heapq
import math
import random
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator

from doctexp.approx.monitor import Monitor
from doctexp.approx.separators import Vertices, important_separators, reverse
from doctexp.approx.splitters import splitter
from doctexp.core.digraph import reachable
from doctexp.core.instance import Instance

Viable = Callable[[Vertices, Vertices], bool]
"""False only if no solution holds all of the first set and none of the second."""

MAX_SAMPLES = 2000
"""The randomized form draws at most this many sets in one phase."""

_NOTHING: Vertices = frozenset()


def forward_shadow(
    instance: Instance, terminals: Collection[int], deleted: Collection[int]
) -> Vertices:
    """The vertices outside `deleted` that no terminal reaches once it is gone."""
    reached = reachable(instance.successors, terminals, set(deleted))
    return frozenset(range(instance.n)).difference(reached, deleted)


def reverse_shadow(
    instance: Instance, terminals: Collection[int], deleted: Collection[int]
) -> Vertices:
    """The vertices outside `deleted` that reach no terminal once it is gone."""
    return forward_shadow(reverse(instance), terminals, deleted)


def shadow(instance: Instance, terminals: Collection[int], deleted: Collection[int]) -> Vertices:
    """The union of the forward and the reverse shadow."""
    forward = forward_shadow(instance, terminals, deleted)
    return forward | reverse_shadow(instance, terminals, deleted)


def exact_shadows(
    instance: Instance, terminals: Collection[int], k: int, *, monitor: Monitor | None = None
) -> dict[Vertices, Vertices]:
    """Each important separator within `k` from a vertex to the terminals, with its exact shadow.

    That is the set of vertices for which it is a minimal separator. It is then an important one for
    each of them, so one enumeration for each vertex finds it all, in O(4^k k^2 n arcs) time.
    Vertices whose paths meet the same deletable vertices first share one enumeration.
    """
    shadows: dict[Vertices, set[int]] = defaultdict(set)
    for alike in _alike(instance, terminals, monitor or Monitor()):
        for separator in important_separators(instance, alike[:1], terminals, k, monitor=monitor):
            shadows[separator].update(alike)
    return {separator: frozenset(vertices) for separator, vertices in shadows.items()}


def _alike(instance: Instance, terminals: Collection[int], monitor: Monitor) -> list[list[int]]:
    """Those that can be cut from the terminals, grouped by the deletable ones they meet first."""
    predecessors, weights = instance.predecessors, instance.weights

    def leading_to(ends: Collection[int]) -> set[int]:
        """The starts of the paths to `ends` whose inner vertices are undeletable."""
        monitor.deadline.check()
        seen, queue = set(ends), list(ends)
        for v in queue:
            for u in predecessors[v]:
                if u not in seen:
                    seen.add(u)
                    if weights[u] is None:
                        queue.append(u)
        return seen

    tied = leading_to(terminals)
    met: dict[int, list[int]] = {v: [] for v in range(instance.n) if v not in tied}
    for end in instance.deletable:
        for v in leading_to([end]).difference(tied, [end]):
            met[v].append(end)
    groups = defaultdict(list)
    for v, ends in met.items():
        groups[tuple(ends)].append(v)
    return list(groups.values())


def shadow_covers(
    instance: Instance,
    terminals: Collection[int],
    k: int,
    *,
    rng: random.Random | None = None,
    viable: Viable = lambda inside, outside: True,
    monitor: Monitor | None = None,
) -> Iterator[Vertices]:
    """Sets Z, lazily and without repeats, one of which covers the shadow of a lightest solution.

    Take any family of subgraphs that is connected to the terminals both ways. If it has a
    transversal of weight at most `k`, then some Z misses a lightest one and holds its shadow
    (Chitnis, Cygan, Hajiaghayi, Marx). There are 2^O(k^2) * log^4 n sets. With `rng` they are
    sampled instead, and the right one may be missed. `viable` prunes for one particular family.
    """
    monitor = monitor or Monitor()
    seen = set()
    backward = reverse(instance)
    for held, first in _Phase(instance, terminals, k, viable, monitor).covers(rng):

        def still_viable(
            more: Vertices, z: Vertices, a: Vertices = held, b: Vertices = first
        ) -> bool:
            return viable(a | more, b | z)

        second_phase = _Phase(backward.with_undeletable(first), terminals, k, still_viable, monitor)
        for _, second in second_phase.covers(rng):
            if first | second not in seen:
                seen.add(first | second)
                yield first | second


class _Phase:
    """Covers of the reverse shadow: for a set P, the exact shadows of the separators inside P."""

    def __init__(
        self,
        instance: Instance,
        terminals: Collection[int],
        k: int,
        viable: Viable,
        monitor: Monitor,
    ) -> None:
        self.instance, self.k, self.viable, self.monitor = instance, k, viable, monitor
        found = exact_shadows(instance, terminals, k, monitor=monitor)
        self.shadows = {s: z for s, z in found.items() if not s or viable(s, z)}
        self.universe = sorted(_NOTHING.union(*self.shadows))

    def covers(self, rng: random.Random | None) -> Iterator[tuple[Vertices, Vertices]]:
        """Pairs of what the solution must hold if this is the right cover, and the cover."""
        seen = set()
        for pair in self._colored() if rng is None else self._sampled(rng):
            if pair not in seen:
                seen.add(pair)
                yield pair

    def _cover(self, chosen: Vertices) -> Vertices:
        self.monitor.deadline.check()
        return _NOTHING.union(*(z for s, z in self.shadows.items() if s <= chosen))

    def _sampled(self, rng: random.Random) -> Iterator[tuple[Vertices, Vertices]]:
        """P takes each vertex with probability 4^-size, for each size that a solution may have."""
        yield _NOTHING, self._cover(_NOTHING)
        lightest = min((self.instance.weight_of([v]) for v in self.universe), default=math.inf)
        sizes = range(1, min(int(self.k // lightest), len(self.universe)) + 1)
        seen = set()
        for size in sizes:
            for _ in range(MAX_SAMPLES // len(sizes)):
                z = self._cover(frozenset(v for v in self.universe if rng.random() < 0.25**size))
                if z not in seen and self.viable(_NOTHING, z):
                    yield _NOTHING, z
                seen.add(z)

    def _colored(self) -> Iterator[tuple[Vertices, Vertices]]:
        """P must hold the solution and avoid k * 4^k other vertices, so a splitter isolates it."""
        k = min(self.k, 16)  # From there on r^2 exceeds any number of vertices.
        r = k + k * 4**k
        if len(self.universe) > r * r:
            self.monitor.count("splittings")
        for coloring in splitter(len(self.universe), r):
            yield from self._preimages(dict(zip(self.universe, coloring, strict=True)))

    def _preimages(self, color: dict[int, int]) -> Iterator[tuple[Vertices, Vertices]]:
        """Take as P the preimage of the colors of some separators, lightest first."""
        classes = defaultdict(list)
        for v, c in color.items():
            classes[c].append(v)
        price = {c: min(self.instance.weight_of([v]) for v in vs) for c, vs in classes.items()}
        palettes = {frozenset(color[v] for v in separator) for separator in self.shadows}
        seen = {_NOTHING}
        heap: list[tuple[int, list[int]]] = [(0, [])]
        while heap:
            _, colors = heapq.heappop(heap)
            # Each color is that of a solution vertex, so a vertex alone in its color is one.
            held = frozenset(classes[c][0] for c in colors if len(classes[c]) == 1)
            z = self._cover(frozenset(v for c in colors for v in classes[c]))
            if not self.viable(held, z):
                continue
            yield held, z
            for palette in palettes:
                more = palette.union(colors)
                if more not in seen and (weight := sum(price[c] for c in more)) <= self.k:
                    seen.add(more)
                    heapq.heappush(heap, (weight, sorted(more)))
