"""Permutations of the labels 0..l-1, as tuples of images."""

from functools import cache

Permutation = tuple[int, ...]

EVEN: Permutation = (0, 1)
ODD: Permutation = (1, 0)
BY_PARITY = (EVEN, ODD)
"""With two labels, `BY_PARITY[parity]` is an arc's permutation and `permutation[0]` its parity."""


@cache
def identity(labels: int) -> Permutation:
    return tuple(range(labels))


def compose(first: Permutation, then: Permutation) -> Permutation:
    """The permutation of a walk that follows `first` and then `then`.

    >>> compose((1, 0, 2), (0, 2, 1))
    (2, 0, 1)
    """
    return tuple([then[image] for image in first])


def inverse(permutation: Permutation) -> Permutation:
    result = [0] * len(permutation)
    for label, image in enumerate(permutation):
        result[image] = label
    return tuple(result)


def transposition(labels: int, a: int, b: int) -> Permutation:
    """The permutation that exchanges `a` and `b` and fixes the rest."""
    result = list(range(labels))
    result[a], result[b] = b, a
    return tuple(result)
