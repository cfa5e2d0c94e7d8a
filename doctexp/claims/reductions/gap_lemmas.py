"""The reductions between gap problems (Section 4)."""

import itertools
import math
from collections import Counter
from collections.abc import Collection, Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from doctexp.claims.approximation.entry import required
from doctexp.claims.claim import EXTRA, Cases, Claim
from doctexp.claims.reductions import irregular
from doctexp.claims.reductions.irregular import Met, needs
from doctexp.claims.reductions.small import (
    assignments,
    patterns,
    relations,
    subsets,
    unless,
    violations,
)
from doctexp.core.verification import verify
from doctexp.families.csp import CSP
from doctexp.families.draws import Draws
from doctexp.hardness.bcsp import BCSP, Assignment, equality
from doctexp.hardness.chain import reduce
from doctexp.hardness.degree import expander_constants, to_bcsp3, to_bcsp4
from doctexp.hardness.expanders import (
    LEAST_GAMMA,
    Expander,
    exact_expansion,
    expander,
    spectral_expansion,
)
from doctexp.hardness.gaps import bcsp3_delta, bcsp4_delta, chain_delta
from doctexp.hardness.optima import largest_colorful_subgraph, max_bcsp
from doctexp.hardness.reduction import Reduction
from doctexp.hardness.to_psi import bcsp3_to_psi
from doctexp.solving import solve

_SPARSE = 1001
"""The least s whose eigenvalue is found by the sparse routine."""


def _equalities(graph: Expander, values: int) -> BCSP:
    domain = range(values)
    return BCSP.of(
        {str(v): domain for v in range(graph.n)},
        [equality(str(u), str(v), domain) for u, v in graph.edges],
    )


