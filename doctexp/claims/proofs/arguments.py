"""What the proofs take from the paper's own: families of odd cycles, and the pieces of a cut.

None of it is trusted. Each family is proved to consist of odd cycles, and each table of pieces to
rule them out, so a mistake here can only make a proof fail.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from doctexp.hardness.clocks import (
    B_,
    BLUE,
    BLUE_,
    FORWARD_FACE,
    R_,
    RED,
    RED_,
    REVERSE_FACE,
    T_,
    B,
    Hand,
    R,
    T,
    a,
    a_,
    b,
    b_,
    p,
    p_,
    r,
    r_,
    x,
    y,
    z,
)
from doctexp.hardness.definition import (
    Arc,
    Arcs,
    Kind,
    Linear,
    Node,
    Range,
    down,
    each,
    i,
    j,
    n,
    path,
    s,
    up,
    variable,
)
from doctexp.hardness.synchronizer import TILDE, TILDE_, g, pt, pt_, rt, rt_

m = variable("m")


class Cycles(NamedTuple):
    """The arcs of an odd cycle in their order: of one, or of one for each m of a range."""

    arcs: Arcs
    over: tuple[Range, ...] = ()


class Place(NamedTuple):
    """A vertex's piece, which no arc leaves for a later one, and its color."""

    piece: int
    white: bool = False


class Split(NamedTuple):
    """One place where the index at `position` is below `bound`, and another from there on."""

    bound: Linear
    below: "Place | Split"
    onward: "Place | Split"
    position: int = 0


Places = Mapping[Kind, Place | Split]


@dataclass(frozen=True)
class Argument:
    """`places` are those after the precise cut that the variables i, j and s choose."""

    cycles: Mapping[str, Cycles]
    places: Places


X, L_X, Y, L_Z, Z = map(Place, range(5))
X_WHITE, Y_WHITE, Z_WHITE = (place._replace(white=True) for place in (X, Y, Z))
_JOINTS = (up(m, 0, n),)


def _onto(source: Node, hand: Hand, last: Linear) -> Arcs:
    return Arc(source, hand.heavy(0)), hand.part(0, last)


def _off(hand: Hand, first: Linear, sink: Node) -> Arcs:
    return hand.part(first, n), Arc(hand.heavy(n), sink)


# `obs:forwardCTypes`
_FORWARD_CYCLES = {
    "forward-type-1": Cycles((*RED.between(x, y), Arc(y, x, 1))),
    "forward-type-2": Cycles((*BLUE.between(x, y), Arc(y, x, 1))),
    "forward-type-3": Cycles(
        (
            *_onto(x, RED, m),
            Arc(r(m), R(m)),
            each(up(i, m, n - 1), *path(R(i), T(i, n - i - 1), B(n - i - 1), R(i + 1))),
            Arc(R(n), x, 1),
        ),
        _JOINTS,
    ),
    "forward-type-4": Cycles(
        (
            *_onto(x, BLUE, m),
            Arc(b(m), B(m), 1),
            each(up(i, m, n - 1), *path(B(i), T(n - i - 1, i), R(n - i - 1), B(i + 1))),
            Arc(B(n), x),
        ),
        _JOINTS,
    ),
    "forward-type-5": Cycles(FORWARD_FACE),
}

# `obs:reverseCTypes`
_REVERSE_CYCLES = {
    "reverse-type-1": Cycles((*RED_.between(y, z), Arc(z, y, 1))),
    "reverse-type-2": Cycles((*BLUE_.between(y, z), Arc(z, y, 1))),
    "reverse-type-3": Cycles(
        (
            Arc(z, R_(0), 1),
            each(up(i, 1, m), *path(R_(i - 1), B_(n - i + 1), T_(i, n - i + 1), R_(i))),
            Arc(R_(m), r_(m)),
            *_off(RED_, m, z),
        ),
        _JOINTS,
    ),
    "reverse-type-4": Cycles(
        (
            Arc(z, B_(0)),
            each(up(i, 1, m), *path(B_(i - 1), R_(n - i + 1), T_(n - i + 1, i), B_(i))),
            Arc(B_(m), b_(m), 1),
            *_off(BLUE_, m, z),
        ),
        _JOINTS,
    ),
    "reverse-type-5": Cycles(REVERSE_FACE),
}

