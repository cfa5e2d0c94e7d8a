"""A gadget's definition as SMT-LIB text, without quantifiers.

A vertex is a term of a datatype with one constructor for each kind, such as `(t^ s (- n s 1))`.
The set I is an uninterpreted predicate, so what is proved holds for every I.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache

from doctexp.hardness.definition import (
    Arc,
    Arcs,
    Cuts,
    Definition,
    Kind,
    Linear,
    Node,
    Range,
    variable,
)
from doctexp.hardness.gadget import LEAST_K

Terms = Mapping[str, Linear]
"""What to put for some of the variables. A variable's name may be any integer term."""


def call(function: str, *arguments: object) -> str:
    return f"({function} {' '.join(map(str, arguments))})" if arguments else function


def _joined(function: str, neutral: str, parts: Iterable[str], between: str = " ") -> str:
    several = [part for part in parts if part != neutral] or [neutral]
    return f"({function}{between}{between.join(several)})" if len(several) > 1 else several[0]


def all_of(parts: Iterable[str], *, lines: bool = False) -> str:
    return _joined("and", "true", parts, "\n  " if lines else " ")


def any_of(parts: Iterable[str], *, lines: bool = False) -> str:
    return _joined("or", "false", parts, "\n  " if lines else " ")


def sum_of(parts: Iterable[str]) -> str:
    return _joined("+", "0", parts)


def implies(premise: str, conclusion: str) -> str:
    return conclusion if premise == "true" else call("=>", premise, conclusion)


def first_of(cases: Sequence[tuple[str, str]], otherwise: str) -> str:
    """The value of the first case whose condition holds."""
    opened = "".join(f"\n  (ite {condition} {value}" for condition, value in cases)
    return f"{opened} {otherwise}{')' * len(cases)}"


def define(name: str, arguments: Mapping[str, str], sort: str, body: str) -> str:
    declared = " ".join(call(*argument) for argument in arguments.items())
    return f"(define-fun {name} ({declared}) {sort} {body.removeprefix(' ')})".replace(" \n", "\n")


def declare(sort: str, *names: str) -> str:
    return " ".join(call("declare-const", name, sort) for name in names)


def substituted(value: Linear, terms: Terms) -> Linear:
    parts = (factor * terms.get(name, variable(name)) for name, factor in value.terms)
    return sum(parts, Linear(value.constant)) if terms else value


def number(value: Linear, terms: Terms | None = None) -> str:
    """
    >>> number(variable("n") - variable("i") - 1), number(Linear(-2))
    ('(- n i 1)', '(- 0 2)')
    """
    value = substituted(value, terms or {})
    parts = [(c, name if abs(c) == 1 else call("*", abs(c), name)) for name, c in value.terms]
    parts.append((value.constant, str(abs(value.constant))))
    added, taken = sum_of(part for c, part in parts if c > 0), [part for c, part in parts if c < 0]
    return call("-", added, *taken) if taken else added


def _symbol(name: str) -> str:
    return f"|{name}|" if "'" in name else name


def term(node: Node, terms: Terms | None = None) -> str:
    return call(_symbol(node.kind.name), *(number(index, terms) for index in node.indices))


def has_kind(vertex: str, kind: Kind) -> str:
    return call(call("_ is", _symbol(kind.name)), vertex)


def _selector(kind: Kind, position: int) -> str:
    return _symbol(f"{kind.name}.{position + 1}")


def index_of(vertex: str, kind: Kind, position: int) -> str:
    return call(_selector(kind, position), vertex)


def within(ranges: Iterable[Range], terms: Terms | None = None) -> str:
    return all_of(
        call("<=", *(number(part, terms) for part in (over.low, variable(over.name), over.high)))
        for over in ranges
    )


def chooses(cuts: Cuts) -> str:
    """That the variables of `cuts` choose one of them."""
    in_i = [call("in-I", *map(number, cuts.pair))] if cuts.pair else []
    return all_of([within(cuts.ranges), *in_i])


