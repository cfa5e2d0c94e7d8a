"""3-regular expanders (`prop:expander`), with an expansion that is computed and not assumed."""

import itertools
import math
import random
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache
from typing import NamedTuple

import numpy as np

Edges = Sequence[tuple[int, int]]

EXACT_UP_TO = 20
LEAST_GAMMA = Fraction(1, 60)
"""Every graph that `expander` returns has at least this expansion."""

_CANDIDATES = 24
_DENSE_UP_TO = 1000


class Expander(NamedTuple):
    """An (n, 3, gamma)-expander on 0..n-1. If `exact`, no larger gamma holds for it."""

    n: int
    edges: Edges
    gamma: Fraction
    exact: bool


def expander_order(s: int) -> int:
    """The least order, s or more, of a simple 3-regular graph. It is at most 4s."""
    return max(4, s + s % 2)


@cache
def expander(s: int) -> Expander:
    """An ([s, 4s], 3, gamma)-expander, the same on every run: a cycle with a perfect matching.

    Up to 20 vertices it is the best of 24 seeded draws by exact expansion. Beyond that it is the
    first draw whose spectral bound reaches 1/60. Most do, because the second eigenvalue of a
    random cubic graph tends to 2 * sqrt(2); no bound on the number of draws is proven.

    >>> expander(3).gamma, expander(6).gamma
    (Fraction(2, 3), Fraction(5, 9))
    """
    n = expander_order(s)
    if n <= EXACT_UP_TO:
        drawn = itertools.islice(_cubic_graphs(n), _CANDIDATES)
        graphs = (Expander(n, edges, exact_expansion(n, edges), True) for edges in drawn)
        return max(graphs, key=lambda graph: graph.gamma)
    graphs = (Expander(n, edges, spectral_expansion(n, edges), False) for edges in _cubic_graphs(n))
    return next(graph for graph in graphs if graph.gamma >= LEAST_GAMMA)


def _cubic_graphs(n: int) -> Iterator[Edges]:
    # Of Python's generators, only `random` keeps its sequence from version to version.
    uniform = random.Random(n).random
    cycle = [(v, v + 1) for v in range(n - 1)] + [(0, n - 1)]
    while True:
        order = sorted(range(n), key=lambda _: uniform())
        matching = [(min(pair), max(pair)) for pair in zip(order[::2], order[1::2], strict=True)]
        if len(edges := {*cycle, *matching}) == 3 * n // 2:
            yield tuple(sorted(edges))


def exact_expansion(n: int, edges: Edges) -> Fraction:
    """The largest gamma of `def:expander` for a 3-regular graph, from all 2^n vertex sets."""
    neighbors = [0] * n
    for u, v in edges:
        neighbors[u] |= 1 << v
        neighbors[v] |= 1 << u
    # A set and its complement have the same cut, so the last vertex can stay outside.
    sets = np.arange(1 << (n - 1), dtype=np.uint32)
    cut = np.zeros(len(sets), dtype=np.uint8)
    for v in range(n - 1):
        without = slice(0, 1 << v)
        cut[1 << v : 2 << v] = cut[without] + 3 - 2 * np.bitwise_count(sets[without] & neighbors[v])
    sizes = np.bitwise_count(sets)
    smaller = np.minimum(sizes, n - sizes)
    return min(Fraction(int(cut[smaller == size].min()), 3 * size) for size in range(1, n // 2 + 1))


def spectral_expansion(n: int, edges: Edges) -> Fraction:
    """A lower bound on gamma: by Cheeger's inequality, (3 - lambda_2) / 6.

    The eigenvalue is computed in floating point, and the bound is rounded down with a margin.
    """
    from scipy.sparse import coo_array
    from scipy.sparse.linalg import eigsh

    half = coo_array((np.ones(len(edges)), np.transpose(edges)), shape=(n, n))
    adjacency = (half + half.T).tocsr()
    if n <= _DENSE_UP_TO:
        second = np.linalg.eigvalsh(adjacency.toarray())[-2]
    else:
        start = np.cos(np.arange(n) ** 2)
        second = min(eigsh(adjacency, 2, which="LA", v0=start, tol=1e-8, return_eigenvectors=False))
    return Fraction(max(0, math.floor((3 - second - 1e-6) / 6 * 10_000)), 10_000)
