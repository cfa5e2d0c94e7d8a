"""The reductions between gap problems (Section 4)."""

import itertools
import math
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction

from doctexp.claims.claim import Cases, Claim
from doctexp.claims.reductions.small import assignments, patterns, relations, subsets, unless
from doctexp.core.verification import verify
from doctexp.families.csp import CSP
from doctexp.families.draws import Draws
from doctexp.hardness.bcsp import BCSP, Assignment, equality
from doctexp.hardness.chain import reduce
from doctexp.hardness.degree import expander_constants, to_bcsp3, to_bcsp4
from doctexp.hardness.expanders import LEAST_GAMMA, Expander, expander, spectral_expansion
from doctexp.hardness.gaps import bcsp3_delta, bcsp4_delta, chain_delta
from doctexp.hardness.optima import max_bcsp
from doctexp.hardness.reduction import Reduction
from doctexp.hardness.to_psi import bcsp3_to_psi
from doctexp.solving import solve


def _equalities(graph: Expander, values: int) -> BCSP:
    domain = range(values)
    return BCSP.of(
        {str(v): domain for v in range(graph.n)},
        [equality(str(u), str(v), domain) for u, v in graph.edges],
    )


def _expanders(s: int, enumerated: int) -> Cases:
    for size in range(1, s + 1):
        graph = expander(size)
        degrees = Counter(v for edge in {frozenset(edge) for edge in graph.edges} for v in edge)
        holds = size <= graph.n <= 4 * size and degrees == dict.fromkeys(range(graph.n), 3)
        holds &= graph.gamma >= max(LEAST_GAMMA, spectral_expansion(graph.n, graph.edges))
        if graph.n <= enumerated:
            for inside in map(set, subsets(range(graph.n), graph.n // 2)):
                cut = sum((u in inside) != (v in inside) for u, v in graph.edges)
                holds &= cut >= 3 * graph.gamma * len(inside)
        summary = f"For s = {size}, this is no ([s, 4s], 3, {graph.gamma})-expander."
        yield unless(holds, summary, _equalities(graph, 2))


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


def _to_bcsp4(variables: int, seeds: int) -> Cases:
    for seed, degree in itertools.product(range(seeds), range(1, variables)):
        csp = _planted(variables, degree, seed)
        reduction, (_, ell) = to_bcsp4(csp), expander_constants(csp)
        output = reduction.instance
        small = len(output.domains) <= 2 * ell * len(csp.constraints) and output.degree <= 4
        if not small or len(output.constraints) > 4 * ell * len(csp.constraints):
            yield unless(False, f"The output has {output.describe()}.", csp)
        yield from _keeps_gap(csp, reduction, bcsp4_delta(csp, Fraction(1)), seed)


def _to_bcsp3(variables: int, seeds: int) -> Cases:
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
        sizes="s = 1..{s}; all vertex sets up to {enumerated} vertices",
        quick={"s": 64, "enumerated": 12},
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
        sizes="{seeds} CSPs of each degree on {variables} variables",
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
        sizes="{seeds} CSPs of each degree on {variables} variables",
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
