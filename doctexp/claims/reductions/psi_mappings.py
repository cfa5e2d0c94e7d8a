"""From PSI to annotated DOCT on irregular inputs, and with mappings that miss edges."""

import itertools
import math
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

from doctexp.claims.approximation.entry import required
from doctexp.claims.claim import Cases
from doctexp.claims.reductions import irregular
from doctexp.claims.reductions.irregular import Met, needs
from doctexp.claims.reductions.outputs import extra, loss, predicts, size_of
from doctexp.claims.reductions.small import unless
from doctexp.families.draws import Draws
from doctexp.hardness.chain import reduce
from doctexp.hardness.optima import largest_colorful_subgraph
from doctexp.hardness.psi import PSI
from doctexp.hardness.to_adoct import Construction
from doctexp.solving import solve

_PSI_KINDS = (
    "an isolated pattern vertex",
    "an isolated one with an empty class",
    "unequal classes",
    "classes of one vertex",
    "an image without a partner",
    "a missed edge that costs 1",
)


def _partial_mappings(psi: PSI, most: int) -> Iterator[dict[str, str]]:
    """The best mapping, and then seeded ones, of which some leave vertices out."""
    yield largest_colorful_subgraph(psi)
    draws = Draws(0, "mappings")
    for number in range(most):
        mapped = (g for g, vs in psi.classes.items() if vs and (number % 3 or draws.chance(0.6)))
        yield {g: draws.choice(psi.classes[g]) for g in mapped}


@needs(_PSI_KINDS)
def _from_psis(count: int) -> Met:
    for psi, pattern, host in irregular.psis(count):
        reduction, on_edges = reduce(psi, "adoct"), {g for edge in pattern for g in edge}
        output, k = reduction.instance, 60 * len(on_edges) + len(pattern)
        sizes, isolated = {len(psi.classes[g]) for g in on_edges}, psi.classes.keys() - on_edges
        empty = sum(not psi.classes[g] for g in isolated)
        yield dict(zip(_PSI_KINDS, (isolated, empty, len(sizes) > 1, sizes == {1}), strict=False))

        def missed(m: Mapping[str, str], edges: Any = pattern, host: Any = host) -> list[list[str]]:
            return [[g, h] for g, h in edges if frozenset([m.get(g), m.get(h)]) not in host]

        images = itertools.product(*(vs or [""] for vs in psi.classes.values()))
        least = min(len(missed(dict(zip(psi.classes, each, strict=True)))) for each in images)
        optimum, n = solve(output), max([1, *sizes])
        excess, decoded = (optimum.weight or 0) - k, reduction.backward(optimum.cover)
        holds = output.metadata["budget"] == k and predicts(
            partial(reduce, psi, "adoct"), size_of(output)
        )
        holds &= output.n == empty + (
            len(on_edges) * (14 * n + 8) + len(pattern) * n * n + 3
        ) * bool(k)
        holds &= len(missed(largest_colorful_subgraph(psi))) == least and excess >= least + empty
        holds &= (excess == 0) == (least + empty == 0) == psi.is_solution(decoded)
        holds &= {*output.weights} - {1} == ({10, 2 * k + 1} if k else set())
        holds &= excess > k or len(missed(decoded)) <= excess
        holds &= decoded.keys() == {g for g, members in psi.classes.items() if members}
        yield unless(
            holds, f"With k = {k}, the optimum {optimum.weight} or the size is wrong.", psi
        )
        for mapping in _partial_mappings(psi, 6):
            cover, lost = reduction.forward(mapping), missed(mapping)
            over, whole = loss(output, cover) - empty, on_edges <= mapping.keys()
            partnered = whole and all(
                any(frozenset([mapping[g], v]) in host for v in psi.classes[h])
                for edge in lost
                for g, h in (edge, edge[::-1])
            )
            yield {_PSI_KINDS[4]: whole and not partnered, _PSI_KINDS[5]: lost and partnered}
            holds = psi.mapped_edges(mapping) == len(pattern) - len(lost) and 0 <= over < math.inf
            holds &= psi.is_solution(mapping) == (not lost and len(mapping) == len(psi.classes))
            holds &= over == len(lost) or not partnered
            if partnered:
                holds &= all(reduction.backward(cover)[g] == mapping[g] for g in on_edges)
            yield unless(holds, f"The cover exceeds k by {over}.", psi, mapping=mapping)
            if partnered and k:
                yield from _precise_cuts(psi, mapping, cover, lost)


def _precise_cuts(
    psi: PSI, mapping: dict[str, str], cover: list[str], lost: list[list[str]]
) -> Cases:
    """A spare vertex spoils its own gadget, and a clock its synchronizers."""
    built = Construction(psi)
    shown = {g: psi.classes[g].index(mapping[g]) + 1 for g in built.clocks}
    cut = [edge for edge in psi.pattern_edges if sorted(edge) not in map(sorted, lost)]
    g, edge = built.clocks[-1], psi.pattern_edges[0]
    cases: dict[str | None, Any] = {
        None: (shown, cut),
        "y": ({}, []),
        built.in_clock(g, "r_0"): (
            {h: i for h, i in shown.items() if h != g},
            [e for e in cut if g not in e],
        ),
    }
    if (cell := built.in_synchronizer(edge, "g_1_1")) not in cover:
        cases[cell] = shown, [e for e in cut if e != edge]
    for spare, wanted in cases.items():
        holds = built.precise_cuts([*cover, spare] if spare else cover) == wanted
        yield unless(
            holds, f"With {spare} added, the precise cuts are miscounted.", psi, cover=cover
        )


CLAIMS = [
    extra(
        "reduce-psis",
        "Reducing irregular instances of PSI",
        "The optimum is k exactly for a yes-instance, every mapping gives a cover of the stated "
        "weight, and an optimal cover of weight w <= 2k gives a mapping that misses at most "
        "w - k edges.",
        _from_psis,
        "{count} patterns of up to 4 vertices, n = 1..3" + required(_PSI_KINDS),
        80,
    ),
]
