"""mutation.csv: which of the ledger's checks notice each one-place mistake in a small gadget."""

from doctexp.claims.claim import Counterexample
from doctexp.claims.gadgets.checks import GADGETS
from doctexp.claims.gadgets.mutants import caught_by, mutants, why_harmless
from doctexp.claims.ledger import all_claims
from doctexp.runner.spec.experiment import Findings, Job

SIZES = {"quick": (2,), "full": (2, 3)}


def jobs(profile: str) -> list[Job]:
    return [
        Job("mutation", f"{__name__}:mutate", {"family": family, "n": n})
        for family in GADGETS
        for n in SIZES[profile]
    ]


def mutate(family: str, n: int) -> Findings:
    gadget, claims = GADGETS[family], all_claims()
    original = gadget.build(n)
    findings = Findings([])
    # A check that fails on the true gadget would seem to catch every mutant.
    for claim in caught_by(claims, gadget, original, n):
        findings.failures.append(f"{claim} fails on the {family} with n = {n} before any mutation")
    for number, mutant in enumerate(mutants(original)):
        catchers = caught_by(claims, gadget, mutant.instance, n)
        harmless = None if catchers else why_harmless(original, mutant.instance)
        findings.rows.append(
            {
                "gadget": family,
                "n": n,
                "mutation": mutant.mutation,
                "target": mutant.target,
                "change": mutant.change,
                "caught": bool(catchers),
                "caught_by": " ".join(catchers) or None,
                "harmless": harmless,
            }
        )
        if not catchers and not harmless:
            summary = (
                f"no check notices {mutant.target}, {mutant.change}, in the {family} (n = {n})"
            )
            findings.failures.append(summary)
            survivor = Counterexample(summary, mutant.instance).dumps("mutation")
            findings.files[f"failures/mutant-{family}-n{n}-{number}.json"] = survivor
    return findings
