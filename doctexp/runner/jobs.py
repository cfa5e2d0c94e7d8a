"""Work other than a single solve that the runner can run, limit and store."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Job:
    """A call of `function` ("module:name") with JSON `arguments` that returns `Findings`.

    The rows go to the table `table`, in the order of the jobs.
    """

    table: str
    function: str
    arguments: Mapping[str, Any]
    time_limit: float = 600


@dataclass(frozen=True)
class Findings:
    """Rows of JSON scalars, text files by their path in the output folder, and failed checks."""

    rows: list[dict[str, Any]]
    files: dict[str, str] = field(default_factory=dict)
    failures: list[str] = field(default_factory=list)
