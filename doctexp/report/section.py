"""One part of the report, as plain data that the page and the summaries both show."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import pandas as pd

from doctexp.report.canvas import Plot
from doctexp.report.tables import Table

if TYPE_CHECKING:
    from doctexp.report.drawing import Picture


@dataclass(frozen=True)
class Check:
    """How often one kind of check passed, failed, or was left open by a limit or a fault."""

    what: str
    passed: int
    failed: int
    undecided: int

    @classmethod
    def of(cls, what: str, outcomes: pd.Series) -> "Check":
        """Count a column of true, false and missing values."""
        decided = outcomes.dropna().astype(bool)
        passed = int(decided.sum())
        return cls(what, passed, len(decided) - passed, len(outcomes) - len(decided))


@dataclass(frozen=True, kw_only=True)
class Section:
    """`finding` is the result in a sentence or two; `details` start folded on the page."""

    name: str
    title: str
    finding: str
    text: str
    data: Sequence[str] = ()
    checks: Sequence[Check] = ()
    pictures: Sequence["Picture"] = ()
    plots: Sequence[Plot] = ()
    tables: Sequence[Table] = ()
    details: Sequence[Table] = ()


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """
    >>> counted(1, "run"), counted(1200, "run"), counted(0, "entry", "entries")
    ('1 run', '1,200 runs', '0 entries')
    """
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def listed(sentences: Sequence[str], plural: str, most: int = 4) -> str:
    """The first few sentences, and how many were left out."""
    more = f" The tables have {len(sentences) - most} more {plural}."
    return " ".join(sentences[:most]) + (more if len(sentences) > most else "")


def span(values: pd.Series) -> str:
    """The range of whole numbers, in words."""
    least, most = int(values.min()), int(values.max())
    return f"{least:,}" if least == most else f"{least:,} to {most:,}"
