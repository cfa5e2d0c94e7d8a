"""What the running text says of the gadgets, and what the reduction takes for granted."""

from collections.abc import Iterable
from functools import partial

from doctexp.claims.claim import Cases, Claim, Counterexample
from doctexp.claims.gadgets.checks import (
    DOUBLE,
    GADGETS,
    SYNCHRONIZER,
    EachSize,
    gadget_claim,
)
from doctexp.core.instance import Instance
from doctexp.hardness.clocks import double_clock, forward_clock, reverse_clock
from doctexp.hardness.gadget import LEAST_K, LIGHT, hand, parse_vertex, vertex
from doctexp.hardness.synchronizer import HANDS, all_pairs


def _mirrored(name: object, n: int) -> str:
    """The vertex of the reverse clock that stands for one of the forward clock."""
    kind, indices = parse_vertex(str(name))
    if not indices:
        return {"x": "z", "y": "y"}[kind]
    top = n + 1 if kind in ("p", "a") else n
    return vertex(kind + "'", *(top - index for index in indices))


def _reverse_is_forward_reversed(n: int) -> Cases:
    for size in range(1, n + 1):
        forward, reverse = forward_clock(size), reverse_clock(size)
        image = reverse.indices(_mirrored(name, size) for name in forward.names)
        same = (
            sorted(image) == list(range(reverse.n))
            and forward.weights == tuple(reverse.weights[v] for v in image)
            and sorted(reverse.arcs) == sorted((image[v], image[u], p) for u, v, p in forward.arcs)
        )
        yield 1 if same else Counterexample(f"With n = {size} the clocks differ.", reverse)


def _only_the_hands(hands: Iterable[tuple[str, str]], gadget: Instance, n: int) -> Cases:
    import networkx

    graph = networkx.DiGraph(gadget.to_networkx())
    first = [["x", *hand(color, n, accent), "y"] for color, accent in hands]
    second = [["y", *hand(color, n, accent + "'"), "z"] for color, accent in hands]
    both = [start + end[1:] for start in first for end in second]
    for listed in (first, second, both):
        source, target = listed[0][0], listed[0][-1]
        if sorted(networkx.all_simple_paths(graph, source, target)) == sorted(listed):
            yield 1
        else:
            summary = f"With n = {n}, the paths from {source} to {target} are not just the hands."
            yield Counterexample(summary, gadget)


def _two_even_cycles(gadget: Instance, n: int) -> Cases:
    parity = {(gadget.names[u], gadget.names[v]): label[0] for u, v, label in gadget.arcs}
    for i, j in all_pairs(n):
        row = [vertex("g", i, b) for b in range(n, 0, -1)]
        column = [vertex("g", a, j) for a in range(n, 0, -1)]
        from_row = [*row[: n - j], *column[n - i :], *hand("r", n, "~")[2 * j :]]
        from_column = [*column[: n - i], *row[n - j :], *hand("r", n)[2 * i :]]
        cycles = (
            ["y", *hand("r", i - 1, "'"), *from_row],
            ["y", *hand("r", j - 1, "~'"), *from_column],
        )
        arcs = [list(zip(cycle, [*cycle[1:], "y"], strict=True)) for cycle in cycles]
        holds = set(cycles[0]) & set(cycles[1]) == {"y", vertex("g", i, j)} and all(
            parity.keys() >= set(cycle) and sum(parity[arc] for arc in cycle) % 2 == 0
            for cycle in arcs
        )
        summary = f"With n = {n}, the two even cycles through {vertex('g', i, j)} are not there."
        yield 1 if holds else Counterexample(summary, gadget)


def _hands_match(gadget: Instance, n: int, *, printed: bool) -> Cases:
    clock = double_clock(n)
    if printed:
        gadget = gadget.with_weights({v: LIGHT for accent in HANDS for v in hand("r", n, accent)})
    for name in ["x", "y", "z", *(v for accent in HANDS for v in hand("r", n, accent))]:
        here = gadget.weights[gadget.index[name]]
        there = clock.weights[clock.index[name.replace("~", "")]]
        summary = f"With n = {n}, {name} weighs {here} in the synchronizer and {there} in a clock."
        yield 1 if here == there else Counterexample(summary, gadget, {"vertex": name})


