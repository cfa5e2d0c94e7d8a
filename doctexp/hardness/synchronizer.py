"""The synchronizer (Section 3.4), its cuts and its pieces."""

import itertools
from collections.abc import Iterable, Sequence

from doctexp.core.attributes import whole_number
from doctexp.core.digraph import reachable
from doctexp.core.errors import InputError
from doctexp.core.instance import Instance, Name
from doctexp.hardness.gadget import (
    LEAST_K,
    LIGHT,
    Cut,
    Pieces,
    annotate,
    checked_size,
    hand,
    names_of,
    path,
    strong_component,
    vertex,
)

MAX_N = 1000
HANDS = ("", "'", "~", "~'")
"""The accents of the hands H, H', H~ and H~'."""


def synchronizer(
    n: int, k: int = LEAST_K, pairs: Iterable[Sequence[int]] | None = None
) -> Instance:
    """The (n, k, I)-synchronizer, where I is `pairs` (indices from 1), or else all pairs.

    Once its hands are cut at i and j, one more unit of weight suffices exactly if (i, j) is in I.
    The r vertices weigh 2k + 1, as in the clocks that share them, where the paper has 10.

    >>> synchronizer(3, pairs=[(1, 2)])
    <Instance: 40 vertices, 56 arcs (6 odd)>
    """
    n, k = checked_size(n, k, MAX_N)
    allowed = all_pairs(n) if pairs is None else sorted({_pair(pair, n) for pair in pairs})
    arcs = []
    for accent in ("", "~"):
        arcs += path("x", *hand("r", n, accent), "y", *hand("r", n, accent + "'"), "z")
    for i in range(1, n + 1):
        row = [vertex("g", i, j) for j in range(n, 0, -1)]
        arcs += [*path(vertex("r'", i - 1), *row), (row[-1], vertex("r", i), 1)]
    for j in range(1, n + 1):
        column = [vertex("g", i, j) for i in range(n, 0, -1)]
        arcs += [(vertex("r~'", j - 1), column[0], 1), *path(*column, vertex("r~", j))]
    light = {vertex("p" + accent, i): LIGHT for accent in HANDS for i in range(1, n + 1)}
    light |= {vertex("g", i, j): 1 for i, j in allowed}
    given = {} if pairs is None else {"pairs": [list(pair) for pair in allowed]}
    return annotate(arcs, light, "synchronizer", n, k, **given)


def all_pairs(n: int) -> list[tuple[int, int]]:
    return list(itertools.product(range(1, n + 1), range(1, n + 1)))


def _pair(pair: Sequence[int], n: int) -> tuple[int, int]:
    try:
        i, j = pair
    except (TypeError, ValueError):
        raise InputError(f"a pair has two indices, not {pair!r}") from None
    return whole_number(i, "an index of a pair", 1, n), whole_number(j, "an index of a pair", 1, n)


def hand_cut(i: int, j: int) -> Cut:
    """The four hand vertices that every precise or rough cut at (i, j) contains."""
    return frozenset({vertex("p", i), vertex("p'", i), vertex("p~", j), vertex("p~'", j)})


def synchronizer_cut(i: int, j: int) -> Cut:
    """The cut of `def:syncCutsPrecise`; it is precise if (i, j) is in I."""
    return hand_cut(i, j) | {vertex("g", i, j)}


def synchronizer_pieces(gadget: Instance, cut: Iterable[Name]) -> Pieces:
    """The pieces "x", "l_x", "y", "l_z" and "z" that a precise cut leaves (`def:syncPieces`).

    No path leads from a piece to a later one. The paper's "y" is the strong component of y, which
    leaves hand vertices in no piece when the cut is on the grid's border: here "y" has them too.
    """
    removed = set(gadget.indices(cut))
    forward, backward = gadget.successors, gadget.predecessors
    source, middle, sink = gadget.indices("xyz")
    x = reachable(forward, [source], removed)
    component = strong_component(gadget, middle, removed)
    z = reachable(backward, [sink], removed)
    l_x = reachable(backward, x, removed | component) - x
    l_z = reachable(forward, z, removed | component) - z
    y = set(range(gadget.n)) - removed - x - l_x - l_z - z
    pieces = {"x": x, "l_x": l_x, "y": y, "l_z": l_z, "z": z}
    return {key: names_of(gadget, piece) for key, piece in pieces.items()}
