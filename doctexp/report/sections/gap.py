"""The gap that each reduction keeps, beside the gap that the paper promises."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from doctexp.report import canvas
from doctexp.report.canvas import Axes, Plot
from doctexp.report.evidence import Evidence
from doctexp.report.section import Check, Section, counted
from doctexp.report.tables import Table

_STEPS = {
    "bcsp4": "BCSP to degree 4",
    "bcsp3": "degree 4 to 3",
    "psi": "BCSP to PSI",
    "adoct": "PSI to A-DOCT",
    "doct": "A-DOCT to DOCT",
    "chain": "whole chain",
    "decode": "decoding a cover",
}
_ORDER = {step: place for place, step in enumerate(_STEPS)}


def section(evidence: Evidence) -> Section | None:
    gaps, steps = evidence.findings.get("gap"), evidence.findings.get("gap_steps")
    if gaps is None:
        return None
    checks = [Check.of("a CSP keeps its gap through the reduction", gaps.holds)]
    finding = (
        f"The gap is kept on {checks[0].passed:,} of {counted(len(gaps), 'CSP')}, "
        f"{(gaps.violated > 0).sum():,} of them unsatisfiable."
    )
    if gaps.slack.notna().any():
        least = np.floor(10 * gaps.slack.min()) / 10
        finding += f" There it is at least {least:.1f} times what the paper promises."
    if steps is not None:
        steps = steps.sort_values("step", key=lambda names: names.map(_ORDER), kind="stable")
        steps = steps.assign(step=steps.step.replace(_STEPS))
        checks.append(Check.of("a single reduction keeps its gap", steps.holds))
    return Section(
        name="gap",
        title="Gap",
        finding=finding,
        text="ε is the least share of a CSP's constraints that an assignment violates, and δ the "
        "share by which the lightest transversal of the reduction's output exceeds its budget. "
        "Both are solved exactly.",
        data=["gap.csv"] + ([] if steps is None else ["gap_steps.csv"]),
        checks=checks,
        figures=list(_plots(gaps, steps)),
        tables=[] if steps is None else [_steps_table(steps)],
        details=[_gaps_table(gaps)],
    )


def _plots(gaps: pd.DataFrame, steps: pd.DataFrame | None) -> Iterator[Plot]:
    yield Plot(
        "gap",
        "Measured gap against the paper's bound",
        "One mark for each CSP. The paper promises that none lies in the shaded region, and that "
        "the satisfiable ones lie at the origin.",
        partial(_delta_by_epsilon, gaps),
    )
    if steps is not None and (steps.slack > 0).any():
        bounded = (steps.settled_by[steps.slack > 0] != "exact").any()
        hollow = " A hollow mark is a lower bound, on an instance too large to solve." * int(
            bounded
        )
        yield Plot(
            "gap-slack",
            "Slack of each step",
            "The measured gap over the promised one; at the dashed line, the promise is met "
            f"exactly.{hollow}",
            partial(_slack_by_step, steps[steps.slack > 0]),
        )


def _delta_by_epsilon(gaps: pd.DataFrame, axes: Axes) -> None:
    epsilon = np.array([0, max(0.1, 1.08 * gaps.epsilon.max())])
    marks = canvas.scatter(axes, gaps.epsilon, gaps.delta, 0, 36, clip_on=False)
    (line,) = axes.plot(epsilon, epsilon / 121, **canvas.BOUND)
    axes.fill_between(epsilon, epsilon / 121, color=canvas.FORBIDDEN, linewidth=0, zorder=0)
    axes.set(xlabel="ε, violated / constraints", ylabel="δ, optimum / budget - 1", xlim=epsilon)
    axes.set_ylim(bottom=min(0, gaps.delta.min()))
    canvas.legend(axes, [marks, line], ["measured", "δ = ε / 121"])


def _slack_by_step(steps: pd.DataFrame, axes: Axes) -> None:
    names = list(steps.step.unique())
    heights, exact = steps.step.map(names.index), steps.settled_by == "exact"
    canvas.scatter(axes, steps.slack[exact], heights[exact], 0, 36)
    canvas.scatter(axes, steps.slack[~exact], heights[~exact], 0, 36, **canvas.HOLLOW)
    canvas.logarithmic(axes, "x")
    least = min(0.6, 0.8 * steps.slack.min())
    axes.axvline(1, **canvas.BOUND)
    axes.axvspan(least, 1, color=canvas.FORBIDDEN, linewidth=0, zorder=0)
    axes.set(xlabel="measured gap / promised gap", xlim=(least, max(10, 1.5 * steps.slack.max())))
    canvas.categories(axes, names)


def _steps_table(steps: pd.DataFrame) -> Table:
    return Table(
        "gap-steps",
        "Gap by step",
        "Slack is the measured gap over the promised one, where a gap is promised. In a case "
        "settled by bounds, it is a proven lower bound.",
        [
            {
                "step": step,
                "cases": len(own),
                "hold": own.holds.sum(),
                "settled by bounds": (own.settled_by != "exact").sum(),
                "with a gap": own.slack.count(),
                "least slack": own.slack.min(),
                "median slack": own.slack.astype(float).quantile(0.5),
            }
            for step, own in steps.groupby("step", sort=False)
        ],
    )


def _gaps_table(gaps: pd.DataFrame) -> Table:
    columns = ["instance", "variables", "constraints", "violated", "budget", "optimum", "epsilon"]
    rows = gaps[[*columns, "delta", "slack", "holds"]].to_dict("records")
    return Table("gap", "Every CSP", "Slack is δ over the paper's ε/121.", rows)
