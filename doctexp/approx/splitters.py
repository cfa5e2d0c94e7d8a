"""Splitters: small families of colorings, one of which is injective on any given small set."""

import itertools
import math
from collections.abc import Iterator


def splitter(n: int, r: int) -> Iterator[list[int]]:
    """An (n, r, r^2)-splitter: colorings of 0..n-1 with colors below r^2, as lists.

    Any `r` numbers get distinct colors in one of them. While n <= r^2 the identity is enough.
    Past that, a number's digits in a prime base are a polynomial, and a coloring evaluates it at a
    point. Two polynomials with d digits agree at fewer than d points, so C(r, 2) * (d - 1) + 1
    points hold a good one. A base above r^2 is split again. The size is O(r^6 * log^2 n).

    >>> len(list(splitter(500, 5)))
    11
    """
    if n <= r * r or r <= 1:
        yield list(range(n)) if r > 1 else [0] * n
        return
    largest = next(q for q in range(r * r, 1, -1) if _is_prime(q))
    base = next(q for q in itertools.count(largest) if _points(n, r, q) <= q and _is_prime(q))
    for outer in splitter(base, r):
        for point in range(_points(n, r, base)):
            values = list(range(base))
            for x in range(base, n):
                values.append((values[x // base] * point + x) % base)
            yield [outer[value] for value in values[:n]]


def _points(n: int, r: int, base: int) -> int:
    degree = next(d for d in itertools.count() if base ** (d + 1) >= n)
    return math.comb(r, 2) * degree + 1


def _is_prime(q: int) -> bool:
    return all(q % p for p in range(2, math.isqrt(q) + 1))
