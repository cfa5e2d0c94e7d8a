"""Finding the header of a table of arcs, if it has one.

A row whose names are on no other row lies on no cycle, so taking it for a header cannot change
the optimum. Any other row is dropped only where it plainly names the columns.
"""

from itertools import compress

from doctexp.core.errors import InputError
from doctexp.formats import signs
from doctexp.formats.columns import heading_role
from doctexp.formats.source import Source, shown
from doctexp.formats.tables import SAMPLE, SPACE, Row, Table, split_line


def is_header(row: Row) -> bool:
    return {"source", "target"} <= {heading_role(cell) for cell in row[:SAMPLE]}


def take_header(table: Table, source: Source) -> Row | None:
    """Remove the header and any title above it from the table, and return its cells."""
    wanted = source.options.header
    if wanted is False or not table.rows:
        return None
    at = next((i for i in range(min(SAMPLE, len(table.rows))) if _names_columns(i, table)), None)
    if at is not None and not wanted and _is_arc(at, table):
        return None
    if at is None:
        at = next((i for i, row in enumerate(table.rows) if sum(map(bool, row)) > 1), 0)
        if not wanted and not _is_unknown_header(at, table, source):
            _check_not_half_a_header(at, table)
            return _commented_header(table)
        if not wanted:
            source.warn(
                f"{shown(table.rows[at])} is taken for a header; --no-header reads it as an arc",
                table.lines[at],
            )
    headings = table.rows[at]
    for row, line in zip(table.rows[:at], table.lines, strict=False):
        if sum(map(bool, row)) == len(headings):
            if _recurring(row, table) == 2:
                raise InputError("this row looks like an arc, but is above the header", line=line)
            source.warn("this row is above the header, and is skipped", line)
    table.drop_first(at + 1)
    # Joined files repeat their header.
    if is_header(headings) and headings in table.rows and not _recurring(headings, table):
        kept = [row != headings for row in table.rows]
        table.rows, table.lines = [*compress(table.rows, kept)], [*compress(table.lines, kept)]
    return headings


def _names_columns(at: int, table: Table) -> bool:
    """A title may have the words "from" and "to" in it, but is not as wide as the rows."""
    row, below = table.rows[at], table.rows[at + 1 : at + 2]
    return is_header(row) and (table.delimiter != SPACE or all(len(r) == len(row) for r in below))


def _is_arc(at: int, table: Table) -> bool:
    """Vertices may be called node1 and node2, or start and end."""
    row = table.rows[at]
    if sum(heading_role(cell) is not None for cell in row) > 2:
        return False
    if at > 0 and any(_recurring(above, table) > 1 for above in table.rows[:at][-3:]):
        return True
    if {cell.casefold() for cell in row} >= {"source", "target"}:
        if at == 0 and len(row) == 2 and _recurring(row, table) == 2:
            raise InputError(
                "this row may be a header or an arc, since its words are vertices too; "
                "say --header or --no-header",
                line=table.lines[at],
            )
        return any(_is_value(cell) and not cell.isalpha() for cell in row)
    return any(map(_is_value, row)) or _recurring(row, table) > 0


def _recurring(row: Row, table: Table) -> int:
    """How many of the row's first two cells are on rows that differ from it."""
    ends = [cell for cell in row[:2] if cell]
    return sum(any(cell in other and other != row for other in table.rows) for cell in ends)


def _is_value(cell: str) -> bool:
    return signs.meaning(cell) is not None or signs.number(cell) is not None


def _is_unknown_header(at: int, table: Table, source: Source) -> bool:
    """A first row of words, above a column of signs or numbers."""
    first, below = table.rows[at], table.rows[at + 1 : at + SAMPLE]
    if not below or len(set(first)) < len(first) or len(first) != len(below[0]):
        return False
    own = signs.user_meanings(source.options.signs)
    if any(_is_value(cell) or signs.spelling(cell) in own for cell in first):
        return False
    telling = [
        all(_is_value(cell) or signs.spelling(cell) in own for cell in column)
        for column in zip(*below, strict=False)
    ]
    if not (any(telling[2:]) or (all(telling) and table.delimiter != SPACE)):
        return False
    return not _recurring(first, table)


def _check_not_half_a_header(at: int, table: Table) -> None:
    row = table.rows[at]
    roles = {heading_role(cell) for cell in row[:SAMPLE]}
    if roles & {"source", "target"} and roles & {"sign", "parity"} and not _recurring(row, table):
        raise InputError(
            f"the header {shown(row)} lacks the source or the target; or say --no-header",
            line=table.lines[at],
        )


def _commented_header(table: Table) -> Row | None:
    """A header such as `# source target sign` just above the rows."""
    above = [comment for line, comment in table.comments if line < table.lines[0]]
    row = split_line(above[-1].lstrip("#%/ \t"), table.delimiter) if above else []
    named = all(heading_role(cell) for cell in row[:2])
    return row if named and is_header(row) and len(row) == len(table.rows[0]) else None
