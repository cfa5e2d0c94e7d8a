"""Reading one arc a row: edge lists, CSV and TSV, with or without a header and signs."""

import ast
import re
from dataclasses import replace

from doctexp.core import attributes
from doctexp.core.errors import InputError
from doctexp.core.instance import Instance
from doctexp.formats import columns, signs
from doctexp.formats.headers import is_header, take_header
from doctexp.formats.source import Label, Source, labeled_arcs, named_instance, reversed_arcs, shown
from doctexp.formats.tables import SAMPLE, SPACE, Row, Table, check_comments, read_table

_PREFERRED = {"csv": (",", ";"), "tsv": ("\t",), "edges": ("\t", SPACE)}
_KONECT = re.compile(r"%\s*(sym|asym|bip)\s+(\w+)")
_FIX = "name the columns, as in --columns source,target,sign (or parity, or ignore)"


def parse(source: Source) -> Instance:
    preferred = _PREFERRED.get(source.options.format or source.suffix.lstrip("."), ())
    table = read_table(source.text, is_header, preferred)
    headings = take_header(table, source)
    if not table.rows:
        return Instance((), (), ())
    cells = _columns(table, headings)
    roles = _roles(cells, headings, table, source)
    tails, heads = (cells.pop(roles.index(role)) for role in ("source", "target"))
    _check_ends(tails, heads, table)
    undirected = _undirected_rows(cells, table, source)
    labels = _labels(cells, roles, headings, table, source)
    instance = named_instance(tails, heads, labels)
    check_comments(table, instance.names)
    if headings is None and source.options.header is None:
        _mention_counts(instance, table, source)
    if not undirected:
        return instance
    index = instance.index
    edges = labeled_arcs(
        [index[tails[i]] for i in undirected],
        [index[heads[i]] for i in undirected],
        labels and [labels[i] for i in undirected],
    )
    return replace(instance, arcs=instance.arcs + reversed_arcs(edges))


def _columns(table: Table, headings: Row | None) -> dict[int, list[str]]:
    """The cells by position, without the empty columns that spreadsheets leave."""
    width = max(map(len, table.rows))
    if headings is not None and width > len(headings):
        for row, line in zip(table.rows, table.lines, strict=True):
            if any(row[len(headings) :]):
                raise InputError(
                    f"the row has more cells than the header's {len(headings)}; "
                    "put a name that has the delimiter in it in double quotes",
                    line=line,
                )
    width = min(width, SAMPLE) if headings is None else min(len(headings), SAMPLE)
    cells = {i: table.column(i) for i in range(width)}
    needed = {i for i, cell in enumerate(headings or ()) if columns.heading_role(cell)}
    return {i: column for i, column in cells.items() if i in needed or any(column)}


def _roles(
    cells: dict[int, list[str]], headings: Row | None, table: Table, source: Source
) -> list[str | None]:
    """The role of each position, where it is known without a look at the labels."""
    roles: list[str | None]
    if source.options.columns is not None:
        roles = [*columns.given_roles(source.options.columns)]
    elif headings is not None and is_header(headings):
        roles = _named_roles(cells, headings)
    elif headings is not None and len(cells) > 3:
        raise InputError(f"the header {shown(headings)} names no source and target; {_FIX}")
    else:
        tail, head = _unnamed_ends(cells, table)
        roles = [{tail: "source", head: "target"}.get(i) for i in range(head + 1)]
    for position, role in enumerate(roles):
        if role in ("source", "target", *columns.LABEL_ROLES) and position not in cells:
            cells[position] = table.column(position)
    return roles


def _named_roles(cells: dict[int, list[str]], headings: Row) -> list[str | None]:
    """Beside the ends, "start" may be a date and "source" a database."""
    roles = [columns.heading_role(cell) for cell in headings]
    words = [cell.casefold() for cell in headings]
    if {"source", "target"} <= set(words):
        roles = [
            None if role in ("source", "target") and word != role else role
            for role, word in zip(roles, words, strict=True)
        ]
    ends = [roles.index("source"), roles.index("target")]
    tails, heads = (cells.get(i, []) for i in ends)
    if set(tails[:10_000]).isdisjoint(heads[:10_000]) and set(tails).isdisjoint(heads):
        names = {name for name in tails[:SAMPLE] + heads[:SAMPLE] if signs.number(name) is None}
        for i in cells.keys() - ends:
            if not names.isdisjoint(cells[i]) and cells[i] not in (tails, heads):
                raise InputError(
                    f"no {shown(headings[ends[0]])} is a {shown(headings[ends[1]])}, and "
                    f"{shown(headings[i])} has names of vertices too; {_FIX}"
                )
    return roles


def _unnamed_ends(cells: dict[int, list[str]], table: Table) -> tuple[int, int]:
    """The first two columns, unless the sign comes first or between them."""
    filled = list(cells)
    if len(filled) > 2 and _only_signs(cells[filled[2]], words=False):
        return filled[0], filled[1]
    ends = [i for i in filled if not _only_signs(cells[i], words=True)]
    if len(ends) < 2 <= len(filled):
        raise InputError(f"the rows seem to have a sign and no target; {_FIX}", line=table.lines[0])
    return (ends[0], ends[1]) if len(ends) > 1 else (filled[0], filled[0] + 1)


def _only_signs(values: list[str], *, words: bool) -> bool:
    """With `words`, a column of vertices that are all called 1 does not count."""
    if signs.meaning(values[0]) is None:
        return False
    distinct = set(values)
    return all(map(signs.meaning, distinct)) and (
        not words or any(map(signs.is_plainly_sign, distinct))
    )


