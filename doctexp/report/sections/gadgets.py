"""The gadgets: their pictures, their weight lemmas, and the mutation study."""

import pandas as pd

from doctexp.report.drawing import gadget_pictures
from doctexp.report.evidence import Evidence
from doctexp.report.section import Check, Section, counted, in_words
from doctexp.report.tables import Numeric, Table


def section(evidence: Evidence) -> Section | None:
    weights, mutants = evidence.findings.get("gadgets"), evidence.findings.get("mutation")
    if weights is None:
        return None
    checks = [Check.of("a gadget has the weight that its lemma states", weights.holds)]
    finding = (
        f"The weight lemmas hold in {checks[0].passed:,} of {counted(len(weights), 'case')}, "
        f"for n = {in_words(weights.n)}."
    )
    if mutants is not None:
        mutants = mutants.assign(harmless=mutants.harmless.notna())
        checks.append(Check.of("a mutant is caught or harmless", mutants.caught | mutants.harmless))
        finding += (
            f" The ledger catches {mutants.caught.sum():,} of {counted(len(mutants), 'mutant')}, "
            f"and {mutants.harmless.sum():,} more are shown to be harmless."
        )
    return Section(
        name="gadgets",
        title="Gadgets",
        finding=finding,
        text="Each weight is a minimum over all vertex sets, found by a solver. A mutant is a "
        "gadget with one arc flipped or dropped, or one weight changed: it shows whether the "
        "checks can fail.",
        data=["gadgets.csv"] + ([] if mutants is None else ["mutation.csv"]),
        checks=checks,
        figures=gadget_pictures(),
        tables=[_weights(weights)],
        details=[] if mutants is None else [_mutants(mutants)],
    )


def _weights(weights: pd.DataFrame) -> Table:
    groups = weights.groupby(["gadget", "claim", "relation", "expected"], sort=False)
    return Table(
        "gadgets",
        "Weight lemmas",
        "The least weight observed at any of the sizes n, beside the weight that the paper states.",
        [
            {
                "gadget": gadget,
                "quantity": claim,
                "n": in_words(own.n),
                "stated": Numeric(f"{relation.replace('>=', '≥')} {expected}"),
                "observed": own.observed.min(),
                "holds": Numeric(f"{own.holds.sum()} of {len(own)}"),
            }
            for (gadget, claim, relation, expected), own in groups
        ],
    )


def _mutants(mutants: pd.DataFrame) -> Table:
    return Table(
        "mutation",
        "Mutants by kind",
        "A mutant that is neither caught nor shown to be harmless is a failed check.",
        [
            {
                "gadget": gadget,
                "mutation": mutation,
                "mutants": len(own),
                "caught": own.caught.sum(),
                "harmless": own.harmless.sum(),
                "missed": (~own.caught & ~own.harmless).sum(),
            }
            for (gadget, mutation), own in mutants.groupby(["gadget", "mutation"], sort=False)
        ],
    )
