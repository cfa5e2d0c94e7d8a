"""How close the paper's algorithm comes to its factor of 2."""

import pandas as pd

from doctexp.report.evidence import Evidence
from doctexp.report.intervals import ratio_summary
from doctexp.report.plots import ratio_plots
from doctexp.report.section import Check, Section, counted, in_words
from doctexp.report.tables import Table

_SOURCES = {"search": "The search", "family": "The tight family"}


def section(evidence: Evidence) -> Section | None:
    runs, worst = evidence.findings.get("tightness"), evidence.findings.get("worst_case")
    if runs is None:
        return None
    checks = [Check.of("fpt keeps its guarantee in the tightness study", runs.holds)]
    means = runs.groupby("setting", sort=False).ratio.agg(["mean", "count"])
    findings = [
        "Mean ratio of fpt: "
        + ", ".join(
            f"{mean:.3f} ({setting}, {counted(count, 'run')})"
            for setting, mean, count in means.itertuples()
        )
        + "."
    ]
    tables = [_table("tightness", "Ratio by setting", runs, [])]
    if worst is not None:
        checks.append(Check.of("a worst case stays within the factor 2", worst.holds))
        findings += [_reached(*group) for group in worst.groupby("source", sort=False)]
        tables.append(_worst_cases(worst))
    settings = runs.assign(method=runs.setting)
    return Section(
        name="tightness",
        title="Tightness",
        finding=" ".join(findings),
        text="Only fpt, in three settings: with the budget k = optimum, with no budget, and, for "
        "small k, the heaviest of all successful guesses, which is what the theorem bounds. A "
        "seeded search mutates instances to raise the ratio, and shrinks the worst.",
        data=["tightness.csv"] + ([] if worst is None else ["worst_case.csv"]),
        checks=checks,
        figures=list(ratio_plots(settings, list(means.index), "tightness", ", by setting of fpt")),
        tables=tables,
        details=[
            _table(f"tightness-by-{split}", f"Ratio by setting and {split}", runs, [split])
            for split in ("family", "optimum", "labels")
        ],
    )


def _reached(source: str, cases: pd.DataFrame) -> str:
    who, tight = _SOURCES.get(source, source), cases.optimum[cases.ratio == 2]
    if tight.empty:
        return f"{who} reaches a ratio of {cases.ratio.max():.3f}."
    return f"{who} reaches exactly 2 at optimum {in_words(tight)}."


def _table(name: str, title: str, runs: pd.DataFrame, split: list[str]) -> Table:
    keys = ["setting", *split]
    return Table(
        name,
        title,
        "The interval is a 95% bootstrap interval of the mean.",
        [
            dict(zip(keys, key, strict=True)) | ratio_summary(own.ratio)
            for key, own in runs.groupby(keys)
        ],
    )


def _worst_cases(worst: pd.DataFrame) -> Table:
    smallest_first = worst.sort_values(["ratio", "n", "m"], ascending=[False, True, True])
    best = smallest_first.drop_duplicates(["source", "labels", "optimum"]).sort_index()
    return Table(
        "worst-case",
        "Worst cases",
        "For each optimum, the instance with the highest ratio at the budget k = optimum.",
        best[["source", "labels", "optimum", "weight", "ratio", "n", "m", "file"]].to_dict(
            "records"
        ),
    )