def _check_ends(tails: list[str], heads: list[str], table: Table) -> None:
    for names, role in ((heads, "target"), (tails, "source")):
        if not all(names):
            row = names.index("")
            raise InputError(
                f"the row {shown(table.delimiter.join(table.rows[row]))} has no {role}; "
                "each row is an arc, and a comment starts with #",
                line=table.lines[row],
            )
        if table.delimiter != SPACE and "\n" in "".join(names):
            row = next(i for i, name in enumerate(names) if "\n" in name)
            raise InputError("a quoted name runs past the end of the line", line=table.lines[row])


def _konect(table: Table) -> tuple[str, str]:
    """The kinds of graph and of weight in the first line of a file from KONECT."""
    match = _KONECT.fullmatch(table.comments[0][1]) if table.comments else None
    return (match[1], match[2]) if match else ("", "")


def _undirected_rows(cells: dict[int, list[str]], table: Table, source: Source) -> list[int]:
    """The rows that KONECT's first line or Gephi's Type column declares undirected."""
    kind, _ = _konect(table)
    if kind == "bip":
        raise InputError("a bipartite file from KONECT gives two vertices each number", line=1)
    kinds = {"directed", "undirected"}
    for position, values in cells.items():
        if values[0].casefold() in kinds and {value.casefold() for value in values} <= kinds:
            if source.options.columns is None:
                del cells[position]  # It is no candidate for the signs.
            return [i for i, value in enumerate(values) if value.casefold() == "undirected"]
    return list(range(len(table.rows))) if kind == "sym" else []


def _labels(
    cells: dict[int, list[str]],
    roles: list[str | None],
    headings: Row | None,
    table: Table,
    source: Source,
) -> list[Label] | None:
    line_of = table.lines.__getitem__
    if source.options.columns is not None:
        if (role := columns.label_role(roles)) is None:
            return None
        return columns.labels_by_role(role, cells[roles.index(role)], source, line_of, sized=True)
    if not cells:
        return None
    if headings is None:
        return _unnamed_labels(cells, table, source)
    named = {headings[i] or f"column {i + 1}": values for i, values in cells.items()}
    if len(named) < len(cells):
        raise InputError(f"two columns have the same heading; {_FIX}")
    return columns.guess_labels(named, source, line_of, fix=_FIX)


def _unnamed_labels(
    cells: dict[int, list[str]], table: Table, source: Source
) -> list[Label] | None:
    """The labels in the first column beside the ends, when there is no header to name it."""
    position, values = next(iter(cells.items()))
    line_of = table.lines.__getitem__
    if weight := _konect(table)[1]:
        signed = "signed" in weight
        return (
            signs.read_signs(values, source.options.signs, line_of, sized=True) if signed else None
        )
    if values[0].startswith("{"):
        return _networkx_labels(values, table)
    if "*" in (source.options.signs or ()) or columns.holds_signs(values, source):
        for later in list(cells.values())[1:]:
            if table.delimiter == SPACE and not all(later):
                row = next(i for i, value in enumerate(later) if bool(value) != bool(later[0]))
                raise _uneven(table, row)
        return signs.read_signs(values, source.options.signs, line_of)
    if not all(values):
        raise _uneven(table, next(i for i, v in enumerate(values) if bool(v) != bool(values[0])))
    sizes = {signs.number(value) for value in set(values)}
    # Some tools write 1 and 2 for activation and inhibition.
    if len(cells) == 1 and all(size and size > 0 for size in sizes) and not sizes <= {1, 2}:
        source.warn(
            f"column {position + 1} is taken for arc weights, which do not count; or {_FIX}"
        )
        return None
    examples = ", ".join(map(shown, list(dict.fromkeys(values))[:3]))
    doubt = "are no known signs" if None in sizes else "may be signs, parities or weights"
    raise InputError(
        f"column {position + 1} has values ({examples}) that {doubt}; {_FIX}", line=table.lines[0]
    )


def _uneven(table: Table, row: int) -> InputError:
    return InputError(
        f"this row has {sum(map(bool, table.rows[row]))} cells and line {table.lines[0]} has "
        f"{sum(map(bool, table.rows[0]))}; put a name with spaces in double quotes, or {_FIX}",
        line=table.lines[row],
    )


def _networkx_labels(values: list[str], table: Table) -> list[Label]:
    """`networkx.write_edgelist` ends each row with the attributes, as a Python dict."""
    data = {}
    for value in dict.fromkeys(values):
        try:
            data[value] = dict(ast.literal_eval(value if len(value) < 10_000 else ""))
        except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
            line = table.lines[values.index(value)]
            raise InputError(f"{shown(value)} is not a dict of attributes", line=line) from None
    count = attributes.label_count(None, data.values())
    labels: dict[str, Label] = {}
    for value, given in data.items():
        try:
            labels[value] = (attributes.arc_permutation(given, count),)
        except InputError as error:
            raise InputError(error.cause, line=table.lines[values.index(value)]) from None
    return [labels[value] for value in values]


def _mention_counts(instance: Instance, table: Table, source: Source) -> None:
    """Some lists start with the numbers of vertices and arcs, which look just like an arc."""
    first, n, m = table.rows[0], instance.n, len(table.rows) - 1
    if m and first in ([str(n), str(m)], [str(n - 1), str(m)]):
        source.warn(
            "this row is read as an arc; if it counts the vertices and arcs, say --header",
            table.lines[0],
        )
