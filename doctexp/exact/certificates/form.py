"""The certificate file. In its evidence, a vertex is a position in the list `vertices`."""

from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, NonNegativeInt, PositiveInt

CERTIFICATE_FORMAT = "doctexp-certificate"
CERTIFICATE_FORMAT_VERSION = 1


class _Part(BaseModel):
    model_config = ConfigDict(strict=True, extra="forbid")


class Labeling(_Part):
    """No arc leads to an earlier component, and arcs within one respect the labels."""

    components: list[list[NonNegativeInt]]
    labels: list[list[NonNegativeInt]]


class Counter(_Part):
    """The meaning of a variable: at least `at_least` of the earlier variables `of` are true."""

    at_least: PositiveInt
    of: list[PositiveInt]


class Core(_Part):
    """Variables of which every cover makes one true, and what that adds to the bound."""

    weight: PositiveInt
    of: list[PositiveInt]


class Refutation(_Part):
    """A formula that says "some cover misses a core", and the proof that it is unsatisfiable.

    Variable `i + 1` says that vertex `deletes[i]` is in the cover. Then, for each `labeled` vertex
    and each label, a variable says that the vertex survives with it. The `counters` come last.
    """

    deletes: list[NonNegativeInt]
    labeled: list[NonNegativeInt]
    counters: list[Counter]
    cores: list[Core]
    dimacs: str
    drat: str


class Certificate(_Part):
    """The claims of a result, and the evidence for them.

    Each of the `obstructions` is a vertex set that holds a colorful walk. The lower bound rests
    on a `packing` (a weight for each obstruction) or on a `refutation`.
    """

    format: Literal["doctexp-certificate"]
    format_version: PositiveInt
    problem: str | None
    keep: list[Any]
    budget: NonNegativeInt | None
    status: Literal["optimal", "feasible", "infeasible", "unknown"]
    cover: list[Any] | None
    weight: NonNegativeInt | None
    lower_bound: NonNegativeInt | None
    vertices: list[Any]
    labeling: Labeling | None
    obstructions: list[list[NonNegativeInt]]
    packing: list[PositiveInt] | None
    refutation: Refutation | None
