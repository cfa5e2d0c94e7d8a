"""claims.csv: every statement of the paper, checked, and the counterexamples as files."""

from doctexp.claims.ledger import all_claims, find_claims
from doctexp.runner.spec.experiment import Findings, Job


def jobs(profile: str) -> list[Job]:
    return [
        Job("claims", f"{__name__}:check", {"claim": claim.id, "profile": profile})
        for claim in all_claims()
    ]


def check(claim: str, profile: str) -> Findings:
    [entry] = find_claims([claim])
    outcome = entry.run(profile)
    files = outcome.files()
    if outcome.as_expected:
        return Findings([outcome.row()], files)
    files |= {f"failures/claim-{claim}.json": text for text in files.values()}
    for step in outcome.steps[-1:]:
        files |= {f"failures/{claim}-{name}.smt2": text for name, text in step.scripts.items()}
    return Findings([outcome.row()], files, [outcome.surprise()])
