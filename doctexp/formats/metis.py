"""Adjacency lists under a header `n m`: METIS (undirected) and PACE 2022 (directed).

Line i lists the neighbors of vertex i, so a blank line is a vertex. METIS counts an edge once
and lists it twice, which is how the two are told apart.
"""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import islice

from doctexp.core.errors import InputError
from doctexp.core.instance import Arc, Instance
from doctexp.core.permutations import ODD
from doctexp.formats import limits
from doctexp.formats.names import name_comments
from doctexp.formats.source import (
    Source,
    natural,
    numbered_instance,
    numbered_vertex,
    shown,
    whole_weight,
)
from doctexp.formats.text import content_lines

_COMMENTS = ("%", "#")
_HEADER = re.compile(r"[0-9]+\s+[0-9]+(\s+[01]{1,3}(\s+[0-9]+)?)?")


def parse(source: Source) -> Instance:
    instance, has_arc_weights = _parse(source.text)
    if has_arc_weights:
        source.warn("the edge weights do not count")
    return instance


def _parse(text: str) -> tuple[Instance, bool]:
    start, header = next(content_lines(text, _COMMENTS), (0, "0 0"))
    if not _HEADER.fullmatch(header):
        raise InputError(f"expected a header such as `4 3 0`, not {shown(header)}", line=start)
    counts, flags = header.split(), [*header.split(), "0"][2].zfill(3)
    n, m = (natural(count, "a count", start) for count in counts[:2])
    limits.check_size(n, m, start)
    if counts[3:] not in ([], ["0"], ["1"]):
        raise InputError("a vertex can have only one weight", line=start)
    has_sizes, has_weights, has_arc_weights = (flag == "1" for flag in flags)
    weights: list[int | None] = []
    arcs: list[Arc] = []
    for number, line in enumerate(text.split("\n")[start:], start + 1):
        if line.lstrip().startswith(_COMMENTS):
            continue
        cells, u = line.split()[has_sizes:], len(weights)
        if u < n:
            weights.append(whole_weight("".join(cells[:1]), number) if has_weights else 1)
        elif cells:
            raise InputError(
                f"the header promises {n:,} vertices and this is one more; "
                "a blank line is a vertex too",
                line=number,
            )
        cells = cells[has_weights:]
        if has_arc_weights and len(cells) % 2:
            raise InputError("the last neighbor has no edge weight", line=number)
        arcs += [(u, numbered_vertex(v, n, number), ODD) for v in cells[:: 1 + has_arc_weights]]
    if len(arcs) != m and not (len(arcs) == 2 * m and is_symmetric(arcs)):
        raise InputError(
            f"the header promises {m:,} arcs (PACE) or edges listed at both ends (METIS), "
            f"and the lines list {len(arcs):,} arcs",
            line=start,
        )
    if has_weights and len(weights) < n:
        raise InputError(f"the header promises {n:,} weighted vertices", line=start)
    # Editors trim the blank lines of the last vertices.
    return numbered_instance(weights + [1] * (n - len(weights)), arcs), has_arc_weights


def is_symmetric(arcs: Sequence[Arc]) -> bool:
    """Whether the arcs pair off into undirected edges, none of them a loop."""
    counts = Counter(arcs)
    return all(u != v and counts[v, u, p] == count for (u, v, p), count in counts.items())


def recognize(source: Source) -> str | None:
    """The format, if the text is better read so than as an edge list of numbers."""
    lines = [line for _, line in islice(content_lines(source.text, _COMMENTS), 200)]
    if not lines or not _HEADER.fullmatch(lines[0]):
        return None
    header, *rows = (line.split() for line in lines)
    if not all(cell.isdigit() for row in rows for cell in row):
        return None
    alike = sum(len(row) == len(header) for row in rows)
    is_table, expected = alike == len(rows), source.suffix == ".graph"
    if expected and not rows and len(header[0]) > len(str(limits.MAX_VERTICES)):
        return "pace"
    if is_table and len(header) == 2 and not (expected and rows and header[0] == header[1]):
        return None  # Only a union of cycles has two neighbors on each line, and there n = m.
    try:
        instance, _ = _parse(source.text)
    except InputError:
        # A damaged file should get the message of the format that it is closer to.
        is_closer = 2 * alike < len(rows) or (header[2:] == ["0"] and not (rows and is_table))
        return "pace" if is_closer and (expected or len(header) > 2) else None
    name = "pace" if str(instance.m) == header[1] else "metis"
    if is_table and rows:
        if len(header) == 2 and name == "pace":
            return None
        source.warn(f"this is read as {name.upper()}; if it is an edge list, say --format edges")
    return name


def dumps(instance: Instance) -> str:
    if not is_symmetric(instance.arcs):
        raise InputError(
            "METIS holds only undirected graphs without loops; --problem oct adds the reverse "
            "arcs, and --to pace keeps the directions"
        )
    weighted = any(weight != 1 for weight in instance.weights)
    # With the third number, the file cannot be mistaken for an edge list.
    return _lists(instance, f"{instance.n} {instance.m // 2} {10 * weighted}", weighted)


def dumps_pace(instance: Instance) -> str:
    return _lists(instance, f"{instance.n} {instance.m} 0", weighted=False)


def _lists(instance: Instance, header: str, weighted: bool) -> str:
    lines = [*name_comments(instance, "%"), header]
    for weight, successors in zip(instance.weights, instance.successors, strict=True):
        lines.append(" ".join([str(weight)] * weighted + [str(v + 1) for v in successors]))
    return "\n".join(lines) + "\n"
