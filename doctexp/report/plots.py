"""Plots of ratios and running times. Methods are separate series, and are never pooled."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from doctexp.report import canvas
from doctexp.report.canvas import Axes, Plot

_MOST_FAMILIES = 16
_MOST_STEPS = 400
_SHORTEST_SECONDS = 1e-5


def ratio_plots(name: str, ratios: pd.DataFrame) -> Iterator[Plot]:
    """From rows with `family`, `method`, `optimum` and `ratio`."""
    if ratios.empty:
        return
    ratios, note = _first(ratios, "method", len(canvas.COLORS), "methods")
    some, left_out = _first(ratios, "family", _MOST_FAMILIES, "families")
    lines = some.family.nunique() * (some.method.nunique() + 0.6)
    yield Plot(
        f"{name}-distribution",
        "Distribution of the ratio",
        "A mark's area is its share of that method's runs on the family, and the bar is their "
        f"mean. The dashed line is the guarantee of 2.{note}{left_out}",
        partial(_distribution, some),
        height=max(2.2, 1 + 0.155 * lines),
    )
    yield Plot(
        f"{name}-by-optimum",
        "Ratio against the optimum k",
        f"Lines join the mean ratio at each k, and marks show the worst.{note}",
        partial(_ratio_by_optimum, ratios),
    )


def time_plots(runs: pd.DataFrame, name: str, study: str) -> Iterator[Plot]:
    """From rows with `case`, `method`, `finished` and `seconds`."""
    if not runs.finished.any():
        return
    runs, note = _first(runs, "method", len(canvas.COLORS), "methods")
    where = f", in the {study} study" if study else ""
    runs = runs.assign(seconds=runs.seconds.astype(float).clip(lower=_SHORTEST_SECONDS))
    yield Plot(
        f"{name}-cactus",
        f"Runs finished within a time{where}",
        "Lower and further right is better. The legend gives the runs that each method "
        f"finished, out of those it was given.{note}",
        partial(_cactus, runs),
    )
    times = runs.assign(seconds=runs.seconds.where(runs.finished, np.inf))
    times = times.pivot_table("seconds", "case", "method", aggfunc="first", sort=False)
    if times.iloc[:, 1:][times.iloc[:, 0].notna()].notna().any(axis=None):
        yield Plot(
            f"{name}-scatter",
            f"Time against that of {times.columns[0]}{where}",
            "One mark for each instance and method; below the diagonal, the method was faster. "
            f"A run that did not finish lies on the dotted edge.{note}",
            partial(_time_scatter, times),
        )


def _first(rows: pd.DataFrame, column: str, most: int, plural: str) -> tuple[pd.DataFrame, str]:
    """The rows of as many values as a plot can hold, and a sentence if some are left out."""
    values = rows[column].unique()
    note = f" The first {most} of {len(values)} {plural} are shown." if len(values) > most else ""
    return rows[rows[column].isin(values[:most])], note


def _ratio_range(ratios: pd.DataFrame) -> tuple[float, float]:
    top = max(2.0, ratios.ratio[np.isfinite(ratios.ratio)].max())
    margin = 0.05 * (top - 1)
    return min(1.0, ratios.ratio.min()) - margin, top + margin


def _distribution(ratios: pd.DataFrame, axes: Axes) -> None:
    families, methods = list(ratios.family.unique()), list(ratios.method.unique())
    step = 1 / (len(methods) + 0.6)
    handles = []
    for series, method in enumerate(methods):
        own = ratios[ratios.method == method]
        offset = (series - (len(methods) - 1) / 2) * step
        shares = own.ratio.round(2).groupby(own.family).value_counts(normalize=True)
        heights = [families.index(family) + offset for family, _ in shares.index]
        canvas.scatter(axes, shares.index.get_level_values(1), heights, series, 5 + 110 * shares)
        means = own.groupby("family").ratio.mean()
        heights = [families.index(family) + offset for family in means.index]
        canvas.scatter(axes, means, heights, series, 110, marker="|", linewidths=1.6, alpha=1)
        handles.append(canvas.scatter(axes, [], [], series, 45))
    axes.axvline(2, **canvas.BOUND)
    axes.set(xlabel="weight / optimum", xlim=_ratio_range(ratios))
    canvas.categories(axes, families)
    canvas.legend(axes, handles, map(canvas.label, methods))


def _ratio_by_optimum(ratios: pd.DataFrame, axes: Axes) -> None:
    handles = []
    for series, (_, own) in enumerate(ratios.groupby("method", sort=False)):
        by_optimum = own.ratio.groupby(own.optimum.astype(float))
        mean, worst = by_optimum.mean(), by_optimum.max()
        (line,) = axes.plot(mean.index, mean, color=canvas.COLORS[series], linewidth=1.6)
        handles.append((line, canvas.scatter(axes, worst.index, worst, series, 30)))
    axes.axhline(2, **canvas.BOUND)
    axes.set(xlabel="optimum k", ylabel="weight / optimum", ylim=_ratio_range(ratios))
    least, most = ratios.optimum.min(), ratios.optimum.max()
    if most > 20 * least:
        canvas.logarithmic(axes, "x")
    else:
        canvas.whole_numbers(axes.xaxis)
    canvas.legend(axes, handles, map(canvas.label, ratios.method.unique()))


def _cactus(runs: pd.DataFrame, axes: Axes) -> None:
    handles, names = [], []
    for series, (method, own) in enumerate(runs.groupby("method", sort=False)):
        seconds = np.sort(own.seconds[own.finished].to_numpy())
        steps = np.linspace(0, len(seconds) - 1, min(len(seconds), _MOST_STEPS)).round().astype(int)
        handles += axes.plot(
            steps + 1,
            seconds[steps],
            color=canvas.COLORS[series],
            marker=canvas.MARKERS[series],
            markersize=4,
            markevery=list(range(len(steps) - 1, -1, -max(1, len(steps) // 10))),
            linewidth=1.3,
        )
        names.append(f"{canvas.label(method)} ({len(seconds):,}/{len(own):,})")
    axes.set(xlabel="runs finished", ylabel="seconds a run")
    axes.set_xlim(left=0)
    canvas.whole_numbers(axes.xaxis)
    canvas.logarithmic(axes, "y")
    axes.set_ylim(_decades(runs.seconds[runs.finished].to_numpy()))
    canvas.legend(axes, handles, names)


def _time_scatter(times: pd.DataFrame, axes: Axes) -> None:
    low, high = _decades(times.to_numpy(dtype=float))
    edge = high * 2
    baseline, *others = times.columns
    shown = times.clip(upper=edge)
    handles = [
        canvas.scatter(axes, shown[baseline], shown[method], series, 14)
        for series, method in enumerate(others, 1)
    ]
    axes.plot([low, edge], [low, edge], **canvas.BOUND)
    axes.plot([low, edge, edge], [edge, edge, low], **{**canvas.BOUND, "linestyle": ":"})
    canvas.logarithmic(axes, "xy")
    axes.set(xlim=(low, edge * 1.3), ylim=(low, edge * 1.3))
    axes.set(xlabel=f"seconds, {canvas.label(baseline)}", ylabel="seconds, other method")
    canvas.legend(axes, handles, map(canvas.label, others))


def _decades(seconds: np.ndarray) -> tuple[float, float]:
    """Powers of ten around the finite values, so that a log axis always has labels."""
    exponents = np.log10(seconds[np.isfinite(seconds)])
    if not exponents.size:
        return 0.1, 1
    return 10.0 ** np.floor(exponents.min() - 0.05), 10.0 ** np.ceil(exponents.max() + 0.05)
