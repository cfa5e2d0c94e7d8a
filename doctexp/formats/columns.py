"""What the columns of a table of arcs mean: by their headings, or else by their values."""

import re
from collections.abc import Mapping, Sequence

from doctexp.core import attributes
from doctexp.core.errors import InputError
from doctexp.formats import signs
from doctexp.formats.signs import LineOf
from doctexp.formats.source import Label, Source, shown

ROLES = ("source", "target", "sign", "parity", "permutation", "ignore")

_THING = "(node|vertex|gene|protein|entity|interactor)"
_SUFFIX = f"{_THING}?(id|name|label|symbol|genesymbol)?s?"
_HEADINGS = {
    "source": f"(source|src|from|tail|origin|start|regulator|tf|upstream|parent|sender){_SUFFIX}"
    f"|{_THING}[1a]|transcriptionfactor",
    "target": f"(target|tgt|trg|dst|dest|destination|to|head|end|regulated|downstream|child"
    f"|receiver){_SUFFIX}|{_THING}[2b]",
    "sign": "(edge|arc|interaction|regulation)?(signs?|polarity)",
    "parity": "parity",
    "permutation": "permutation",
    "kind": "(edge|interaction|regulation|regulatory|relation|shared)?"
    "(type|kind|effect|interaction|regulation|relation|relationship|mode|mor|influence|action)",
}


def heading_role(heading: str) -> str | None:
    """The role that a heading names. A "kind" column may hold signs, or something else.

    >>> [heading_role(heading) for heading in ("From_Node", "Gene B", "Effect", "PMID")]
    ['source', 'target', 'kind', None]
    """
    word = re.sub(r"\(.*|[\W_]", "", heading[:100].casefold())
    return next((role for role, form in _HEADINGS.items() if re.fullmatch(form, word)), None)


def given_roles(columns: str | Sequence[str]) -> list[str]:
    """The roles that `--columns` gives the columns, from left to right."""
    parts = columns.split(",") if isinstance(columns, str) else columns
    roles = [part.strip().casefold() or "ignore" for part in parts]
    for role in roles:
        if role not in ROLES:
            raise InputError(f"--columns takes {', '.join(ROLES)}; {shown(role)} is none of them")
    used = [role for role in roles if role != "ignore"]
    if len(set(used)) != len(used) or len(used) > 3 or not {"source", "target"} <= set(used):
        raise InputError(
            "--columns needs source and target, and at most one of sign, parity and permutation"
        )
    return roles


def labels_by_role(
    role: str, values: Sequence[str], source: Source, line_of: LineOf
) -> list[Label]:
    """The labels in a column that is known to hold signs, parities or permutations."""
    if role == "sign":
        return signs.read_signs(values, source.options.signs, line_of, sized=True)
    count = 2 if role == "parity" or not values else len(permutation_in(values[0]))
    labels: dict[str, Label] = {}
    for value in dict.fromkeys(values):
        given = permutation_in(value) if role == "permutation" else _parity_in(value)
        try:
            labels[value] = (attributes.arc_permutation({role: given}, max(count, 1)),)
        except InputError as error:
            raise InputError(error.cause, line=line_of(values.index(value))) from None
    return list(map(labels.__getitem__, values))


def permutation_in(value: str) -> list[object]:
    """The images in `1 2 0` or `[1, 2, 0]`."""
    return [number_in(part) for part in re.findall(r"[^\s,;()\[\]]+", value)]


def number_in(value: str) -> object:
    """The number that the text spells, or else the text, for core/attributes.py to judge."""
    size = signs.number(value)
    return value if size is None else int(size) if size.is_integer() else size


def _parity_in(value: str) -> object:
    return {"even": 0, "odd": 1}.get(value.casefold(), number_in(value))


def guess_labels(
    columns: Mapping[str, Sequence[str]], source: Source, line_of: LineOf, *, fix: str
) -> list[Label] | None:
    """The labels in the columns beside source and target, by heading; None if they hold none.

    `fix` tells the user how to settle a doubt.
    """
    roles = {heading: heading_role(heading) for heading in columns}
    stated = [
        labels_by_role(role, columns[heading], source, line_of)
        for heading, role in roles.items()
        if role in ROLES[2:5] and role is not None
    ]
    for other in stated[1:]:
        if other != stated[0]:
            first = next(i for i, label in enumerate(other) if label != stated[0][i])
            raise InputError("the labels of the arc contradict each other", line=line_of(first))
    if stated:
        return stated[0]
    if (flags := _omnipath_signs(columns)) is not None:
        return signs.read_signs(flags, source.options.signs, line_of)
    signed = [heading for heading, values in columns.items() if holds_signs(values, source)]
    signed = [heading for heading in signed if roles[heading] == "kind"] or signed
    if len(signed) > 1:
        raise InputError(f"both {shown(signed[0])} and {shown(signed[1])} look like signs; {fix}")
    if signed:
        return signs.read_signs(columns[signed[0]], source.options.signs, line_of)
    for heading, values in columns.items():
        if in_doubt(values, is_kind=roles[heading] == "kind"):
            raise InputError(
                f"the column {shown(heading)} has values such as {shown(max(values))}, which "
                f"may or may not be signs; {fix}"
            )
    return None


def holds_signs(values: Sequence[str], source: Source) -> bool:
    """Some value is plainly a sign, and the column is no measurement that happens to hit -1."""
    distinct = set(values)
    own = signs.user_meanings(source.options.signs)
    if any(signs.spelling(value) in own for value in distinct):
        return True
    if any(signs.number(value) not in (None, -1, 0, 1) for value in distinct):
        return False
    return any(map(signs.is_plainly_sign, distinct))


def in_doubt(values: Sequence[str], *, is_kind: bool) -> bool:
    """Whether a column without plain signs could still be meant as signs."""
    distinct = set(values) - {""}
    if is_kind:
        return not {signs.spelling(value) for value in distinct} <= signs.UNSIGNED
    sizes = [signs.number(value) for value in distinct]
    return None not in sizes and any(size and size < 0 for size in sizes)


def _omnipath_signs(columns: Mapping[str, Sequence[str]]) -> list[str] | None:
    """OmniPath gives each arc two truth values."""
    if not {"is_stimulation", "is_inhibition"} <= columns.keys():
        return None
    words = (("unsigned", "-"), ("+", "both"))
    pairs = zip(columns["is_stimulation"], columns["is_inhibition"], strict=True)
    true = ("1", "true")
    return [words[up.casefold() in true][down.casefold() in true] for up, down in pairs]
