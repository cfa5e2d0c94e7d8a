"""A first line with the numbers of vertices and arcs, which can look just like an arc."""

from doctexp.core.errors import InputError
from doctexp.formats.parse.syntax.cells import Table
from doctexp.formats.source import Source


def take_counts(table: Table, source: Source) -> bool:
    """Remove a first line with the numbers of vertices and arcs, or with one of them."""
    counts = [cell for cell in table.rows[0] if cell]
    if not 0 < len(counts) <= 3 or not all(
        c.isascii() and c.isdigit() and len(c) < 20 for c in counts
    ):
        return False
    n, m, rows = int(counts[0]), int(counts[-1]), len(table.rows) - 1
    is_shorter = rows > 0 and len(counts) < sum(map(bool, table.rows[1]))
    is_told = source.options.header is True
    if not rows or (len(counts) == 3 and counts[0] != counts[1]):
        return False
    if m != rows and not is_shorter:
        if is_told:
            table.drop_first(1)
        return is_told
    names = {*table.column(0)[1:], *table.column(1)[1:]}
    if is_shorter:
        fits = (n >= len(names) or m == rows) if len(counts) == 1 else n >= len(names) and m == rows
        if not fits and not is_told:
            raise InputError(
                f"this row is shorter than the next, and does not count the {len(names):,} "
                f"vertices and {rows:,} arcs below it; if the file is whole, --header skips it",
                line=table.lines[0],
            )
    elif not is_told:
        is_sign = len(counts) == 3 and m == 1
        if is_sign or n not in (len(names), len(names | set(counts)) - 1, _largest(names)):
            if n == len(names | set(counts)) and len(counts) == 2:
                _mention_counts(table, source)
            return False
        # Then the last number is no vertex, and as an arc this row would be on no cycle.
        is_plain = counts[-1] not in names and (m > n + 1 or _largest(names) is None)
        if len(counts) == 2 and not is_plain:
            _mention_counts(table, source)
            return False
        source.warn(
            "this row is taken to count the vertices and arcs; --no-header reads it as an arc",
            table.lines[0],
        )
    table.drop_first(1)
    return True


def _largest(names: set[str]) -> int | None:
    are_numbers = all(name.isascii() and name.isdigit() and len(name) < 20 for name in names)
    return max(map(int, names)) if are_numbers else None


def _mention_counts(table: Table, source: Source) -> None:
    source.warn(
        "this row is read as an arc; if it counts the vertices and arcs, say --header",
        table.lines[0],
    )
