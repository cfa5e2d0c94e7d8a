"""The list of formats. Each is a module with `parse(source)`, imported when it is first used."""

import importlib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any

from doctexp.core.errors import InputError
from doctexp.core.files import StrPath
from doctexp.core.instance import Instance
from doctexp.formats.source import Source, shown


@dataclass(frozen=True)
class Format:
    """A file format.

    `writer` is "module:function". `holds` is what a written file keeps beyond plain arcs.
    `spelling` is a regular expression for the names that it can write; None numbers the vertices.
    `verbatim` formats keep names exactly; in the others, names that look the same are the same.
    """

    title: str
    reader: str
    suffixes: tuple[str, ...]
    writer: str | None = None
    holds: tuple[str, ...] = ()
    spelling: str | None = None
    verbatim: bool = False

    def parse(self, source: Source) -> Instance:
        instance: Instance = _load(f"{self.reader}:parse")(source)
        return instance

    def dumps(self, instance: Instance) -> str:
        text: str = _load(str(self.writer))(instance)
        return text


_ALL = ("signs", "labels", "weights", "undeletable", "isolated", "parallel")
_TABLE = ("signs", "labels", "parallel")
_CELL = r"(?!\s)[^\x00-\x1f]+(?<!\s)"
_MARKUP = r"[^\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]*"

FORMATS = {
    "json": Format("JSON", "json_form", (".json",), "json_form:dumps", _ALL, verbatim=True),
    "edges": Format(
        "edge list",
        "edge_list",
        (".txt", ".edges", ".edgelist", ".el"),
        "table_writers:edges",
        _TABLE,
        _CELL,
    ),
    "csv": Format("CSV", "edge_list", (".csv",), "table_writers:csv", _TABLE, _CELL),
    "tsv": Format("TSV", "edge_list", (".tsv", ".tab"), "table_writers:tsv", _TABLE, _CELL),
    "pace": Format(
        "PACE", "metis", (".graph", ".pace"), "metis:dumps_pace", ("isolated", "parallel")
    ),
    "metis": Format(
        "METIS", "metis", (".metis",), "metis:dumps", ("weights", "isolated", "parallel")
    ),
    "dimacs": Format(
        "DIMACS",
        "dimacs",
        (".dimacs", ".col", ".clq", ".gr"),
        "dimacs:dumps",
        ("weights", "isolated", "parallel"),
    ),
    "sif": Format("SIF", "sif", (".sif",), "sif:dumps", ("signs", "isolated", "parallel"), _CELL),
    "graphml": Format("GraphML", "graphml", (".graphml",), "graphml:dumps", _ALL, _MARKUP, True),
    "gml": Format("GML", "gml", (".gml",), "gml:dumps", _ALL, _MARKUP, True),
    "mtx": Format(
        "Matrix Market",
        "matrix_market",
        (".mtx", ".mm"),
        "matrix_market:dumps",
        ("signs", "isolated", "parallel"),
    ),
    "aeon": Format("AEON", "aeon", (".aeon",), "aeon:dumps", ("signs",), r"[A-Za-z0-9_]+"),
    "bnet": Format("Boolean network", "bnet", (".bnet",)),
}
BY_SUFFIX = {suffix: name for name, format in FORMATS.items() for suffix in format.suffixes}
_ALIASES = {"edgelist": "edges", "matrixmarket": "mtx", "pace2022": "pace"}


def format_name(given: str) -> str:
    """The key in `FORMATS` for what the user typed, which may also be a suffix."""
    word = given.casefold().replace("-", "").replace("_", "").lstrip(".")
    name = word if word in FORMATS else _ALIASES.get(word) or BY_SUFFIX.get(f".{word}")
    if name is None:
        raise InputError(f"unknown format {shown(given)}; choose from {', '.join(FORMATS)}")
    return name


def suffix_of(path: StrPath) -> str:
    """The suffix that tells the format: `.csv` for `Net.CSV.gz`."""
    return PurePath(PurePath(path).name.casefold().removesuffix(".gz")).suffix


def _load(place: str) -> Callable[..., Any]:
    module, function = place.split(":")
    loaded: Callable[..., Any] = getattr(
        importlib.import_module(f"{__package__}.{module}"), function
    )
    return loaded
