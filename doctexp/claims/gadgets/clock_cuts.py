"""The precise cuts of the clocks, and the weight lemmas."""

import itertools
from collections.abc import Callable
from functools import partial

from doctexp.claims.claim import Cases, Claim, Counterexample
from doctexp.claims.gadgets.checks import (
    DOUBLE,
    FORWARD,
    REVERSE,
    Gadget,
    check_transversal,
    check_weight,
    gadget_claim,
    wrong_cut,
)
from doctexp.claims.gadgets.lightest import lightest_imprecise
from doctexp.core.instance import Instance
from doctexp.core.walks import is_cover
from doctexp.hardness.clocks import forward_cut
from doctexp.hardness.gadget import LIGHT, parse_vertex, vertex

_SOLVER = "MaxSAT over all vertex sets"


def _others_weigh(gadget: Gadget, least: int, clock: Instance, n: int) -> Cases:
    found = lightest_imprecise(gadget, clock, n)
    fault = f"is a transversal of weight {found.weight} and no precise cut"
    yield 1 if found.weight >= least else wrong_cut(clock, n, found.vertices, fault)


def _exactly_the_precise_cuts(gadget: Gadget, weight: int, clock: Instance, n: int) -> Cases:
    for cut in gadget.precise_cuts(n):
        weighed = check_weight(clock, n, cut, weight)
        yield check_transversal(clock, n, cut) if weighed == 1 else weighed
    yield from _others_weigh(gadget, weight + 1, clock, n)


def _range_of_s(values: Callable[[int], range], clock: Instance, n: int) -> Cases:
    """Compare the definition with the transversals among all sets of three light vertices."""
    indices = range(1, n + 1)
    defined = {
        forward_cut(n, i, j, s)
        for i, j, s in itertools.product(indices, indices, values(n))
        if i - 1 <= s and j <= n - s
    }
    light = [v for v, weight in enumerate(clock.weights) if weight == LIGHT]
    for triple in itertools.combinations(light, 3):
        cut = frozenset(str(clock.names[v]) for v in triple)
        if is_cover(clock, triple) == (cut in defined):
            yield 1
        elif cut in defined:
            yield wrong_cut(clock, n, cut, "is a precise cut and misses an odd cycle")
        else:
            yield wrong_cut(clock, n, cut, "is a transversal of weight 30 and no precise cut")


def _index_sums(gadget: Gadget, allowed: Callable[[int, int], bool], _: Instance, n: int) -> Cases:
    """The precise cuts choose exactly the pairs (i, j) for which `allowed(i + j, n + 1)`."""
    chosen = set()
    for cut in gadget.precise_cuts(n):
        index = {kind[0]: indices[0] for kind, indices in map(parse_vertex, cut)}
        chosen.add((index["p"], index["a"]))
    for i, j in itertools.product(range(1, n + 1), repeat=2):
        if ((i, j) in chosen) == allowed(i + j, n + 1):
            yield 1
        else:
            some = "some" if (i, j) in chosen else "no"
            yield Counterexample(f"With n = {n}, {some} precise cut has i = {i} and j = {j}.")


def _printed_time_vertex(clock: Instance, n: int) -> Cases:
    named = {vertex("t^'", s, n - s - 1) for s in range(-1, n + 2)}
    for cut in REVERSE.precise_cuts(n):
        fault = "is a precise cut with no time vertex of the form t^'_s_(n-s-1)"
        yield 1 if cut & named else wrong_cut(clock, n, cut, fault)


def _weight_lemmas(gadget: Gadget, prefix: str, weight: int) -> list[Claim]:
    words = gadget.name.replace("-", " ")
    section = "3.3" if gadget is DOUBLE else "3.2"
    return [
        gadget_claim(
            gadget,
            partial(_exactly_the_precise_cuts, gadget, weight),
            (12, 30),
            id=f"{gadget.name}-{weight}",
            paper_label=f"lem:{prefix}ClockPrecise",
            section=section,
            title=f"{words.capitalize()}: weight {weight} means a precise cut",
            statement=f"The transversals of weight {weight} of a {words} are its precise cuts.",
            method=f"enumeration of the precise cuts; {_SOLVER}",
        ),
        gadget_claim(
            gadget,
            partial(_others_weigh, gadget, weight + LIGHT),
            (12, 30),
            id=f"{gadget.name}-{weight + LIGHT}",
            paper_label=f"lem:{prefix}ClockNotPrecise",
            section=section,
            title=f"{words.capitalize()}: other transversals weigh at least {weight + LIGHT}",
            statement=f"A transversal of a {words} that is not a precise cut weighs at least "
            f"{weight + LIGHT}.",
            method=_SOLVER,
        ),
    ]


_PRECISE = (
    "The transversals of weight 30 of a forward clock are the sets of p_i, a_j and t^_s_(n-s-1) "
    "with i - 1 <= s and j <= n - s, for s from {}."
)
_TRIPLES = "enumeration of all sets of three light vertices"

CLAIMS = [
    gadget_claim(
        FORWARD,
        partial(_range_of_s, lambda n: range(1, n + 1)),
        (5, 10),
        id="forward-clock-cuts-printed",
        paper_label="def:clockNiceCut",
        section="3.2",
        title="The time index of a forward clock's precise cut",
        slip="misprint",
        affects="definition",
        statement=_PRECISE.format("1 to n"),
        method=_TRIPLES,
        expected="refuted",
    ),
    gadget_claim(
        FORWARD,
        partial(_range_of_s, range),
        (5, 10),
        id="forward-clock-cuts",
        paper_label="def:clockNiceCut",
        section="3.2",
        title="The time index of a forward clock's precise cut",
        statement=_PRECISE.format("0 to n - 1"),
        method=_TRIPLES,
        corrected=True,
    ),
    gadget_claim(
        FORWARD,
        partial(_index_sums, FORWARD, int.__le__),
        (12, 30),
        id="forward-clock-sum",
        paper_label="obs:forClockMaxN1",
        section="3.2",
        title="A forward clock's precise cut has i + j <= n + 1",
        statement="A precise cut of a forward clock has i + j <= n + 1, and each such pair occurs.",
        method="enumeration of the precise cuts",
    ),
    *_weight_lemmas(FORWARD, "for", 30),
    gadget_claim(
        REVERSE,
        _printed_time_vertex,
        (12, 30),
        id="reverse-clock-sum-printed",
        paper_label="obs:revClockMaxN1",
        section="3.2",
        title="A reverse clock's precise cut has i + j >= n + 1",
        slip="misprint",
        affects="statement",
        statement="A precise cut of a reverse clock can be written as p'_i, a'_j and "
        "t^'_s_(n-s-1), as the observation supposes.",
        method="enumeration of the precise cuts",
        expected="refuted",
    ),
    gadget_claim(
        REVERSE,
        partial(_index_sums, REVERSE, int.__ge__),
        (12, 30),
        id="reverse-clock-sum",
        paper_label="obs:revClockMaxN1",
        section="3.2",
        title="A reverse clock's precise cut has i + j >= n + 1",
        statement="A precise cut p'_i, a'_j, t^'_s_(n-s+1) of a reverse clock has i + j >= n + 1, "
        "and each such pair occurs.",
        method="enumeration of the precise cuts",
        corrected=True,
    ),
    *_weight_lemmas(REVERSE, "rev", 30),
    *_weight_lemmas(DOUBLE, "double", 60),
]
