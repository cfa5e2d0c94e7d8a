"""Errors that say which part of a CSP or PSI instance is wrong, so a reader can find its line."""

from collections.abc import Iterator
from contextlib import contextmanager

from doctexp.core.errors import InputError


class PartError(InputError):
    """`path` leads to the faulty part in the JSON form."""

    path: tuple[str | int, ...] = ()


@contextmanager
def in_part(key: str, item: str | int) -> Iterator[None]:
    """Blame the input errors of a block on `key[item]`."""
    try:
        yield
    except InputError as error:
        blamed = PartError(f"{key}[{item!r}]: {error.cause}")
        blamed.path = key, item
        raise blamed from None
