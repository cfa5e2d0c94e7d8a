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
    "chain": "BCSP to A-DOCT",
    "decode": "decoding a cover",
}
_LINKS = {"bcsp4": "degree 4", "bcsp3": "degree 3", "psi": "PSI", "adoct": "A-DOCT"}
_ORDER = {step: place for place, step in enumerate(_STEPS)}


def section(evidence: Evidence) -> Section | None:
    gaps, steps = evidence.findings.get("gap"), evidence.findings.get("gap_steps")
    if gaps is None:
        return None
    checks = [Check.of("a CSP keeps its gap through the reduction", gaps.holds)]
    finding = (
        f"From degree 3 to annotated DOCT, the gap is kept on {checks[0].passed:,} of "
        f"{counted(len(gaps), 'CSP')}, {(gaps.violated > 0).sum():,} of them unsatisfiable."
    )
    if several := (gaps.violated > 1).sum():
        finding += (
            f" In {several:,}, two or more constraints must be violated "
            f"(up to {gaps.violated.max():,})."
        )
    if gaps.slack.notna().any():
        least = np.floor(10 * gaps.slack.min()) / 10
        finding += f" The gap is at least {least:.1f} times what the paper promises."
    links = _links_run_together(steps)
    if steps is not None:
        steps = steps.sort_values("step", key=lambda names: names.map(_ORDER), kind="stable")
        steps = steps.assign(step=steps.step.replace(_STEPS))
        checks.append(Check.of("a reduction, or a run of them, keeps its gap", steps.holds))
    return Section(
        name="gap",
        title="Gap",
        finding=finding,
        text="ε is the least share of a CSP's constraints that an assignment violates, and δ the "
        "share by which the lightest transversal of the reduction's output exceeds its budget. "
        f"In gap.csv both are solved exactly. {links}",
        data=["gap.csv"] + ([] if steps is None else ["gap_steps.csv"]),
        checks=checks,
        figures=list(_plots(gaps, steps)),
        tables=[] if steps is None else [_steps_table(steps)],
        details=[_gaps_table(gaps)],
    )


def _links_run_together(steps: pd.DataFrame | None) -> str:
    text = "Its CSPs have degree 3, and go through two links together: to PSI, and on to A-DOCT."
    chains = pd.DataFrame() if steps is None else steps[steps.step == "chain"]
    if "links" in chains and len(runs := chains.links.value_counts(sort=False)):
        listed = "; ".join(
            f"{counted(count, 'CSP')} to {', '.join(map(_LINKS.__getitem__, links.split()))}"
            for links, count in runs.items()
        )
        text += f" The longest runs of links, in gap_steps.csv, take {listed}."
    elif len(chains):
        text += " The rows “BCSP to A-DOCT” first lower the degree, as far as each CSP needs."
    text += " No CSP is taken on to plain DOCT here, since the smallest gives millions of arcs."
    if steps is not None and (steps.step == "doct").any():
        text += " That link is run alone, on small random annotated digraphs."
    return text


def _plots(gaps: pd.DataFrame, steps: pd.DataFrame | None) -> Iterator[Plot]:
    yield Plot(
        "gap",
        "Measured gap against the paper's bound",
        "One mark for each CSP. The paper promises that none lies in the shaded region, and that "
        "the satisfiable ones lie at the origin.",
        partial(_delta_by_epsilon, gaps),
    )
    yield Plot(
        "gap-excess",
        "What the violations cost",
        "The optimum's excess over the budget k, for each CSP. The paper promises kε / 121, and "
        "its proof gives 1 for each violated constraint. The scale is linear up to 1.",
        partial(_excess_by_violations, gaps),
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


def _excess_by_violations(gaps: pd.DataFrame, axes: Axes) -> None:
    excess = gaps.optimum - gaps.budget
    violated = np.linspace(0, 1.08 * max(2, gaps.violated.max()), 200)
    promised = violated * (gaps.budget / gaps.constraints).min() / 121
    marks = canvas.scatter(axes, gaps.violated, excess, 0, 36, clip_on=False)
    (paper,) = axes.plot(violated, promised, **canvas.BOUND)
    (proof,) = axes.plot(violated, violated, **{**canvas.BOUND, "linestyle": "dotted"})
    axes.fill_between(violated, promised, color=canvas.FORBIDDEN, linewidth=0, zorder=0)
    axes.set_yscale("symlog", linthresh=1, linscale=0.4)
    top = 1.5 * max(violated[-1], excess.max())
    ticks = [0, *(step * 10**power for power in range(6) for step in (1, 3))]
    axes.set_yticks(ticks, map(str, ticks))
    axes.set(xlabel="violated constraints", ylabel="optimum - k", xlim=(0, violated[-1]))
    axes.set_ylim(min(0, excess.min()), top)
    canvas.whole_numbers(axes.xaxis)
    canvas.legend(axes, [marks, proof, paper], ["measured", "1 a violation", "kε / 121"])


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
