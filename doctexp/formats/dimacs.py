"""DIMACS graphs: `p edge n m` with undirected `e u v`, or `p sp n m` with directed `a u v`."""

from doctexp.core.errors import InputError
from doctexp.core.instance import Arc, Instance
from doctexp.core.permutations import ODD
from doctexp.formats import limits
from doctexp.formats.metis import is_symmetric
from doctexp.formats.names import name_comments
from doctexp.formats.source import (
    Source,
    natural,
    numbered_instance,
    numbered_vertex,
    reversed_arcs,
    shown,
    whole_weight,
)
from doctexp.formats.text import content_lines

_UNDIRECTED = ("edge", "edges", "col", "clq", "tw", "td", "tdp", "ds", "cep", "vc", "oct")
_DIRECTED = ("sp", "max", "min", "asn", "arc", "arcs")


def parse(source: Source) -> Instance:
    lines = content_lines(source.text, ("c", "C", "%", "#"))
    start, header = next(lines, (1, "p edge 0 0"))
    kind, n, m = _header(header.split(), start)
    weights: list[int | None] = [1] * n
    arcs: list[Arc] = []
    edges: list[Arc] = []
    has_negative_values = False
    for number, line in lines:
        cells = line.split()
        # The PACE challenges leave out the letter.
        letter = ("a" if kind in _DIRECTED else "e") if cells[0].isdigit() else cells.pop(0).lower()
        if letter in ("e", "a") and len(cells) >= 2:
            u, v = (numbered_vertex(cell, n, number) for cell in cells[:2])
            (edges if letter == "e" else arcs).append((u, v, ODD))
            has_negative_values |= any(cell.startswith("-") for cell in cells[2:])
        elif letter == "n" and len(cells) == 2 and kind in _UNDIRECTED:
            weights[numbered_vertex(cells[0], n, number)] = whole_weight(cells[1], number)
        elif letter not in ("n", "d", "v", "x") or (letter == "n" and kind in _UNDIRECTED):
            raise InputError(
                f"expected `e u v`, `a u v` or `n v weight`, not {shown(line)}",
                line=number,
            )
    if has_negative_values:
        source.warn("the values of the arcs are not read as signs: every arc is odd")
    listed = len(arcs) + len(edges)
    # Many coloring benchmarks list an edge in both directions, and count it once or twice.
    if edges and is_symmetric(edges):
        edges = [edge for edge in edges if edge[0] < edge[1]]
    if m not in (listed, len(arcs) + len(edges)):
        cause = f"the header promises {m:,} edges or arcs, and the file has {listed:,}"
        if m != 2 * len(edges) or not edges:
            raise InputError(cause, line=start)
        source.warn(f"{cause}; it is taken to count each edge twice", start)
    return numbered_instance(weights, [*arcs, *edges, *reversed_arcs(edges)])


def _header(cells: list[str], line: int) -> tuple[str, int, int]:
    if len(cells) != 4 or cells[0].lower() != "p":
        raise InputError(f"expected `p edge n m`, not {shown(' '.join(cells))}", line=line)
    kind = cells[1].lower()
    if kind not in _UNDIRECTED + _DIRECTED:
        raise InputError(f"`p` is followed by {shown(kind)}, which is no kind of graph", line=line)
    n, m = (natural(cell, "a count", line) for cell in cells[2:])
    limits.check_size(n, m, line)
    return kind, n, m


def dumps(instance: Instance) -> str:
    weights = [f"n {v} {weight}" for v, weight in enumerate(instance.weights, 1) if weight != 1]
    if is_symmetric(instance.arcs):
        kind, rows = "edge", [f"e {u + 1} {v + 1}" for u, v, _ in instance.arcs if u < v]
    elif weights:
        raise InputError(
            "DIMACS has vertex weights only for undirected graphs; write .json, .graphml or "
            ".gml, or give them up with --drop weights"
        )
    else:
        kind, rows = "sp", [f"a {u + 1} {v + 1} 1" for u, v, _ in instance.arcs]
    header = f"p {kind} {instance.n} {len(rows)}"
    return "\n".join([*name_comments(instance, "c"), header, *weights, *rows]) + "\n"
