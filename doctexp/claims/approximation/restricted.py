"""Restricted CWC, by both of its routes."""

import random
from functools import partial

from doctexp import approx
from doctexp.claims.approximation import definitions as defined
from doctexp.claims.approximation.definitions import Vertices
from doctexp.claims.approximation.digraphs import Sample, Small, Weighted, known
from doctexp.claims.approximation.entry import Checked, case, entry, solves
from doctexp.core.instance import Instance


def _restricted(d: Instance) -> Checked:
    for w in defined.restricted_sets(d):
        yield from _restricted_at(d, w)


def _restricted_at(d: Instance, w: Vertices) -> Checked:
    best, undirected = defined.least_cover(d, w), defined.least_cover(defined.doubled(d), w)
    suffices = best is not None and undirected is not None and len(best) == len(undirected)
    for route in ("shadow", "branch"):
        yield from solves(
            partial(approx.restricted_cwc, d, w, restricted=route),
            best,
            lambda s: s.isdisjoint(w) and defined.is_cover(d, s),
            d,
            "yes" if suffices else "needs a shadow cover",
            W=w,
            route=route,
        )


def _weighted_restricted(d: Instance) -> Checked:
    w = known(d)
    d = approx.bundle(d, dict.fromkeys(w, 0))
    if not defined.is_cover(d, w):
        return
    best, double = defined.least_cover(d, w), defined.doubled(d)
    outside = defined.others(d, defined.component(d, w))
    undirected = defined.lightest(d, lambda s: defined.is_cover(double, s | outside), w | outside)
    shadowed = best and (undirected is None or d.weight_of(undirected) > d.weight_of(best))
    kinds = {
        "needs a shadow cover": shadowed,
        "a shadow cover for three deletions": shadowed and len(best or ()) > 2,
    }

    def valid(s: Vertices) -> bool:
        return s.isdisjoint(w) and defined.is_cover(d, s)

    for route in ("shadow", "branch"):
        find = partial(approx.restricted_cwc, d, w, restricted=route)
        yield from solves(find, best, valid, d, kinds, W=w, route=route)
    if best and (k := d.weight_of(best)) <= 3:
        # With one vertex to delete, the chance that no sample is right is negligible.
        found = approx.restricted_cwc(d, w, k, rng=random.Random(0))
        holds = len(best) > 1 if found is None else defined.weight(d, found) == k and valid(found)
        failure = "with W = {W} and k = {k}, sampled shadow covers give {found}"
        yield case(
            holds, {"sampled shadow covers": found and shadowed}, d, failure, W=w, k=k, found=found
        )


_ALL_W = "all W of 1 or 2 vertices"
_RESTRICTED = "both routes of restricted_cwc against all vertex sets"
_RESTRICTED_KINDS = ("yes", "no", "needs a shadow cover")

CLAIMS = [
    entry(
        "restricted-cwc",
        "lem:restricted_fpt",
        "Restricted CWC is fixed-parameter tractable. Checked: the algorithm's answers.",
        _restricted,
        Small({2: (2, 4, 5), 3: (2, 2)}, strong=True),
        Small({2: (2, 8, 6, 5), 3: (3, 3, 3)}, strong=True),
        section="5.2",
        title="Restricted Colorful Walk Cover is tractable",
        how=_RESTRICTED,
        over=_ALL_W,
        needs=_RESTRICTED_KINDS,
    ),
    entry(
        "restricted-cwc-larger",
        "lem:restricted_fpt",
        "The same on larger digraphs: a least solution of Restricted CWC is found.",
        lambda d: _restricted_at(d, frozenset(d.metadata["planted_cover"])),
        Sample(60),
        Sample(250),
        section="5.2",
        title="Restricted Colorful Walk Cover is tractable, on larger digraphs",
        how=_RESTRICTED,
        over="the planted vertex as W",
        needs=_RESTRICTED_KINDS,
    ),
    entry(
        "restricted-cwc-weighted",
        "lem:restricted_fpt",
        "The same with weights: a lightest solution is found, and a sampled one is a solution.",
        _weighted_restricted,
        Weighted(250, (7, 14), (1, 1, 2)),
        Weighted(1500, (7, 15), (1, 1, 2)),
        section="5.2",
        title="Restricted Colorful Walk Cover with weights",
        how=_RESTRICTED,
        over="the known cover, bundled, as W",
        needs=(
            "no",
            "needs a shadow cover",
            "a shadow cover for three deletions",
            "sampled shadow covers",
        ),
    ),
]
