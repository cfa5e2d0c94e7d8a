"""How close the paper's algorithm comes to its factor of 2."""

import pandas as pd

from doctexp.report.choices import percent
from doctexp.report.evidence import Evidence
from doctexp.report.intervals import ratio_summary
from doctexp.report.plots import ratio_plots
from doctexp.report.section import Check, Section, counted, in_words
from doctexp.report.tables import Table

_SOURCES = {"search": "The search", "family": "The tight family"}
_CHECKS = {
    "tightness": "fpt keeps its guarantee in the tightness study",
    "worst_case": "a worst case stays within the factor 2",
    "orders": "fpt keeps its guarantee in another vertex order",
    "exhaustive": "fpt keeps its guarantee on all small digraphs of one optimum",
}
_LABELS = {
    "budget": "budget, fast",
    "no budget": "no budget, fast",
    "heaviest guess": "heaviest guess, after fast",
}


def section(evidence: Evidence) -> Section | None:
    found = {
        name: evidence.findings[name]
        for name in ("tightness", "worst_case", "orders", "exhaustive")
        if name in evidence.findings
    }
    if "tightness" not in found:
        return None
    runs = found["tightness"].replace({"setting": _LABELS})
    means = runs.groupby("setting", sort=False).ratio.agg(["mean", "count"])
    findings = [
        "Mean ratio of fpt: "
        + ", ".join(
            f"{mean:.3f} ({setting}; {counted(count, 'run')})"
            for setting, mean, count in means.itertuples()
        )
        + "."
    ]
    tables = [_table("tightness", "Ratio by setting", runs, [])]
    if (worst := found.get("worst_case")) is not None:
        findings += [_reached(*group) for group in worst.groupby("source", sort=False)]
        tables.append(_worst_cases(worst))
    if (orders := found.get("orders")) is not None:
        tables.append(_orders(orders))
        findings += _in_other_orders(orders)
    if (every := found.get("exhaustive")) is not None:
        tables.append(_exhaustive(every))
    settings = runs.assign(method=runs.setting)
    _, by_optimum = ratio_plots(settings, list(means.index), "tightness", ", by setting of fpt")
    return Section(
        name="tightness",
        title="Tightness",
        finding=" ".join(findings),
        text="Only fpt. A setting has the budget k = optimum or none, and fast choices. For "
        "small k there is also the heaviest of all successful guesses of the last compression, "
        "which is what the theorem bounds. A seeded search mutates instances to raise the ratio, "
        "and shrinks the worst.",
        data=[f"{name}.csv" for name in found],
        checks=[Check.of(_CHECKS[name], rows.holds) for name, rows in found.items()],
        figures=[by_optimum],
        tables=tables,
        details=[
            _table(f"tightness-by-{split}", f"Ratio by setting and {split}", runs, [split])
            for split in ("family", "optimum", "labels")
        ],
    )


def _in_other_orders(orders: pd.DataFrame) -> list[str]:
    drawn = orders[orders.order.str.isdigit() & (orders.choices == "fast")]
    tight, bowties = drawn[drawn.family == "tight"], drawn[drawn.family == "bowtie"]
    sentences = []
    if len(tight):
        sentences.append(
            "In random vertex orders the tight family has ratio 2 in "
            f"{(tight.ratio == 2).mean():.0%} of the runs with fast choices."
        )
    if len(bowties):
        least = bowties[bowties.optimum == bowties.optimum.min()]
        own = least[least.n == least.n.max()]
        sentences.append(
            f"A bowtie of optimum {own.optimum.max()} on {own.n.max()} vertices has mean ratio "
            f"{own.ratio.mean():.2f} over {counted(len(own), 'order')} with fast choices, and "
            f"{(own.minimal_weight / own.optimum).mean():.2f} after the best clean-up."
        )
    return sentences


def _orders(orders: pd.DataFrame) -> Table:
    keys, rows = ["family", "optimum", "n", "choices"], []
    for key, own in orders.groupby(keys, sort=False):
        drawn = own[own.order.str.isdigit()]
        rows.append(
            dict(zip(keys, key, strict=True))
            | ratio_summary(drawn.ratio)
            | {"at 2": percent(drawn.ratio == 2)}
            | {"mean, minimal": (drawn.minimal_weight / drawn.optimum).astype(float).mean()}
            | {"optimum last": own.ratio[~own.order.str.isdigit()].max()}
        )
    return Table(
        "orders",
        "Bad instances in other vertex orders",
        "Ratios at the budget k = optimum over seeded orders. The minimal cover is the lightest "
        "within the answer. The last column is for the order that ends with an optimal cover.",
        rows,
    )


def _exhaustive(rows: pd.DataFrame) -> Table:
    headings = {"ordered": "with orders", "at_two": "at 2", "worst_mean": "worst mean"}
    return Table(
        "exhaustive",
        "Every small strongly connected digraph, in every vertex order",
        "Ratios at the budget k = optimum, on plain digraphs without loops. The last two columns "
        "are the highest that one digraph reaches in the mean over its orders, and in its best.",
        rows.drop(columns="holds")
        .rename(columns=headings | {"worst_best": "worst in the best order"})
        .to_dict("records"),
    )


def _reached(source: str, cases: pd.DataFrame) -> str:
    who, tight = _SOURCES.get(source, source), cases.optimum[cases.ratio == 2]
    if tight.empty:
        return f"{who} reaches a ratio of {cases.ratio.max():.3f} with fast choices."
    return f"{who} reaches exactly 2 at optimum {in_words(tight)} with fast choices."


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
        "For each optimum, the instance with the highest ratio at the budget k = optimum, "
        "with fast choices and in its own vertex order.",
        best[["source", "labels", "optimum", "weight", "ratio", "n", "m", "file"]].to_dict(
            "records"
        ),
    )
