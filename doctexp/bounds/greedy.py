"""A first cover, and making a cover minimal."""

from collections.abc import Collection, Iterable

from doctexp.bounds.remainder import Remainder
from doctexp.core.deadline import Deadline
from doctexp.core.instance import Instance
from doctexp.core.walks import colorful_components, survivors

_BATCH_SHARE = 12
"""A round deletes one in so many vertices of a component, so there are O(log n) rounds."""


def greedy_cover(instance: Instance, deadline: Deadline, start: Collection[int] = ()) -> list[int]:
    """Extend `start` to a cover by the vertices with most ways through them for their weight.

    The instance must have a cover.
    """
    cover = list(start)
    successors, predecessors, weights = instance.successors, instance.predecessors, instance.weights
    left = survivors(instance, start)
    while left:
        components, left = list(colorful_components(instance, left)), []
        for component in components:
            deadline.check()
            inside = set(component)
            merit = {
                v: len(inside.intersection(successors[v]))
                * len(inside.intersection(predecessors[v]))
                / weight
                for v in component
                if (weight := weights[v])
            }
            batch = sorted(merit, key=merit.__getitem__)[-1 - len(merit) // _BATCH_SHARE :]
            cover += batch[::-1]
            left += inside.difference(batch)
    return cover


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
