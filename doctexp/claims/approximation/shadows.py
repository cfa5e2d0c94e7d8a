"""Shadows: covering them, and removing them."""

import itertools
import math
import random
from collections import defaultdict
from collections.abc import Iterator
from functools import partial

from doctexp import approx
from doctexp.claims.approximation import definitions as defined
from doctexp.claims.approximation.definitions import Vertices
from doctexp.claims.approximation.digraphs import Sample, Small, Weighted, known
from doctexp.claims.approximation.entry import Checked, case, entry
from doctexp.claims.claim import EXTRA, Cases, Claim, Counterexample
from doctexp.core.instance import Instance
from doctexp.families.draws import Draws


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
        for k in (1, 2):
            yield from _covering_at(d, terminals, k)


def _covering_at(
    d: Instance, terminals: Vertices, k: int, rng: random.Random | None = None
) -> Checked:
    small = [x for x in defined.subsets(set(d.deletable) - terminals, k) if d.weight_of(x) <= k]
    left = {x: defined.component(d, terminals, x) for x in small}
    shadows = {x: defined.others(d, x | left[x]) for x in small}
    covers = list(approx.shadow_covers(d, terminals, k, rng=rng))
    if len(set(covers)) < len(covers) or not all(map(terminals.isdisjoint, covers)):
        yield case(False, {}, d, "a set for T = {T} is repeated or meets T", T=terminals, k=k)
    good = [x for x in small if any(z.isdisjoint(x) and shadows[x] <= z for z in covers)]
    for x in small:
        better = [s for s in good if x.isdisjoint(left[s]) and d.weight_of(s) <= d.weight_of(x)]
        shadowed = all(shadows[s] for s in better)
        kinds = {
            "yes": shadowed,
            "no": not shadowed,
            "a forward and a reverse shadow": all(
                shadows[s] - defined.reached(d.arcs, terminals, s)
                and shadows[s] & defined.reached(d.arcs, terminals, s)
                for s in better
            ),
            "sampled sets": shadowed and rng,
        }
        failure = "with T = {T} and k = {k}, no set covers for the subgraphs that meet {X}"
        yield case(bool(better), kinds, d, failure, T=terminals, k=k, X=x)


def _petals(count: int) -> Instance:
    """Cycles of four vertices through vertex 0, each with one separator and its shadows."""
    cycles = ((0, 3 * i + 1, 3 * i + 2, 3 * i + 3, 0) for i in range(count))
    d = Instance.from_arcs(arc for cycle in cycles for arc in itertools.pairwise(cycle))
    return d.with_undeletable(v for v in range(d.n) if v % 3 != 2)


def _many_petals(most: int) -> Cases:
    """With k = 1, r is 5: more than 25 separators take the splitter past the identity."""
    for outcome in _covering_at(_petals(26), frozenset([0]), 1):
        yield outcome if isinstance(outcome, Counterexample) else 1
    for count in (25, 26, most):
        d, monitor, x = _petals(count), approx.Monitor(), 3 * count - 1

        def viable(inside: Vertices, outside: Vertices, x: int = x) -> bool:
            """Prunes for the solution {x}, but lets each separator through to the splitter."""
            return x not in outside and (inside <= {x} or len(inside) == len(outside) == 1)

        covers = approx.shadow_covers(d, [0], 1, viable=viable, monitor=monitor)
        holds = any(x not in z and {x - 1, x + 1} <= z for z in covers)
        holds = holds and ("splittings" in monitor.stats) == (count > 25)
        yield 1 if holds else Counterexample(f"no set covers the shadow of {x}, or r is not 5", d)


class _Borderline(random.Random):
    """Draws just under or just over `chance`, so that only a test against it is a fair coin.

    That makes 2,000 samples ample, and shows that the sampler uses this chance.
    """

    def __init__(self, chance: float) -> None:
        super().__init__(0)
        self.chance, self.draws = chance, 0

    def random(self) -> float:
        self.draws += 1
        return self.chance * (0.99 if super().random() < 0.5 else 1.01)


