"""Telling the format of a file: by its suffix where that is telling, and else by its content."""

import re
from itertools import islice

from doctexp.core.errors import InputError
from doctexp.formats import aeon, bnet, columns, metis, signs, tables
from doctexp.formats.headers import is_header
from doctexp.formats.registry import BY_SUFFIX
from doctexp.formats.source import Source
from doctexp.formats.text import content_lines

_BY_DELIMITER = {tables.SPACE: "edges", "\t": "tsv"}
_OPENINGS = {
    "json": r'\{\s*("[^"]*"\s*:|\}?\s*$)|\[\s*[\[{]',
    "graphml": r"<(\?xml|!--|!DOCTYPE|(\w+:)?graphml)",
    "gml": r'((Creator|Version)\s+("[^"]*"|\S+)\s+)*graph\s*\[',
    "bnet": bnet.HEADER,
}
_DIMACS = re.compile(r"p\s+[A-Za-z]+\s+\d+\s+\d+")
_DOT = re.compile(r"(strict\s+)?(di)?graph\b[^{\n]*\s*\{\s")


def detect(source: Source) -> str:
    """The key in `FORMATS`."""
    by_suffix = BY_SUFFIX.get(source.suffix)
    if by_suffix not in (None, "edges", "csv", "tsv") and source.suffix not in (".graph", ".gr"):
        # Some programs give GraphML the suffix of GML.
        is_xml = by_suffix == "gml" and source.text.lstrip().startswith("<")
        return "graphml" if is_xml else str(by_suffix)
    lines = [line for _, line in islice(content_lines(source.text, tables.COMMENTS), tables.SAMPLE)]
    found = _by_opening(lines, source)
    if not found and by_suffix not in ("csv", "tsv") and source.options.columns is None:
        found = metis.recognize(source) or _by_lines(lines, source)
    return found or _BY_DELIMITER.get(tables.guess_delimiter(source.text, is_header, ()), "csv")


def _by_opening(lines: list[str], source: Source) -> str | None:
    opening = "\n".join(line[:1000] for line in lines[:10])
    for name, pattern in _OPENINGS.items():
        if re.match(pattern, opening, re.IGNORECASE) and (name != "json" or _is_json(opening)):
            return name
    if source.text.lstrip()[:14].casefold() == "%%matrixmarket" and lines:
        # Edge lists made from such files keep the banner, and comment out the line of sizes.
        is_array = "array" in source.text.lstrip()[:40].casefold()
        return "mtx" if is_array or len(lines[0].split()) == 3 else None
    for _, line in content_lines(source.text, tables.COMMENTS):
        if _DIMACS.match(line):
            return "dimacs"
        if line.split(maxsplit=1)[0] != "c":
            break
    if _DOT.match(opening):
        raise InputError("this is Graphviz DOT, which is not read; gv2gml turns it into GML")
    return None


def _is_json(opening: str) -> bool:
    """Not an edge list whose names were tuples."""
    return opening.startswith("{") or not re.match(r"\S+\]\s+\[\S+\]$", opening, re.MULTILINE)


def _by_lines(lines: list[str], source: Source) -> str | None:
    """Formats without a mark of their own, when they come from standard input or as `.txt`."""
    if not lines:
        return None
    arrows = [_arrow(line) for line in lines]
    if all(arrows):
        if set(arrows) == {">"} and not re.search(r"(?m)^(\$|.*-[|?])", source.text):
            raise InputError(
                "a -> b may be a positive regulation or a plain arc; "
                "say --format aeon or --columns source,ignore,target"
            )
        return "aeon"
    rules = [line.partition(",")[2] for line in lines]
    if all(rules) and any(re.search(r"[&|]|^\s*!", rule) for rule in rules):
        is_boolean = all(re.fullmatch(r"[\w\s.!&|()]+(#.*)?", rule) for rule in rules)
        if is_boolean and all(re.match(r"[\w.]+\s*,", line) for line in lines):
            return "bnet"
    rows = [line.split("\t") if "\t" in line else line.split() for line in lines]
    arcs = [row for row in rows if len(row) > 1]
    if (
        arcs
        and all(signs.is_relation(row[1]) for row in arcs)
        and any(len(row) > 2 for row in arcs)
    ):
        return None if all(columns.holds_signs(row[2:3], source) for row in arcs) else "sif"
    return None


def _arrow(line: str) -> str | None:
    if aeon.RULE.match(line):
        return "$"
    parts = aeon.ARROW.split(line, maxsplit=1)
    return parts[1] if len(parts) == 3 and len(parts[0].split()) == 1 and parts[2] else None
