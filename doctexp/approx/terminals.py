"""What every compression starts from: a known cover, and the guess of its part Y that stays."""

import heapq
import math
from collections.abc import Collection, Iterable, Iterator
from typing import Any

from doctexp.approx.choices import Choices
from doctexp.approx.flows import Capacities, adjusted, capacities
from doctexp.approx.monitor import Monitor
from doctexp.approx.obstructions import Obstructions
from doctexp.approx.separators import Vertices
from doctexp.core.instance import Instance
from doctexp.core.walks import colorful_components

MAX_REMEMBERED = 4_000_000
"""Remembered results are forgotten once their keys hold this many vertices between them."""


class KnownCover:
    """The terminals: those vertices of the cover whose strong component has a colorful walk."""

    def __init__(
        self, instance: Instance, cover: Collection[int], monitor: Monitor, choices: Choices
    ) -> None:
        self.instance, self.monitor, self.choices = instance, monitor, choices
        self.obstructions = Obstructions(instance, monitor.deadline)
        self.components = self.components_of(range(instance.n))
        self.colorful = [v for part in self.components for v in part]
        out, into = instance.successors, instance.predecessors
        by_degree = sorted(
            set(cover).intersection(self.colorful), key=lambda v: (-len(out[v]) * len(into[v]), v)
        )
        self.terminals = list(choices.ordered(by_degree))
        self.weight = capacities(instance, undeletable=self.terminals)
        self._bounds: dict[Vertices, float] = {}
        self.tables: list[dict[Any, Any]] = [self._bounds]
        self._remembered = 0

    def guesses_of_y(self, k: int, factor: int) -> Iterator[tuple[Vertices, int]]:
        """Each set Y with the budget that it leaves, in the order of the choices.

        Y is dropped if the rest of a cover would weigh more than `factor` times that budget.
        """
        self.monitor.count("compressions")
        self.monitor.say(0, f"compress {{}} with k = {k}", self.instance, self.terminals)
        for y in self._sets(k, factor):
            self.monitor.count("guesses", "guesses_of_y")
            yield y, k - self.instance.weight_of(y)
        self.monitor.say(
            1, "every guess fails, or is ruled out by a packing of walks", self.instance
        )

    def _sets(self, k: int, factor: int) -> Iterator[Vertices]:
        """Best-first search, which decides on one terminal at a time.

        In components with one terminal nothing is separated, so there the factor is 1.
        """
        instance, choices = self.instance, self.choices
        outside = set(range(instance.n)).difference(self.colorful)
        weight = capacities(instance, removed=outside)
        free = [v for v in self.terminals if weight[v] <= k]
        weight = adjusted(weight, undeletable=set(self.terminals).difference(free))
        if choices.name == "fast" and sum(weight[v] for v in self.terminals) <= k:
            yield frozenset(self.terminals)
            return
        alone = [roots[0] for roots in map(self.terminals_in, self.components) if len(roots) == 1]
        heap: list[tuple[int, int, float, list[int]]] = [(0, 0, 0, [])]
        while heap:
            _, depth, _, y = heapq.heappop(heap)
            decided, left = -depth, k - instance.weight_of(y)
            undecided = [v for v in free[decided:] if weight[v] <= left]
            room = adjusted(weight, set(free).difference(undecided), y)
            if self.obstructions.cover_bound(alone, room, left) > left:
                continue
            # An undecided terminal that joins Y takes its weight from the budget.
            for v in undecided:
                room[v] *= factor
            if self.obstructions.cover_bound(self.terminals, room, factor * left) > factor * left:
                continue
            if not undecided:
                yield frozenset(y)
                continue
            for chosen in ([*y, undecided[0]], y):
                most = min(k, instance.weight_of([*chosen, *undecided[1:]]))
                rank = choices.rank_of_y(instance.weight_of(chosen), most)
                heapq.heappush(heap, (rank, -free.index(undecided[0]) - 1, choices.draw(), chosen))

    def bound(self, component: Vertices) -> float:
        """A lower bound on the covers of a component that hold no terminal."""
        if component not in self._bounds:
            roots, room = self.terminals_in(component), self.only(component)
            self.remember(component)
            self._bounds[component] = self.obstructions.cover_bound(roots, room, math.inf)
        return self._bounds[component]

    def remember(self, *keys: Vertices) -> None:
        """Make room in the `tables` for an entry with these keys."""
        self._remembered += sum(map(len, keys))
        if self._remembered > MAX_REMEMBERED:
            self._remembered = 0
            for table in self.tables:
                table.clear()

    def terminals_in(self, component: Vertices) -> list[int]:
        return [v for v in self.terminals if v in component]

    def components_of(self, vertices: Iterable[int]) -> tuple[Vertices, ...]:
        """The strong components among these vertices that still need covering, sinks first."""
        return tuple(map(frozenset, colorful_components(self.instance, sorted(vertices))))

    def only(self, vertices: Vertices) -> Capacities:
        room: Capacities = [0] * self.instance.n
        for v in vertices:
            room[v] = self.weight[v]
        return room
