"""The exact methods against each other, and an approximation against them."""

import pandas as pd

from doctexp.report.comparison import TIMEOUT
from doctexp.report.evidence import Evidence
from doctexp.report.section import Check, Section, counted
from doctexp.report.tables import Row, Table


def section(evidence: Evidence) -> Section | None:
    runs = evidence.crosschecked
    if runs.empty:
        return None
    exact, others = runs[runs.exact.astype(bool)], runs[~runs.exact.astype(bool)]
    check = Check.of("an exact method's answer is confirmed by another", exact.agrees)
    bracketing = {
        method: Check.of(f"{method} brackets the exact methods' optimum", own.agrees)
        for method, own in others.groupby("method", sort=False)
    }
    finding = (
        f"{exact.method.nunique()} exact methods on {counted(exact.case.nunique(), 'instance')}: "
        f"{counted(check.passed, 'answer')} confirmed, {check.failed:,} wrong"
    )
    return Section(
        name="crosscheck",
        title="Cross-check",
        finding=finding
        + (f", {check.undecided:,} undecided." if check.undecided else ".")
        + "".join(
            f" {method} agrees with them on {each.passed:,}, and is wrong on {each.failed:,}."
            for method, each in bracketing.items()
        ),
        text="An answer is confirmed if another exact method reaches the same optimum, or also "
        "proves that there is no cover, and no method's verified cover refutes it."
        + " An approximation agrees if that optimum lies between its bound and its cover, which is "
        "within its factor." * bool(bracketing),
        data=["crosscheck.csv"],
        checks=[check, *bracketing.values()],
        tables=[_table(runs, "method")],
        details=[_table(runs, "family")],
    )


def _table(runs: pd.DataFrame, split: str) -> Table:
    return Table(
        f"crosscheck-by-{split}",
        f"Agreement by {split}",
        "An undecided run did not finish, or was the only one on its instance that did. "
        "The largest sizes are among the confirmed answers.",
        [{split: value, **_counts(own)} for value, own in runs.groupby(split, sort=False)],
    )


def _counts(runs: pd.DataFrame) -> Row:
    check = Check.of("", runs.agrees)
    confirmed = runs[runs.agrees.astype("boolean").fillna(False)]
    return {
        "runs": len(runs),
        "confirmed": check.passed,
        "wrong": check.failed,
        "undecided": check.undecided,
        "time-outs": int((runs.outcome == TIMEOUT).sum()),
        "largest n": confirmed.n.max(),
        "largest optimum": confirmed.optimum.max(),
    }