def _weighted_covering(d: Instance) -> Checked:
    yield from _covering_at(d, known(d), 2 + d.n % 2)
    for size in (1, 2) if d.n < 10 else (1,):
        yield from _covering_at(d, known(d), size, _Borderline(4.0**-size))
    if d.n < 8:
        # Draws that pick no vertex leave one set from the first phase, and so one second phase.
        list(approx.shadow_covers(d, known(d), 2, rng=(never := _Borderline(0.5))))
        holds = never.draws <= 2 * 2000 * len(set(d.deletable) - known(d))
        yield case(holds, {}, d, "a phase draws more than 2,000 sets")
    by_definition = defaultdict(set)
    for v in defined.others(d, known(d)):
        for s in defined.important_separators(d, frozenset([v]), known(d), 3):
            by_definition[s].add(v)
    holds = approx.exact_shadows(d, known(d), 3) == by_definition
    yield case(holds, {}, d, "the exact shadows for T = {T} and k = 3 are wrong", T=known(d))


def _splitters(sizes: tuple[tuple[int, int], ...], sets: int) -> Cases:
    """All sets where they are few; else seeded ones, some in steps that hashing finds hard."""
    for n, r in sizes:
        colorings, draws = list(approx.splitter(n, r)), Draws(n, "splitter")
        size = min(n, r)
        if math.comb(n, size) <= sets:
            chosen = list(map(list, itertools.combinations(range(n), size)))
        else:
            chosen = [draws.subset(n, size) for _ in range(sets)]
            chosen += [list(range(0, size * step, step)) for step in range(1, n // size)]
        most = 1 if n <= r * r else r**6 * math.log2(n) ** 2
        if len(colorings) > most or any(
            len(c) != n or not 0 <= min(c) <= max(c) < r * r for c in colorings
        ):
            yield Counterexample(f"the ({n}, {r})-splitter has too many colors or colorings")
        for numbers in chosen:
            split = any(len({c[x] for x in numbers}) == size for c in colorings)
            yield (
                1 if split else Counterexample(f"the ({n}, {r})-splitter does not split {numbers}")
            )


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


_ALL_W = "all W of 1 or 2 vertices"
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
        "shadow-covering-weighted",
        "prop:original_shadow_removal",
        "The same with weights, and for k <= 2 with sampled sets. Exact shadows are as defined.",
        _weighted_covering,
        Weighted(60, (6, 12), (1, 2), labels=(1,)),
        Weighted(400, (6, 13), (1, 2), labels=(1,)),
        section="5.1",
        title="Covering the shadow of a transversal, with weights",
        how=_COVERING,
        over="the known cover as T, k = 2 or 3",
        needs=("yes", "no", "a forward and a reverse shadow", "sampled sets"),
    ),
    Claim(
        id="shadow-covering-split",
        paper_label="prop:original_shadow_removal",
        section="5.1",
        title="Covering the shadow of a transversal, through a splitter",
        statement="The same where the separators are so many that a splitter must color them.",
        method=f"enumeration: {_COVERING}",
        check=_many_petals,
        sizes="k = 1 and cycles through one terminal: 26, and with pruning 25, 26 and {most}",
        quick={"most": 60},
        full={"most": 120},
    ),
    Claim(
        id="splitters",
        paper_label="extra:splitters",
        section=EXTRA,
        title="The splitters of shadow covering",
        statement="One of at most r^6 log^2 n colorings with r^2 colors is injective on any "
        "r of n numbers.",
        method="sampling: the colorings against sets of r numbers",
        check=_splitters,
        sizes="(n, r) in {sizes}; all sets, or {sets} where there are more",
        quick={
            "sizes": (
                *((n, r) for r in (1, 2, 3) for n in (1, 2, 4, 5, 9, 10, 17, 28)),
                *((90, 2), (400, 2), (60, 3), (400, 3), (26, 5), (700, 5)),
            ),
            "sets": 4100,
        },
        full={"sets": 100_000},
        expected="tested",
    ),
]
