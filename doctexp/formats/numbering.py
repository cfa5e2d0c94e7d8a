"""Numbering names in the order of their first appearance: the main cost of a large file."""

import marshal
from typing import Any, TypeVar

_Name = TypeVar("_Name", bound=str | int)

_WORTH_NUMPY = 400_000
"""From about here a dict misses the cache often enough to pay for importing NumPy."""
_BLOCK = 4096
_SPREAD = 0x9E3779B97F4A7C15
"""An odd multiplier that carries the low bits of a hash, as of a small integer, to the top."""


def number_names(mentions: list[_Name]) -> tuple[list[_Name], list[int]]:
    """The distinct names, and for each mention its position among them.

    >>> number_names(list("banana"))
    (['b', 'a', 'n'], [0, 1, 2, 1, 2, 1])
    """
    if len(mentions) >= _WORTH_NUMPY:
        return by_sorting(mentions)
    index: dict[_Name, int] = {}
    number = index.setdefault
    positions = [number(name, len(index)) for name in mentions]
    return list(index), positions


def by_sorting(mentions: list[_Name]) -> tuple[list[_Name], list[int]]:
    """`number_names` by sorting keys that hold a mention's hash above its place."""
    import numpy as np

    count = len(mentions)
    shift = np.uint64(count.bit_length())
    places = np.arange(count, dtype=np.uint64)
    hashes = np.fromiter(map(hash, mentions), np.int64, count).view(np.uint64) * np.uint64(_SPREAD)
    keys = np.sort(hashes >> shift << shift | places)
    hashes = keys >> shift
    order = (keys ^ hashes << shift).astype(np.int32)
    starts = np.flatnonzero(np.append(True, hashes[1:] != hashes[:-1]))
    first = np.empty(count, np.int32)
    first[order] = np.repeat(order[starts], np.diff(starts, append=count))

    def numbered() -> tuple[Any, Any]:
        is_new = first == places
        names = [mentions[i] for i in np.flatnonzero(is_new).tolist()]
        # Copies lie side by side in memory, and let the text of the file be freed.
        copies = np.fromiter(marshal.loads(marshal.dumps(names)), object, len(names))
        return copies, (np.cumsum(is_new, dtype=np.int32) - 1)[first]

    names, positions = numbered()
    # Two names may share a hash. Checking in blocks keeps each name in the cache while it is used.
    strays: dict[_Name, int] = {}
    for start in range(0, count, _BLOCK):
        block = slice(start, start + _BLOCK)
        if names[positions[block]].tolist() != mentions[block]:
            for i in range(count)[block]:
                if mentions[i] != mentions[first[i]]:
                    first[i] = strays.setdefault(mentions[i], i)
    if strays:
        names, positions = numbered()
    return names.tolist(), positions.tolist()
