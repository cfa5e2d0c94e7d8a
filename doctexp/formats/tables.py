"""Splitting text into rows and cells, whatever the delimiter. Edge lists and weights use it."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import compress, islice

from doctexp.core.errors import InputError
from doctexp.formats.source import shown
from doctexp.formats.text import content_lines

SPACE = " "
COMMENTS = ("#", "%", "//")
SAMPLE = 200
"""How many rows decide the delimiter, and how far down a header is looked for."""

Row = list[str]

_DELIMITERS = ("\t", ";", ",", "|", SPACE)
_EXCEL_HINT = re.compile(r'\s*"?sep=(.)"?[,;]*$', re.MULTILINE | re.IGNORECASE)
_WORD = re.compile(r'"((?:[^"]|"")*+)"(?!\S)|(\S+)')


@dataclass
class Table:
    """Rows of stripped cells, without blank rows; `lines[i]` is where `rows[i]` starts."""

    rows: list[Row]
    lines: list[int]
    comments: list[tuple[int, str]]
    delimiter: str

    def column(self, position: int) -> list[str]:
        try:
            return [row[position] for row in self.rows]
        except IndexError:
            return [row[position] if position < len(row) else "" for row in self.rows]

    def drop_first(self, count: int) -> None:
        del self.rows[:count], self.lines[:count]


def read_table(text: str, is_header: Callable[[Row], bool], preferred: Sequence[str] = ()) -> Table:
    """Split `text`. A `preferred` delimiter is taken if it splits as many rows as any other."""
    if hint := _EXCEL_HINT.match(text):
        return split_table("#" + text.lstrip(" \t"), hint[1])
    return split_table(text, guess_delimiter(text, is_header, preferred))


def guess_delimiter(text: str, is_header: Callable[[Row], bool], preferred: Sequence[str]) -> str:
    """The delimiter under which the first rows look most like arcs.

    >>> guess_delimiter("r(1,2) r(2,1)", lambda row: False, ()), guess_delimiter("a b;c", any, ())
    (' ', ';')
    """
    sample = [line for _, line in islice(content_lines(text, COMMENTS), SAMPLE)]

    def merit(delimiter: str) -> tuple[int, ...]:
        rows = [split_line(line[:10_000], delimiter) for line in sample]
        pairs = [row[:2] for row in rows if len(row) > 1 and row[0] and row[1]]
        if delimiter == SPACE:
            # In `a, b` the comma is no part of a name.
            pairs = [pair for pair in pairs if not {pair[0][-1], pair[1][-1]} & set(",;")]
        names = {name for pair in pairs for name in pair}
        has_header = any(len(row) > 1 and is_header(row) for row in rows)
        return (
            has_header and delimiter != SPACE,
            has_header,
            len(pairs),
            delimiter in preferred,
            all(sum(map(name.count, "([{")) == sum(map(name.count, ")]}")) for name in names),
            not {pair[0] for pair in pairs}.isdisjoint(pair[1] for pair in pairs),
        )

    present = [d for d in _DELIMITERS if d == SPACE or any(d in line for line in sample)]
    return max(present, key=merit)


def split_line(line: str, delimiter: str) -> Row:
    """The cells of a single line; an unclosed quote is no error here."""
    if delimiter == SPACE:
        return _words(line)
    try:
        return [cell.strip() for cell in next(_csv_reader([line], delimiter), [])]
    except csv.Error:
        return [line]


def split_table(text: str, delimiter: str) -> Table:
    lines = text.split("\n")
    comments = []
    if any(mark in text for mark in COMMENTS):
        for number, line in enumerate(lines, 1):
            if line.lstrip().startswith(COMMENTS):
                comments.append((number, line.strip()))
                lines[number - 1] = ""
    numbers: Sequence[int] = range(1, len(lines) + 1)
    if delimiter == SPACE:
        plain = not any(mark in text for mark in ('"', " #", "\t#", "{"))
        rows = list(map(str.split if plain else _words, lines))
    elif '"' in text:
        numbers, rows = [], []
        for number, row in _quoted_rows(lines, delimiter):
            numbers.append(number)
            rows.append(row)
    elif text.isascii() and not any(space in text for space in set(" \t\v\f") - {delimiter}):
        rows = [line.split(delimiter) for line in lines]
    else:
        rows = [[*map(str.strip, line.split(delimiter))] for line in lines]
    filled = list(map(any, rows))
    return Table(list(compress(rows, filled)), list(compress(numbers, filled)), comments, delimiter)


def check_comments(table: Table, names: Iterable[object]) -> None:
    """An arc from a vertex called `#tag` must not vanish as a comment."""
    starts = {
        "".join(split_line(text, table.delimiter)[:1]): line for line, text in table.comments[::-1]
    }
    for name in sorted(starts.keys() & names) if starts else ():
        raise InputError(
            f"this looks like a comment, but {shown(name)} is a vertex; put it in double quotes",
            line=starts[name],
        )


def _words(line: str) -> Row:
    """Cells between spaces. After two of them, `#` starts a comment and `{` NetworkX's data."""
    if '"' not in line and "#" not in line and "{" not in line:
        return line.split()
    row: Row = []
    for match in _WORD.finditer(line):
        quoted, bare = match.groups()
        if bare == "#" or (bare and len(row) >= 2 and bare.startswith("#")):
            break
        if bare and len(row) == 2 and bare.startswith("{"):
            return [*row, line[match.start() :].strip()]
        row.append(bare or quoted.replace('""', '"'))
    return row


def _csv_reader(lines: Sequence[str], delimiter: str) -> Iterator[Row]:
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def _quoted_rows(lines: Sequence[str], delimiter: str) -> Iterator[tuple[int, Row]]:
    """The csv module's strict mode would refuse a space after a closing quote; this does not."""
    end = "\0"
    number = 1
    try:
        for row in _csv_reader([*(line + "\n" for line in lines), end], delimiter):
            if row == [end]:
                return
            if row and row[-1].endswith(end):
                break
            yield number, [cell.strip() for cell in row]
            number += 1 + sum(cell.count("\n") for cell in row)
    except csv.Error:
        pass  # The one error left is a cell past the module's limit of 128 KiB.
    raise InputError("a quote opens here and is not closed", line=number)
