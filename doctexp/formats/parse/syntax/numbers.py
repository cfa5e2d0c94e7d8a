"""Counts, weights and vertices in the formats that number the vertices from 1."""

from doctexp.core import attributes
from doctexp.core.errors import InputError, errors_at, shown


def natural(token: str, what: str, line: int) -> int:
    if not (token.isascii() and token.isdigit() and len(token) <= 100):
        raise InputError(f"{what} must be a whole number, not {shown(token)}", line=line)
    return int(token)


def whole_weight(token: str, line: int) -> int | None:
    with errors_at(line):
        return attributes.vertex_weight({"weight": natural(token, "the weight", line)})


def numbered_vertex(token: str, n: int, line: int) -> int:
    """The position of a vertex."""
    number = natural(token, "a vertex", line)
    if not 1 <= number <= n:
        raise InputError(f"vertex {number} is not among the header's 1..{n}", line=line)
    return number - 1


def numbers_as_names(n: int, first: int = 1) -> list[str]:
    return list(map(str, range(first, first + n)))
