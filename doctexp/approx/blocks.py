"""One block of the ordered partition: which terminals it can hold, its labeling, and its cover."""

import heapq
import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from doctexp.approx.choices import Choices
from doctexp.approx.flows import Capacities, Flow, capacities
from doctexp.approx.monitor import Monitor
from doctexp.approx.obstructions import Labeling, Obstructions, root_labels
from doctexp.approx.restricted import Route
from doctexp.approx.separators import Vertices, reach
from doctexp.approx.torso import bundle
from doctexp.core.instance import Instance


@dataclass(frozen=True)
class Block:
    """A block W_i with its labeling, and its shares of the sets X and Z."""

    labeling: Labeling
    x: Vertices
    z: Vertices


def first_blocks(
    instance: Instance,
    terminals: Sequence[int],
    k: int,
    capacity: Capacities,
    monitor: Monitor,
    choices: Choices,
) -> Iterator[tuple[list[int], list[int]]]:
    """Each nonempty set of terminals that can be cut from the rest within `k`, with that rest.

    Terminals are placed one at a time, and one flow is carried along to drop a placement early.
    """
    branches: list[tuple[list[int], list[int], Flow]] = [
        ([], [], Flow(instance.successors, capacity, monitor.deadline))
    ]
    while branches:
        block, rest, flow = branches.pop()
        if block and rest and not flow.maximize(block, set(rest), k):
            continue
        if len(block) + len(rest) < len(terminals):
            v = terminals[len(block) + len(rest)]
            branches += choices.ordered(
                [(block, [*rest, v], flow.copy()), ([*block, v], rest, flow)]
            )
        elif block:
            yield block, rest


def bundled_component(instance: Instance, block: Sequence[int], capacity: Capacities) -> Vertices:
    """The strong component of the block once it is bundled, whatever its labeling."""
    forward = reach(instance.successors, block, capacity)
    return frozenset(forward & reach(instance.predecessors, block, capacity))


class BlockCovers:
    """`lem:skew_sep_empty` for one block: Restricted CWC on its component, for any labeling."""

    def __init__(
        self,
        instance: Instance,
        block: Sequence[int],
        component: Vertices,
        route: Route,
        monitor: Monitor,
    ) -> None:
        self._vertices = [*block, *sorted(component.difference(block))]
        self._size, self._route, self._monitor = len(block), route, monitor
        # The block comes first, so that a labeling is a tuple.
        self._part = instance.induced(self._vertices).with_undeletable(range(len(block)))

    def cover(self, labels: Sequence[int], k: int) -> Vertices | None:
        """A lightest cover within `k` that lets the block's vertices have these labels."""
        self._monitor.count("guesses", "labelings")
        shown = ", ".join(f"{{}} = {label}" for label in sorted(set(labels)))
        classes = ([v for v, a in enumerate(labels) if a == b] for b in sorted(set(labels)))
        self._monitor.say(3, f"bundle with the labels {shown}", self._part, *classes)
        bundled = bundle(self._part, dict(enumerate(labels)))
        found = self._route(bundled, 0, labels[0], k, self._monitor)
        return None if found is None else frozenset(self._vertices[v] for v in found)

    def lightest(self, k: int) -> tuple[Labeling, Vertices] | None:
        """The labeling with the lightest cover within `k`, and that cover."""
        return [None, *self.improving(k, Choices())][-1]

    def improving(self, k: int, choices: Choices) -> Iterator[tuple[Labeling, Vertices]]:
        """Labelings with their covers within `k`, each lighter than the last, up to a lightest.

        Labels are given one at a time, and a prefix is dropped once its conflicts exceed `k`.
        The prefix with the fewest conflicts goes first; with random choices, the latest does.
        """
        part = self._part
        obstructions, weight = Obstructions(part, self._monitor.deadline), capacities(part)
        ticket = itertools.count(0, -1)
        heap: list[tuple[float, int, float, tuple[int, ...]]] = [(0, 0, 0, ())]
        while heap:
            _, _, bound, labels = heapq.heappop(heap)
            if bound > k:
                continue
            if len(labels) < self._size:
                options = range(part.labels) if labels else root_labels(part.labels)
                for label in choices.ordered(options):
                    longer = (*labels, label)
                    own = obstructions.labeling_bound(dict(enumerate(longer)), weight, k)
                    rank = 0 if choices.name == "random" else max(bound, own)
                    heapq.heappush(heap, (rank, next(ticket), max(bound, own), longer))
            elif (z := self.cover(labels, k)) is not None:
                yield dict(zip(self._vertices, labels, strict=False)), z
                k = part.weight_of(map(self._vertices.index, z)) - 1