# `obs:doubleCTypes`. Its list is incomplete, which does no harm here.
_TWIN_CYCLES = {
    "double-red": Cycles((*_onto(y, RED_, m), Arc(r_(m), r(m), 1), *_off(RED, m, y)), _JOINTS),
    "double-blue": Cycles((*_onto(y, BLUE_, m), Arc(b_(m), b(m), 1), *_off(BLUE, m, y)), _JOINTS),
}

# `obs:syncCTypes`
_SYNCHRONIZER_CYCLES = {
    "horizontal-match": Cycles(
        (
            *_onto(y, RED_, m - 1),
            Arc(r_(m - 1), g(m, n)),
            each(down(j, n - 1, 1), Arc(g(m, j + 1), g(m, j))),
            Arc(g(m, 1), r(m), 1),
            *_off(RED, m, y),
        ),
        (up(m, 1, n),),
    ),
    "vertical-match": Cycles(
        (
            *_onto(y, TILDE_, m - 1),
            Arc(rt_(m - 1), g(n, m), 1),
            each(down(i, n - 1, 1), Arc(g(i + 1, m), g(i, m))),
            Arc(g(1, m), rt(m)),
            *_off(TILDE, m, y),
        ),
        (up(m, 1, n),),
    ),
}


def _forward_places(i: Linear, j: Linear, s: Linear) -> Places:
    """`obs:vertexSetPieceDouble`, `lem:colorDoubleClock`: white from the odd arc to the cut."""
    return {
        x.kind: X,
        y.kind: Y,
        **dict.fromkeys((r, p), Split(i, X, Y)),
        **dict.fromkeys((b, a), Split(j, X, Y)),
        **dict.fromkeys((R, T), Split(s + 1, X, X_WHITE)),
        B: Split(n - s, X_WHITE, X),
    }


def _reverse_places(i: Linear, j: Linear, s: Linear) -> Places:
    return {
        y.kind: Y,
        z.kind: Z,
        **dict.fromkeys((r_, p_), Split(i, Y, Z)),
        **dict.fromkeys((b_, a_), Split(j, Y, Z)),
        **dict.fromkeys((R_, T_), Split(s, Z_WHITE, Z)),
        B_: Split(n - s + 1, Z, Z_WHITE),
    }


# `obs:syncVertexSetPieces` and `lem:colorSync`
_SYNCHRONIZER_PLACES: Places = {
    x.kind: X,
    y.kind: Y,
    z.kind: Z,
    **dict.fromkeys((r, p), Split(i, X, Y)),
    **dict.fromkeys((r_, p_), Split(i, Y, Z)),
    **dict.fromkeys((rt, pt), Split(j, X, Y)),
    **dict.fromkeys((rt_, pt_), Split(j, Y, Z)),
    g: Split(
        i,
        Split(j, L_X, Y, position=1),
        Split(j + 1, Y_WHITE, Split(i + 1, Y, L_Z), position=1),
    ),
}

ARGUMENTS = {
    "forward-clock": Argument(_FORWARD_CYCLES, _forward_places(i, j, s)),
    "reverse-clock": Argument(_REVERSE_CYCLES, _reverse_places(i, j, s)),
    "double-clock": Argument(
        _FORWARD_CYCLES | _REVERSE_CYCLES | _TWIN_CYCLES,
        {**_forward_places(i, n - i + 1, i - 1), **_reverse_places(i, n - i + 1, i)},
    ),
    "synchronizer": Argument(_SYNCHRONIZER_CYCLES, _SYNCHRONIZER_PLACES),
}
