"""The paper's statements, and which of them fail as printed."""

from collections.abc import Mapping

import pandas as pd

from doctexp.report.evidence import Evidence
from doctexp.report.section import Check, Section, counted
from doctexp.report.tables import Row, Table


def section(evidence: Evidence) -> Section | None:
    claims = evidence.findings.get("claims")
    if claims is None:
        return None
    verdicts = claims.verdict.value_counts()
    refuted = claims[claims.verdict == "refuted"]
    expected = claims.verdict == claims.expected
    corrected = claims[claims.form == "corrected"]
    finding = (
        f"{counted(len(claims), 'entry', 'entries')} on "
        f"{counted(claims.paper_label.nunique(), 'statement')}: "
        f"{verdicts.get('verified', 0):,} verified, {verdicts.get('tested', 0):,} tested, "
        f"{len(refuted):,} refuted."
    )
    if not expected.all():
        finding += f" {counted((~expected).sum(), 'verdict')} came as a surprise."
    elif len(refuted) and set(refuted.paper_label) <= set(corrected.paper_label):
        finding += " Each refuted entry is a slip in print, and its corrected form holds."
    return Section(
        name="ledger",
        title="Ledger",
        finding=finding,
        text="Verified means decided for every case of the stated sizes, tested means true on "
        "sampled cases, and refuted means that a counterexample is stored. A check of finite "
        "sizes is evidence, not a proof. Statements are named by their label in the paper's "
        "LaTeX source.",
        data=["claims.csv"],
        checks=[Check.of("a ledger entry has its expected verdict", expected)],
        tables=[
            Table(
                "ledger-refuted",
                "Refuted statements",
                "Each counterexample is a file in counterexamples/, named after its entry.",
                _rows(
                    refuted,
                    {"claim": "entry", "statement": "statement", "finding": "counterexample"},
                ),
            )
        ],
        details=[
            Table(
                "ledger",
                "Every entry",
                "The method of each check is in claims.csv.",
                _rows(
                    claims,
                    {name: name for name in ("form", "verdict", "statement", "sizes", "cases")},
                ),
            )
        ],
    )


def _rows(claims: pd.DataFrame, headings: Mapping[str, str]) -> list[Row]:
    headings = {"paper_label": "label", **headings}
    return list(claims[list(headings)].rename(columns=headings).to_dict("records"))
