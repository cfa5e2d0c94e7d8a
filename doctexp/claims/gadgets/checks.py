"""Checks that take the gadget as an argument, so that they can be put to a mutant as well."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from doctexp.claims.claim import Cases, Claim, Counterexample
from doctexp.core.digraph import reachable
from doctexp.core.instance import Instance, Name
from doctexp.core.problems import doubling
from doctexp.core.walks import auxiliary_digraph, is_cover
from doctexp.hardness.clocks import (
    double_clock,
    double_cuts,
    forward_clock,
    forward_cuts,
    reverse_clock,
    reverse_cuts,
)
from doctexp.hardness.gadget import Cut, Pieces, hand
from doctexp.hardness.synchronizer import all_pairs, synchronizer, synchronizer_cut


@dataclass(frozen=True)
class Gadget:
    """A gadget's construction with k = 100 and every pair in I, and its precise cuts."""

    name: str
    build: Callable[[int], Instance]
    precise_cuts: Callable[[int], list[Cut]]


FORWARD = Gadget("forward-clock", forward_clock, forward_cuts)
REVERSE = Gadget("reverse-clock", reverse_clock, reverse_cuts)
DOUBLE = Gadget("double-clock", double_clock, double_cuts)
SYNCHRONIZER = Gadget(
    "synchronizer", synchronizer, lambda n: [synchronizer_cut(*pair) for pair in all_pairs(n)]
)
GADGETS = {gadget.name: gadget for gadget in (FORWARD, REVERSE, DOUBLE, SYNCHRONIZER)}


@dataclass(frozen=True)
class EachSize:
    """The check `of_one(instance, n)`, put to each of the gadgets at every size up to n."""

    gadgets: tuple[Gadget, ...]
    of_one: Callable[[Instance, int], Cases]

    def __call__(self, n: int) -> Cases:
        for size in range(1, n + 1):
            for gadget in self.gadgets:
                yield from self.of_one(gadget.build(size), size)


def gadget_claim(
    gadget: Gadget, of_one: Callable[[Instance, int], Cases], up_to: tuple[int, int], **fields: Any
) -> Claim:
    """A claim on one gadget; `up_to` has the largest n of the quick and of the full profile."""
    sizes = "n = 1..{n}" + (", every I" if gadget is SYNCHRONIZER else "")
    check = EachSize((gadget,), of_one)
    return Claim(check=check, sizes=sizes, quick={"n": up_to[0]}, full={"n": up_to[1]}, **fields)


def split_hand(color: str, n: int, accent: str, index: int) -> tuple[set[str], set[str]]:
    """The vertices of a hand before and after its light vertex with this index."""
    vertices = hand(color, n, accent)
    return set(vertices[: 2 * index - 1]), set(vertices[2 * index :])


def listing(names: Iterable[Name]) -> str:
    return "{" + ", ".join(sorted(map(str, names))) + "}"


def wrong_cut(
    gadget: Instance, n: int, cut: Collection[Name], fault: str, **details: Any
) -> Counterexample:
    summary = f"With n = {n}, the set {listing(cut)} {fault}."
    return Counterexample(summary, gadget, {"cut": sorted(map(str, cut)), **details})


def check_transversal(gadget: Instance, n: int, cut: Cut) -> int | Counterexample:
    if is_cover(gadget, gadget.indices(cut)):
        return 1
    return wrong_cut(gadget, n, cut, "misses an odd cycle")


def check_weight(gadget: Instance, n: int, cut: Cut, weight: int) -> int | Counterexample:
    observed = gadget.weight_of(gadget.indices(cut))
    return 1 if observed == weight else wrong_cut(gadget, n, cut, f"weighs {observed}")


def check_pieces(
    gadget: Instance, n: int, cut: Cut, pieces: Pieces, listed: Mapping[str, set[str]]
) -> int | Counterexample:
    """Whether each listed piece has exactly the listed vertices."""
    for key, expected in listed.items():
        missing = expected - {str(name) for name in pieces[key]}
        extra = pieces[key] - expected
        if missing or extra:
            fault = f"lacks {listing(missing)}" if missing else f"also holds {listing(extra)}"
            piece = sorted(map(str, pieces[key]))
            return wrong_cut(gadget, n, cut, f"leaves a {key}-piece that {fault}", piece=piece)
    return 1


def check_order(gadget: Instance, n: int, cut: Cut, pieces: Pieces) -> int | Counterexample:
    """Whether no path that avoids the cut leads from a piece to a later one."""
    removed = set(gadget.indices(cut))
    reached: set[int] = set()
    for key, piece in pieces.items():
        vertices = gadget.indices(piece)
        if reached.intersection(vertices):
            return wrong_cut(gadget, n, cut, f"leaves a path from an earlier piece to piece {key}")
        reached |= reachable(gadget.successors, vertices, removed)
    return 1


def check_coloring(
    gadget: Instance, n: int, cut: Cut, piece: Iterable[Name], black: Iterable[Name]
) -> int | Counterexample:
    if has_consistent_function(gadget.induced(sorted(gadget.indices(piece))), black):
        return 1
    fault = f"leaves a piece in which no consistent function makes {listing(black)} black"
    return wrong_cut(gadget, n, cut, fault)


def has_consistent_function(digraph: Instance, black: Iterable[Name]) -> bool:
    """Whether some function of `def:ellConsistent` makes all the given vertices black."""
    # Node 2v + c says that v has color c. A color forces the colors of all its neighbors.
    forces = auxiliary_digraph(doubling(digraph))
    colors = reachable(forces, [2 * v for v in digraph.indices(black)])
    for v in range(digraph.n):
        if 2 * v not in colors and 2 * v + 1 not in colors:
            colors |= reachable(forces, [2 * v])
    return len(colors) == digraph.n
