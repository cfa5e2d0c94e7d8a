"""AEON's regulatory networks: `a -> b`, `a -| b` and `a -? b`. The rules are not read."""

import re

from doctexp.core.errors import InputError
from doctexp.core.instance import Instance
from doctexp.core.permutations import ODD
from doctexp.formats.signs import BOTH, NEGATIVE, POSITIVE
from doctexp.formats.source import Source, named_instance, shown
from doctexp.formats.text import content_lines

ARROW = re.compile(r"[-\u2212\u2013]([>|?])\??")
RULE = re.compile(r"\$\s*([^\s:]+)\s*:")

_LABELS = {">": POSITIVE, "|": NEGATIVE, "?": BOTH}


def parse(source: Source) -> Instance:
    tails, heads, labels, vertices = [], [], [], []
    for number, line in content_lines(source.text, ("#",)):
        if rule := RULE.match(line):
            vertices.append(rule[1])
            continue
        parts = [part.strip() for part in ARROW.split(re.split(r"\s#", line, maxsplit=1)[0])]
        if [len(part.split()) for part in parts] != [1, 1, 1]:
            raise InputError(
                f"expected a regulation such as a -> b, a -| b or a -? b, not {shown(line)}",
                line=number,
            )
        tails.append(parts[0])
        labels.append(_LABELS[parts[1]])
        heads.append(parts[2])
        vertices += parts[::2]
    return named_instance(tails, heads, labels, vertices)


def dumps(instance: Instance) -> str:
    arrows: dict[tuple[int, int], str] = {}
    for u, v, permutation in instance.arcs:
        arrow = "-|" if permutation == ODD else "->"
        arrows[u, v] = arrow if arrows.get((u, v), arrow) == arrow else "-?"
    names = instance.names
    return "".join(f"{names[u]} {arrow} {names[v]}\n" for (u, v), arrow in arrows.items())
