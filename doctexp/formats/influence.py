"""How each input of a Boolean rule affects it, decided exactly from the rule's meaning.

An input is positive if raising it raises the rule in some state, and negative if that lowers it
in some state. This is NP-hard to decide, so wide rules go to a SAT solver.
"""

from collections.abc import Iterator

from doctexp.core.errors import InputError
from doctexp.core.permutations import EVEN, ODD
from doctexp.formats import limits
from doctexp.formats.rules import TRUE, Circuit
from doctexp.formats.source import Label

_TABLE_BITS = 2**28
"""The memory that the truth tables of one rule may take."""


def influences(rule: Circuit) -> dict[str, Label]:
    """The arcs from each input: even if it is positive, odd if negative, both, or none.

    >>> from doctexp.formats.rules import parse_rule
    >>> influences(parse_rule("!a & b | !a & !b"))
    {'a': ((1, 0),), 'b': ()}
    """
    count = len(rule.inputs)
    if count > limits.MAX_RULE_INPUTS:
        raise InputError(f"the rule has more inputs than the limit of {limits.MAX_RULE_INPUTS:,}")
    decide = by_truth_table if count <= 20 and rule.size << count <= _TABLE_BITS else by_sat
    return {
        name: (EVEN,) * raises + (ODD,) * lowers
        for name, (raises, lowers) in zip(rule.inputs, list(decide(rule)), strict=True)
    }


def by_truth_table(rule: Circuit) -> Iterator[tuple[bool, bool]]:
    """Bit s of a signal's table is its value in state s, so a gate is one `&` of integers."""
    patterns: list[int] = []
    for i in range(len(rule.inputs)):
        half = 1 << i
        patterns = [*(p | p << half for p in patterns), ((1 << half) - 1) << half]
    everywhere = (1 << (1 << len(patterns))) - 1
    tables = {TRUE: everywhere, **dict(zip(rule.inputs.values(), patterns, strict=True))}

    def table(signal: int) -> int:
        return tables[signal] if signal > 0 else tables[-signal] ^ everywhere

    for (a, b), gate in rule.gates.items():
        tables[gate] = table(a) & table(b)
    output = table(rule.output)
    for i, pattern in enumerate(patterns):
        low, high = output & ~pattern, (output & pattern) >> (1 << i)
        yield bool(high & ~low), bool(low & ~high)


def by_sat(rule: Circuit) -> Iterator[tuple[bool, bool]]:
    """Ask for two states that differ in one input only, with the rule true in just the first."""
    from pysat.solvers import Glucose4

    def second(signal: int) -> int:
        return signal + rule.size if signal > 0 else signal - rule.size

    clauses = [[TRUE]]
    for (a, b), gate in rule.gates.items():
        clauses += [[-gate, a], [-gate, b], [gate, -a, -b]]
    clauses += [[*map(second, clause)] for clause in clauses]
    clauses += [[rule.output], [-second(rule.output)]]
    same = {x: 2 * rule.size + x for x in rule.inputs.values()}
    for x, tie in same.items():
        clauses += [[-tie, -x, second(x)], [-tie, x, -second(x)]]
    possible = _written_signs(rule)
    with Glucose4(bootstrap_with=clauses) as solver:

        def matters(literal: int) -> bool:
            if literal not in possible:
                return False
            ties = [tie for x, tie in same.items() if x != abs(literal)]
            spent = solver.accum_stats()["conflicts"]
            solver.conf_budget(max(1, limits.MAX_RULE_CONFLICTS - spent))
            answer = solver.solve_limited([literal, -second(literal), *ties])
            if answer is None:
                raise InputError(
                    "the signs of this rule are not decided within the limit of "
                    f"{limits.MAX_RULE_CONFLICTS:,} SAT conflicts"
                )
            return bool(answer)

        for x in same:
            yield matters(x), matters(-x)


def _written_signs(rule: Circuit) -> set[int]:
    """The signals as the rule has them once its negations are pushed down to the inputs."""
    reached = {rule.output}
    for (a, b), gate in reversed(rule.gates.items()):
        if gate in reached:
            reached |= {a, b}
        if -gate in reached:
            reached |= {-a, -b}
    return reached
