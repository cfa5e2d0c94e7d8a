"""Shadows: covering them, removing them, and the algorithm for Restricted CWC."""

from collections.abc import Iterator
from functools import partial

from doctexp import approx
from doctexp.claims.approximation import definitions as defined
from doctexp.claims.approximation.definitions import Vertices
from doctexp.claims.approximation.digraphs import Sample, Small
from doctexp.claims.approximation.entry import Checked, case, entry, solves
from doctexp.core.instance import Instance


def _solutions(d: Instance, w: Vertices, k: int | None = None) -> Iterator[Vertices]:
    return (s for s in defined.subsets(defined.others(d, w), k) if defined.is_cover(d, s))


def _covers_shadow(d: Instance, terminals: Vertices, s: Vertices, z: Vertices) -> bool:
    return z.isdisjoint(s | terminals) and defined.shadow(d, terminals, s) <= z


def _shadowless(d: Instance) -> Checked:
    for w in defined.restricted_sets(d):
        for s in _solutions(d, w):
            shadow = approx.shadow(d, w, s)
            # With an empty shadow this says that S is a cover of Doubling(D).
            holds = shadow == defined.shadow(d, w, s) and defined.is_cover(
                defined.doubled(d), s | shadow
            )
            failure = "with W = {W} and S = {S}, the doubled component is colorful"
            yield case(holds, not shadow, d, failure, W=w, S=s)


def _shadow_covering(d: Instance, most_terminals: int) -> Checked:
    """A family that X meets is part of the family of all T-connected subgraphs that X meets.

    Another set meets all of those exactly if what it leaves connected to T avoids X. So this
    decides the statement for every family.
    """
    for terminals in filter(None, defined.subsets(range(d.n), most_terminals)):
        sets = list(defined.subsets(defined.others(d, terminals), 2))
        left = {x: defined.component(d, terminals, x) for x in sets}
        for k in (1, 2):
            covers = list(approx.shadow_covers(d, terminals, k))
            small = [x for x in sets if len(x) <= k]
            good = [x for x in small if any(_covers_shadow(d, terminals, x, z) for z in covers)]
            for x in small:
                better = [
                    other for other in good if len(other) <= len(x) and x.isdisjoint(left[other])
                ]
                shadowed = all(len(left[other] | other) < d.n for other in better)
                failure = "with T = {T} and k = {k}, no set covers for the subgraphs that meet {X}"
                yield case(bool(better), shadowed, d, failure, T=terminals, k=k, X=x)


def _shadow_covering_cwc(d: Instance) -> Checked:
    for w in defined.restricted_sets(d):
        if (best := defined.least_cover(d, w)) is not None:
            k = len(best)
            solutions, covers = list(_solutions(d, w, k)), approx.shadow_covers(d, w, k)
            holds = any(_covers_shadow(d, w, s, z) for z in covers for s in solutions)
            shadowed = all(defined.shadow(d, w, s) for s in solutions)
            failure = "with W = {W} and k = {k}, no set covers the shadow of a solution"
            yield case(holds, shadowed, d, failure, W=w, k=k)


def _shadow_removal(d: Instance) -> Checked:
    for w in defined.restricted_sets(d):
        for z in filter(None, defined.subsets(defined.others(d, w))):
            torso = approx.labeled_torso(d, z)
            new_w = frozenset(torso.indices(w))
            valid = defined.is_cover(torso, new_w) and defined.is_strongly_connected(torso, new_w)
            for s in defined.subsets(defined.others(d, w | z)):
                new_s, solution = frozenset(torso.indices(s)), defined.is_cover(d, s)
                covered = solution and _covers_shadow(d, w, s, z)
                holds = valid and solution == defined.is_cover(torso, new_s)
                holds = holds and not (covered and defined.shadow(torso, new_w, new_s))
                kind = "shadow removed" if covered and defined.shadow(d, w, s) else solution
                failure = "with W = {W}, the torso without {Z} is wrong about S = {S}"
                yield case(holds, kind, d, failure, W=w, Z=z, S=s)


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


_ALL_W = "all W of 1 or 2 vertices"
_RESTRICTED = "both routes of restricted_cwc against all vertex sets"
_RESTRICTED_KINDS = ("yes", "no", "needs a shadow cover")
_COVERING = "shadow_covers against the largest family that each set of at most k vertices meets"

CLAIMS = [
    entry(
        "shadowless-doubling",
        "obs:shadowless_same_doubling",
        "For a solution S, the doubling of W's strong component in D - S has no colorful walk.",
        _shadowless,
        Small({2: (2, 8, 5, 4), 3: (0, 3)}, loops=False),
        Small({2: (2, 8, 6, 4), 3: (0, 4, 2)}),
        section="5.1",
        title="A solution also cleans W's doubled component",
        how="by the definitions, which also check the function shadow",
        over=f"{_ALL_W}, all solutions",
    ),
    entry(
        "shadow-covering",
        "prop:original_shadow_removal",
        "If a family of T-connected subgraphs has a transversal of size at most k outside T, one "
        "of the sets Z misses such a transversal and covers its shadow. Checked: this property, "
        "for all families at once, and not the number of sets.",
        partial(_shadow_covering, most_terminals=2),
        Small({1: (0, 2, 6, 4)}, loops=False),
        Small({1: (0, 2, 6, 12, 4)}, loops=False),
        section="5.1",
        title="Covering the shadow of a transversal",
        how=_COVERING,
        over="all T of 1 or 2 vertices, k = 1, 2",
    ),
    entry(
        "shadow-covering-larger",
        "prop:original_shadow_removal",
        "The same on larger digraphs: for every family, some Z covers a transversal's shadow.",
        partial(_shadow_covering, most_terminals=1),
        Sample(6),
        Sample(30),
        section="5.1",
        title="Covering the shadow of a transversal, on larger digraphs",
        how=_COVERING,
        over="each vertex as T, k = 1, 2",
    ),
    entry(
        "shadow-covering-cwc",
        "lem:shadow_removal_cwc",
        "For a yes-instance of Restricted CWC, one of the sets Z misses W and a solution S, and "
        "covers the shadow of S. Checked with S disjoint from W, as the next lemma needs.",
        _shadow_covering_cwc,
        Small({2: (0, 4, 6, 4), 3: (0, 3)}, loops=False),
        Small({2: (0, 4, 12, 5), 3: (0, 4, 3)}, loops=False),
        section="5.1",
        title="Covering the shadow of a colorful walk cover",
        how="shadow_covers against all least solutions",
        over=_ALL_W,
    ),
    entry(
        "shadow-removal",
        "lem:shadow_removal_cwc_II",
        "The torso without Z is an instance whose solutions are those of D that avoid Z; one whose "
        "shadow Z covers becomes shadowless.",
        _shadow_removal,
        Small({2: (0, 4, 6, 4), 3: (0, 3)}, loops=False),
        Small({2: (0, 8, 6, 4), 3: (0, 3, 2)}),
        section="5.2",
        title="The torso makes a solution shadowless",
        how="labeled_torso against the definitions",
        over=f"{_ALL_W}, all Z, all vertex sets",
        needs=("yes", "no", "shadow removed"),
    ),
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
]
