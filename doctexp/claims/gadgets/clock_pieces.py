"""The three pieces that a precise cut leaves of a double clock."""

from collections.abc import Iterator
from functools import partial

from doctexp.claims.claim import Cases, Claim
from doctexp.claims.gadgets.checks import (
    DOUBLE,
    check_coloring,
    check_order,
    check_pieces,
    gadget_claim,
    split_hand,
)
from doctexp.core.instance import Instance
from doctexp.hardness.clocks import double_clock_pieces, double_cuts, forward_face, reverse_face
from doctexp.hardness.gadget import Cut, Pieces


def _each_cut(clock: Instance, n: int) -> Iterator[tuple[Cut, Pieces]]:
    return ((cut, double_clock_pieces(clock, cut)) for cut in double_cuts(n))


def _vertex_sets(clock: Instance, n: int) -> Cases:
    for i, (cut, pieces) in enumerate(_each_cut(clock, n), start=1):
        listed = {"x": set(forward_face(n)) - cut, "y": {"y"}, "z": set(reverse_face(n)) - cut}
        for color, index in (("r", i), ("b", n - i + 1)):
            for accent, (early, late) in (("", "xy"), ("'", "yz")):
                before, after = split_hand(color, n, accent, index)
                listed[early] |= before
                listed[late] |= after
        yield check_pieces(clock, n, cut, pieces, listed)


def _order(clock: Instance, n: int) -> Cases:
    return (check_order(clock, n, cut, pieces) for cut, pieces in _each_cut(clock, n))


def _colorings(keys: str, clock: Instance, n: int) -> Cases:
    free = {*forward_face(n), *reverse_face(n)} - {"x", "z"}
    for cut, pieces in _each_cut(clock, n):
        for key in keys:
            black = pieces[key] if key == "y" else pieces[key] - free
            yield check_coloring(clock, n, cut, pieces[key], black)


_METHOD = "enumeration of the precise cuts"


def _coloring_claim(keys: str, suffix: str, item: str, statement: str) -> Claim:
    return gadget_claim(
        DOUBLE,
        partial(_colorings, keys),
        (10, 30),
        id="double-clock-coloring" + suffix,
        paper_label="lem:colorDoubleClock" + item,
        section="3.3",
        title=f"Coloring the {keys + '-piece' if item else 'pieces'} of a double clock",
        statement=statement,
        method=_METHOD,
    )


_ONE_PIECE = (
    "The {0}-piece of a precisely cut double clock has a consistent function that is black on {0} "
    "and off the face."
)

CLAIMS = [
    gadget_claim(
        DOUBLE,
        _vertex_sets,
        (10, 30),
        id="double-clock-pieces",
        paper_label="obs:vertexSetPieceDouble",
        section="3.3",
        title="The three pieces of a double clock",
        statement="After a precise cut, the x-piece is the forward face with the forward hands "
        "before the cut, the z-piece is the reverse face with the reverse hands after the cut, "
        "and the y-piece is y with the rest of the hands.",
        method=_METHOD,
    ),
    gadget_claim(
        DOUBLE,
        _order,
        (10, 30),
        id="double-clock-order",
        paper_label="obs:doubleConComps",
        section="3.3",
        title="The order of a double clock's pieces",
        statement="After a precise cut of a double clock, no path leads from a piece to a later "
        "one in the order x, y, z.",
        method=_METHOD,
    ),
    _coloring_claim(
        "xyz",
        "",
        "",
        "Each piece of a precisely cut double clock has a consistent function that is black on "
        "the hands and on x, y and z.",
    ),
    _coloring_claim("x", "-x", "Item1", _ONE_PIECE.format("x")),
    _coloring_claim(
        "y",
        "-y",
        "Item2",
        "All black is consistent on the y-piece of a precisely cut double clock.",
    ),
    _coloring_claim("z", "-z", "Item3", _ONE_PIECE.format("z")),
]
