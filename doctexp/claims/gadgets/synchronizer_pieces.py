"""The five pieces that a precise cut leaves of a synchronizer.

The paper's y-piece is the strong component of y. In the correction, that component still serves to
define the l_x- and l_z-piece, and the y-piece is then what the other four leave. The order and the
colorings are checked for both.
"""

from collections.abc import Iterable, Iterator
from functools import partial

from doctexp.claims.claim import Cases, Claim
from doctexp.claims.gadgets.checks import (
    SYNCHRONIZER,
    check_coloring,
    check_order,
    check_pieces,
    gadget_claim,
    split_hand,
)
from doctexp.core.digraph import reachable
from doctexp.core.instance import Instance
from doctexp.hardness.gadget import Cut, Pieces, names_of, strong_component, vertex
from doctexp.hardness.synchronizer import all_pairs, synchronizer_cut, synchronizer_pieces


def _listed(n: int, i: int, j: int) -> dict[str, set[str]]:
    """The vertex sets of `obs:syncVertexSetPieces`."""
    listed: dict[str, set[str]] = {"x": {"x"}, "l_x": set(), "y": {"y"}, "l_z": set(), "z": {"z"}}
    for tilde, index in (("", i), ("~", j)):
        for prime, (early, late) in (("", "xy"), ("'", "yz")):
            before, after = split_hand("r", n, tilde + prime, index)
            listed[early] |= before
            listed[late] |= after
    for a, b in all_pairs(n):
        if (a, b) != (i, j):
            key = "l_x" if a < i and b < j else "l_z" if a > i and b > j else "y"
            listed[key].add(vertex("g", a, b))
    return listed


def _stranded(n: int, i: int, j: int) -> set[str]:
    """The listed vertices that a cut on the grid's border takes out of the component of y."""
    stranded = set()
    for tilde, index, across in (("", i, j), ("~", j, i)):
        if across == 1:
            stranded |= {vertex("r" + tilde, index), vertex("p" + tilde, index + 1)}
        if across == n:
            stranded |= {vertex(f"r{tilde}'", index - 1), vertex(f"p{tilde}'", index - 1)}
    return stranded


def _as_printed(gadget: Instance, cut: Cut) -> Pieces:
    component = strong_component(gadget, gadget.index["y"], set(gadget.indices(cut)))
    return synchronizer_pieces(gadget, cut) | {"y": names_of(gadget, component)}


def _both_readings(gadget: Instance, n: int) -> Iterator[tuple[Cut, Pieces]]:
    for cut in SYNCHRONIZER.precise_cuts(n):
        yield cut, _as_printed(gadget, cut)
        yield cut, synchronizer_pieces(gadget, cut)


def _z_piece(gadget: Instance, n: int, *, printed: bool) -> Cases:
    for i, j in all_pairs(n):
        cut = synchronizer_cut(i, j)
        removed = () if printed else set(gadget.indices(cut))
        piece = names_of(gadget, reachable(gadget.predecessors, gadget.indices("z"), removed))
        yield check_pieces(gadget, n, cut, {"z": piece}, {"z": _listed(n, i, j)["z"]})


def _printed_vertex_sets(gadget: Instance, n: int) -> Cases:
    for i, j in all_pairs(n):
        cut = synchronizer_cut(i, j)
        yield check_pieces(gadget, n, cut, _as_printed(gadget, cut), _listed(n, i, j))


def _vertex_sets(gadget: Instance, n: int) -> Cases:
    for i, j in all_pairs(n):
        cut, listed = synchronizer_cut(i, j), _listed(n, i, j)
        yield check_pieces(gadget, n, cut, synchronizer_pieces(gadget, cut), listed)
        component = {"y": listed["y"] - _stranded(n, i, j)}
        yield check_pieces(gadget, n, cut, _as_printed(gadget, cut), component)


def _order(gadget: Instance, n: int) -> Cases:
    return (check_order(gadget, n, cut, pieces) for cut, pieces in _both_readings(gadget, n))


def _colorings(keys: Iterable[str], gadget: Instance, n: int) -> Cases:
    grid = {vertex("g", *pair) for pair in all_pairs(n)}
    for cut, pieces in _both_readings(gadget, n):
        for key in keys:
            black = pieces[key] - grid if key == "y" else pieces[key]
            yield check_coloring(gadget, n, cut, pieces[key], black)


_claim = partial(
    gadget_claim, SYNCHRONIZER, up_to=(6, 12), method="enumeration of the precise cuts"
)
_Z_PIECE = (
    "The vertices that can reach z {} are z and the parts of the two primed hands after a precise "
    "cut."
)
_LISTS = (
    "A precise cut at (i, j) leaves the x- and z-pieces on the hands before and after it, the "
    "l_x- and l_z-pieces in the grid strictly below and above (i, j), and all else in the y-piece"
)


def _coloring_claim(keys: str, suffix: str, item: str, statement: str) -> Claim:
    pieces = {"": "pieces", "-outer": "outer pieces", "-y": "y-piece"}[suffix]
    return _claim(
        partial(_colorings, keys.split()),
        id="synchronizer-coloring" + suffix,
        paper_label="lem:colorSync" + item,
        section="3.4",
        title=f"Coloring the {pieces} of a synchronizer",
        statement=statement,
    )


CLAIMS = [
    _claim(
        partial(_z_piece, printed=True),
        id="synchronizer-z-piece-printed",
        paper_label="def:syncPieces",
        section="3.4",
        title="The z-piece of a synchronizer",
        slip="misprint",
        affects="definition",
        statement=_Z_PIECE.format("in the whole synchronizer"),
        expected="refuted",
    ),
    _claim(
        partial(_z_piece, printed=False),
        id="synchronizer-z-piece",
        paper_label="def:syncPieces",
        section="3.4",
        title="The z-piece of a synchronizer",
        statement=_Z_PIECE.format("once the cut is removed"),
        corrected=True,
    ),
    _claim(
        _printed_vertex_sets,
        id="synchronizer-pieces-printed",
        paper_label="obs:syncVertexSetPieces",
        section="3.4",
        title="The five pieces of a synchronizer",
        slip="error",
        affects="statement",
        statement=f"{_LISTS}, the strong component of y.",
        expected="refuted",
    ),
    _claim(
        _vertex_sets,
        id="synchronizer-pieces",
        paper_label="obs:syncVertexSetPieces",
        section="3.4",
        title="The five pieces of a synchronizer",
        statement=f"{_LISTS}. That is the strong component of y together with, for each border "
        "of the grid that the cut lies on, the one or two hand vertices that it strands.",
        corrected=True,
    ),
    _claim(
        _order,
        id="synchronizer-order",
        paper_label="obs:syncConComps",
        section="3.4",
        title="The order of a synchronizer's pieces",
        statement="After a precise cut of a synchronizer, no path leads from a piece to a later "
        "one in the order x, l_x, y, l_z, z.",
    ),
    _coloring_claim(
        "x l_x y l_z z",
        "",
        "",
        "Each piece of a precisely cut synchronizer has a consistent function that is black "
        "everywhere but on the grid vertices of the y-piece.",
    ),
    _coloring_claim(
        "x l_x l_z z",
        "-outer",
        "Item1",
        "All black is consistent on the x-, l_x-, l_z- and z-piece of a precisely cut "
        "synchronizer.",
    ),
    _coloring_claim(
        "y",
        "-y",
        "Item2",
        "The y-piece of a precisely cut synchronizer has a consistent function that is black on "
        "the frame.",
    ),
]
