"""What `solve` returns."""

import html
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from doctexp.core.instance import Name

RESULT_FORMAT_VERSION = 1


class Status(StrEnum):
    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    UNKNOWN = "unknown"


@dataclass(frozen=True, repr=False, kw_only=True)
class Result:
    """A verified cover, if one was found, and a proven bound on the weight of every cover.

    `lower_bound` is None only when no cover exists. `stopped` is "time limit" or "interrupt"
    when the method did not finish.
    """

    status: Status
    cover: list[Name] | None
    weight: int | None
    lower_bound: int | None
    method: str
    seconds: float
    stats: dict[str, Any] = field(default_factory=dict)
    stopped: str | None = None
    problem: str | None = None
    budget: int | None = None

    def to_dict(self) -> dict[str, Any]:
        """The form that `doctexp solve --json` prints."""
        return {**vars(self), "status": str(self.status), "format_version": RESULT_FORMAT_VERSION}

    def _facts(self) -> list[tuple[str, str]]:
        status = str(self.status)
        if self.status == Status.INFEASIBLE:
            within = "exists" if self.lower_bound is None else f"weighs {self.budget} or less"
            status += f" (no cover {within})"
        if self.stopped:
            status += f" (stopped: {self.stopped})"
        facts = {
            "status": status,
            "weight": self.weight,
            "lower bound": self.lower_bound,
            "cover": None if self.cover is None else ", ".join(map(str, self.cover)) or "(empty)",
            "method": f"{self.method}, {self.seconds:.3f} s",
        }
        return [(key, str(value)) for key, value in facts.items() if value is not None]

    def __str__(self) -> str:
        return "\n".join(f"{key:<12} {value}" for key, value in self._facts())

    def __repr__(self) -> str:
        return f"<Result: {self.status}, weight {self.weight}, lower bound {self.lower_bound}>"

    def _repr_html_(self) -> str:
        left = 'style="text-align:left"'
        rows = (
            f"<tr><th {left}>{k}</th><td {left}>{html.escape(v)}</td></tr>"
            for k, v in self._facts()
        )
        return f"<table>{''.join(rows)}</table>"


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during `solve`. `result` holds the best cover and bound up to then."""

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result
