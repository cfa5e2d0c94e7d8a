"""`reduce` on inputs that the paper assumes away, and the solvers that judge its gaps."""

import itertools
import math
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

from doctexp.claims.approximation.entry import required
from doctexp.claims.claim import Cases
from doctexp.claims.reductions import irregular
from doctexp.claims.reductions.irregular import Met, needs
from doctexp.claims.reductions.outputs import Output, extra, loss, predicts, refuses, size_of
from doctexp.claims.reductions.small import assignments, covers, unless, violations
from doctexp.core.instance import Instance
from doctexp.core.problems import as_problem
from doctexp.core.verification import verify
from doctexp.families.csp import RANDOM_CSP
from doctexp.hardness.chain import reduce
from doctexp.hardness.gaps import chain_delta
from doctexp.hardness.optima import least_violations, max_bcsp
from doctexp.solving import solve


def _links(output: Output) -> list[str]:
    return [step["step"] for step in output.metadata["origin"] if step["step"] != "split-scopes"]


_CSP_KINDS = ("degree 5 or more", "degree 4", "degree 3", "no constraint", "a repeated scope")


@needs(_CSP_KINDS)
def _from_csps(count: int) -> Met:
    for csp in itertools.chain(*(irregular.csps(count, degree) for degree in (0, 2, 3, 4, 5))):
        scopes = [frozenset(constraint[:2]) for constraint in csp.constraints]
        degree = max(sum(x in scope for scope in scopes) for x in csp.domains)
        applies = (degree > 4, degree == 4, degree == 3, not scopes, len(set(scopes)) < len(scopes))
        yield dict(zip(_CSP_KINDS, applies, strict=True))
        lowering = ["bcsp4"] * (degree > 4) + ["bcsp3"] * (degree > 3)
        routes = {
            "bcsp4": ["bcsp4"],
            "bcsp3": [*lowering[:-1], "bcsp3"],
            "psi": [*lowering, "psi"],
            "adoct": [*lowering, "psi", "adoct"],
            "cwc": [*lowering, "psi", "adoct"],
        }
        if not scopes:
            routes["doct"] = ["psi", "adoct", "doct"]
        elif not refuses(partial(reduce, csp, "doct")):
            yield unless(False, "Plain DOCT is within the limit on size.", csp)
        best, largest = min(assignments(csp), key=partial(violations, csp)), 0
        least = violations(csp, best)
        for to, links in routes.items():
            reduction = reduce(csp, to)
            output, image = reduction.instance, reduction.forward(best)
            holds = _links(output) == links and csp.degree == degree
            if isinstance(output, Instance):
                holds &= loss(output, image) > 0 if least else loss(output, image) == 0
                holds &= bool(verify(output, image))
            else:
                holds &= loss(output, image) == least
                largest = size_of(output)
            holds &= reduction.backward(image) == best or bool(least) or 0 in csp.degrees.values()
            holds &= violations(csp, reduction.backward(image)) == least or to in ("adoct", "cwc")
            if to != "cwc":
                holds &= predicts(partial(reduce, csp, to), max(largest, size_of(output)))
            yield unless(holds, f"The way to {to} has a wrong link, size or solution.", csp, to=to)
        step = reduce(csp, "bcsp4").instance.metadata["origin"][-1]
        gamma, ell = Fraction(step["gamma"]), Fraction(step["ell"])
        losses = {"bcsp4": 4 * ell * (1 + 2 / (3 * gamma)), "bcsp3": Fraction(15)}
        delta = Fraction(2, 7) / 121 / math.prod(losses[link] for link in lowering)
        yield unless(chain_delta(csp, Fraction(2, 7)) == delta, f"The gap is not {delta}.", csp)


_PROBLEMS = (None, "doct", "oct", "dfvs", "arc-doct", "ulc")
_DIGRAPH_KINDS = ("twins", "an optimum past alpha k", "no cover")


