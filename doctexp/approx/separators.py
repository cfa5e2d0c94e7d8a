"""Important separators, and the skew separators that are built from them (`prop:skew-sep`)."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from doctexp.approx.flows import Capacities, Flow, adjusted, capacities
from doctexp.approx.monitor import Monitor
from doctexp.core.digraph import Adjacency
from doctexp.core.instance import Instance

Vertices = frozenset[int]


def reverse(instance: Instance) -> Instance:
    """The arcs turned around, for separators and shadows, which do not depend on permutations."""
    return replace(instance, arcs=tuple((v, u, p) for u, v, p in instance.arcs))


def reach(successors: Adjacency, sources: Collection[int], capacity: Capacities) -> set[int]:
    """What `sources` reach through the vertices that are not gone."""
    seen = set(sources)
    queue = list(sources)
    for u in queue:
        for v in successors[u]:
            if capacity[v] and v not in seen:
                seen.add(v)
                queue.append(v)
    return seen


def important_separators(
    instance: Instance,
    sources: Collection[int],
    sinks: Collection[int],
    k: int,
    *,
    capacity: Capacities | None = None,
    monitor: Monitor | None = None,
) -> Iterator[Vertices]:
    """Every important separator of weight at most `k`, once each, a lightest one first.

    A separator is a set of deletable vertices, none a source or a sink, that meets every path from
    a source to a sink. It is important if it is minimal, and no separator that is as light lets the
    sources reach all that it does and more. There are at most 4^k, found in O(4^k k^2 arcs) time
    (Marx and Razgon). `capacity` replaces the instance's weights.

    >>> fork = Instance.from_arcs(["sa", "ab", "ac", "bt", "ct"])
    >>> found = important_separators(fork, fork.indices("s"), fork.indices("t"), 2)
    >>> [sorted(fork.names[v] for v in separator) for separator in found]
    [['a'], ['b', 'c']]
    """
    monitor = monitor or Monitor()
    deadline = monitor.deadline
    weight = capacities(instance) if capacity is None else capacity
    if not set(sources).isdisjoint(sinks):
        return

    def furthest_cut(side: Collection[int], room: Capacities, limit: float) -> list[int] | None:
        flow = Flow(instance.predecessors, room, deadline)
        return flow.cut if flow.maximize(sinks, side, limit) else None

    def is_important(separator: Vertices) -> bool:
        side = reach(instance.successors, sources, adjusted(weight, removed=separator))
        return separator == frozenset(furthest_cut(side, weight, k) or ())

    branches: list[tuple[Vertices, Vertices]] = [(frozenset(sources), frozenset())]
    first = True
    while branches:
        side, deleted = branches.pop()
        left = k - sum(weight[v] for v in deleted)
        cut = furthest_cut(side, adjusted(weight, removed=deleted), left)
        if cut is None:
            continue
        if first or is_important(deleted.union(cut)):
            monitor.count("separators")
            yield deleted.union(cut)
        first = False
        # Any other lets the sources past some vertex of the cut, which raises the flow.
        if sum(weight[v] for v in cut) < left:
            branches += [(side | {v}, deleted.union(cut[:i])) for i, v in enumerate(cut)]


def skew_separators(
    instance: Instance,
    blocks: Sequence[Collection[int]],
    k: int,
    *,
    monitor: Monitor | None = None,
) -> Iterator[Vertices]:
    """The skew separators within `k` that are one important separator for each block in turn."""
    weight = capacities(instance, undeletable=[v for block in blocks for v in block])
    branches: list[tuple[int, Vertices]] = [(0, frozenset())] if k >= 0 else []
    while branches:
        i, deleted = branches.pop()
        if i >= len(blocks) - 1:
            yield deleted
            continue
        later = [v for block in blocks[i + 1 :] for v in block]
        left, room = k - instance.weight_of(deleted), adjusted(weight, removed=deleted)
        cuts = important_separators(
            instance, blocks[i], later, left, capacity=room, monitor=monitor
        )
        branches += reversed([(i + 1, deleted | cut) for cut in cuts])


def skew_separator(
    instance: Instance,
    blocks: Sequence[Collection[int]],
    k: int,
    *,
    monitor: Monitor | None = None,
) -> Vertices | None:
    """A lightest set outside the blocks that leaves no path from a block to a later one.

    None if it would weigh more than `k`. Takes 4^k * poly time (Chen, Liu, Lu, O'Sullivan, Razgon).

    >>> cycle = Instance.from_arcs(["ax", "xb", "by", "ya"])
    >>> [cycle.names[v] for v in skew_separator(cycle, [cycle.indices("a"), cycle.indices("b")], 1)]
    ['x']
    """
    found = skew_separators(instance, blocks, k, monitor=monitor)
    return min(found, key=instance.weight_of, default=None)
