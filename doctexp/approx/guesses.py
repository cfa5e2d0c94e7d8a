"""Every successful guess of a compression, with nothing pruned: what the theorem bounds."""

import itertools
from collections.abc import Collection, Iterator, Sequence

from doctexp.approx.blocks import Block, BlockCovers, bundled_component
from doctexp.approx.compression import Guess
from doctexp.approx.flows import adjusted, capacities
from doctexp.approx.monitor import Monitor
from doctexp.approx.restricted import choose_route
from doctexp.approx.separators import Vertices, important_separators
from doctexp.core.instance import Instance


def successful_guesses(
    instance: Instance,
    cover: Collection[int],
    k: int,
    *,
    restricted: str = "branch",
    monitor: Monitor | None = None,
) -> Iterator[Guess]:
    """Each Y, ordered partition, skew separator X and labeling that leads to a cover.

    X ranges over all that branching on important separators finds, and Z is a lightest cover for
    the labeling. Both weigh at most k - w(Y). This is for small k: a cover of t vertices has
    about t! * (2 * l)^t guesses.
    """
    monitor = monitor or Monitor()
    route = choose_route(restricted)

    def extend(y: Vertices, blocks: tuple[Block, ...], terminals: list[int]) -> Iterator[Guess]:
        guess = Guess(y, blocks)
        if not terminals:
            yield guess
        for_x = k - instance.weight_of(y | guess.x)
        for_z = k - instance.weight_of(y | guess.z)
        room = capacities(instance, undeletable=cover, removed=y | guess.x)
        for block in filter(None, _subsets(terminals)):
            rest = [v for v in terminals if v not in block]
            for x in important_separators(
                instance, block, rest, for_x, capacity=room, monitor=monitor
            ):
                component = bundled_component(instance, block, adjusted(room, removed=x))
                covers = BlockCovers(instance, block, component, route, monitor)
                for labels in itertools.product(range(instance.labels), repeat=len(block)):
                    # With two labels, exchanging them gives the same bundle.
                    if instance.labels == 2 and labels[0]:
                        break
                    if (z := covers.cover(labels, for_z)) is not None:
                        step = Block(dict(zip(block, labels, strict=True)), x, z)
                        yield from extend(y, (*blocks, step), rest)

    for y in _subsets([v for v in sorted(set(cover)) if instance.weights[v] is not None]):
        if instance.weight_of(y) <= k:
            yield from extend(frozenset(y), (), sorted(set(cover).difference(y)))


def _subsets(items: Sequence[int]) -> Iterator[tuple[int, ...]]:
    for size in range(len(items) + 1):
        yield from itertools.combinations(items, size)
