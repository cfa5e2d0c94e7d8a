"""Matrix Market: the entry in row u and column v is an arc from u to v.

SciPy's reader takes memory for whatever the header promises, so it is not used.
"""

from collections.abc import Iterator

from doctexp.core.errors import InputError
from doctexp.core.instance import Arc, Instance
from doctexp.core.permutations import BY_PARITY, ODD
from doctexp.formats import columns, limits, signs
from doctexp.formats.names import name_comments
from doctexp.formats.source import (
    Source,
    natural,
    numbered_instance,
    numbered_vertex,
    shown,
)
from doctexp.formats.text import content_lines

_BANNER = (
    ("%%matrixmarket", "%matrixmarket"),
    ("matrix",),
    ("coordinate", "array"),
    ("pattern", "integer", "real", "double", "unsigned-integer"),
    ("general", "symmetric", "skew-symmetric"),
)
# Without this line, a network of positive arcs alone would be read as a plain adjacency matrix.
_SIGNED = "% the entries are signs"

_Entry = tuple[int, int, float]
_Lines = Iterator[tuple[int, str]]


def parse(source: Source) -> Instance:
    layout, field, symmetry = _banner(source.text)
    lines = content_lines(source.text, ("%", "#"))
    start, sizes = next(lines, (1, ""))
    counts = [natural(cell, "a size", start) for cell in sizes.split()]
    if len(counts) != (2 if layout == "array" else 3):
        raise InputError(f"expected the sizes of the matrix, not {shown(sizes)}", line=start)
    n = counts[0]
    limits.check_size(max(counts[:2]), sum(counts[2:]), start)
    if n != counts[1]:
        raise InputError(f"a digraph needs a square matrix, not {n} by {counts[1]}", line=start)
    if layout == "array":
        entries = _dense_entries(lines, n, symmetry, start)
    else:
        entries = [_entry(line, n, field, number) for number, line in lines]
        _check_count(counts[2], len(entries), start)
    if symmetry != "general":
        mirror = -1 if symmetry == "skew-symmetric" else 1
        entries += [(v, u, mirror * value) for u, v, value in entries if u != v]
    return numbered_instance([1] * n, _arcs(entries, source))


def _banner(text: str) -> list[str]:
    number, line = next(content_lines(text, ()))
    words = line.casefold().split()
    if len(words) != 5 or any(
        word not in known for word, known in zip(words, _BANNER, strict=True)
    ):
        raise InputError(
            "expected `%%MatrixMarket matrix coordinate pattern general`, or the like with "
            f"integer or real entries, not {shown(line)}",
            line=number,
        )
    return words[2:]


def _entry(line: str, n: int, field: str, number: int) -> _Entry:
    cells = line.split()
    if len(cells) != (2 if field == "pattern" else 3):
        wanted = "a row and a column" if field == "pattern" else "a row, a column and a value"
        raise InputError(f"expected {wanted}, not {shown(line)}", line=number)
    u, v = (numbered_vertex(cell, n, number) for cell in cells[:2])
    return u, v, _value(cells[2], number) if cells[2:] else 1


def _value(cell: str, line: int) -> float:
    value = signs.number(cell)
    if value is None:
        raise InputError(f"{shown(cell)} is not a real number", line=line)
    return value


def _dense_entries(lines: _Lines, n: int, symmetry: str, start: int) -> list[_Entry]:
    """Column by column; a symmetric matrix gives only its lower triangle."""
    values = [_value(cell, number) for number, line in lines for cell in line.split()]
    skew = symmetry == "skew-symmetric"
    _check_count(
        n * n if symmetry == "general" else n * (n + 1) // 2 - n * skew, len(values), start
    )
    places = ((u, v) for v in range(n) for u in range(0 if symmetry == "general" else v + skew, n))
    return [(u, v, value) for (u, v), value in zip(places, values, strict=True) if value]


def _check_count(promised: int, found: int, line: int) -> None:
    if promised != found:
        raise InputError(f"the header promises {promised:,} entries, not {found:,}", line=line)


def _arcs(entries: list[_Entry], source: Source) -> list[Arc]:
    """A zero is no arc. The entries are signs if one is negative, or if `--columns` says so."""
    values = {value for _, _, value in entries} - {0}
    if source.options.columns is not None:
        roles = columns.given_roles(source.options.columns)
        if roles[:2] != ["source", "target"] or roles[2:] not in ([], ["sign"], ["ignore"]):
            raise InputError(
                "for a matrix, --columns is source,target,sign or source,target,ignore"
            )
        signed = "sign" in roles
    else:
        signed = min(values, default=0) < 0 or f"\n{_SIGNED}" in source.text
        if not values <= {1, -1}:
            reading, other = ("signs", "ignore") if signed else ("arc weights, unused", "sign")
            source.warn(
                f"the entries are taken for {reading}; or say --columns source,target,{other}"
            )
    return [(u, v, BY_PARITY[value < 0] if signed else ODD) for u, v, value in entries if value]


def dumps(instance: Instance) -> str:
    signed = any(arc[2] != ODD for arc in instance.arcs)
    if len({arc[:2] for arc in instance.arcs}) < len(set(instance.arcs)):
        raise InputError(
            "a matrix cannot hold both signs in one entry; write .json or .csv, "
            "or give them up with --drop signs"
        )
    value = {p: f" {1 - 2 * p[0]}" * signed for p in BY_PARITY}
    lines = [
        f"%%MatrixMarket matrix coordinate {'integer' if signed else 'pattern'} general",
        *[_SIGNED] * signed,
        *name_comments(instance, "%"),
        f"{instance.n} {instance.n} {instance.m}",
        *(f"{u + 1} {v + 1}{value[p]}" for u, v, p in instance.arcs),
    ]
    return "\n".join(lines) + "\n"
