"""Plots of ratios and running times. Methods are separate series, and are never pooled."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from functools import partial

import numpy as np
import pandas as pd

from doctexp.report import canvas
from doctexp.report.canvas import Axes, Plot

Series = Mapping[str, int]
"""The methods of a plot, each with the number of its color and marker."""

_MOST_FAMILIES = 16
_CROWD = 500
_POOLED_FROM = 20
_MOST_COURSES = 8
_COURSE = re.compile(r"\[(\[[\d.]+, \d+, (\d+|null)\](, )?)+\]")
_MOST_STEPS = 150
_SHORTEST_SECONDS = 1e-5


def ratio_plots(
    ratios: pd.DataFrame, methods: Sequence[str], name: str = "ratio", of: str = ""
) -> Iterator[Plot]:
    """From rows with `family`, `method`, `optimum` and `ratio`. `methods` are the report's."""
    if ratios.empty:
        return
    ratios, note = _first(ratios, "method", len(canvas.COLORS), "methods")
    some, left_out = _first(ratios, "family", _MOST_FAMILIES, "families")
    lines = some.family.nunique() * (some.method.nunique() + 0.6)
    yield Plot(
        f"{name}-distribution",
        f"Distribution of the ratio{of}",
        "A mark grows with its share of the runs in its row, and the bar is their "
        f"mean. The dashed line is the paper's bound of 2.{note}{left_out}",
        partial(_distribution, some, _series(some, methods)),
        height=max(Plot.height, 1 + 0.12 * lines),
    )
    if ratios.optimum.max() > _POOLED_FROM:
        note = f" Beyond {_POOLED_FROM}, each doubling of k is one point.{note}"
    yield Plot(
        f"{name}-by-optimum",
        f"Ratio against the optimum k{of}",
        f"Lines join the mean ratio at each k, and marks show the worst.{note}",
        partial(_ratio_by_optimum, ratios, _series(ratios, methods)),
    )


def time_plots(runs: pd.DataFrame, methods: Sequence[str], study: str) -> Iterator[Plot]:
    """From rows with `case`, `method`, `finished` and `seconds`. `study` may be empty."""
    runs, note = _first(runs, "method", len(canvas.COLORS), "methods")
    if not runs.finished.any():
        return
    name = re.sub(r"\W", "-", f"time {study}".strip(), flags=re.ASCII)
    where = f", in the {study} study" if study else ""
    series = _series(runs, methods)
    seconds = runs.seconds.astype(float).clip(lower=_SHORTEST_SECONDS).where(runs.finished, np.inf)
    runs = runs.assign(seconds=seconds)
    yield Plot(
        f"{name}-cactus",
        f"Runs finished within a time{where}",
        "Lower and further right is better. The legend gives the runs that each method "
        f"finished, out of those it was given.{note}",
        partial(_cactus, runs, series),
    )
    baseline, *others = series
    times = runs.pivot_table("seconds", "case", "method", aggfunc="first").dropna(subset=baseline)
    if times[others].notna().any(axis=None):
        edge = "" if runs.finished.all() else " An unfinished run lies on the dotted edge."
        yield Plot(
            f"{name}-scatter",
            f"Time against that of {baseline}{where}",
            "One mark for each instance and method; below the diagonal, the method was faster."
            f"{edge}{note}",
            partial(_time_scatter, times, series),
        )


def course_plots(runs: pd.DataFrame, methods: Sequence[str]) -> Iterator[Plot]:
    """Bound and cover against time, on the instances with the longest runs."""
    if "stats.course" not in runs:
        return
    # A user's method may have a counter of that name.
    runs = runs[runs["stats.course"].map(lambda text: bool(_COURSE.fullmatch(str(text))))]
    longest = runs.sort_values("seconds", ascending=False, kind="stable").case.unique()
    choice = (
        f" Of {len(longest):,} instances with a run of a second or more, the {_MOST_COURSES} with "
        "the longest have such a figure."
    )
    for number, case in enumerate(longest[:_MOST_COURSES], 1):
        own = runs[runs.case == case].drop_duplicates("method").head(len(canvas.COLORS))
        yield Plot(
            f"course-{number}",
            f"Cover and bound against time: {canvas.label(own.instance.iloc[0])}",
            "The upper line is the best cover, and the dashed one the proven bound. Loading "
            f"compiled code is included.{choice if len(longest) > _MOST_COURSES else ''}",
            partial(_course, own, _series(own, methods)),
        )


def _course(runs: pd.DataFrame, series: Series, axes: Axes) -> None:
    handles = []
    for method, look in series.items():
        points = json.loads(runs["stats.course"][runs.method == method].iloc[0])
        seconds, bounds, weights = np.array(points, float).T
        style = {"color": canvas.COLORS[look], "linewidth": 1.3, "where": "post"}
        handles += axes.step(seconds, weights, **style)
        axes.step(seconds, bounds, linestyle="--", **style)
    # The first covers can be many times as heavy as the last.
    top = runs.weight.astype(float).max()
    low = runs.lower_bound.astype(float).fillna(0).min()
    room = max(top - low, 0.1 * top, 1)
    axes.set(
        xlabel="seconds", ylabel="weight", ylim=(max(0, low - room), top + room), xlim=(0, None)
    )
    canvas.legend(axes, handles, map(canvas.label, series))


def _first(rows: pd.DataFrame, column: str, most: int, plural: str) -> tuple[pd.DataFrame, str]:
    """The rows of as many values as a plot can hold, and a sentence if some are left out."""
    values = rows[column].unique()
    note = f" The first {most} of {len(values)} {plural} are shown." if len(values) > most else ""
    return rows[rows[column].isin(values[:most])], note


