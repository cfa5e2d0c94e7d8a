"""The lists of odd cycles, against an enumeration of every simple cycle."""

import itertools
from collections.abc import Callable, Iterable, Iterator
from functools import partial

from doctexp.claims.claim import Cases, Counterexample
from doctexp.claims.gadgets.checks import DOUBLE, FORWARD, REVERSE, SYNCHRONIZER, gadget_claim
from doctexp.core.instance import Instance
from doctexp.hardness.clocks import forward_face, reverse_face
from doctexp.hardness.gadget import hand, vertex

Route = list[str]
_OTHER = {"r": "b", "b": "r"}


def odd_cycles(gadget: Instance) -> Iterator[Route]:
    """Every simple odd cycle of a digraph without parallel arcs, by Johnson's algorithm."""
    import networkx

    parity = {(gadget.names[u], gadget.names[v]): label[0] for u, v, label in gadget.arcs}
    for cycle in networkx.simple_cycles(networkx.DiGraph(list(parity))):
        if sum(parity[arc] for arc in itertools.pairwise([*cycle, cycle[0]])) % 2:
            yield cycle


def _stretch(color: str, first: int, last: int, accent: str = "") -> Route:
    """The part of a hand between two of its r or b vertices."""
    return hand(color, last, accent)[2 * first :]


def _way_round(face: Route, start: str, side: str) -> Route:
    """The path on a face from `start` up to the red or the blue neighbor of x or z."""
    position = face.index(start)
    return face[position:0:-1] if side == "r" else face[position:]


def _to_x(n: int, color: str, i: int, side: str) -> Route:
    return [*_way_round(forward_face(n), vertex(color + "^", i), side), "x"]


def _from_z(n: int, color: str, i: int, side: str) -> Route:
    return ["z", *reversed(_way_round(reverse_face(n), vertex(color + "^'", i), side))]


def forward_types(n: int) -> Iterator[Route]:
    for color in "rb":
        yield ["x", *hand(color, n), "y"]
        for i in range(n + 1):
            yield [*_stretch(color, 0, i), *_to_x(n, color, i, color)]
    yield from (forward_face(n), forward_face(n)[::-1])


def reverse_types(n: int) -> Iterator[Route]:
    for color in "rb":
        yield ["y", *hand(color, n, "'"), "z"]
        for i in range(n + 1):
            yield [*_from_z(n, color, i, color), *_stretch(color, i, n, "'")]
    yield from (reverse_face(n), reverse_face(n)[::-1])


def double_types(n: int, *, detours: bool) -> Iterator[Route]:
    """The paper's list; with `detours`, also the cycles over a twin arc that pass x or z."""
    yield from forward_types(n)
    yield from reverse_types(n)
    for color, i in itertools.product("rb", range(n + 1)):
        # Routes from the twin arc's head to y and from y to its tail, with their parities.
        onward = [(_stretch(color, i, n), False)]
        back = [(_stretch(color, 0, i, "'"), False)]
        for side in "rb" if detours else "":
            odd = side == color
            onward += [
                (_stretch(color, i, h) + _to_x(n, color, h, side) + hand(_OTHER[color], n), odd)
                for h in range(i, n + 1)
            ]
            to_z = hand(_OTHER[color], n, "'")
            back += [
                (to_z + _from_z(n, color, h, side) + _stretch(color, h, i, "'"), odd)
                for h in range(i + 1)
            ]
        for (first, parity), (second, other) in itertools.product(onward, back):
            if parity == other:
                yield [*first, "y", *second]


def synchronizer_types(n: int) -> Iterator[Route]:
    """Matches (j = i) and mismatches (j < i), horizontal and vertical."""
    for i in range(1, n + 1):
        for j in range(1, i + 1):
            for cells in _staircases(i, j, n):
                for accent, order in (("", 1), ("~", -1)):
                    interior = [vertex("g", *cell[::order]) for cell in cells]
                    before = _stretch("r", 0, i - 1, accent + "'")
                    yield ["y", *before, *interior, *_stretch("r", j, n, accent)]


