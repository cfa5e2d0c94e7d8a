"""What the columns of a table of arcs mean: by their headings, or else by their values."""

import re
from collections.abc import Mapping, Sequence
from itertools import islice

from doctexp.core import attributes
from doctexp.core.errors import InputError
from doctexp.formats import signs
from doctexp.formats.signs import LineOf
from doctexp.formats.source import Label, Source, shown

LABEL_ROLES = ("sign", "parity", "permutation")
ROLES = ("source", "target", *LABEL_ROLES, "ignore")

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


def label_role(roles: Sequence[str | None]) -> str | None:
    return next((role for role in LABEL_ROLES if role in roles), None)


def labels_by_role(
    role: str, values: Sequence[str], source: Source, line_of: LineOf, *, sized: bool = False
) -> list[Label]:
    """The labels in a column that is known to hold signs, parities or permutations.

    With `sized`, numbers of any size count by their sign, provided that one is negative:
    some tools write 1 and 2 for activation and inhibition.
    """
    if role == "sign":
        sized = sized and any((signs.number(value) or 0) < 0 for value in values)
        return signs.read_signs(values, source.options.signs, line_of, sized=sized)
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
        if role is not None and role in LABEL_ROLES
    ]
    for other in stated[1:]:
        if other != stated[0]:
            first = next(i for i, label in enumerate(other) if label != stated[0][i])
            raise InputError("the labels of the arc contradict each other", line=line_of(first))
    if stated:
        return stated[0]
    if (flags := _omnipath_signs(columns)) is not None:
        return signs.read_signs(flags, source.options.signs, line_of)
    signed = _sign_columns(columns, source)
    if len(signed) > 1:
        raise InputError(f"both {shown(signed[0])} and {shown(signed[1])} look like signs; {fix}")
    if signed:
        return signs.read_signs(columns[signed[0]], source.options.signs, line_of)
    for heading, values in columns.items():
        if _in_doubt(values, is_kind=roles[heading] == "kind"):
            raise InputError(
                f"the column {shown(heading)} has values such as {shown(max(values))}, which "
                f"may or may not be signs; {fix}"
            )
    source.warn(f"there are no signs in {shown(list(columns))}, so every arc is odd")
    return None


def _sign_columns(columns: Mapping[str, Sequence[str]], source: Source) -> list[str]:
    """Any sign tells in a column such as "effect". In others, `-` may stand for a missing value."""
    kinds, others = [], []
    for heading, values in columns.items():
        if heading_role(heading) == "kind":
            if holds_signs(values, source) or "*" in (source.options.signs or ()):
                kinds.append(heading)
        elif holds_signs(values, source):
            known = [signs.meaning(value) or holds_signs([value], source) for value in values[:100]]
            others += [heading] * (2 * sum(map(bool, known)) >= len(known))
    found = kinds or others
    # Cytoscape writes the same column under two names.
    return found[:1] + [heading for heading in found if columns[heading] != columns[found[0]]]


def holds_signs(values: Sequence[str], source: Source) -> bool:
    """Some value is plainly a sign, and the column is no measurement that happens to hit -1."""
    distinct = _some_distinct(values)
    own = signs.user_meanings(source.options.signs)
    if any(signs.spelling(value) in own for value in distinct):
        return True
    signed = [value for value in distinct if signs.is_plainly_sign(value)]
    is_measured = any(signs.number(value) not in (None, -1, 0, 1) for value in distinct)
    return any(not is_measured or signs.number(value) is None for value in signed)


def _in_doubt(values: Sequence[str], *, is_kind: bool) -> bool:
    """Whether a column without plain signs could still be meant as signs."""
    distinct = [value for value in _some_distinct(values) if value]
    sizes = [signs.number(value) for value in distinct]
    if is_kind:
        is_one_word = sizes == [None]
        return not is_one_word and not set(map(signs.spelling, distinct)) <= signs.UNSIGNED
    return None not in sizes and any(size and size < 0 for size in sizes)


def _some_distinct(values: Sequence[str]) -> list[str]:
    return list(islice(dict.fromkeys(values), 1000))


def _omnipath_signs(columns: Mapping[str, Sequence[str]]) -> list[str] | None:
    """OmniPath gives each arc two truth values."""
    if not {"is_stimulation", "is_inhibition"} <= columns.keys():
        return None
    words = (("unsigned", "-"), ("+", "both"))
    pairs = zip(columns["is_stimulation"], columns["is_inhibition"], strict=True)
    true = ("1", "true")
    return [words[up.casefold() in true][down.casefold() in true] for up, down in pairs]
