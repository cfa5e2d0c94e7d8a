"""The precise and the rough cuts of the synchronizer.

The arcs do not depend on I, and a cut at (i, j) is precise for every I that holds (i, j). So a
statement on precise cuts is settled for every I by the n^2 cuts of the synchronizer with all pairs.
"""

import itertools

from doctexp.claims.claim import Cases
from doctexp.claims.gadgets.checks import (
    SYNCHRONIZER,
    check_transversal,
    check_weight,
    gadget_claim,
    wrong_cut,
)
from doctexp.claims.gadgets.lightest import lightest_synchronizer_cut
from doctexp.core.instance import Instance
from doctexp.hardness.gadget import vertex
from doctexp.hardness.synchronizer import all_pairs, hand_cut, synchronizer_cut


def _at_least(gadget: Instance, n: int, least: int, *, rough: bool) -> Cases:
    """One formula decides all 2^(n^2) sets I."""
    found = lightest_synchronizer_cut(gadget, n, rough=rough)
    fault = f"is a {'rough ' * rough}transversal of weight {found.weight}"
    yield 1 if found.weight >= least else wrong_cut(found.gadget, n, found.vertices, fault)


def _precise_weight(gadget: Instance, n: int) -> Cases:
    for pair in all_pairs(n):
        for cut, weight in ((synchronizer_cut(*pair), 41), (frozenset([vertex("g", *pair)]), 1)):
            if (fault := check_weight(gadget, n, cut, weight)) != 1:
                yield fault
    yield from _at_least(gadget, n, 41, rough=False)


def _precise_cuts_are_transversals(gadget: Instance, n: int) -> Cases:
    return (check_transversal(gadget, n, cut) for cut in SYNCHRONIZER.precise_cuts(n))


def _every_rough_cut(gadget: Instance, n: int) -> Cases:
    # Any rough cut contains one of these sets, which are rough cuts themselves.
    for cut in itertools.starmap(hand_cut, all_pairs(n)):
        weight = gadget.weight_of(gadget.indices(cut))
        yield 1 if weight >= 42 else wrong_cut(gadget, n, cut, f"is a rough cut of weight {weight}")


_SOLVER = "MaxSAT over all vertex sets, with I as variables"

CLAIMS = [
    gadget_claim(
        SYNCHRONIZER,
        _precise_weight,
        (6, 12),
        id="synchronizer-41",
        paper_label="obs:syncWeight",
        section="3.4",
        title="A synchronizer's precise cut weighs 41",
        statement="A precise cut of a synchronizer weighs 41, of which 1 is in the grid, and no "
        "transversal with four matching hand vertices is lighter.",
        method=f"enumeration of the precise cuts; {_SOLVER}",
    ),
    gadget_claim(
        SYNCHRONIZER,
        _precise_cuts_are_transversals,
        (6, 16),
        id="synchronizer-transversal",
        paper_label="lem:syncNoOdd",
        section="3.4",
        title="A synchronizer's precise cut meets every odd cycle",
        statement="A precise cut of a synchronizer meets every odd cycle.",
        method="enumeration of the precise cuts",
    ),
    gadget_claim(
        SYNCHRONIZER,
        _every_rough_cut,
        (6, 12),
        id="synchronizer-42-printed",
        paper_label="lem:syncRough",
        section="3.4",
        title="A synchronizer's rough cut weighs at least 42",
        slip="error",
        affects="statement",
        statement="Every rough cut of a synchronizer weighs at least 42.",
        method="enumeration of the minimal rough cuts",
        expected="refuted",
    ),
    gadget_claim(
        SYNCHRONIZER,
        lambda gadget, n: _at_least(gadget, n, 42, rough=True),
        (6, 12),
        id="synchronizer-42",
        paper_label="lem:syncRough",
        section="3.4",
        title="A synchronizer's rough cut weighs at least 42",
        statement="Every rough cut of a synchronizer that is a transversal weighs at least 42.",
        method=_SOLVER,
        corrected=True,
    ),
]
