"""Numbering names in the order of their first appearance: the main cost of a large file."""

from collections.abc import Hashable, Sequence
from typing import TypeVar

_Name = TypeVar("_Name", bound=Hashable)

_WORTH_NUMPY = 400_000
"""From about here a dict misses the cache often enough to pay for importing NumPy."""


def number_names(mentions: Sequence[_Name]) -> tuple[list[_Name], list[int]]:
    """The distinct names, and for each mention its position among them.

    >>> number_names("banana")
    (['b', 'a', 'n'], [0, 1, 2, 1, 2, 1])
    """
    if len(mentions) >= _WORTH_NUMPY and (numbered := by_sorting(mentions)):
        return numbered
    index: dict[_Name, int] = {}
    number = index.setdefault
    positions = [number(name, len(index)) for name in mentions]
    return list(index), positions


def by_sorting(mentions: Sequence[_Name]) -> tuple[list[_Name], list[int]] | None:
    """Group the mentions by sorting their hashes; None if two names share one."""
    import numpy as np

    count = len(mentions)
    hashes = np.fromiter(map(hash, mentions), np.int64, count)
    order = np.argsort(hashes)
    hashes = hashes[order]
    starts = np.flatnonzero(np.append(True, hashes[1:] != hashes[:-1]))
    first = np.empty(count, np.int32)
    first[order] = np.repeat(np.minimum.reduceat(order, starts), np.diff(starts, append=count))
    is_new = first == np.arange(count)
    positions = (np.cumsum(is_new, dtype=np.int32) - 1)[first]
    objects = np.fromiter(mentions, object, count)
    names = objects[is_new]
    # In blocks, so that each name is still in the cache when it is compared and released.
    for start in range(0, count, 4096):
        block = slice(start, start + 4096)
        if names[positions[block]].tolist() != objects[block].tolist():
            return None
    return names.tolist(), positions.tolist()
