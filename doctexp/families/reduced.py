"""Digraphs from the hardness proof: planted CSPs, reduced to annotated DOCT."""

from dataclasses import replace
from typing import Any

from doctexp.core.instance import Instance
from doctexp.families.csp import CSP
from doctexp.families.family import MAX_SIZE, Family


def _reduced(*, seed: int, **values: Any) -> Instance:
    from doctexp.hardness.chain import reduce

    instance: Instance = reduce(CSP.make(seed, values), "adoct", max_size=MAX_SIZE).instance
    return instance


REDUCED_CSP = Family(
    "reduced-csp",
    "A csp reduced to annotated DOCT; its budget suffices exactly if the CSP is satisfiable.",
    # A higher degree needs the blow-ups of `doctexp reduce`.
    tuple(replace(p, most=3) if p.name == "degree" else p for p in CSP.parameters),
    _reduced,
    lambda v: v["n"] * (v["domain"] + 1) * (40 + 1.5 * v["degree"] * v["domain"]),
)