def _expansion(vertices: Collection[Any], edges: Collection[tuple[Any, Any]]) -> Fraction:
    """The largest gamma of `def:expander`; 0 unless the graph is simple and cubic."""
    degrees = Counter(v for edge in {frozenset(edge) for edge in edges} for v in edge)
    if degrees != dict.fromkeys(vertices, 3) or 2 * len(edges) != 3 * len(vertices):
        return Fraction(0)
    sets = filter(None, map(set, subsets(vertices, len(vertices) // 2)))
    return min(Fraction(sum((u in s) != (v in s) for u, v in edges), 3 * len(s)) for s in sets)


def _cheeger(n: int, edges: Collection[tuple[int, int]]) -> float:
    """The lower bound on gamma from the Laplacian's second eigenvalue."""
    from scipy.sparse import csr_array
    from scipy.sparse.linalg import eigsh

    laplacian = 3 * np.eye(n)
    for u, v in edges:
        laplacian[u, v] = laplacian[v, u] = -1
    if n < _SPARSE:
        return float(np.linalg.eigvalsh(laplacian)[1]) / 6
    return float(max(eigsh(csr_array(laplacian), 2, which="SA", v0=np.sin(np.arange(n)))[0])) / 6


def _expanders(s: int, enumerated: int) -> Cases:
    for size in (*range(1, s + 1), _SPARSE):
        graph = expander(size)
        n, edges, gamma = graph.n, graph.edges, graph.gamma
        degrees = Counter(v for edge in {frozenset(edge) for edge in edges} for v in edge)
        holds = size <= n <= max(4, size + 1) and degrees == dict.fromkeys(range(n), 3)
        holds &= gamma >= Fraction(1, 60) == LEAST_GAMMA and graph.exact == (n <= 20)
        if n <= enumerated:
            holds &= gamma == _expansion(range(n), edges)
        bound = _cheeger(n, edges)
        holds &= gamma >= bound - 1e-9 if graph.exact else bound - 2e-4 < gamma <= bound
        summary = f"For s = {size}, this is no ([s, 4s], 3, {gamma})-expander."
        yield unless(holds, summary, _equalities(graph, 2))
    # Ladders closed into rings expand poorly, and two apart not at all: the measures must say so.
    for n in range(6, enumerated + 1, 2):
        ring = [(v, (v + 2) % n) for v in range(n)] + [(v, v + 1) for v in range(0, n, 2)]
        for order, edges in ((n, ring), (2 * n, ring + [(u + n, v + n) for u, v in ring]))[
            : 1 + (n == 6)
        ]:
            gamma, lower = _expansion(range(order), edges), spectral_expansion(order, edges)
            holds = exact_expansion(order, edges) == gamma and 0 <= lower <= gamma
            graph = Expander(order, edges, gamma, True)
            yield unless(holds, f"The expansion is {gamma}.", _equalities(graph, 2))


def _partitions(n: int) -> list[tuple[int, ...]]:
    """Every assignment of values to n copies, up to renaming the values."""
    found: list[tuple[int, ...]] = [(0,)]
    for _ in range(n - 1):
        found = [(*start, value) for start in found for value in range(max(start) + 2)]
    return found


def _violated_equalities(n: int, share: str) -> Cases:
    for order in range(4, n + 1, 2):
        graph = expander(order)
        equalities = _equalities(graph, order)
        for values in _partitions(order):
            claimed = 3 * graph.gamma * (order - max(Counter(values).values())) * Fraction(share)
            violated = sum(values[u] != values[v] for u, v in graph.edges)
            summary = (
                f"On a cubic graph of {order} vertices with gamma = {graph.gamma}, the values "
                f"{list(values)} violate {violated} equalities, fewer than {claimed}."
            )
            yield unless(violated >= claimed, summary, equalities, values=list(values))


def _near_and_far(csp: BCSP, best: Assignment, draws: Draws) -> Iterator[Assignment]:
    """An optimal assignment, and others with more and more of its values drawn afresh."""
    for noise in (0, 0.02, 0.05, 0.1, 0.2, 0.5, 1):
        yield {
            x: draws.choice(csp.domains[x]) if draws.chance(noise) else d for x, d in best.items()
        }


def _keeps_gap(csp: BCSP, reduction: Reduction[BCSP], delta: Fraction, seed: int) -> Cases:
    """Satisfiability goes forward; backward, a violated share is at most 1 / `delta` times more."""
    output, best = reduction.instance, max_bcsp(csp)
    kept = output.violated(reduction.forward(best)) == csp.violated(best)
    for values in _near_and_far(output, max_bcsp(output), Draws(seed, "noise")):
        holds = kept and output.share(values) >= delta * csp.share(reduction.backward(values))
        yield unless(holds, "The gap is not kept.", csp, assignment_of_output=values)


def _planted(variables: int, degree: int, seed: int) -> BCSP:
    parameters = {"domain": 2 + seed % 2, "violations": seed % 3 / 6}
    return CSP.make(seed, {"n": variables, "degree": degree, **parameters})


_COPY_KINDS = ("a first copy that is outvoted", "unequal gammas", "a variable in no constraint")


def _copies_and_votes(csp: BCSP, seed: int) -> Met:
    """What the proof uses: each variable's copies form an expander, and their majority decides."""
    reduction, first = to_bcsp4(csp), next(assignments(csp))
    output, step = reduction.instance, reduction.instance.metadata["origin"][-1]
    gamma, ell = Fraction(step["gamma"]), Fraction(step["ell"])
    copies = {x: [c for c in output.domains if c.rpartition(".")[0] == x] for x in csp.domains}
    owner = {copy: x for x, own in copies.items() for copy in own}
    inner = [c for c in output.constraints if owner[c.u] == owner[c.v]]
    outer = [c for c in output.constraints if owner[c.u] != owner[c.v]]
    used = [x for x in csp.domains if csp.degrees[x]]
    gammas = [_expansion(copies[x], [c[:2] for c in inner if owner[c.u] == x]) for x in used]
    holds = gamma == min(gammas, default=1) > 0
    holds &= ell == max((Fraction(len(copies[x]), csp.degrees[x]) for x in used), default=1)
    holds &= all(len(copies[x]) == 1 for x in csp.domains if x not in used)
    holds &= all(set(c.allowed) == {(d, d) for d in csp.domains[owner[c.u]]} for c in inner)
    holds &= [(owner[u], owner[v], ok) for u, v, ok in outer] == list(csp.constraints)
    holds &= len({end for c in outer for end in c[:2]}) == 2 * len(outer)
    holds &= bcsp4_delta(csp, Fraction(2, 7)) * 4 * ell * (1 + 2 / (3 * gamma)) == Fraction(2, 7)
    yield {_COPY_KINDS[1]: len(set(gammas)) > 1, _COPY_KINDS[2]: len(used) < len(copies)}
    yield unless(holds, f"The copies are not held by expanders with gamma = {gamma}.", csp)
    for values in _near_and_far(output, reduction.forward(first), Draws(seed, "votes")):
        decoded = reduction.backward(values)
        votes = {x: Counter(values[copy] for copy in own) for x, own in copies.items()}
        most = {x: max(count.values()) for x, count in votes.items()}
        yield {_COPY_KINDS[0]: any(votes[x][values[own[0]]] < most[x] for x, own in copies.items())}
        holds = all(votes[x][decoded[x]] == most[x] for x in copies)
        loss = max(Fraction(1), 2 / (3 * gamma))
        holds &= violations(csp, decoded) <= loss * violations(output, values)
        yield unless(holds, "The majority does not decide.", csp, assignment_of_output=values)


@needs(_COPY_KINDS)
def _to_bcsp4(variables: int, seeds: int) -> Met:
    for seed, csp in enumerate([*irregular.csps(1, 0), *irregular.csps(4 * seeds, 8)]):
        yield from _copies_and_votes(csp, seed)
    for seed, degree in itertools.product(range(seeds), range(1, variables)):
        csp = _planted(variables, degree, seed)
        reduction, (_, ell) = to_bcsp4(csp), expander_constants(csp)
        output = reduction.instance
        small = len(output.domains) <= 2 * ell * len(csp.constraints) and output.degree <= 4
        if not small or len(output.constraints) > 4 * ell * len(csp.constraints):
            yield unless(False, f"The output has {output.describe()}.", csp)
        yield from _keeps_gap(csp, reduction, bcsp4_delta(csp, Fraction(1)), seed)


def _to_bcsp3(variables: int, seeds: int) -> Cases:
    for seed, csp in enumerate(irregular.csps(2 * seeds, 4)):
        reduction = to_bcsp3(csp)
        output = reduction.instance
        holds = output.degree <= 3 and bcsp3_delta(Fraction(2, 7)) == Fraction(2, 105)
        for values in _near_and_far(output, max_bcsp(output), Draws(seed, "noise")):
            holds &= violations(csp, reduction.backward(values)) <= 2 * violations(output, values)
        yield unless(holds, "The degree exceeds 3, or violations more than double.", csp)
    for seed, degree in itertools.product(range(seeds), range(1, 5)):
        csp = _planted(variables, degree, seed)
        reduction = to_bcsp3(csp)
        output = reduction.instance
        small = len(output.domains) <= 2 * variables and output.degree <= 3
        if not small or len(output.constraints) > 3 * len(csp.constraints):
            yield unless(False, f"The output has {output.describe()}.", csp)
        yield from _keeps_gap(csp, reduction, bcsp3_delta(Fraction(1)), seed)


def _to_psi(constraints: int) -> Cases:
    for scopes in (pattern for pattern in patterns(3) if len(pattern) <= constraints):
        domains = dict.fromkeys(itertools.chain(*scopes), (1, 2))
        for allowed in relations(2, len(scopes)):
            csp = BCSP.of(
                domains, [(*scope, ok) for scope, ok in zip(scopes, allowed, strict=True)]
            )
            reduction = bcsp3_to_psi(csp)
            psi = reduction.instance
            holds = len(psi.pattern_edges) == len(scopes)
            holds &= all(len(members) == 2 for members in psi.classes.values())
            for values in assignments(csp):
                mapping = reduction.forward(values)
                holds &= psi.mapped_edges(mapping) == len(scopes) - csp.violated(values)
                holds &= reduction.backward(mapping) == values
            yield unless(holds, "Satisfied constraints and mapped edges differ.", csp)


def _repeated_scopes(count: int) -> Cases:
    for csp in irregular.csps(count, 3):
        reduction, draws = bcsp3_to_psi(csp), Draws(0, "mappings")
        psi, least = reduction.instance, min(violations(csp, a) for a in assignments(csp))
        edges = len(psi.pattern_edges)
        holds = edges - psi.mapped_edges(largest_colorful_subgraph(psi)) == least
        copies = len(csp.constraints) - len({frozenset(c[:2]) for c in csp.constraints})
        record = [{"step": "split-scopes", "copies": copies}] * bool(copies) + [{"step": "psi"}]
        holds &= psi.metadata["origin"] == record and edges == len(csp.constraints) + copies
        for _ in range(8):
            mapping = {g: draws.choice(vs) for g, vs in psi.classes.items() if draws.chance(0.9)}
            holds &= csp.violated(reduction.backward(mapping)) <= edges - psi.mapped_edges(mapping)
        yield unless(holds, "Violations and missed edges differ.", csp)


def _theorem3(variables: int, seeds: int) -> Cases:
    for seed in range(seeds):
        csp = _planted(variables, variables - 1, seed)
        best, reduction = max_bcsp(csp), reduce(csp, "adoct")
        digraph, k = reduction.instance, reduction.instance.metadata["budget"]
        if csp.violated(best):
            below = math.ceil((1 + chain_delta(csp, csp.share(best))) * k) - 1
            holds = solve(digraph, budget=below).status == "infeasible"
        else:
            verdict = verify(digraph, reduction.forward(best))
            holds = bool(verdict) and verdict.weight == k
        yield unless(holds, f"With k = {k}, the gap is not kept.", csp)


_PARTITIONS = "enumeration of the assignments to the copies of a variable"
_SAMPLED = "exact solvers on both sides, and perturbed assignments, on random CSPs"

CLAIMS = [
    Claim(
        id="expanders",
        paper_label="prop:expander",
        section="4.1",
        title="Cubic expanders of every size",
        statement="For every s there is an ([s, 4s], 3, 1/60)-expander. Our family is checked, "
        "and not the cited construction or its running time.",
        method="the spectral bound, and for small graphs enumeration of the vertex sets",
        check=_expanders,
        sizes=f"s = 1..{{s}} and {_SPARSE}; all vertex sets up to {{enumerated}} vertices",
        quick={"s": 40, "enumerated": 12},
        full={"s": 128, "enumerated": 16},
    ),
    Claim(
        id="violated-equalities-printed",
        paper_label="lem:toBCSP4",
        section="4.1",
        title="The count of violated equalities",
        slip="error",
        affects="proof",
        statement="In the proof, at least 3 gamma |Y| equalities are violated, where Y holds the "
        "copies that lack the commonest value.",
        method=_PARTITIONS,
        check=_violated_equalities,
        sizes="our expanders of up to {n} vertices",
        quick={"n": 8, "share": "1"},
        expected="refuted",
    ),
    Claim(
        id="violated-equalities",
        paper_label="lem:toBCSP4",
        section="4.1",
        title="The count of violated equalities",
        statement="At least 3 gamma |Y| / 2 equalities are violated.",
        method=_PARTITIONS,
        check=_violated_equalities,
        sizes="our expanders of up to {n} vertices",
        quick={"n": 8, "share": "1/2"},
        full={"n": 10},
        corrected=True,
    ),
    Claim(
        id="to-bcsp4",
        paper_label="lem:toBCSP4",
        section="4.1",
        title="Lowering a CSP's degree to 4 keeps a gap",
        statement="The construction has degree 4 and the stated sizes, keeps satisfiability, and "
        "keeps a gap of epsilon / (4 l (1 + 2 / (3 gamma))). Hardness itself is not checked.",
        method=_SAMPLED,
        check=_to_bcsp4,
        sizes="{seeds} CSPs of each degree on {variables} variables, and four times as many with "
        "uneven degrees" + required(_COPY_KINDS),
        quick={"variables": 8, "seeds": 6},
        full={"variables": 10, "seeds": 18},
        expected="tested",
        corrected=True,
    ),
    Claim(
        id="to-bcsp3",
        paper_label="lem:toBCSP3",
        section="4.1",
        title="Lowering a CSP's degree to 3 keeps a gap",
        statement="The construction has degree 3 and the stated sizes, keeps satisfiability, and "
        "keeps a gap of epsilon / 15. Hardness itself is not checked.",
        method=_SAMPLED,
        check=_to_bcsp3,
        sizes="{seeds} CSPs of each degree on {variables} variables, and twice as many with "
        "uneven degrees",
        quick={"variables": 10, "seeds": 12},
        full={"variables": 20, "seeds": 60},
        expected="tested",
    ),
    Claim(
        id="to-psi",
        paper_label="lem:equivConjecture",
        section="4.2",
        title="A CSP is an instance of PSI",
        statement="Assignments correspond to colorful mappings, and satisfied constraints to "
        "mapped edges. This construction is checked, and not hardness itself.",
        method="enumeration of the CSPs and their assignments",
        check=_to_psi,
        sizes="up to 3 variables with 2 values, and up to {constraints} constraints",
        quick={"constraints": 2},
        full={"constraints": 3},
    ),
    Claim(
        id="to-psi-repeated-scopes",
        paper_label="extra:repeated-scopes",
        section=EXTRA,
        title="Several constraints on one pair of variables",
        statement="PSI misses as few edges as the CSP violates constraints, and a mapping gives an "
        "assignment that is as good, even if scopes repeat or the mapping is partial.",
        method="sampling: against all assignments",
        check=_repeated_scopes,
        sizes="{count} CSPs of up to 6 variables",
        quick={"count": 60},
        full={"count": 300},
        expected="tested",
    ),
    Claim(
        id="inapproximability-construction",
        paper_label="thm:doctHard2",
        section="4.2",
        title="The construction that makes DOCT inapproximable",
        statement="The chain from BCSP to A-DOCT takes a satisfiable CSP to optimum k, and a gap "
        "to the product of the lemmas' gaps. This construction is checked, and not hardness.",
        method="a cover of weight k, or an unsatisfiable formula, on random CSPs",
        check=_theorem3,
        sizes="{seeds} CSPs on the complete graph of {variables} variables",
        quick={"variables": 5, "seeds": 3},
        full={"variables": 6},
        expected="tested",
    ),
]
