"""The compression step: from any cover to one of weight at most 2k, or a proof that k is low."""

import heapq
import math
import random
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass

from doctexp.approx.blocks import Block, BlockCovers, bundled_component, first_blocks
from doctexp.approx.flows import Capacities, adjusted, capacities
from doctexp.approx.monitor import Monitor
from doctexp.approx.obstructions import Labeling, Obstructions
from doctexp.approx.restricted import Route, choose_route
from doctexp.approx.separators import Vertices, important_separators, reach
from doctexp.core.errors import InputError
from doctexp.core.instance import Instance
from doctexp.core.walks import colorful_components, is_cover

MAX_REMEMBERED = 4_000_000
"""Remembered results are forgotten once their keys hold this many vertices between them."""


@dataclass(frozen=True)
class Guess:
    """A successful guess: Y, and the blocks of the ordered partition. Its cover is Y + X + Z.

    `compress` lists no blocks for strong components that had no colorful walk left.
    """

    y: Vertices
    blocks: tuple[Block, ...]

    @property
    def x(self) -> Vertices:
        """The skew separator."""
        return frozenset(v for block in self.blocks for v in block.x)

    @property
    def z(self) -> Vertices:
        """The solutions of the blocks' instances of Restricted CWC."""
        return frozenset(v for block in self.blocks for v in block.z)

    @property
    def cover(self) -> Vertices:
        return self.y | self.x | self.z


def compress(
    instance: Instance,
    cover: Collection[int],
    k: int,
    *,
    restricted: str = "shadow",
    rng: random.Random | None = None,
    monitor: Monitor | None = None,
) -> Guess | None:
    """The last lemma of the paper: a guess whose `cover` weighs at most 2k, or None.

    None proves that no cover weighs `k` or less, unless `rng` samples the shadow covers. The known
    `cover` may have any weight, and undeletable vertices. With t vertices in it, there are
    t^O(t) * l^t * 4^k calls of Restricted CWC at most.

    >>> bowtie = Instance.from_arcs(["ab", "bc", "ca", "cd", "de", "ec"])
    >>> [bowtie.names[v] for v in compress(bowtie, bowtie.indices("ad"), 1).cover]
    ['c']
    """
    if not is_cover(instance, cover):
        raise InputError("compression starts from a cover, and this set is not one")
    route = choose_route(restricted, rng)
    return Compression(instance, cover, route, monitor or Monitor()).within(k)


@dataclass(frozen=True)
class _State:
    """The strong components that still need covering, sinks first, and the budgets left."""

    components: tuple[Vertices, ...]
    for_x: int
    for_z: int
    blocks: tuple[Block, ...] = ()


