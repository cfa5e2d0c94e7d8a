"""gadgets.csv: the weights of the lightest transversals, beside those of the weight lemmas."""

import time
from collections.abc import Callable
from dataclasses import dataclass

from doctexp.claims.claim import Counterexample
from doctexp.claims.gadgets.checks import GADGETS, SYNCHRONIZER, Gadget
from doctexp.claims.gadgets.lightest import (
    Transversal,
    lightest_imprecise,
    lightest_synchronizer_cut,
    lightest_transversal,
)
from doctexp.core.instance import Instance
from doctexp.core.verification import verify
from doctexp.runner.spec.experiment import Findings, Job

LARGEST_N = {"quick": (12, 6), "full": (30, 12)}
"""Of the clocks and of the synchronizer."""


@dataclass(frozen=True)
class Lemma:
    """That the set which `lightest` finds weighs exactly ("=") or at least (">=") `weight`."""

    paper_label: str
    claim: str
    relation: str
    weight: int
    lightest: Callable[[Gadget, Instance, int], Transversal]


def _clock_lemmas(prefix: str, weight: int) -> tuple[Lemma, Lemma]:
    least = "least weight of a transversal"
    return (
        Lemma(
            f"lem:{prefix}ClockPrecise",
            least,
            "=",
            weight,
            lambda _, c, __: lightest_transversal(c),
        ),
        Lemma(
            f"lem:{prefix}ClockNotPrecise",
            f"{least} that is not a precise cut",
            ">=",
            weight + 10,
            lightest_imprecise,
        ),
    )


LEMMAS = {
    "forward-clock": _clock_lemmas("for", 30),
    "reverse-clock": _clock_lemmas("rev", 30),
    "double-clock": _clock_lemmas("double", 60),
    "synchronizer": (
        Lemma(
            "obs:syncWeight",
            "least weight of a transversal with four matching hand vertices, over all I",
            "=",
            41,
            lambda _, gadget, n: lightest_synchronizer_cut(gadget, n, rough=False),
        ),
        Lemma(
            "lem:syncRough",
            "least weight of a rough cut that is a transversal, over all I",
            ">=",
            42,
            lambda _, gadget, n: lightest_synchronizer_cut(gadget, n, rough=True),
        ),
    ),
}


def jobs(profile: str) -> list[Job]:
    clocks, synchronizer = LARGEST_N[profile]
    return [
        Job(
            "gadgets",
            f"{__name__}:weigh",
            {"family": name, "largest": synchronizer if gadget is SYNCHRONIZER else clocks},
        )
        for name, gadget in GADGETS.items()
    ]


def weigh(family: str, largest: int) -> Findings:
    findings = Findings([])
    for n in range(1, largest + 1):
        instance = GADGETS[family].build(n)
        for lemma in LEMMAS[family]:
            _add_row(findings, family, n, instance, lemma)
    return findings


def _add_row(findings: Findings, family: str, n: int, instance: Instance, lemma: Lemma) -> None:
    started = time.perf_counter()
    found = lemma.lightest(GADGETS[family], instance, n)
    agrees = found.weight == lemma.weight if lemma.relation == "=" else found.weight >= lemma.weight
    holds = agrees and bool(verify(found.gadget, found.vertices))
    findings.rows.append(
        {
            "gadget": family,
            "n": n,
            "claim": lemma.claim,
            "expected": lemma.weight,
            "observed": found.weight,
            "holds": holds,
            "relation": lemma.relation,
            "paper_label": lemma.paper_label,
            "vertices": instance.n,
            "arcs": instance.m,
            "witness": " ".join(map(str, found.vertices)),
            "seconds": round(time.perf_counter() - started, 3),
        }
    )
    if not holds:
        name = f"{family}-{lemma.weight}"
        summary = f"{name}, n = {n}: the {lemma.claim} came out as {found.weight}"
        failure = Counterexample(summary, found.gadget, {"cut": found.vertices})
        findings.failures.append(summary)
        findings.files[f"failures/{name}-n{n}.json"] = failure.dumps(name)
