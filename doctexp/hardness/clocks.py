"""The forward, reverse and double clock (Sections 3.2 and 3.3), their cuts and their pieces."""

from collections.abc import Iterable

from doctexp.core.instance import Instance, Name
from doctexp.hardness.gadget import (
    LEAST_K,
    LIGHT,
    Cut,
    LabeledArc,
    Pieces,
    annotate,
    checked_size,
    hand,
    names_of,
    path,
    strong_component,
    vertex,
)

MAX_N = 100_000


def forward_clock(n: int, k: int = LEAST_K) -> Instance:
    """The (n, k)-forward clock, whose lightest transversals choose i and j with i + j <= n + 1.

    >>> forward_clock(3)
    <Instance: 27 vertices, 49 arcs (7 odd)>
    """
    n, k = checked_size(n, k, MAX_N)
    return _clock(_forward_arcs(n), "forward-clock", n, k)


def reverse_clock(n: int, k: int = LEAST_K) -> Instance:
    """The (n, k)-reverse clock, whose lightest transversals choose i and j with i + j >= n + 1."""
    n, k = checked_size(n, k, MAX_N)
    return _clock(_reverse_arcs(n), "reverse-clock", n, k)


def double_clock(n: int, k: int = LEAST_K) -> Instance:
    """The (n, k)-double clock, whose n lightest transversals each choose one index.

    >>> double_clock(3)
    <Instance: 53 vertices, 106 arcs (22 odd)>
    """
    n, k = checked_size(n, k, MAX_N)
    twins = [(vertex(c + "'", i), vertex(c, i), 1) for c in "rb" for i in range(n + 1)]
    return _clock([*_forward_arcs(n), *_reverse_arcs(n), *twins], "double-clock", n, k)


def forward_face(n: int) -> list[str]:
    """The face in its cyclic order, from x through its odd arc.

    >>> forward_face(1)
    ['x', 'r^_1', 'b^_0', 't^_0_0', 'r^_0', 'b^_1']
    """
    face = ["x", vertex("r^", n), vertex("b^", 0)]
    for i in reversed(range(n)):
        face += [vertex("t^", i, n - i - 1), vertex("r^", i), vertex("b^", n - i)]
    return face


def reverse_face(n: int) -> list[str]:
    """The face in its cyclic order, from z through its odd arc."""
    face = ["z", vertex("r^'", 0), vertex("b^'", n)]
    for i in range(1, n + 1):
        face += [vertex("t^'", i, n - i + 1), vertex("r^'", i), vertex("b^'", n - i)]
    return face


def _face_arcs(face: list[str]) -> list[LabeledArc]:
    one_way = [(face[0], face[1], 1), *path(*face[1:], face[0])]
    return one_way + [(v, u, label) for u, v, label in one_way]


def _forward_arcs(n: int) -> list[LabeledArc]:
    return [
        *path("x", *hand("r", n), "y"),
        *path("x", *hand("b", n), "y"),
        ("y", "x", 1),
        *((vertex("r", i), vertex("r^", i), 0) for i in range(n + 1)),
        *((vertex("b", i), vertex("b^", i), 1) for i in range(n + 1)),
        *_face_arcs(forward_face(n)),
    ]


def _reverse_arcs(n: int) -> list[LabeledArc]:
    return [
        *path("y", *hand("r", n, "'"), "z"),
        *path("y", *hand("b", n, "'"), "z"),
        ("z", "y", 1),
        *((vertex("r^'", i), vertex("r'", i), 0) for i in range(n + 1)),
        *((vertex("b^'", i), vertex("b'", i), 1) for i in range(n + 1)),
        *_face_arcs(reverse_face(n)),
    ]


def _clock(arcs: list[LabeledArc], family: str, n: int, k: int) -> Instance:
    light = {tail: LIGHT for tail, _, _ in arcs if tail[0] in "pat"}
    return annotate(arcs, light, family, n, k)


def forward_cut(n: int, i: int, j: int, s: int) -> Cut:
    return frozenset({vertex("p", i), vertex("a", j), vertex("t^", s, n - s - 1)})


def reverse_cut(n: int, i: int, j: int, s: int) -> Cut:
    return frozenset({vertex("p'", i), vertex("a'", j), vertex("t^'", s, n - s + 1)})


def double_cut(n: int, i: int) -> Cut:
    """The precise cut of a double clock that chooses i (`def:clockNiceCutDouble`)."""
    return forward_cut(n, i, n - i + 1, i - 1) | reverse_cut(n, i, n - i + 1, i)


def forward_cuts(n: int) -> list[Cut]:
    """The precise cuts of `def:clockNiceCut`, with s from 0 to n - 1 where the paper has [n]."""
    return [
        forward_cut(n, i, j, s)
        for s in range(n)
        for i in range(1, s + 2)
        for j in range(1, n - s + 1)
    ]


def reverse_cuts(n: int) -> list[Cut]:
    """The precise cuts of `def:clockNiceCutReverse`."""
    return [
        reverse_cut(n, i, j, s)
        for s in range(1, n + 1)
        for i in range(s, n + 1)
        for j in range(n - s + 1, n + 1)
    ]


def double_cuts(n: int) -> list[Cut]:
    return [double_cut(n, i) for i in range(1, n + 1)]


def double_clock_pieces(clock: Instance, cut: Iterable[Name]) -> Pieces:
    """The pieces "x", "y" and "z" that a precise cut leaves (`def:piecesDouble`).

    No path leads from a piece to a later one.
    """
    removed = set(clock.indices(cut))
    x, z = (strong_component(clock, root, removed) for root in clock.indices("xz"))
    y = set(range(clock.n)) - removed - x - z
    return {"x": names_of(clock, x), "y": names_of(clock, y), "z": names_of(clock, z)}
