"""The levels of multi-valued variables in XML."""

from doctexp.core.errors import InputError
from doctexp.formats import limits
from doctexp.formats.parse.syntax.numbers import natural
from doctexp.formats.parse.syntax.xml_tree import Element


def level(text: str, what: str, line: int) -> int:
    if (value := natural(text.strip(), what, line)) > limits.MAX_LEVEL:
        raise InputError(f"{what} is over the limit of {limits.MAX_LEVEL}", line=line)
    return value


def level_in(element: Element, name: str, default: int | None = None) -> int:
    if default is not None and not element.get(name):
        return default
    return level(element[name], name, element.line)
