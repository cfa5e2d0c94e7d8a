"""Checking the values of vertex and arc attributes. `labeling` decides which ones count."""

import reprlib
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

from doctexp.core.errors import InputError
from doctexp.core.permutations import BY_PARITY, EVEN, ODD, Permutation, identity

MAX_LABELS = 1024
MAX_WEIGHT = 10**9


def whole_number(value: object, what: str, least: int, most: int) -> int:
    """`value` as an int within the bounds. 2.0 counts; True and "2" do not."""
    number: Any = value
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    if not is_number or not least <= number <= most or number != int(number):
        raise InputError(
            f"{what} must be a whole number from {least:,} to {most:,}, not {reprlib.repr(value)}"
        )
    return int(number)


def vertex_weight(attributes: Mapping[str, Any]) -> int | None:
    """The weight that `weight` and `deletable` give a vertex; None if it is undeletable."""
    weight = whole_number(attributes.get("weight", 1), "weight", 1, MAX_WEIGHT)
    deletable = attributes.get("deletable", True)
    if isinstance(deletable, Iterable) or deletable not in (True, False):
        raise InputError(f"deletable must be true or false, not {reprlib.repr(deletable)}")
    return weight if deletable else None


def as_permutation(value: object, labels: int) -> Permutation:
    """`value` as a permutation of 0..labels-1."""
    if isinstance(value, Iterable) and not isinstance(value, str | Mapping):
        images = tuple(whole_number(x, "a label", 0, MAX_LABELS - 1) for x in value)
        if tuple(sorted(images)) == identity(labels):
            return images
    raise InputError(
        f"permutation must list each of the labels 0..{labels - 1} once, not {reprlib.repr(value)}"
    )


def arc_permutation(attributes: Mapping[str, Any], labels: int) -> Permutation:
    """The permutation that `permutation`, `parity` or `sign` give an arc; odd without them."""
    given = set()
    if "permutation" in attributes:
        given.add(as_permutation(attributes["permutation"], labels))
    elif labels != 2:
        raise InputError(f"with {labels} labels every arc needs a permutation")
    if "parity" in attributes:
        given.add(BY_PARITY[whole_number(attributes["parity"], "parity", 0, 1)])
    if "sign" in attributes:
        sign = attributes["sign"]
        if not isinstance(sign, Real) or isinstance(sign, bool) or sign not in (1, -1):
            raise InputError(f"sign must be 1 or -1, not {reprlib.repr(sign)}")
        given.add(EVEN if sign == 1 else ODD)
    if len(given) > 1:
        raise InputError("permutation, parity and sign contradict each other")
    return given.pop() if given else ODD


def label_count(declared: object) -> int:
    return whole_number(2 if declared is None else declared, "labels", 1, MAX_LABELS)
