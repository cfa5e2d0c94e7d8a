"""How each input of a Boolean rule affects it, decided exactly from the rule's meaning.

An input is positive if raising it raises the rule in some state, and negative if that lowers it
in some state. This is NP-hard to decide, so there are two routes: a decision diagram, and a SAT
solver for the rules whose diagram grows too large.
"""

from doctexp.core.errors import InputError
from doctexp.core.permutations import EVEN, ODD
from doctexp.formats import limits
from doctexp.formats.diagrams import ONE, Diagram, TooLargeError
from doctexp.formats.rules import TRUE, Circuit
from doctexp.formats.source import Label

Effects = dict[str, tuple[bool, bool]]
"""Whether raising an input can raise the rule, and whether it can lower it."""

_DIAGRAM_STEPS = 1_000_000
"""Some 300 MiB at worst."""


def influences(rule: Circuit) -> dict[str, Label]:
    """The arcs from each input: even if it is positive, odd if negative, both, or none.

    >>> from doctexp.formats.rules import parse_rule
    >>> influences(parse_rule("!a & b | !a & !b"))
    {'a': ((1, 0),), 'b': ()}
    """
    if len(rule.inputs) > limits.MAX_RULE_INPUTS:
        raise InputError(f"the rule has more inputs than the limit of {limits.MAX_RULE_INPUTS:,}")
    try:
        effects = by_diagram(rule)
    except TooLargeError:
        effects = by_sat(rule)
    return {name: (EVEN,) * effects[name][0] + (ODD,) * effects[name][1] for name in rule.inputs}


def by_diagram(rule: Circuit) -> Effects:
    """Some state leads to each node of the rule's diagram, so its two branches tell the sign."""
    diagram = Diagram(_DIAGRAM_STEPS)
    # The most used input goes on top. Among equals the last does, so `a | b | c` grows upward.
    order = sorted(rule.inputs, key=rule.mentions.__getitem__)[::-1]
    functions = {rule.inputs[name]: diagram.node(i, -ONE, ONE) for i, name in enumerate(order)}
    functions[TRUE] = ONE

    def function(signal: int) -> int:
        return functions[signal] if signal > 0 else -functions[-signal]

    for (a, b), gate in rule.gates.items():
        functions[gate] = diagram.both(function(a), function(b))
    raises, lowers = [False] * len(rule.inputs), [False] * len(rule.inputs)
    seen, stack = {ONE, -ONE}, [function(rule.output)]
    while stack:
        if (node := stack.pop()) not in seen:
            seen.add(node)
            i, low, high = diagram.nodes[node]
            raises[i] = raises[i] or diagram.both(high, -low) != -ONE
            lowers[i] = lowers[i] or diagram.both(low, -high) != -ONE
            stack += (low, high)
    return dict(zip(order, zip(raises, lowers, strict=True), strict=True))


def by_sat(rule: Circuit) -> Effects:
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

        return {name: (matters(x), matters(-x)) for name, x in rule.inputs.items()}


def _written_signs(rule: Circuit) -> set[int]:
    """The signals as the rule has them once its negations are pushed down to the inputs."""
    reached = {rule.output}
    for (a, b), gate in reversed(rule.gates.items()):
        if gate in reached:
            reached |= {a, b}
        if -gate in reached:
            reached |= {-a, -b}
    return reached
