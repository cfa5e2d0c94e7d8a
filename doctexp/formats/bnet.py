"""Boolean networks in BoolNet's form, `target, rule`, as their signed interaction graphs."""

import re

from doctexp.core.errors import InputError
from doctexp.core.instance import Instance
from doctexp.formats import rules
from doctexp.formats.influence import influences
from doctexp.formats.source import Label, Source, named_instance, shown
from doctexp.formats.text import content_lines

HEADER = r"targets\s*,\s*(factors|functions)"


def parse(source: Source) -> Instance:
    defined: dict[str, int] = {}
    tails: list[str] = []
    heads: list[str] = []
    labels: list[Label] = []
    for number, line in content_lines(source.text, ("#",)):
        line = line.partition("#")[0].strip()
        if not defined and re.fullmatch(HEADER + r"(\s*,.*)?", line, re.IGNORECASE):
            continue
        try:
            target, rule = _definition(line)
            if target in defined:
                raise InputError(f"{shown(target)} already has a rule, on line {defined[target]}")
            found = influences(rules.parse_rule(rule))
        except InputError as error:
            raise InputError(error.cause, line=number) from None
        defined[target] = number
        tails += found
        heads += [target] * len(found)
        labels += found.values()
    return named_instance(tails, heads, labels, defined)


def _definition(line: str) -> tuple[str, str]:
    target, comma, rule = (part.strip() for part in line.partition(","))
    if not comma or not rules.NAME.fullmatch(target) or target.casefold() in rules.CONSTANTS:
        raise InputError(f"expected a name, a comma and a rule, not {shown(line)}")
    if probability := re.search(r",\s*([0-9.]+)$", rule):
        if not re.fullmatch(r"1(\.0*)?", probability[1]):
            raise InputError("rules with probabilities are not read")
        rule = rule[: probability.start()]
    return target, rule