class Compression:
    """The search over guesses. What it learns at one budget serves at the next."""

    def __init__(
        self, instance: Instance, cover: Collection[int], route: Route, monitor: Monitor
    ) -> None:
        self.instance, self.route, self.monitor = instance, route, monitor
        self.obstructions = Obstructions(instance, monitor.deadline)
        self.components = self._components(range(instance.n))
        self.colorful = [v for part in self.components for v in part]
        out, into = instance.successors, instance.predecessors
        self.terminals = sorted(
            set(cover).intersection(self.colorful), key=lambda v: (-len(out[v]) * len(into[v]), v)
        )
        self.weight = capacities(instance, undeletable=self.terminals)
        self._failed: dict[tuple[Vertices, ...], list[tuple[int, int]]] = defaultdict(list)
        self._bounds: dict[Vertices, float] = {}
        self._covers: dict[Vertices, tuple[int, tuple[Labeling, Vertices] | None]] = {}
        self._remembered = 0

    def within(self, k: int) -> Guess | None:
        """The first guess that succeeds at budget `k`."""
        instance, monitor = self.instance, self.monitor
        monitor.count("compressions")
        monitor.say(0, f"compress {{}} with k = {k}", instance, self.terminals)
        for y in self._choices_of_y(k):
            monitor.count("guesses", "guesses_of_y")
            left = k - instance.weight_of(y)
            monitor.say(1, f"guess Y = {{}}, which leaves {left} each for X and Z", instance, y)
            components = self._components(v for v in self.colorful if v not in y)
            blocks = self._partition(_State(components, left, left))
            if blocks is not None:
                guess = Guess(y, blocks)
                if free := set(self.terminals).difference(y, *(b.labeling for b in blocks)):
                    monitor.say(2, "no colorful walk is left through {}", instance, free)
                monitor.say(1, "success: Y = {}, X = {}, Z = {}", instance, y, guess.x, guess.z)
                return guess
        monitor.say(1, "every guess fails, or is ruled out by a packing of walks", instance)
        return None

    def _choices_of_y(self, k: int) -> Iterator[Vertices]:
        """The sets Y, heaviest first: they leave the least to search.

        A guess that succeeds has w(X) + w(Z) <= 2 * (k - w(Y)), so a larger packing drops it.
        In components with one terminal X is empty, so there the packing must fit Z's budget.
        """
        instance = self.instance
        outside = set(range(instance.n)).difference(self.colorful)
        weight = capacities(instance, removed=outside)
        free = [v for v in self.terminals if weight[v] <= k]
        weight = adjusted(weight, undeletable=set(self.terminals).difference(free))
        if sum(weight[v] for v in self.terminals) <= k:
            yield frozenset(self.terminals)
            return
        alone = [roots[0] for roots in map(self._terminals_in, self.components) if len(roots) == 1]
        heap: list[tuple[int, int, list[int]]] = [(0, 0, [])]
        while heap:
            _, rank, y = heapq.heappop(heap)
            decided, left = -rank, k - instance.weight_of(y)
            undecided = [v for v in free[decided:] if weight[v] <= left]
            room = adjusted(weight, set(free).difference(undecided), y)
            if self.obstructions.cover_bound(alone, room, left) > left:
                continue
            # An undecided terminal that joins Y takes its weight from both budgets.
            for v in undecided:
                room[v] *= 2
            if self.obstructions.cover_bound(self.terminals, room, 2 * left) > 2 * left:
                continue
            if not undecided:
                yield frozenset(y)
                continue
            for chosen in ([*y, undecided[0]], y):
                most = min(k, instance.weight_of([*chosen, *undecided[1:]]))
                heapq.heappush(heap, (-most, -free.index(undecided[0]) - 1, chosen))

    def _partition(self, start: _State) -> tuple[Block, ...] | None:
        """Depth-first search over the ordered partition, a block at a time."""
        path: list[tuple[_State | None, Iterator[_State]]] = [(None, iter([start]))]
        while path:
            state = next(path[-1][1], None)
            if state is None:
                if (failed := path.pop()[0]) is not None:
                    self._remember(*failed.components)
                    self._failed[failed.components].append((failed.for_x, failed.for_z))
            elif not state.components:
                return state.blocks
            elif not self._hopeless(state.components, state.for_x, state.for_z):
                path.append((state, self._next_blocks(state)))
        return None

    def _next_blocks(self, state: _State) -> Iterator[_State]:
        """Guess a block, cut it from the later ones, and cover its component.

        No later part of X lies in what the block still reaches, so its component is final.
        """
        instance, monitor = self.instance, self.monitor
        component, *others = state.components
        room = self._only(component)
        terminals = self._terminals_in(component)
        for block, rest in first_blocks(instance, terminals, state.for_x, room, monitor):
            for x in important_separators(
                instance, block, rest, state.for_x, capacity=room, monitor=monitor
            ):
                monitor.count("guesses", "guesses_of_blocks")
                cut = adjusted(room, removed=x)
                unreached = component.difference(x, reach(instance.successors, block, cut))
                later = (*self._components(unreached), *others)
                for_x = state.for_x - instance.weight_of(x)
                if self._hopeless(later, for_x, state.for_z):
                    continue
                number = len(state.blocks) + 1
                monitor.say(
                    2, f"block W{number} = {{}}, cut from the rest by {{}}", instance, block, x
                )
                spare = for_x + state.for_z - sum(map(self._bound, later))
                own = bundled_component(instance, block, cut)
                limit = int(min(state.for_z, spare))
                if found := self._cover(block, own, limit):
                    labeling, z = found
                    monitor.say(3, "Restricted CWC gives {}", instance, z)
                    for_z = state.for_z - instance.weight_of(z)
                    yield _State(later, for_x, for_z, (*state.blocks, Block(labeling, x, z)))
                else:
                    monitor.say(3, f"every labeling needs more than {limit}", instance)

    def _cover(self, block: list[int], own: Vertices, k: int) -> tuple[Labeling, Vertices] | None:
        tried, found = self._covers.get(own, (-1, None))
        if found is None and tried < k:
            found = BlockCovers(self.instance, block, own, self.route, self.monitor).lightest(k)
            self._remember(own)
            self._covers[own] = k, found
        return found if found and self.instance.weight_of(found[1]) <= k else None

    def _hopeless(self, components: tuple[Vertices, ...], for_x: int, for_z: int) -> bool:
        if any(for_x <= x and for_z <= z for x, z in self._failed.get(components, ())):
            return True
        uncut = [part for part in components if len(self._terminals_in(part)) == 1]
        return (
            sum(map(self._bound, uncut)) > for_z
            or sum(map(self._bound, components)) > for_x + for_z
        )

    def _bound(self, component: Vertices) -> float:
        if component not in self._bounds:
            roots = self._terminals_in(component)
            self._remember(component)
            room = self._only(component)
            self._bounds[component] = self.obstructions.cover_bound(roots, room, math.inf)
        return self._bounds[component]

    def _remember(self, *keys: Vertices) -> None:
        self._remembered += sum(map(len, keys))
        if self._remembered > MAX_REMEMBERED:
            self._remembered = 0
            for table in (self._failed, self._bounds, self._covers):
                table.clear()

    def _terminals_in(self, component: Vertices) -> list[int]:
        return [v for v in self.terminals if v in component]

    def _components(self, vertices: Iterable[int]) -> tuple[Vertices, ...]:
        return tuple(map(frozenset, colorful_components(self.instance, sorted(vertices))))

    def _only(self, vertices: Vertices) -> Capacities:
        room: Capacities = [0] * self.instance.n
        for v in vertices:
            room[v] = self.weight[v]
        return room