def _equations(nodes: Mapping[str, Node]) -> list[tuple[Linear, Linear]]:
    return [
        (index, variable(index_of(vertex, node.kind, position)))
        for vertex, node in nodes.items()
        for position, index in enumerate(node.indices)
    ]


def solved(nodes: Mapping[str, Node], ranges: Sequence[Range]) -> Terms:
    """The only values of the ranges' variables at which each vertex term can equal its node."""
    names = {over.name for over in ranges}
    terms: dict[str, Linear] = {}
    for index, actual in _equations(nodes):
        index = substituted(index, terms)
        match [(name, factor) for name, factor in index.terms if name in names]:
            case [(name, (1 | -1) as sign)]:
                terms[name] = sign * (actual - index) + variable(name)
    if len(terms) < len(ranges):
        raise ValueError(
            f"the indices of {', '.join(map(term, nodes.values()))} leave a range open"
        )
    return terms


def matches(nodes: Mapping[str, Node], ranges: Sequence[Range]) -> str:
    """That for some values from the ranges, each vertex term equals its node."""
    terms = solved(nodes, ranges)
    sides = ((number(index, terms), number(actual)) for index, actual in _equations(nodes))
    return all_of(
        [
            *(has_kind(vertex, node.kind) for vertex, node in nodes.items()),
            *(call("=", left, right) for left, right in sides if left != right),
            within(ranges, terms),
        ]
    )


def families(arcs: Arcs, outer: tuple[Range, ...] = ()) -> Iterator[tuple[Arc, tuple[Range, ...]]]:
    """Each arc as it is written, with the ranges that it runs through."""
    for item in arcs:
        if isinstance(item, Arc):
            yield item, outer
        else:
            yield from families(item.body, (*outer, item.over))


def by_kind(values: Mapping[Kind, str]) -> str:
    """A value that depends on the kind of the vertex `v`; the last kind stands for all others."""
    *cases, (_, last) = ((has_kind("v", kind), value) for kind, value in values.items())
    return first_of(cases, last)


def _constructor(kind: Kind) -> str:
    fields = (call(_selector(kind, position), "Int") for position in range(kind.arity))
    return f"({' '.join([_symbol(kind.name), *fields])})"


def kinds_and_weights(definition: Definition) -> str:
    """Declares n, k, I and the sort `Vertex`, and defines `(weight v)`.

    The sort has every index, so it also has terms that are no vertex of the gadget.
    """
    weights = {kind: number(weight) for kind, weight in definition.weights.items()}
    for kind, weight in definition.weights_in_i.items():
        in_i = call("in-I", index_of("v", kind, 0), index_of("v", kind, 1))
        weights[kind] = call("ite", in_i, number(weight), weights[kind])
    return "\n".join(
        [
            f"; The {definition.name.replace('-', ' ')}, for any n, k and I.",
            declare("Int", "n", "k"),
            f"(assert (and (>= n 1) (>= k {LEAST_K})))",
            "(declare-fun in-I (Int Int) Bool)",
            "(declare-datatype Vertex (\n  " + "\n  ".join(map(_constructor, weights)) + "))",
            define("weight", {"v": "Vertex"}, "Int", by_kind(weights)),
        ]
    )


def is_vertex(arcs: Arcs) -> str:
    """Defines `(vertex v)`."""
    ends = (
        matches({"v": end}, ranges)
        for arc, ranges in families(arcs)
        for end in (arc.tail, arc.head)
    )
    return define("vertex", {"v": "Vertex"}, "Bool", any_of(dict.fromkeys(ends), lines=True))


@lru_cache(maxsize=8)
def is_arc(arcs: Arcs) -> str:
    """Defines `(arc u v label)`."""
    cases = (
        call("and", call("=", "label", arc.label), matches({"u": arc.tail, "v": arc.head}, ranges))
        for arc, ranges in families(arcs)
    )
    arguments = {"u": "Vertex", "v": "Vertex", "label": "Int"}
    return define("arc", arguments, "Bool", any_of(cases, lines=True))