def _staircases(i: int, j: int, n: int) -> Iterator[list[tuple[int, int]]]:
    """The paths of the grid from (i, n) to (j, 1)."""
    steps = range(i - j + n - 1)
    for row_changes in itertools.combinations(steps, i - j):
        cells = [(i, n)]
        for step in steps:
            row, column = cells[-1]
            cells.append((row - 1, column) if step in row_changes else (row, column - 1))
        yield cells


def _rotated(cycle: Route) -> tuple[str, ...]:
    start = cycle.index(min(cycle))
    return (*cycle[start:], *cycle[:start])


def _lists_all(types: Callable[[int], Iterable[Route]], gadget: Instance, n: int) -> Cases:
    listed, present = set(map(_rotated, types(n))), set(map(_rotated, odd_cycles(gadget)))
    if listed == present:
        yield len(present)
        return
    cycle = min(listed ^ present, key=lambda cycle: (len(cycle), cycle))
    fault = "is odd but not listed" if cycle in present else "is listed but is no odd cycle"
    summary = (
        f"With n = {n} there are {len(present)} odd cycles and {len(listed)} are listed: "
        f"{' -> '.join([*cycle, cycle[0]])} {fault}."
    )
    yield Counterexample(summary, gadget, {"cycle": list(cycle)})


_METHOD = "enumeration of all simple cycles"
_CLOCK_TYPES = (
    "The odd cycles of a {} clock are the two that contain a whole hand and y, the 2n + 2 that "
    "cross between a hand and the face, and the face in either direction."
)

CLAIMS = [
    gadget_claim(
        FORWARD,
        partial(_lists_all, forward_types),
        (10, 30),
        id="forward-clock-cycles",
        paper_label="obs:forwardCTypes",
        section="3.2",
        title="The odd cycles of a forward clock",
        statement=_CLOCK_TYPES.format("forward"),
        method=_METHOD,
    ),
    gadget_claim(
        REVERSE,
        partial(_lists_all, reverse_types),
        (10, 30),
        id="reverse-clock-cycles",
        paper_label="obs:reverseCTypes",
        section="3.2",
        title="The odd cycles of a reverse clock",
        statement=_CLOCK_TYPES.format("reverse"),
        method=_METHOD,
    ),
    gadget_claim(
        DOUBLE,
        partial(_lists_all, partial(double_types, detours=False)),
        (5, 12),
        id="double-clock-cycles-printed",
        paper_label="obs:doubleCTypes",
        section="3.3",
        title="The odd cycles of a double clock",
        slip="error",
        affects="statement",
        statement="The odd cycles of a double clock are those of its two clocks, and for each twin "
        "arc the one that runs along the hands of its color through y.",
        method=_METHOD,
        expected="refuted",
    ),
    gadget_claim(
        DOUBLE,
        partial(_lists_all, partial(double_types, detours=True)),
        (5, 12),
        id="double-clock-cycles",
        paper_label="obs:doubleCTypes",
        section="3.3",
        title="The odd cycles of a double clock",
        statement="The odd cycles of a double clock are those of its two clocks, and the odd ones "
        "made of a twin arc, a route to y and a route back, where each route follows the arc's "
        "own hand or makes a detour over a face, x or z, and the whole hand of the other color.",
        method=_METHOD,
        corrected=True,
    ),
    gadget_claim(
        SYNCHRONIZER,
        partial(_lists_all, synchronizer_types),
        (5, 7),
        id="synchronizer-cycles",
        paper_label="obs:syncCTypes",
        section="3.4",
        title="The odd cycles of a synchronizer",
        statement="The odd cycles of a synchronizer pass y, enter the grid at row i and leave it "
        "at a row j <= i, or do the same with columns.",
        method=_METHOD,
    ),
]
