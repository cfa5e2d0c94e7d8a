"""The approximations against the optimum."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from doctexp.report.comparison import TIMEOUT
from doctexp.report.evidence import Evidence
from doctexp.report.intervals import ratio_summary
from doctexp.report.plots import ratio_plots
from doctexp.report.section import Check, Section, counted, listed
from doctexp.report.tables import Row, Table

_CAPTION = (
    "Ratios are over the finished runs whose optimum is known and positive; the interval is a "
    "95% bootstrap interval of their mean. A time-out has no ratio, so a method that times out "
    "is judged on the easier instances."
)
_METHODS = {
    "fpt": "fpt is the paper's algorithm, step by step, without a shortcut or a clean-up.",
    "approx": "approx has the same guarantee, but starts from heuristics and cleans up its cover.",
}
_OPTIMUM_BINS = {str(k): k for k in range(6)} | {"6 to 10": 10, "11 to 20": 20, "over 20": np.inf}


def section(evidence: Evidence) -> Section | None:
    runs = evidence.approximations
    if runs.empty:
        return None
    runs = runs.assign(ratio=runs.ratio.astype(float).where(runs.optimum.astype(float) > 0))
    bins = pd.cut(
        runs.optimum.astype(float), [-1, *_OPTIMUM_BINS.values()], labels=[*_OPTIMUM_BINS]
    )
    by_method = dict(iter(runs.groupby("method", sort=False)))
    return Section(
        name="ratio",
        title="Approximation ratio",
        finding=listed([_finding(*item) for item in by_method.items()], "methods"),
        text="The ratio is a cover's weight over the optimum, which an exact method proved or "
        "the family planted. Methods are never pooled."
        + "".join(f" {words}" for name, words in _METHODS.items() if name in by_method),
        data=["ratio.csv"],
        checks=[
            Check.of(f"{method} keeps its guarantee", own.holds)
            for method, own in by_method.items()
            if own.guaranteed.any()
        ],
        figures=list(ratio_plots(runs.dropna(subset="ratio"), evidence.methods)),
        tables=[_table("ratio", "Ratio by method", runs, None)],
        details=[
            _table("ratio-by-family", "Ratio by family", runs, "family"),
            _table("ratio-by-optimum", "Ratio by optimum", runs.assign(optimum=bins), "optimum"),
            _table("ratio-by-labels", "Ratio by number of labels", runs, "labels"),
        ],
    )


def _finding(method: str, runs: pd.DataFrame) -> str:
    ratios = runs.ratio.dropna()
    if ratios.empty:
        return f"{method}: no finished run has a known, positive optimum."
    return (
        f"{method}: mean {ratios.mean():.3f}, worst {ratios.max():.3f} "
        f"on {counted(len(ratios), 'instance')}."
    )


def _table(name: str, title: str, runs: pd.DataFrame, split: str | None) -> Table:
    return Table(name, title, _CAPTION, list(_rows(runs, split)))


def _rows(runs: pd.DataFrame, split: str | None) -> Iterator[Row]:
    for method, own in runs.groupby("method", sort=False):
        if split is None:
            yield {"method": method, **_statistics(own)}
            continue
        for value, part in own.groupby(split, sort=split != "family", dropna=False, observed=True):
            yield {"method": method, split: value, **_statistics(part)}


def _statistics(runs: pd.DataFrame) -> Row:
    timeouts = int((runs.outcome == TIMEOUT).sum())
    return {"runs": len(runs), "time-outs": timeouts, **ratio_summary(runs.ratio)}
