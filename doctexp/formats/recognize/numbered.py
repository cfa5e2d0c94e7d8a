"""Telling METIS and PACE, which have no mark, from an edge list of numbers."""

from itertools import islice

from doctexp.core.errors import InputError
from doctexp.formats import limits
from doctexp.formats.decode.text import content_lines
from doctexp.formats.parse.networks import metis
from doctexp.formats.source import Source


def metis_or_pace(source: Source) -> str | None:
    """The format, if the text is better read so than as an edge list of numbers."""
    lines = [line for _, line in islice(content_lines(source.text, metis.COMMENTS), 200)]
    if not lines or not metis.HEADER.fullmatch(lines[0]):
        return None
    header, *rows = (line.split() for line in lines)
    if not all(cell.isdigit() for row in rows for cell in row):
        return None
    alike = sum(len(row) == len(header) for row in rows)
    is_table, expected = alike == len(rows), source.suffix == ".graph"
    if expected and not rows and len(header[0]) > len(str(limits.MAX_VERTICES)):
        return "pace"
    if is_table and len(header) == 2 and not (expected and rows and header[0] == header[1]):
        return None  # Only a union of cycles has two neighbors on each line, and there n = m.
    try:
        arcs = len(metis.parse(source).tails)
    except InputError:
        # A damaged file should get the message of the format that it is closer to.
        is_closer = 2 * alike < len(rows) or (header[2:] == ["0"] and not (rows and is_table))
        return "pace" if is_closer and (expected or len(header) > 2) else None
    name = "pace" if str(arcs) == header[1] else "metis"
    if is_table and rows:
        if len(header) == 2 and name == "pace":
            return None
        source.warn(f"this is read as {name.upper()}; if it is an edge list, say --format edges")
    return name