def _series(rows: pd.DataFrame, methods: Sequence[str]) -> Series:
    """A method keeps its color from plot to plot, as long as there are enough colors."""
    own = list(rows.method.unique())
    order = methods if len(methods) <= len(canvas.COLORS) else own
    return {method: order.index(method) for method in own}


def _ratio_range(ratios: pd.Series) -> tuple[float, float]:
    """Limits for an axis that shows both 1 and the bound of 2."""
    top = max(2.0, ratios.max())
    margin = 0.05 * (top - 1)
    return min(1.0, ratios.min()) - margin, top + margin


def _distribution(ratios: pd.DataFrame, series: Series, axes: Axes) -> None:
    families = list(ratios.family.unique())
    handles = []
    for place, (method, look) in enumerate(series.items()):
        own = ratios[ratios.method == method]
        offset = (place - (len(series) - 1) / 2) / (len(series) + 0.6)
        shares = own.ratio.round(2).groupby(own.family).value_counts(normalize=True)
        heights = [families.index(family) + offset for family, _ in shares.index]
        canvas.scatter(axes, shares.index.get_level_values(1), heights, look, 9 + 100 * shares)
        means = own.groupby("family").ratio.mean()
        heights = [families.index(family) + offset for family in means.index]
        canvas.scatter(axes, means, heights, look, 110, marker="|", linewidths=1.6, alpha=1)
        handles.append(canvas.scatter(axes, [], [], look, 45))
    axes.axvline(2, **canvas.BOUND)
    axes.set(xlabel="weight / optimum", xlim=_ratio_range(ratios.ratio))
    canvas.categories(axes, families)
    canvas.legend(axes, handles, map(canvas.label, series))


def _ratio_by_optimum(ratios: pd.DataFrame, series: Series, axes: Axes) -> None:
    handles = []
    for place, (method, look) in enumerate(series.items()):
        own = ratios[ratios.method == method]
        optima = own.optimum.astype(float)
        octaves = _POOLED_FROM * 2 ** np.ceil(np.log2(optima / _POOLED_FROM))
        groups = optima.where(optima <= _POOLED_FROM, octaves)
        k, by_optimum = optima.groupby(groups).mean(), own.ratio.groupby(groups)
        mean, worst = by_optimum.mean(), by_optimum.max()
        (line,) = axes.plot(k, mean, ".-", color=canvas.COLORS[look], markersize=3)
        # Hollow and of shrinking size, so that equal values of two methods both show.
        size = max(12, 52 - 24 * place)
        marks = canvas.scatter(axes, k, worst, look, size, **canvas.HOLLOW)
        handles.append((line, marks))
    axes.axhline(2, **canvas.BOUND)
    axes.set(xlabel="optimum k", ylabel="weight / optimum", ylim=_ratio_range(ratios.ratio))
    if ratios.optimum.max() > 20 * ratios.optimum.min():
        canvas.logarithmic(axes, "x", steps=(1, 2, 5))
    else:
        canvas.whole_numbers(axes.xaxis)
    canvas.legend(axes, handles, map(canvas.label, series))


def _cactus(runs: pd.DataFrame, series: Series, axes: Axes) -> None:
    handles, names = [], []
    for method, look in series.items():
        own = runs[runs.method == method]
        seconds = np.sort(own.seconds[own.finished].to_numpy())
        steps = np.linspace(0, len(seconds) - 1, min(len(seconds), _MOST_STEPS)).round().astype(int)
        handles += axes.plot(
            steps + 1,
            seconds[steps],
            color=canvas.COLORS[look],
            marker=canvas.MARKERS[look],
            markersize=4,
            markevery=list(range(len(steps) - 1, -1, -max(1, len(steps) // 10))),
            linewidth=1.3,
        )
        names.append(f"{canvas.label(method)} ({len(seconds):,}/{len(own):,})")
    canvas.logarithmic(axes, "y")
    axes.set(xlabel="runs finished", ylabel="seconds a run", ylim=_span(runs.seconds.to_numpy()))
    axes.set_xlim(left=0)
    canvas.whole_numbers(axes.xaxis)
    canvas.legend(axes, handles, names)


def _time_scatter(times: pd.DataFrame, series: Series, axes: Axes) -> None:
    low, edge = _span(times.to_numpy(dtype=float))
    if np.isinf(times).any(axis=None):
        edge *= 1.5
        axes.plot([low, edge, edge], [edge, edge, low], **{**canvas.BOUND, "linestyle": ":"})
    baseline, *others = series
    shown = times.clip(upper=edge)
    size = 14 if len(times) < _CROWD else 5
    handles = [canvas.scatter(axes, shown[baseline], shown[m], series[m], size) for m in others]
    axes.plot([low, edge], [low, edge], **canvas.BOUND)
    canvas.logarithmic(axes, "xy")
    axes.set(xlim=(low, edge * 1.3), ylim=(low, edge * 1.3))
    axes.set(xlabel=f"seconds, {canvas.label(baseline)}", ylabel="seconds, other method")
    canvas.legend(axes, handles, map(canvas.label, others), marker_scale=(45 / size) ** 0.5)


def _span(seconds: np.ndarray) -> tuple[float, float]:
    """Limits around the finite values with two powers of ten in them, so an axis has labels."""
    finite = seconds[np.isfinite(seconds)]
    if not finite.size:
        return 0.1, 1
    low, high = finite.min() / 1.5, finite.max() * 1.5
    if high < 100 * low:
        low = 10.0 ** np.floor(np.log10(low))
    return low, max(high, 10 * low)
