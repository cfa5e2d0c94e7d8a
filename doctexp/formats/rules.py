"""Boolean rules as circuits of two-input AND gates, parsed without recursion."""

import re
from collections import Counter
from dataclasses import dataclass, field

from doctexp.core.errors import InputError
from doctexp.formats.source import shown

TRUE = 1
"""As in DIMACS, a signal is a positive number and its negation the negative: -TRUE is false."""

NAME = re.compile(r"(?![\d.]+$)[\w.]+")
CONSTANTS = {"0": -TRUE, "1": TRUE, "false": -TRUE, "true": TRUE}

_TOKEN = re.compile(r"[\w.]+|&&|\|\||<=>|=>|\S")
_SYNONYMS = {"&&": "&", "||": "|", "~": "!"}
_PRECEDENCE = {"(": 0, "<=>": 1, "=>": 2, "|": 3, "&": 4, "^": 5, "!": 6}


@dataclass
class Circuit:
    """`gates` maps two signals to that of their AND, in an order in which it can be evaluated."""

    inputs: dict[str, int] = field(default_factory=dict)
    gates: dict[tuple[int, int], int] = field(default_factory=dict)
    output: int = TRUE
    mentions: Counter[str] = field(default_factory=Counter)

    @property
    def size(self) -> int:
        return 1 + len(self.inputs) + len(self.gates)

    def signal(self, name: str) -> int:
        self.mentions[name] += 1
        return CONSTANTS.get(name.casefold()) or self.inputs.setdefault(name, self.size + 1)

    def both(self, a: int, b: int) -> int:
        """Equal subformulas share a gate, which shrinks the rules that programs write."""
        if a == -b or -TRUE in (a, b):
            return -TRUE
        if a in (b, TRUE):
            return b
        if b == TRUE:
            return a
        return self.gates.setdefault((a, b) if a < b else (b, a), self.size + 1)

    def apply(self, operator: str, operands: list[int]) -> None:
        b = operands.pop()
        if operator == "!":
            operands.append(-b)
            return
        a = operands.pop()
        if operator == "&":
            operands.append(self.both(a, b))
        elif operator in ("|", "=>"):
            operands.append(-self.both(-a if operator == "|" else a, -b))
        else:
            equal = self.both(-self.both(a, -b), -self.both(-a, b))
            operands.append(equal if operator == "<=>" else -equal)


def parse_rule(text: str) -> Circuit:
    """Dijkstra's shunting yard, in linear time.

    >>> rule = parse_rule("a & !(b | 0) | !b & a")
    >>> list(rule.inputs), len(rule.gates)
    (['a', 'b'], 1)
    """
    circuit = Circuit()
    operands: list[int] = []
    operators = ["("]
    after_operand = False
    for match in _TOKEN.finditer(text):
        token = _SYNONYMS.get(match[0], match[0])
        if not after_operand and token in ("(", "!"):
            operators.append(token)
        elif not after_operand and (NAME.match(token) or token in CONSTANTS):
            operands.append(circuit.signal(token))
            after_operand = True
        elif after_operand and token == ")":
            _reduce(circuit, operators, operands, 1)
            operators.pop()
            if not operators:
                raise InputError("the rule closes a parenthesis that is not open")
        elif after_operand and token in _PRECEDENCE and token not in ("(", "!"):
            # Implication alone groups to the right.
            _reduce(circuit, operators, operands, _PRECEDENCE[token] + (token == "=>"))
            operators.append(token)
            after_operand = False
        else:
            raise InputError(
                f"expected {'& or |' if after_operand else 'a name'} "
                f"before {shown(text[match.start() : match.start() + 30])}; "
                "a rule is made of names, 0, 1, !, &, | and parentheses"
            )
    if not after_operand:
        raise InputError("the rule ends too early" if text.strip() else "the rule is empty")
    _reduce(circuit, operators, operands, 1)
    if len(operators) > 1:
        raise InputError("the rule leaves a parenthesis open")
    circuit.output = operands[0]
    return circuit


def _reduce(circuit: Circuit, operators: list[str], operands: list[int], least: int) -> None:
    while _PRECEDENCE[operators[-1]] >= least:
        circuit.apply(operators.pop(), operands)