def _others_are_heavy(gadget: Instance, n: int) -> Cases:
    kind = GADGETS[gadget.metadata["origin"][0]["family"]]
    used = set(gadget.indices(frozenset().union(*kind.precise_cuts(n))))
    for v in sorted(set(range(gadget.n)) - used):
        name, weight = gadget.names[v], gadget.weight_of([v])
        summary = f"With n = {n}, {name} is in no precise cut and weighs only {weight}."
        yield 1 if weight > 2 * LEAST_K else Counterexample(summary, gadget, {"vertex": name})


_PATHS = (
    "In a {}, the paths from x to y and from y to z are the hands, and every path from x to z "
    "passes y."
)
_HANDS = "If {}, a synchronizer's frame has the weights of the clocks that it is identified with."

CLAIMS = [
    Claim(
        id="reverse-clock-mirror",
        paper_label="text:reverse-clock",
        section="3.2",
        title="A reverse clock is a forward clock reversed",
        statement="A reverse clock is a forward clock with all arcs reversed, up to names.",
        method="an explicit isomorphism",
        check=_reverse_is_forward_reversed,
        sizes="n = 1..{n}",
        quick={"n": 12},
        full={"n": 30},
    ),
    gadget_claim(
        DOUBLE,
        partial(_only_the_hands, [("r", ""), ("b", "")]),
        (4, 10),
        id="double-clock-paths",
        paper_label="text:double-clock-paths",
        section="3.3",
        title="The paths from x to z in a double clock",
        statement=_PATHS.format("double clock"),
        method="enumeration of all simple paths",
    ),
    gadget_claim(
        SYNCHRONIZER,
        partial(_only_the_hands, [("r", ""), ("r", "~")]),
        (4, 6),
        id="synchronizer-paths",
        paper_label="text:synchronizer-paths",
        section="3.4",
        title="The paths from x to z in a synchronizer",
        statement=_PATHS.format("synchronizer"),
        method="enumeration of all simple paths",
    ),
    gadget_claim(
        SYNCHRONIZER,
        _two_even_cycles,
        (6, 16),
        id="synchronizer-even-cycles",
        paper_label="text:synchronizer-even-cycles",
        section="3.4",
        title="Two even cycles through each grid vertex",
        statement="Each grid vertex lies on two even cycles that share only it and y.",
        method="construction of the cycles",
    ),
    gadget_claim(
        SYNCHRONIZER,
        partial(_hands_match, printed=True),
        (6, 16),
        id="synchronizer-hands-printed",
        paper_label="text:synchronizer-weights",
        section="3.4",
        title="The weights on a synchronizer's hands",
        slip="misprint",
        affects="definition",
        statement=_HANDS.format("every hand vertex weighs 10"),
        method="enumeration of the frame",
        expected="refuted",
    ),
    gadget_claim(
        SYNCHRONIZER,
        partial(_hands_match, printed=False),
        (6, 16),
        id="synchronizer-hands",
        paper_label="text:synchronizer-weights",
        section="3.4",
        title="The weights on a synchronizer's hands",
        statement=_HANDS.format("the p vertices weigh 10 and the r vertices 2k + 1"),
        method="enumeration of the frame",
        corrected=True,
    ),
    Claim(
        id="heavy-vertices",
        paper_label="text:heavy-vertices",
        section="3.6",
        title="Vertices outside the precise cuts are too heavy",
        statement="A gadget's vertex that is in no precise cut weighs more than 2k, so that no "
        "2-approximate solution holds it, as the proof of lem:direction2 needs.",
        method="enumeration of the vertices",
        check=EachSize(tuple(GADGETS.values()), _others_are_heavy),
        sizes="all four gadgets, n = 1..{n}",
        quick={"n": 8},
        full={"n": 16},
    ),
]
