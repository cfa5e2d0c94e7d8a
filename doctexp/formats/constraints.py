"""Constraint files and PSI files: JSON objects whose `problem` is "bcsp" or "psi"."""

import json
import math
import reprlib
from collections.abc import Callable
from typing import Any, TypeVar

from doctexp.core.attributes import whole_number
from doctexp.core.errors import InputError
from doctexp.core.files import StrPath, write_text
from doctexp.hardness.bcsp import BCSP, Value
from doctexp.hardness.psi import PSI

T = TypeVar("T")

FORMAT_VERSION = 1
_KEYS = {"bcsp": ("domains", "constraints"), "psi": ("classes", "pattern_edges", "host_edges")}


def dumps(problem: BCSP | PSI) -> str:
    """The file's text, with one variable, constraint, class or edge a line."""
    parts: tuple[Any, ...]
    if isinstance(problem, BCSP):
        constraints = [{"scope": [u, v], "allowed": ok} for u, v, ok in problem.constraints]
        kind, parts = "bcsp", (problem.domains, constraints)
    else:
        kind, parts = "psi", (problem.classes, problem.pattern_edges, problem.host_edges)
    head = {"problem": kind, "format_version": FORMAT_VERSION}
    lines = [_entry(key, value) for key, value in (dict(problem.metadata) | head).items()]
    for key, part in zip(_KEYS[kind], parts, strict=True):
        if key in ("domains", "classes"):
            opening, items, closing = "{", [_entry(*item) for item in part.items()], "}"
        else:
            opening, items, closing = "[", [_compact(item) for item in part], "]"
        lines.append(f'"{key}": {opening}' + ",".join(f"\n  {item}" for item in items) + closing)
    return "{" + ",\n ".join(lines) + "}\n"


def _compact(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)


def _entry(key: str, value: object) -> str:
    return f"{_compact(key)}: {_compact(value)}"


def write(problem: BCSP | PSI, path: StrPath) -> None:
    write_text(path, dumps(problem))


def is_constraint_document(document: object) -> bool:
    """Whether parsed JSON is meant as a constraint or PSI file, and not as a digraph."""
    return isinstance(document, dict) and _kind(document) is not None


def _kind(document: dict[str, Any]) -> str | None:
    declared = document.get("problem")
    for kind, keys in _KEYS.items():
        if declared == kind or (declared is None and keys[0] in document):
            return kind
    return None


def from_document(document: object) -> BCSP | PSI:
    """The problem in parsed JSON. Keys that the format does not use become its metadata."""
    if not isinstance(document, dict) or (kind := _kind(document)) is None:
        raise InputError('expected a JSON object whose "problem" is "bcsp" or "psi"')
    version = whole_number(document.get("format_version", 1), "format_version", 1, 10**9)
    if version > FORMAT_VERSION:
        raise InputError(
            f"the file has format version {version}, and this doctexp reads up to "
            f"{FORMAT_VERSION}; upgrade doctexp"
        )
    used = ("problem", "format_version", *_KEYS[kind])
    metadata = {key: value for key, value in document.items() if key not in used}
    if kind == "bcsp":
        domains = _field(document, "domains", dict)
        return BCSP.of(
            {x: _items(values, f"the domain of {x!r}", _value) for x, values in domains.items()},
            [_constraint(*item) for item in enumerate(_field(document, "constraints", list), 1)],
            metadata,
        )
    classes = _field(document, "classes", dict)
    pattern, host = (
        [_pair(edge, f"an edge in {key}", _name) for edge in _field(document, key, list)]
        for key in _KEYS["psi"][1:]
    )
    members = {g: _items(vertices, f"the class of {g!r}", _name) for g, vertices in classes.items()}
    return PSI.of(members, pattern, host, metadata)


def _constraint(number: int, entry: object) -> tuple[str, str, list[list[Value]]]:
    try:
        if not isinstance(entry, dict):
            raise InputError(f'expected "scope" and "allowed", not {reprlib.repr(entry)}')
        # A key such as "weight" or "forbidden" would change the meaning.
        for key in sorted(entry.keys() - {"scope", "allowed", "name", "comment"}):
            raise InputError(f'unknown key {key!r}; a constraint has "scope" and "allowed"')
        u, v = _pair(_field(entry, "scope", list), "the scope", _name)
        return u, v, [_pair(p, "an allowed pair", _value) for p in _field(entry, "allowed", list)]
    except InputError as error:
        raise InputError(f"constraint {number}: {error.cause}") from None


def _field(entry: dict[str, Any], key: str, kind: type) -> Any:
    if key not in entry:
        raise InputError(f'"{key}" is missing')
    if not isinstance(entry[key], kind):
        wanted = "an object" if kind is dict else "a list"
        raise InputError(f'"{key}" must be {wanted}, not {reprlib.repr(entry[key])}')
    return entry[key]


def _items(value: object, what: str, item: Callable[[object, str], T]) -> list[T]:
    if not isinstance(value, list):
        raise InputError(f"{what} must be a list, not {reprlib.repr(value)}")
    return [item(member, what) for member in value]


def _pair(value: object, what: str, item: Callable[[object, str], T]) -> list[T]:
    if len(pair := _items(value, what, item)) != 2:
        raise InputError(f"{what} must have two items, not {reprlib.repr(value)}")
    return pair


def _value(value: object, what: str) -> Value:
    if isinstance(value, str | int) or (isinstance(value, float) and math.isfinite(value)):
        return value
    raise InputError(f"{what} holds {reprlib.repr(value)}, which is no string or number")


def _name(value: object, what: str) -> str:
    # The keys of a JSON object are strings, so a number can only mean its digits.
    return str(_value(value, what))