@needs(_DIGRAPH_KINDS)
def _from_digraphs(count: int) -> Met:
    for number, digraph in enumerate(irregular.digraphs(count)):
        kept = reduce(digraph, "adoct", budget=10**18).instance.metadata["budget"]
        yield unless(kept == 10**18, "The largest budget is not kept.", digraph)
        turned = tuple((u, v, (*label, 2)) for u, v, label in digraph.arcs)
        wide = replace(digraph, arcs=turned, labels=3, metadata={"origin": "elsewhere"})
        output, given = reduce(wide, "cwc").instance, {"step": "given", "origin": "elsewhere"}
        holds = output == wide and output.metadata == {"origin": [given, {"step": "cwc"}]}
        holds &= all(refuses(partial(reduce, wide, to)) for to in ("adoct", "doct", "arc-doct"))
        yield unless(holds, "Three labels must go to cwc, unchanged, and nowhere else.", wide)
        for problem in _PROBLEMS:
            view = as_problem(digraph, problem)
            every = list(covers(view, view.weight_of(view.deletable)))
            weights = [view.weight_of(view.indices(cover)) for cover in every]
            optimum = min(weights, default=math.inf)
            budget = (None, 1, 2)[number % 3] if every else 1
            yield {"no cover": not every}
            for to in ("adoct", "cwc", "doct", "arc-doct"):
                options = {"problem": problem, "budget": budget, "alpha": (1, 1.5)[number // 3 % 2]}
                if to == "arc-doct" and optimum * digraph.m > 8:
                    continue
                yield from _keeps_optimum(digraph, to, options, every[:1] + every[-1:], optimum)


def _keeps_optimum(
    digraph: Instance, to: str, options: Mapping[str, Any], some: list[Any], optimum: float
) -> Met:
    build, problem = partial(reduce, digraph, to, **options), options["problem"]
    reduction, target = build(), to if to == "arc-doct" else None
    output = reduction.instance
    budget = output.metadata.get("budget")
    twinned = any("alpha" in step for step in output.metadata["origin"])
    affordable = options["alpha"] * budget if twinned else math.inf
    yield {"twins": twinned, "an optimum past alpha k": affordable < optimum < math.inf}
    holds = len(set(output.names)) == output.n and _links(output)[-1] == to
    holds &= output.metadata["origin"][0].get("problem") == problem
    if problem is None and to in ("doct", "arc-doct"):
        holds &= len(_links(output)) == 1 + (twinned and to == "arc-doct")
    holds &= budget == options["budget"] or (options["budget"] is None and budget >= optimum)
    if to in ("doct", "arc-doct"):
        holds &= set(output.weights) == {1} and all(label == (1, 0) for *_, label in output.arcs)
        if twinned or to == "arc-doct" or problem == "dfvs":
            holds &= predicts(build, size_of(output))
    for cover in some:
        before, after = (
            verify(digraph, cover, problem),
            verify(output, reduction.forward(cover), target),
        )
        holds &= bool(after) and after.weight == before.weight
    found = solve(output, problem=target)
    weight = math.inf if found.weight is None else found.weight
    if min(weight, optimum) <= affordable and min(weight, optimum) < math.inf:
        back = verify(digraph, reduction.backward(found.cover), problem)
        holds &= bool(back) and weight == optimum == back.weight
    summary = f"As {problem or 'it stands'}, the way to {to} loses an optimum, a size or a budget."
    yield unless(holds, summary, digraph, to=to, **options)


def _max_bcsp(count: int) -> Cases:
    wide = (RANDOM_CSP.make(s, {"n": 3, "domain": 12, "density": 0.02}) for s in range(count // 10))
    for csp in itertools.chain(irregular.csps(count, 4), wide):
        least = min(violations(csp, values) for values in assignments(csp))
        best = max_bcsp(csp)
        holds = violations(csp, best) == csp.violated(best) == least == least_violations(csp)
        holds &= csp.share(best) * len(csp.constraints) == least and (
            bool(least) or not csp.share(best)
        )
        yield unless(holds, f"The least number of violations is {least}.", csp, found=best)


CLAIMS = [
    extra(
        "reduce-csps",
        "Reducing irregular CSPs",
        "Each target is reached by the stated links, at the predicted size, and an assignment "
        "keeps its violations. The chain's gap is the product of the lemmas' gaps.",
        _from_csps,
        "{count} CSPs for each bound 0, 2, 3, 4, 5 on the degree" + required(_CSP_KINDS),
        8,
    ),
    extra(
        "reduce-digraphs",
        "Reducing digraphs with weights and signs",
        "From each problem to each target, an optimum up to alpha k is kept, covers go forward "
        "and an optimal one comes back, and the size is as predicted.",
        _from_digraphs,
        "{count} multigraphs of 2..5 vertices" + required(_DIGRAPH_KINDS),
        32,
    ),
    extra(
        "max-bcsp",
        "The solver behind the gaps of CSPs",
        "The assignment found violates the fewest constraints.",
        _max_bcsp,
        "{count} CSPs of up to 6 variables, and a tenth as many with 12 values",
        60,
    ),
]
