"""The paper's statements, and which of them fail as printed."""

import pandas as pd

from doctexp.claims.claim import EXTRA
from doctexp.report.evidence import Evidence
from doctexp.report.section import Check, Section, counted
from doctexp.report.tables import Table


def section(evidence: Evidence) -> Section | None:
    claims = evidence.findings.get("claims")
    if claims is None:
        return None
    verdicts = claims.verdict[claims.form != EXTRA].value_counts()
    expected = claims.verdict == claims.expected
    paper = claims[claims.form != EXTRA]
    standings = {label: _standing(own) for label, own in paper.groupby("paper_label", sort=False)}
    finding = (
        f"{counted(len(paper), 'entry', 'entries')} on {counted(len(standings), 'statement')}: "
        + ", ".join(f"{verdicts.get(v, 0):,} {v}" for v in ("verified", "tested", "refuted"))
        + "."
    )
    if not expected.all():
        finding += f" Unexpected verdicts: {(~expected).sum():,}."
    elif "refuted" in verdicts and "refuted" not in standings.values():
        finding += " Each refuted entry is a slip in print, and its corrected form holds."
    slips = list(standings.values()).count("corrected")
    return Section(
        name="ledger",
        title="Ledger",
        finding=finding,
        caveat=f"{counted(slips, 'statement')} of the paper passed only in a corrected form."
        if slips
        else "",
        text="Verified means decided for every case of the stated sizes, tested means true on "
        "sampled cases, and refuted means that a counterexample is stored. A check of finite "
        "sizes is evidence, not a proof. Statements are named by their label in the paper's "
        "LaTeX source, where they have one.",
        data=["claims.csv"],
        checks=[Check.of("a ledger entry has its expected verdict", expected)],
        chips=list(standings.items()),
        tables=[_refuted(claims)],
        details=[_entries(claims)],
    )


def _standing(entries: pd.DataFrame) -> str:
    """One word for all the entries on a statement."""
    refuted, corrected = entries.verdict == "refuted", entries.form == "corrected"
    if refuted.any():
        mended = corrected.any() and not (refuted & (entries.expected != "refuted")).any()
        return "corrected" if mended else "refuted"
    return "tested" if (entries.verdict == "tested").any() else "verified"


def _refuted(claims: pd.DataFrame) -> Table:
    corrections = claims[claims.form == "corrected"].set_index("claim").statement
    return Table(
        "ledger-refuted",
        "Refuted statements",
        "In our words. The counterexamples are stored in counterexamples/.",
        [
            {
                "label": claim.paper_label,
                "statement": claim.statement,
                "counterexample": claim.finding,
                "correction": corrections.get(claim.claim.removesuffix("-printed")),
            }
            for claim in claims[claims.verdict == "refuted"].itertuples()
        ],
    )


def _entries(claims: pd.DataFrame) -> Table:
    columns = claims[["paper_label", "form", "verdict", "statement", "sizes", "cases"]]
    rows = columns.rename(columns={"paper_label": "label"}).to_dict("records")
    return Table("ledger", "Every entry", "The method of each check is in claims.csv.", rows)
