"""The approximations against the optimum."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from doctexp.report import choices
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
    "fpt": "fpt is the paper's algorithm, step by step, without a shortcut or a clean-up. Its "
    "ratio depends on what the paper leaves open. Fast choices guess the heaviest Y first and "
    "compress only when they must; literal ones are the loop as printed, with the lightest Y "
    "first; random ones are that loop in a seeded order.",
    "halving": "halving is a reconstruction of a single-exponential algorithm, and not the "
    "authors'. It has the loop and the order of Y of fast choices.",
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
    groups = choices.groups(runs, evidence.findings.get("tightness"))
    paired = dict(iter(groups[0][1].groupby("method", sort=False))) if groups else {}
    findings = [_finding(*item) for item in by_method.items() if item[0] not in paired]
    return Section(
        name="ratio",
        title="Approximation ratio",
        finding=listed([_paired(paired), *findings] if paired else findings, "methods"),
        text="The ratio is a cover's weight over the optimum, which an exact method proved or "
        "the family planted. Methods are never pooled."
        + "".join(f" {words}" for name, words in _METHODS.items() if name in set(runs.plain)),
        data=["ratio.csv"],
        checks=[
            Check.of(f"{method} keeps its guarantee", own.holds)
            for method, own in by_method.items()
            if own.guaranteed.any()
        ],
        figures=[
            *([choices.plot(groups)] if groups else []),
            *ratio_plots(runs.dropna(subset="ratio"), _colors(runs, evidence.methods)),
        ],
        tables=[choices.table(groups), _table("ratio", "Ratio by method", runs, None)],
        details=[
            _table("ratio-by-family", "Ratio by family", runs, "family"),
            _table("ratio-by-optimum", "Ratio by optimum", runs.assign(optimum=bins), "optimum"),
            _table("ratio-by-labels", "Ratio by number of labels", runs, "labels"),
            _work(runs),
        ],
    )


def _colors(runs: pd.DataFrame, methods: list[str]) -> list[str]:
    """The report's methods under their labels here, so that each keeps its color."""
    renamed = dict(zip(runs.given, runs.method, strict=True))
    return [renamed.get(method, method) for method in methods]


def _paired(by_method: dict[str, pd.DataFrame]) -> str:
    count = len(next(iter(by_method.values())))
    means = (
        f"{method} mean {own.ratio.mean():.3f}, worst {own.ratio.max():.3f}."
        for method, own in by_method.items()
    )
    return f"On the same {counted(count, 'instance')}: {listed(list(means), 'methods')}"


def _work(runs: pd.DataFrame) -> Table:
    runs = runs.dropna(subset=["ratio", "weight_y"])
    return Table(
        "ratio-work",
        "How often each step has work to do",
        "Y, X and Z are the parts of the cover over the optimum. The shares are of the runs: a "
        "skew separator (for halving, a Cut) in the answer; two or more blocks in the answer that "
        "still had a colorful walk; and, anywhere in the run, a nonempty shadow cover that gave a "
        "lighter solution than the empty one.",
        [
            {"family": family, "method": method, "runs": len(own), **choices.parts(own)}
            | {
                "X nonempty": choices.percent(own.weight_x > 0),
                "several blocks": choices.percent(own.blocks.dropna() > 1),
                "shadow needed": choices.percent(own.shadow_gains.dropna() > 0),
            }
            for family, members in runs.groupby("family", sort=False)
            for method, own in members.groupby("method", sort=False)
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
