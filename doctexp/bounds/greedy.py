"""A first cover, and making a cover minimal."""

import math
from collections.abc import Iterable

from doctexp.bounds.remainder import Remainder
from doctexp.core.deadline import Deadline
from doctexp.core.instance import Instance
from doctexp.core.walks import colorful_components, survivors

_BATCH_SHARE = 12
"""A round deletes one in so many vertices of a component, so there are O(log n) rounds."""
_RECOUNT_UP_TO = 2000
"""In larger components the first degrees will do, and counting again is slow."""


def greedy_cover(instance: Instance, deadline: Deadline) -> list[int]:
    """Delete the vertices with the most ways through them for their weight, until it is a cover.

    The instance must have a cover.
    """
    cover: list[int] = []
    left = list(range(instance.n))
    merit = _merits(instance, left)
    while left:
        components, left = list(colorful_components(instance, left)), []
        for component in components:
            deadline.check()
            if len(component) <= _RECOUNT_UP_TO:
                merit.update(_merits(instance, component))
            ranked = sorted(component, key=merit.__getitem__)
            batch = [v for v in ranked[-1 - len(ranked) // _BATCH_SHARE :] if merit[v] > 0]
            cover += batch[::-1]
            left += ranked[: -len(batch)]
    return cover


def _merits(instance: Instance, vertices: list[int]) -> dict[int, float]:
    """Ways in times ways out for a unit of weight, within `vertices`; 0 for the undeletable."""
    among = set(vertices).intersection
    successors, predecessors, weights = instance.successors, instance.predecessors, instance.weights
    return {
        v: len(among(successors[v])) * len(among(predecessors[v])) / (weights[v] or math.inf)
        for v in vertices
    }


def minimal_cover(remainder: Remainder, cover: Iterable[int]) -> list[int]:
    """Put back the vertices that a cover does not need: the heaviest, then the latest, first."""
    instance = remainder.instance
    order = sorted(cover, key=lambda v: instance.weights[v] or 0)[::-1]
    remainder.keep_only(survivors(instance, order))
    needed = []
    for v in order:
        remainder.restore(v)
        if remainder.obstruction(v) is not None:
            remainder.delete(v)
            needed.append(v)
    return needed
