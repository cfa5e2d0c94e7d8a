"""What a reader is given, and the steps that readers share in building an instance."""

import reprlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from doctexp.core import attributes
from doctexp.core.errors import InputError
from doctexp.core.files import StrPath
from doctexp.core.instance import Arc, Instance, Name
from doctexp.core.permutations import ODD, Permutation, inverse
from doctexp.formats import limits, text
from doctexp.formats.numbering import number_names

Label = tuple[Permutation, ...]
"""The arcs that one entry of a file stands for: one, both parities, or none."""


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """The keywords of `read`."""

    format: str | None = None
    weights: StrPath | Mapping[Name, int] | None = None
    charset: str | None = None
    columns: str | Sequence[str] | None = None
    header: bool | None = None
    signs: Mapping[str, str] | None = None


@dataclass(frozen=True)
class Source:
    """The text of a file, with what the user said about it."""

    text: str
    file: str | None = None
    suffix: str = ""
    options: ReadOptions = field(default_factory=ReadOptions)

    def warn(self, cause: str, line: int | None = None) -> None:
        text.warn(cause, self.file, line)


def shown(value: object) -> str:
    """A piece of the input, short and safe enough for a message."""
    short = reprlib.Repr()
    short.maxstring = 60
    return short.repr(value)


def natural(token: str, what: str, line: int) -> int:
    if not (token.isascii() and token.isdigit() and len(token) <= 100):
        raise InputError(f"{what} must be a whole number, not {shown(token)}", line=line)
    return int(token)


def whole_weight(token: str, line: int) -> int | None:
    try:
        return attributes.vertex_weight({"weight": natural(token, "the weight", line)})
    except InputError as error:
        raise InputError(error.cause, line=line) from None


def numbered_vertex(token: str, n: int, line: int) -> int:
    """The position of a vertex in a format that numbers them 1..n."""
    number = natural(token, "a vertex", line)
    if not 1 <= number <= n:
        raise InputError(f"vertex {number} is not among the header's 1..{n}", line=line)
    return number - 1


def numbered_instance(weights: Sequence[int | None], arcs: Iterable[Arc]) -> Instance:
    return Instance(tuple(map(str, range(1, len(weights) + 1))), tuple(weights), tuple(arcs))


def named_instance(
    tails: Sequence[str],
    heads: Sequence[str],
    labels: Sequence[Label] | None,
    vertices: Iterable[str] = (),
) -> Instance:
    """Unit weights, with `vertices` first and the others in the order of their first arc."""
    limits.check_size(arcs=len(tails))
    mentions = list(vertices)
    start = len(mentions)
    mentions += [""] * (2 * len(tails))
    mentions[start::2], mentions[start + 1 :: 2] = tails, heads
    names, ends = number_names(mentions)
    arcs = labeled_arcs(ends[start::2], ends[start + 1 :: 2], labels)
    return Instance(tuple(names), (1,) * len(names), arcs, len(arcs[0][2]) if arcs else 2)


def labeled_arcs(
    tails: Sequence[int], heads: Sequence[int], labels: Sequence[Label] | None
) -> tuple[Arc, ...]:
    """Without labels every arc is odd."""
    if labels is None:
        return tuple(zip(tails, heads, [ODD] * len(tails), strict=True))
    entries = zip(tails, heads, labels, strict=True)
    return tuple([(u, v, permutation) for u, v, label in entries for permutation in label])


def reversed_arcs(arcs: Sequence[Arc]) -> tuple[Arc, ...]:
    """The second arc of each undirected edge. A loop has only one."""
    inverses = {p: inverse(p) for p in {arc[2] for arc in arcs}}
    return tuple([(v, u, inverses[p]) for u, v, p in arcs if u != v])
